@import dev.gatehouse.pages.Pages
@param dev.gatehouse.pages.RelayForm page
@template.layout(title = "One moment", content = @`
<h1>One moment</h1>
<form method="post" action="${page.action()}">
@for(var field : page.fields().entrySet())
<input type="hidden" name="${field.getKey()}" value="${field.getValue()}">
@endfor
<button type="submit">Continue</button>
</form>
<script>$unsafe{Pages.RELAY_SCRIPT}</script>
`)
