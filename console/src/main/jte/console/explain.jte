@import dev.gatehouse.console.*
@param ExplainPage page
!{var frame = page.frame();}
@template.console.frame(frame = frame, title = "Explain", content = @`
<p class="lead">What would happen to a request, under the rules in force.</p>
<form action="${Frame.url("explain")}">
<div class="fields">
<div class="wide">
<label for="url">URL</label>
<input id="url" name="url" value="${page.url()}" autocapitalize="none" spellcheck="false" required>
</div>
@template.console.field(frame, "method", "Method", "GET")
@template.console.field(frame, "user", "Login", "Empty for the anonymous")
@template.console.field(frame, "groups", "Further groups", "sales, support")
@template.console.field(frame, "attributes", "Further attributes", "department=finance")
@template.console.field(frame, "ip", "Address", "203.0.113.1")
@template.console.field(frame, "at", "Time", "Now")
</div>
<div class="search">
<button>Explain</button>
<label class="check"><input type="checkbox" name="mfa" value="yes" checked="${!frame.parameter("mfa").isEmpty()}">With a second factor</label>
</div>
</form>
@if(!page.error().isEmpty())
<p class="alert" role="alert">${page.error()}</p>
@endif
@if(page.explanation() != null)
@template.console.explanation(page.explanation())
@endif
`)
