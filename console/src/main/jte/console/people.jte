@import dev.gatehouse.console.*
@import dev.gatehouse.review.Phrases
@param PeoplePage page
@template.console.frame(frame = page.frame(), title = "People", content = @`
@if(!page.held())
<p class="lead">Your identity provider holds the people. <a href="${Frame.url("sessions")}">Sessions</a> shows those who are signed in.</p>
@else
@template.console.search(frame = page.frame(), hint = "Login, name, address or group")
<table>
<thead><tr><th>Person</th><th>Groups</th><th>Roles</th><th>Status</th><th></th></tr></thead>
<tbody>
@for(var row : page.people().items())
!{var person = row.user().person();}
<tr>
<td><strong>${person.login()}</strong><small>${person.name()}</small><small>${person.email()}</small></td>
<td data-label="Groups">${Phrases.sorted(person.groups())}</td>
<td data-label="Roles">${Phrases.sorted(row.roles())}</td>
<td><span class="tag ${row.user().disabled() ? "bad" : "good"}">${row.user().disabled() ? "disabled" : "active"}</span> <span class="tag">${row.inFile() ? "file" : "store"}</span></td>
<td class="tight"><a href="${Frame.url("explain", "user", person.login())}">Explain</a> · <a href="${Frame.url("sessions", "q", person.login())}">Sessions</a></td>
</tr>
@endfor
</tbody>
</table>
@template.console.pager(page.people())
@endif
`)
