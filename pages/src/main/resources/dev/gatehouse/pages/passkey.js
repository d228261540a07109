"use strict";
const form = document.getElementById("passkey");
const problem = document.getElementById("passkey-problem");
const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (c) => c.charCodeAt(0));
const text = (buffer) =>
  btoa(String.fromCharCode(...new Uint8Array(buffer))).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");

async function ask() {
  const publicKey = JSON.parse(form.dataset.options);
  publicKey.challenge = bytes(publicKey.challenge);
  for (const known of [publicKey.user, ...(publicKey.excludeCredentials ?? []), ...(publicKey.allowCredentials ?? [])]) {
    if (known) known.id = bytes(known.id);
  }
  const credential = await navigator.credentials[publicKey.user ? "create" : "get"]({ publicKey });
  const response = {};
  for (const part of publicKey.user ? ["clientDataJSON", "attestationObject"] : ["clientDataJSON", "authenticatorData", "signature"]) {
    response[part] = text(credential.response[part]);
  }
  if (publicKey.user) response.transports = credential.response.getTransports?.() ?? [];
  return { id: credential.id, rawId: text(credential.rawId), type: credential.type, response };
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    form.elements.credential.value = JSON.stringify(await ask());
    form.submit();
  } catch (failure) {
    problem.textContent = failure.name === "InvalidStateError"
      ? "This device holds one of your passkeys already."
      : "No passkey was used. Try again, or choose another way.";
    problem.hidden = false;
  }
});
