@import dev.gatehouse.console.*
@param DirectoryPage page
@template.console.frame(frame = page.frame(), title = "Directory", content = @`
@if(page.runs().isEmpty())
<p class="lead">The file has no <code>directory.sources</code>.</p>
@else
<p class="lead">The last run of each source that found something new.</p>
<table>
<thead><tr><th>Source</th><th>Outcome</th><th>Details</th></tr></thead>
<tbody>
@for(var run : page.runs())
!{var report = run.report();}
<tr>
<td><strong>${run.source().name()}</strong></td>
@if(report == null)
<td><span class="tag">not run yet</span></td><td></td>
@else
<td><span class="tag ${report.cause().isEmpty() ? "good" : "bad"}">${report.outcome()}</span><small>${Frame.time(java.time.Instant.parse(report.time()))}</small></td>
<td>${report.cause()}<small>${report.countsText()}</small></td>
@endif
</tr>
@endfor
</tbody>
</table>
<h2>Problems</h2>
@template.console.search(frame = page.frame(), hint = "File, key or cause")
<table>
<thead><tr><th>Where</th><th>Key</th><th>Cause</th></tr></thead>
<tbody>
@for(var problem : page.problems().items())
<tr>
<td><code>${problem.file()}${problem.line() == 0 ? "" : ":" + problem.line()}</code></td>
<td data-label="Key">${problem.key()}</td>
<td><span class="tag ${problem.kind().equals("note") ? "" : "bad"}">${problem.kind().equals("bad") ? "left out" : problem.kind()}</span> ${problem.cause()}</td>
</tr>
@endfor
</tbody>
</table>
@template.console.pager(page.problems())
<p class="aside">These are the first 1,000 of each source. Settle a held account with <code>gatehouse inbox</code>.</p>
@endif
`)
