@import dev.gatehouse.review.explain.*
@param Explanation why
<h2 id="verdict"><span class="tag ${why.verdict()}">${ExplanationText.heading(why)}</span> ${why.summary()}</h2>
<dl>
<dt>Reason</dt>
<dd><code>${why.reason()}</code></dd>
<dt>Request</dt>
<dd><code>${why.method()} ${why.path()}</code><small>from ${why.ip()}, at ${why.time()}</small></dd>
<dt>Person</dt>
<dd>${ExplanationText.person(why.person())}</dd>
@if(!why.roles().isEmpty())
<dt>Roles</dt>
<dd>
@for(var role : why.roles())
<p><strong>${role.name()}</strong>${role.certain() ? "" : " (uncertain)"}: ${role.how()}</p>
@endfor
</dd>
@endif
@for(var reading : why.readings())
<dt>Matches</dt>
<dd>
@if(why.readings().size() > 1)
<p>Read as <code>${reading.path()}</code>: <code>${reading.reason()}</code></p>
@endif
@if(reading.subcomponents().isEmpty())
<p>No subcomponent</p>
@endif
@for(var match : reading.subcomponents())
<p><strong>${match.name()}</strong> <code>${match.matcher()}</code>: ${ExplanationText.part(match)}</p>
<ul class="grants">
@for(var grant : match.allow())
<li><span class="tag ${grant.holds() ? "allow" : ""}">allow</span> ${grant.grant()}<small>${grant.why()}</small></li>
@endfor
@for(var grant : match.deny())
<li><span class="tag ${grant.holds() ? "deny" : ""}">deny</span> ${grant.grant()}<small>${grant.why()}</small></li>
@endfor
</ul>
@endfor
</dd>
@endfor
@if(why.forwarding() != null)
<dt>Goes to</dt>
<dd>
@for(var url : why.forwarding().urls())
<p><code>${url}</code></p>
@endfor
@for(var header : why.forwarding().headers().entrySet())
<small><code>${header.getKey()}: ${header.getValue()}</code></small>
@endfor
@for(var filter : why.forwarding().filters())
<small>Filter: ${filter}</small>
@endfor
</dd>
@endif
@for(var note : why.notes())
<dt>Note</dt>
<dd>${note}</dd>
@endfor
</dl>
