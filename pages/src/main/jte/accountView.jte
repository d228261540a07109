@param dev.gatehouse.pages.AccountView page
@template.layout(title = "Your account", content = @`
<h1>Your account</h1>
<p class="lead">You are signed in as <strong>${page.login()}</strong>. <a href="${page.signOutUrl()}">Sign out</a></p>
@template.part.feedback(page.feedback())
@template.part.form(form = page.form(), content = @`
<h2>Password</h2>
@if(page.passwordUrl().isEmpty())
<p class="lead">Only an administrator can set your password.</p>
@else
<p><a href="${page.passwordUrl()}">Change your password</a></p>
@endif
<h2>Second factors</h2>
@template.part.items(page.factors())
<p><a href="${page.enrolUrl()}">Add a second factor</a></p>
@if(!page.factors().isEmpty())
<ul class="items">
<li><span>Recovery codes<small>${page.recoveryCodes()} left</small></span><button class="plain" name="new-codes" value="yes">Make new ones</button></li>
</ul>
@endif
<h2>Sessions</h2>
@template.part.items(page.sessions())
@if(page.sessions().size() > 1)
<button class="plain" name="end-others" value="yes">End all other sessions</button>
@endif
@if(!page.applications().isEmpty())
<h2>Applications with access</h2>
@template.part.items(page.applications())
@endif
@if(!page.links().isEmpty())
<h2>Other accounts</h2>
@template.part.items(page.links())
@endif
`)
`)
