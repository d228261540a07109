@import dev.gatehouse.console.*
@param SessionsPage page
!{var frame = page.frame();}
@template.console.frame(frame = frame, title = "Sessions", content = @`
<p class="lead">${page.externalProvider() ? "Ending one here does not end it at your identity provider, which may sign the person straight back in." : "Whoever loses their session must sign in again. Ending all of someone's also revokes their refresh tokens."}</p>
@if(!frame.parameter("ended").isEmpty())
<p class="notice" role="status">That has ended.</p>
@endif
@template.console.search(frame = frame, hint = "Login or application's address")
<table>
<thead><tr><th>Person</th><th>Since</th><th>Applications</th><th></th></tr></thead>
<tbody>
@for(var row : page.rows().items())
<tr>
<td><strong>${row.first().login()}</strong></td>
<td class="tight" data-label="Since">${Frame.time(row.first().started())}</td>
<td>${String.join(", ", row.origins())}</td>
<td>
@if(row.first().providerSession() != null)
@template.console.endSession(frame, row.first().subject(), row.first().providerSession(), "End")
@endif
@template.console.endSession(frame, row.first().subject(), "", "End all of theirs")
</td>
</tr>
@endfor
</tbody>
</table>
@template.console.pager(page.rows())
@if(page.cut())
<p class="aside">There are more. Search for a login to find theirs.</p>
@endif
`)
