@param dev.gatehouse.pages.EnrolForm page
@template.layout(title = "Add a second factor", content = @`
<h1>Add a second factor</h1>
<p class="lead">Choose how <strong>${page.login()}</strong> confirms a sign-in.</p>
@template.part.feedback(page.feedback())
@if(!page.mailSent())
<h2>Authenticator app</h2>
<img class="qr" src="${page.authenticator().qrCode()}" width="196" height="196" alt="A QR code for your authenticator app">
<p class="aside">Scan this with the app, or type the key <code id="secret">${page.authenticator().secret()}</code></p>
@template.part.form(form = page.form(), content = @`
<input type="hidden" name="totp" value="${page.authenticator().sealed()}">
<label for="code">The code that the app shows</label>
<input type="text" id="code" name="code" inputmode="numeric" maxlength="10" autocomplete="one-time-code" required>
<button type="submit">Add the app</button>
`)
@endif
@if(page.passkey() != null)
<h2>Passkey</h2>
@template.part.passkey(form = page.form(), prompt = page.passkey(), content = @`
<label for="label">A name for it</label>
<input type="text" id="label" name="label" maxlength="60" placeholder="Work laptop">
<button class="plain">Add a passkey</button>
`)
@endif
@if(!page.mailAddress().isEmpty())
<h2>Codes by e-mail</h2>
@if(page.mailSent())
@template.part.form(form = page.form(), content = @`
<label for="mail-code">Code from the e-mail</label>
<input type="text" id="mail-code" name="mail-code" inputmode="numeric" maxlength="12" autocomplete="one-time-code" required autofocus>
<button type="submit">Use codes by e-mail</button>
`)
@endif
@template.part.form(form = page.form(), content = @`
<button class="plain" name="mail" value="send">Send a code to ${page.mailAddress()}</button>
`)
@if(page.mailSent())
<p class="aside"><a href="${page.form().action()}">Choose another way</a></p>
@endif
@endif
`)
