@param dev.gatehouse.pages.PasswordForm page
!{var title = page.change() ? "Change your password" : "Set your password";}
@template.layout(title = title, content = @`
<h1>${title}</h1>
<p class="lead">Your username is <strong>${page.login()}</strong>.</p>
@template.part.feedback(page.feedback())
@template.part.form(form = page.form(), content = @`
<input type="text" value="${page.login()}" autocomplete="username" hidden>
@if(page.change())
<label for="current">Current password</label>
<input type="password" id="current" name="current" autocomplete="current-password" required autofocus>
@endif
<label for="password">New password, of ${page.shortest()} characters or more</label>
<input type="password" id="password" name="password" minlength="${page.shortest()}" autocomplete="new-password" required autofocus="${!page.change()}">
<label for="again">New password again</label>
<input type="password" id="again" name="again" autocomplete="new-password" required>
<button type="submit">Save the password</button>
`)
`)
