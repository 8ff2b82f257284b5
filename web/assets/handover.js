// A temporary password or a key is in one answer only, and the server keeps no copy. So that Back and reload still
// show it, this tab keeps that page for a short time, for the session that it was shown to. It runs before `script.js`.

export {};

const STORE = "cba-handovers";
const PARAMETER = "shown";
const KEPT_MS = 15 * 60 * 1000;

/** @typedef {{ id: string, session: string, at: number, title: string, markup: string }} Handover */

const session = document.querySelector("script[data-session]")?.getAttribute("data-session") ?? "";

/** @returns {Handover[]} */
function kept() {
  /** @type {Handover[]} */
  const all = JSON.parse(sessionStorage.getItem(STORE) ?? "[]");
  return all.filter((handover) => handover.session === session && Math.abs(Date.now() - handover.at) < KEPT_MS);
}

/** @param {Handover[]} handovers */
function store(handovers) {
  if (handovers.length > 0) sessionStorage.setItem(STORE, JSON.stringify(handovers));
  else sessionStorage.removeItem(STORE);
}

/**
 * An address of its own keeps the page in the history when a link leads to the same form again.
 * @param {string} [id]
 */
function mark(id) {
  const address = new URL(location.href);
  if (id) address.searchParams.set(PARAMETER, id);
  else address.searchParams.delete(PARAMETER);
  history.replaceState(null, "", address);
}

/** Until the page is kept, a `base` element opens its links in new tabs. */
function keep() {
  const page = document.querySelector("main[data-handover]");
  if (!page) return;
  page.removeAttribute("data-handover");
  const [at, title] = [Date.now(), document.title];
  try {
    store([...kept(), { id: `${at}`, session, at, title, markup: page.outerHTML }]);
    mark(`${at}`);
    document.querySelector("base")?.remove();
  } catch {
    // The storage is full or forbidden.
    document.head.append(Object.assign(document.createElement("base"), { target: "_blank" }));
  }
}

function restore() {
  const [handovers, id] = [kept(), new URLSearchParams(location.search).get(PARAMETER)];
  store(handovers);
  if (!id) return;
  const [handover, page] = [handovers.find((handover) => handover.id === id), document.querySelector("main")];
  if (!handover || !page) return mark();
  page.outerHTML = handover.markup;
  document.title = handover.title;
}

// An upload's answer takes the page's place without a navigation.
new MutationObserver(keep).observe(document.body, { childList: true });

if (document.querySelector("main[data-handover]")) keep();
else restore();
