@import dev.gatehouse.pages.Message
@param Message page
@template.layout(title = page.title(), content = @`
@if(page.status() >= 400)
<p class="status">Error ${page.status()}</p>
@endif
<h1>${page.title()}</h1>
<p class="lead">${page.text()}</p>
@if(!page.facts().isEmpty())
<dl>
@for(var fact : page.facts().entrySet())
<dt>${fact.getKey()}</dt>
<dd>${fact.getValue()}</dd>
@endfor
</dl>
@endif
@if(!page.links().isEmpty())
<p class="actions">
@for(var link : page.links())
<a href="${link.href()}">${link.label()}</a>
@endfor
</p>
@endif
`)
