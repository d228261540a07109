@import dev.gatehouse.console.ApplicationsPage
@import dev.gatehouse.review.Phrases
@param java.util.List<ApplicationsPage.Branch> branches
<ul class="tree">
@for(var branch : branches)
!{var one = branch.subcomponent();}
<li>
@if(branch.explainUrl().isEmpty())
<code>${branch.path()}</code>
@else
<a href="${branch.explainUrl()}"><code>${branch.path()}</code></a>
@endif
<span class="tag">${branch.kind()}</span> <strong>${one.name()}</strong>
@if(one.mfa())
<span class="tag wait">second factor</span>
@endif
<ul class="grants">
@for(var grant : one.allow())
<li><span class="tag ${grant.who().anyone() ? "wait" : "allow"}">${grant.who().anyone() ? "public" : "allow"}</span> ${Phrases.of(grant)}</li>
@endfor
@if(one.allow().isEmpty())
<li><span class="tag deny">closed</span> nobody</li>
@endif
@for(var grant : one.deny())
<li><span class="tag deny">deny</span> ${Phrases.of(grant)}</li>
@endfor
@for(var check : one.pointChecks())
<li><span class="tag wait">asks</span> the decision point ${check.decisionPoint()}</li>
@endfor
</ul>
@if(!branch.inside().isEmpty())
@template.console.branches(branch.inside())
@endif
</li>
@endfor
</ul>
