@import dev.gatehouse.pages.*
@param SignInForm page
!{var failed = !page.error().isEmpty();}
@template.layout(title = failed ? "Sign-in failed" : "Sign in", content = @`
<h1>Sign in</h1>
<p class="lead">to continue to <strong>${page.destination()}</strong></p>
@template.part.feedback(Feedback.error(page.error()))
@template.part.form(form = page.form(), content = @`
<label for="username">Username</label>
<input type="text" id="username" name="username" value="${page.username()}" maxlength="256" autocomplete="username" autocapitalize="none" spellcheck="false" required autofocus="${page.username().isEmpty()}">
<label for="password">Password</label>
<input type="password" id="password" name="password" autocomplete="current-password" aria-describedby="${failed ? "error" : null}" required autofocus="${!page.username().isEmpty()}">
<button type="submit">Sign in</button>
`)
@if(!page.upstreams().isEmpty())
<p class="actions stack">
@for(var upstream : page.upstreams())
<a href="${upstream.href()}">Sign in with ${upstream.label()}</a>
@endfor
</p>
@endif
`)
