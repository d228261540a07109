@import dev.gatehouse.pages.SignOutForm
@param SignOutForm form
@template.layout(title = "Sign out", content = @`
<h1>Sign out?</h1>
<p class="lead">You are signed in as <strong>${form.login()}</strong>.</p>
<form method="post" action="${form.action()}">
<input type="hidden" name="_csrf" value="${form.csrfToken()}">
<button type="submit">Sign out</button>
</form>
`)
