// For a firm's single-page front end, which takes the gateway's 401 for its own and asks again at once.

const SIGN_IN_HEADER = "X-CBA-Sign-In";
const STEP_UP_HEADER = "X-CBA-Step-Up";
const PAUSE_MS = 1000;
const LEAVE_AFTER_MS = 3000;
/** A page that is refused again right after signing in would otherwise go round for ever. */
const LEFT_AT = "cba-left-at";
const LEAVE_AGAIN_AFTER_MS = 30000;

/** @typedef {{ message: string, link: string }} Words */
/** @typedef {Words & { me: string, stepUp: Words }} Options */

/**
 * @param {Words} words
 * @param {string} address
 */
function makeBanner({ message, link }, address) {
  const [banner, way] = [document.createElement("div"), document.createElement("a")];
  banner.id = "cba-session-ended";
  banner.setAttribute("role", "alert");
  banner.style.cssText =
    "position:fixed;inset:0 0 auto;z-index:2147483647;padding:12px 16px;background:#7a2e0e;color:#fff;" +
    "font:15px/1.4 system-ui,sans-serif;text-align:center";
  way.href = address;
  way.textContent = link;
  way.style.cssText = "color:inherit;font-weight:600;text-decoration:underline";
  banner.append(`${message} `, way);
  return { banner, way };
}

/**
 * The session is alive and the page may hold unsaved work, so the factor is given in a tab beside it.
 * @param {Words} words
 * @param {string} page
 */
function offerStepUp(words, page) {
  const { banner, way } = makeBanner(words, `${page}?beside=1`);
  document.getElementById((banner.id = "cba-step-up"))?.remove();
  way.target = "_blank";
  way.addEventListener("click", () => setTimeout(() => banner.remove()));
  (document.body ?? document.documentElement).append(banner);
}

function mayLeave() {
  try {
    const isTooSoon = Math.abs(Date.now() - Number(sessionStorage.getItem(LEFT_AT))) < LEAVE_AGAIN_AFTER_MS;
    sessionStorage.setItem(LEFT_AT, String(Date.now()));
    return !isTooSoon;
  } catch {
    return false;
  }
}

/** @param {Options} options */
export function watchSession(options) {
  const [plainFetch, plainSend] = [window.fetch.bind(window), XMLHttpRequest.prototype.send];
  /** @type {HTMLElement | undefined} */
  let shown;
  let hasTyped = false;

  /**
   * @param {number} status
   * @param {string} url
   * @param {(name: string) => string | null} header
   */
  function notice(status, url, header) {
    if (shown || status !== 401 || !url.startsWith(`${location.origin}/`)) return;
    const [page, prompt] = [header(SIGN_IN_HEADER), header(STEP_UP_HEADER)];
    if (prompt) offerStepUp(options.stepUp, prompt);
    if (!page) return;
    const address = `${page}?next=${encodeURIComponent(location.pathname + location.search)}${location.hash}`;
    const { banner, way } = makeBanner(options, address);
    (document.body ?? document.documentElement).append((shown = banner));
    // What someone has typed stays on this page, and they sign in beside it.
    if (hasTyped) way.target = "_blank";
    setTimeout(() => shown && !hasTyped && mayLeave() && location.assign(address), LEAVE_AFTER_MS);
  }

  window.fetch = async (...request) => {
    if (shown) await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    const response = await plainFetch(...request);
    notice(response.status, response.url, (name) => response.headers.get(name));
    return response;
  };

  /** @param {Document | XMLHttpRequestBodyInit | null} [body] */
  XMLHttpRequest.prototype.send = function (body) {
    const check = () => notice(this.status, this.responseURL, (name) => this.getResponseHeader(name));
    this.addEventListener("readystatechange", check);
    if (!shown) return plainSend.call(this, body);
    setTimeout(() => this.readyState === XMLHttpRequest.OPENED && plainSend.call(this, body), PAUSE_MS);
  };

  addEventListener("input", () => (hasTyped = true), true);
  addEventListener("focus", async () => {
    if (!shown || !(await plainFetch(options.me)).ok) return;
    shown?.remove();
    shown = undefined;
  });
}
