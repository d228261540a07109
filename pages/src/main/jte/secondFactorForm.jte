@param dev.gatehouse.pages.SecondFactorForm page
@template.layout(title = "Second factor", content = @`
<h1>Confirm that it is you</h1>
<p class="lead">You are signed in as <strong>${page.login()}</strong>. This step needs your second factor.</p>
@template.part.feedback(page.feedback())
@template.part.form(form = page.form(), content = @`
<label for="code">${page.authenticatorApp() ? "Code from your authenticator app" : page.mailAddress().isEmpty() ? "Recovery code" : "Code from the e-mail"}</label>
<input type="text" id="code" name="code" maxlength="40" autocomplete="one-time-code" autocapitalize="none" spellcheck="false" required autofocus="${page.authenticatorApp() || page.passkey() == null}">
@if(page.authenticatorApp() || !page.mailAddress().isEmpty())
<p class="aside">${page.authenticatorApp() && !page.mailAddress().isEmpty() ? "A code by e-mail or a" : "A"} recovery code works here too.</p>
@endif
<button type="submit">Continue</button>
`)
@if(page.passkey() != null)
@template.part.passkey(form = page.form(), prompt = page.passkey(), content = @`
<button class="plain">Use a passkey</button>
`)
@endif
@if(!page.mailAddress().isEmpty())
@template.part.form(form = page.form(), content = @`
<button class="plain" name="mail" value="send">Send a code to ${page.mailAddress()}</button>
`)
@endif
<p class="aside">Lost them all? An administrator can reset your factors. <a href="${page.signOutUrl()}">Sign out</a></p>
`)
