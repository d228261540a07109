@import dev.gatehouse.console.ApplicationsPage
@import dev.gatehouse.review.Phrases
@param ApplicationsPage page
@template.console.frame(frame = page.frame(), title = "Applications", content = @`
<p class="lead">The innermost match says who may enter. A deny or a second factor holds for all that lies inside it.</p>
@for(var tree : page.trees())
!{var rules = tree.application().rules();}
<h2>${tree.application().name()} <small>${tree.application().origin().toString()}</small></h2>
@template.console.branches(tree.branches())
@if(!tree.patterns().isEmpty())
<h3>These must also allow, wherever they are found</h3>
@template.console.branches(tree.patterns())
@endif
<p class="aside">Where nothing matches, ${Phrases.of(rules.unmatched())} may enter.${rules.publicExtensions().isEmpty() ? "" : " There, and under / alone, anyone may read these files: " + Phrases.sorted(rules.publicExtensions()) + "."}</p>
@endfor
@if(!page.roles().isEmpty())
<h2>Roles</h2>
<dl>
@for(var role : page.roles())
<dt>${role.name()}</dt>
<dd>${ApplicationsPage.holders(role)}${role.includes().isEmpty() ? "" : "; includes " + Phrases.sorted(role.includes())}</dd>
@endfor
</dl>
@endif
`)
