// Adds the passkey button to the server's sign-in pages. Everything else on them works without scripts.
import "./theme.js";
import * as passkeys from "./passkeys.js";

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement} failure
 */
async function signIn(form, failure) {
  const headers = { "content-type": "application/json" };
  const response = await fetch("/api/session/begin-passkey", { method: "POST", headers, body: "{}" });
  /** @type {unknown} */
  const body = await response.json();
  const answer = /** @type {{ ticket: string, options: string, message: string }} */ (body);
  if (!response.ok) {
    failure.textContent = answer.message;
    throw new Error(answer.message);
  }
  const values = { challenge: answer.ticket, credential: await passkeys.get(answer.options) };
  for (const [name, value] of Object.entries(values))
    form.querySelector(`[name=${name}]`)?.setAttribute("value", value);
  form.submit();
}

const form = document.querySelector("form#passkey");
const failure = form?.querySelector(".failure");
if (passkeys.isSupported && form instanceof HTMLFormElement && failure instanceof HTMLElement) {
  form.hidden = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    [form.ariaBusy, failure.hidden] = ["true", true];
    void signIn(form, failure)
      .catch(() => (failure.hidden = false))
      .finally(() => (form.ariaBusy = null));
  });
}
