@param java.util.List<dev.gatehouse.pages.AccountView.Item> items
<ul class="items">
@for(var item : items)
<li>
<span>${item.title()}<small>${item.detail()}</small></span>
@if(!item.button().isEmpty())
<button class="plain" name="${item.action()}" value="${item.id()}" aria-label="${item.button()}: ${item.title()}">${item.button()}</button>
@endif
</li>
@endfor
</ul>
