@param dev.gatehouse.pages.SignOutForm page
@template.layout(title = "Sign out", content = @`
<h1>${page.everywhere() ? "Sign out on all devices?" : "Sign out?"}</h1>
<p class="lead">You are signed in as <strong>${page.login()}</strong>.</p>
@template.part.form(form = page.form(), content = @`
<button type="submit">Sign out</button>
`)
`)
