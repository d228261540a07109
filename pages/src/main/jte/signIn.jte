@import dev.gatehouse.pages.SignInForm
@param SignInForm form
!{var failed = !form.error().isEmpty();}
@template.layout(title = failed ? "Sign-in failed" : "Sign in", content = @`
<h1>Sign in</h1>
<p class="lead">to continue to <strong>${form.destination()}</strong></p>
@if(failed)
<p class="alert" id="error" role="alert">${form.error()}</p>
@endif
<form method="post" action="${form.action()}">
<input type="hidden" name="_csrf" value="${form.csrfToken()}">
<label for="username">Username</label>
<input type="text" id="username" name="username" value="${form.username()}" maxlength="256" autocomplete="username" autocapitalize="none" spellcheck="false" required autofocus="${form.username().isEmpty()}">
<label for="password">Password</label>
<input type="password" id="password" name="password" autocomplete="current-password" aria-describedby="${failed ? "error" : null}" required autofocus="${!form.username().isEmpty()}">
<button type="submit">Sign in</button>
</form>
`)
