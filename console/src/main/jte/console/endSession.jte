@import dev.gatehouse.console.Frame
@param Frame frame
@param String subject
@param String sid
@param String label
<form method="post" action="${Frame.url("sessions")}">
<input type="hidden" name="_csrf" value="${frame.request().formToken()}">
<input type="hidden" name="subject" value="${subject}">
<input type="hidden" name="sid" value="${sid}">
<input type="hidden" name="q" value="${frame.parameter("q")}">
<button class="plain">${label}</button>
</form>
