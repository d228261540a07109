@import dev.gatehouse.pages.*
@param Form form
@param PasskeyPrompt prompt
@param gg.jte.Content content
<form id="passkey" method="post" action="${form.action()}" data-options="${prompt.options()}">
<input type="hidden" name="_csrf" value="${form.csrfToken()}">
<input type="hidden" name="challenge" value="${prompt.challenge()}">
<input type="hidden" name="credential">
${content}
<p class="alert" id="passkey-problem" role="alert" hidden></p>
<noscript><p class="aside">A passkey needs JavaScript.</p></noscript>
</form>
<script>$unsafe{Pages.PASSKEY_SCRIPT}</script>
