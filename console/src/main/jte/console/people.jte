@import dev.gatehouse.console.*
@import dev.gatehouse.review.Phrases
@param PeoplePage page
@template.console.frame(frame = page.frame(), title = "People", content = @`
@if(!page.held())
<p class="lead">Your identity provider holds the people. <a href="${Frame.url("sessions")}">Sessions</a> shows those who are signed in.</p>
@else
@template.console.search(frame = page.frame(), hint = "Login, name, group or attribute")
<table>
<thead><tr><th>Person</th><th>Attributes</th><th>Groups</th><th>Roles</th><th>Status</th><th></th></tr></thead>
<tbody>
@for(var row : page.people().items())
<tr>
<td><strong>${row.text("login")}</strong><small>${row.text("name")}</small><small>${row.text("email")}</small></td>
<td>@for(var attribute : row.attributes())<small>${attribute}</small>@endfor</td>
<td data-label="Groups">${row.text("groups")}</td>
<td data-label="Roles">${Phrases.sorted(row.roles())}</td>
<td><span class="tag ${row.status().equals("active") ? "good" : "bad"}">${row.status()}</span> <span class="tag">${row.inFile() ? "file" : "store"}</span></td>
<td class="tight"><a href="${Frame.url("explain", "user", row.text("login"))}">Explain</a> · <a href="${Frame.url("sessions", "q", row.text("login"))}">Sessions</a></td>
</tr>
@endfor
</tbody>
</table>
@template.console.pager(page.people())
@endif
`)
