@import dev.gatehouse.console.Frame
@param Frame frame
@param String hint
@param gg.jte.Content more = null
<form class="search" action="${Frame.url(frame.page())}">
<input type="search" name="q" value="${frame.parameter("q")}" placeholder="${hint}" aria-label="${hint}">
${more}
<button>Search</button>
</form>
