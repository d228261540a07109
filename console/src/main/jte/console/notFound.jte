@param dev.gatehouse.console.Frame frame
@template.console.frame(frame = frame, title = "Page not found", content = @`
<p class="lead">The console has no page at this address.</p>
`)
