@import dev.gatehouse.console.*
@param OverviewPage page
@template.console.frame(frame = page.frame(), title = "Overview", content = @`
<p class="lead">In the last hour on this node: <span class="tag allow" id="allowed">${page.allowed()} allowed</span> <a class="tag deny" id="denied" href="${Frame.url("decisions", "only", "denied")}">${page.denied()} denied</a></p>
<svg class="chart" viewBox="0 0 ${page.hour().size() * 10} ${OverviewPage.CHART_HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Allowed and denied requests for each minute">
@for(int i = 0; i < page.hour().size(); i++)
!{var minute = page.hour().get(i); long denied = page.height(minute.denied()); long allowed = page.height(minute.allowed());}
<g><title>${Frame.time(minute.start())}: ${minute.allowed()} allowed, ${minute.denied()} denied</title>
<rect class="denied" x="${i * 10 + 1}" width="8" y="${OverviewPage.CHART_HEIGHT - denied}" height="${denied}"></rect>
<rect class="allowed" x="${i * 10 + 1}" width="8" y="${OverviewPage.CHART_HEIGHT - denied - allowed}" height="${allowed}"></rect>
</g>
@endfor
</svg>
<p class="spread"><span>An hour ago</span><span>Top: ${page.busiest()} a minute</span><span>Now</span></p>
<h2>Health</h2>
<table>
<tbody>
@for(var one : page.health())
<tr>
<td>${one.name()}<small>${one.kind()}</small></td>
<td><span class="tag ${one.well() ? "good" : "bad"}">${one.state()}</span></td>
<td>
@for(var detail : one.details())
<small>${detail}</small>
@endfor
</td>
</tr>
@endfor
</tbody>
</table>
@if(!page.warnings().isEmpty())
<h2>Warnings about the file</h2>
<ul>
@for(var warning : page.warnings())
<li>${warning}</li>
@endfor
</ul>
@endif
`)
