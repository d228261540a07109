@param dev.gatehouse.pages.Form form
@param gg.jte.Content content
<form method="post" action="${form.action()}">
<input type="hidden" name="_csrf" value="${form.csrfToken()}">
${content}
</form>
