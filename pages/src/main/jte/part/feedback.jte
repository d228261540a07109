@param dev.gatehouse.pages.Feedback feedback
@if(feedback.failed())
<p class="alert" id="error" role="alert">${feedback.text()}</p>
@elseif(!feedback.text().isEmpty())
<p class="notice" role="status">${feedback.text()}</p>
@endif
