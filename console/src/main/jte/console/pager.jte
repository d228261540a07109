@param dev.gatehouse.console.Paged<?> list
<p class="spread">
<span>${list.total() == 0 ? "None found" : list.total() + " found"}</span>
<span>
@if(!list.previous().isEmpty())
<a href="${list.previous()}">Previous</a>
@endif
@if(!list.next().isEmpty())
<a href="${list.next()}">Next</a>
@endif
</span>
</p>
