@import dev.gatehouse.pages.ConsentForm
@param ConsentForm page
@template.layout(title = "Allow access", content = @`
<h1>Allow access?</h1>
<p class="lead"><strong>${page.client()}</strong>${page.host().isEmpty() ? "" : ", at " + page.host() + ","} wants to act as <strong>${page.login()}</strong>.</p>
<ul>
@for(var scope : page.scopes())
<li>${ConsentForm.describe(scope)}</li>
@endfor
</ul>
@if(!page.userCode().isEmpty())
<p class="notice">Allow this only if you began it yourself, on a device that shows <code class="user-code">${page.userCode()}</code></p>
@endif
@template.part.form(form = page.form(), content = @`
@if(!page.userCode().isEmpty())
<input type="hidden" name="user_code" value="${page.userCode()}">
@endif
<button type="submit" name="answer" value="allow">Allow</button>
<button class="plain" name="answer" value="deny">Deny</button>
`)
`)
