// Conveniences only: every page works without them. Whatever is shown, the server has rendered.

const TYPING_PAUSE_MS = 180;
const DOUBLE_CLICK_MS = 2000;

/** The places that are waiting to be fetched again, by id. @type {Set<string>} */
const stale = new Set();
let pause = 0;
/** @type {HTMLFormElement | undefined} */
let submitted;
let submittedAt = 0;
let fetching = new AbortController();

/** @param {Element} root */
function enhance(root) {
  root.querySelectorAll("[data-without-script]").forEach((element) => element.remove());
  root.querySelectorAll("[data-with-script]").forEach((element) => element.removeAttribute("hidden"));
  if ("clipboard" in navigator) {
    root.querySelectorAll("[data-copy]").forEach((element) => element.removeAttribute("hidden"));
  }
}

/**
 * @param {string} id
 * @param {Document} page
 */
function replace(id, page) {
  const [old, fresh] = [document.getElementById(id), page.getElementById(id)];
  if (old && fresh) {
    enhance(fresh);
    old.replaceWith(fresh);
  }
}

/** @param {string} markup */
function parse(markup) {
  return new DOMParser().parseFromString(markup, "text/html");
}

/**
 * Asks for the page as it would be with what the form holds now, and takes the stale places from it.
 * @param {HTMLFormElement} form
 * @param {AbortSignal} signal
 */
async function refresh(form, signal) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string" && value !== "") fields.append(name, value);
  }
  const isFilter = form.getAttribute("method") === "get";
  const address = isFilter ? `${location.pathname}?${fields}` : location.href;
  if (!isFilter) fields.append("_refresh", "on");
  const response = await fetch(address, isFilter ? { signal } : { method: "POST", body: fields, signal });
  const page = parse(await response.text());
  if (signal.aborted) return;
  if (response.redirected) return location.reload();
  stale.forEach((id) => replace(id, page));
  stale.clear();
  if (isFilter) history.replaceState(null, "", address);
}

/** @param {HTMLInputElement | HTMLSelectElement} control */
function follow({ form, name }) {
  if (!form) return;
  if (form.getAttribute("method") === "get") stale.add("results").add("filtered-link");
  form.querySelectorAll(`[data-follows~="${CSS.escape(name)}"]`).forEach((place) => stale.add(place.id));
  if (stale.size === 0) return;
  // Any change overtakes an answer that is on its way, which would otherwise undo it.
  fetching.abort();
  clearTimeout(pause);
  const { signal } = (fetching = new AbortController());
  // After a failure the places stay stale, and the next change tries again.
  pause = setTimeout(() => refresh(form, signal).catch(() => undefined), TYPING_PAUSE_MS);
}

/**
 * Shows how much has been sent, and then that the server is at work.
 * @param {HTMLFormElement} form
 * @param {HTMLProgressElement} bar
 */
function sendWithProgress(form, bar) {
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => Object.assign(bar, { max: total, value: loaded });
  request.upload.onload = () => bar.removeAttribute("value");
  request.onload = () => {
    if (request.responseURL !== location.href.split("#")[0]) return location.assign(request.responseURL);
    replace("content", parse(request.responseText));
    scrollTo(0, 0);
  };
  // The browser's own attempt says what is wrong with the connection.
  request.onerror = () => HTMLFormElement.prototype.submit.call(form);
  request.open("POST", location.href);
  request.send(new FormData(form));
  bar.parentElement?.removeAttribute("hidden");
  form.querySelector("[data-submit]")?.setAttribute("disabled", "");
}

/**
 * @param {Element} button
 * @param {boolean} isShown
 */
function reveal(button, isShown) {
  button.setAttribute("aria-pressed", `${isShown}`);
  button.previousElementSibling?.setAttribute("type", isShown ? "text" : "password");
}

document.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) follow(target);
});

document.addEventListener("submit", (event) => {
  const { target, submitter } = event;
  if (!(target instanceof HTMLFormElement) || !submitter?.hasAttribute("data-submit")) return;
  // A browser remembers what is sent from a text field.
  target.querySelectorAll("[data-reveal]").forEach((button) => reveal(button, false));
  // A double click would do the step twice, and lose the first answer with the password in it.
  const isRepeated = event.timeStamp - submittedAt < DOUBLE_CLICK_MS && target === submitted;
  const bar = target.querySelector("progress");
  [submitted, submittedAt] = [target, event.timeStamp];
  if (isRepeated || bar) event.preventDefault();
  if (bar && !isRepeated) sendWithProgress(target, bar);
});

// Enter would press a form's first button, which may be a picker's.
document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (key !== "Enter" || !(target instanceof HTMLInputElement) || target.type === "file") return;
  const submit = target.form?.querySelector("[data-submit]");
  if (!(submit instanceof HTMLButtonElement)) return;
  event.preventDefault();
  if (target.type !== "search") submit.click();
});

document.addEventListener("click", async ({ target }) => {
  const button = target instanceof Element ? target.closest("button") : null;
  if (button?.hasAttribute("data-tick-all")) {
    button.closest(".choices")?.querySelectorAll("input").forEach((box) => box.checked || box.click());
  } else if (button?.hasAttribute("data-print")) {
    print();
  } else if (button?.hasAttribute("data-reveal")) {
    reveal(button, button.getAttribute("aria-pressed") !== "true");
  } else if (button?.dataset.copy) {
    await navigator.clipboard.writeText(button.previousElementSibling?.textContent ?? "");
    button.querySelector("span")?.replaceChildren(button.dataset.copy);
  }
});

enhance(document.body);
document.querySelector(".faulty")?.querySelector("input")?.focus();

// The server never sees the fragment of the page that someone is signing in for, so these links carry it on.
for (const link of document.querySelectorAll("footer a[href*='next='], a[data-keeps-fragment]")) {
  if (link instanceof HTMLAnchorElement) link.hash = location.hash;
}

// A reload then neither repeats a message nor posts a form again, which could replace a password just shown.
const here = new URL(location.href);
here.searchParams.delete("done");
history.replaceState(null, "", here);
