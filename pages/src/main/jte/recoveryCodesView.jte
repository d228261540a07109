@param dev.gatehouse.pages.RecoveryCodesView page
@template.layout(title = "Recovery codes", content = @`
<h1>Save your recovery codes</h1>
<p class="lead">Each stands in once for your second factor. Keep them somewhere safe: they are not shown again.</p>
<ul class="codes">
@for(var code : page.codes())
<li><code>${code}</code></li>
@endfor
</ul>
<p class="actions"><a href="${page.next()}">Continue</a></p>
`)
