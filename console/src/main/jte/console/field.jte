@param dev.gatehouse.console.Frame frame
@param String name
@param String label
@param String hint
<div>
<label for="${name}">${label}</label>
<input id="${name}" name="${name}" value="${frame.parameter(name)}" placeholder="${hint}" autocapitalize="none" spellcheck="false">
</div>
