// For a firm's single-page front end, which takes the gateway's 401 for its own and asks again at once.

const SIGN_IN_HEADER = "X-CBA-Sign-In";
const PAUSE_MS = 1000;
const LEAVE_AFTER_MS = 3000;
/** A page that is refused again right after signing in would otherwise go round for ever. */
const LEFT_AT = "cba-left-at";
const LEAVE_AGAIN_AFTER_MS = 30000;

/** @typedef {{ me: string, message: string, link: string }} Options */

/**
 * @param {Options} words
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
   * @param {() => string | null} signIn
   */
  function notice(status, url, signIn) {
    const page = !shown && status === 401 && url.startsWith(`${location.origin}/`) && signIn();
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
    notice(response.status, response.url, () => response.headers.get(SIGN_IN_HEADER));
    return response;
  };

  /** @param {Document | XMLHttpRequestBodyInit | null} [body] */
  XMLHttpRequest.prototype.send = function (body) {
    const check = () => notice(this.status, this.responseURL, () => this.getResponseHeader(SIGN_IN_HEADER));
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
