// Passkeys: hands a form's options to the browser, and posts the browser's answer.

/** @param {string} text */
function bytesOf(text) {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
}

/** @param {ArrayBuffer} bytes */
function base64url(bytes) {
  const text = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {{ id: string }[] | null | undefined} credentials */
function withBytes(credentials) {
  return (credentials ?? []).map(({ id }) => ({ type: "public-key", id: bytesOf(id) }));
}

/** @param {any} options As the server wrote them, with bytes in base64url. Only those for a new key have `user`. */
function askBrowser(options) {
  const asked = { ...options, challenge: bytesOf(options.challenge) };
  if (!options.user) {
    return navigator.credentials.get({ publicKey: { ...asked, allowCredentials: withBytes(options.allowCredentials) } });
  }
  const user = { ...options.user, id: bytesOf(options.user.id) };
  const excludeCredentials = withBytes(options.excludeCredentials);
  return navigator.credentials.create({ publicKey: { ...asked, user, excludeCredentials } });
}

/** @param {PublicKeyCredential} credential */
function answerOf({ id, rawId, type, response }) {
  /** @type {Record<string, string | null>} */
  const parts = { clientDataJSON: base64url(response.clientDataJSON) };
  if (response instanceof AuthenticatorAttestationResponse) {
    parts.attestationObject = base64url(response.attestationObject);
  } else if (response instanceof AuthenticatorAssertionResponse) {
    parts.authenticatorData = base64url(response.authenticatorData);
    parts.signature = base64url(response.signature);
    parts.userHandle = response.userHandle && base64url(response.userHandle);
  }
  return JSON.stringify({ id, rawId: base64url(rawId), type, response: parts });
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {string} value
 */
function postWith(form, name, value) {
  const field = form.elements.namedItem(name);
  if (field instanceof HTMLInputElement) field.value = value;
  form.submit();
}

/**
 * @param {HTMLFormElement} form
 * @param {unknown} options
 */
async function usePasskey(form, options) {
  // With a name, the server can list keys that the device does not find by itself.
  const name = document.getElementById("field-username");
  if (name instanceof HTMLInputElement && name.value.trim()) return postWith(form, "passkeyOf", name.value);
  const credential = await askBrowser(options).catch(() => null);
  if (credential instanceof PublicKeyCredential) return postWith(form, "credential", answerOf(credential));
  form.querySelector("[data-passkey-failed]")?.removeAttribute("hidden");
}

for (const form of document.querySelectorAll("form[data-passkey]")) {
  if (!(form instanceof HTMLFormElement) || !("PublicKeyCredential" in window)) continue;
  const options = JSON.parse(form.dataset.passkey ?? "{}");
  if (!`.${location.hostname}`.endsWith(`.${options.rpId ?? options.rp.id}`)) continue;
  document.querySelector("[data-passkey-unsupported]")?.remove();
  form.hidden = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    usePasskey(form, options);
  });
  if (form.hasAttribute("data-awaited")) usePasskey(form, options);
}
