@param dev.gatehouse.pages.DeviceForm page
@template.layout(title = "Connect a device", content = @`
<h1>Connect a device</h1>
<p class="lead">Type the code that it shows.</p>
@template.part.feedback(page.feedback())
@template.part.form(form = page.form(), content = @`
<label for="user_code">Code</label>
<input type="text" id="user_code" name="user_code" value="${page.code()}" maxlength="20" autocomplete="off" autocapitalize="characters" spellcheck="false" required autofocus>
<button type="submit">Continue</button>
`)
`)
