// npm's oidc-provider, with pages of our own that load nothing from elsewhere. Whoever is typed in is signed in.
// Arguments: the folder that it is installed in, its port, and its one client as JSON.

import { createServer } from "node:http";
import { argv } from "node:process";
import { text } from "node:stream/consumers";
import { URLSearchParams } from "node:url";

const [folder, port, client] = argv.slice(2);
const { default: Provider } = await import(`${folder}/node_modules/oidc-provider/lib/index.js`);

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [JSON.parse(client)],
  claims: { email: ["email", "email_verified"] },
  pkce: { required: () => true },
  features: {
    devInteractions: { enabled: false },
    backchannelLogout: { enabled: true },
    rpInitiatedLogout: {
      logoutSource(context, form) {
        context.body = `${form}<button form="op.logoutForm" name="logout" value="yes">Leave</button>`;
      },
      postLogoutSuccessSource(context) {
        context.body = "<p>You have left.</p>";
      },
    },
  },
  // Its own refuses loopback, where the gateway under test is.
  fetch: (url, options) => globalThis.fetch(url, { ...options, dispatcher: undefined }),
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: `${sub}@example.com`, email_verified: true }) }),
  renderError(context, error) {
    context.body = JSON.stringify(error);
  },
});

async function interact(request, response) {
  if (request.method === "GET") {
    response.setHeader("content-type", "text/html");
    return response.end('<form method="post"><label>Company login <input name="login"></label></form>');
  }
  const accountId = new URLSearchParams(await text(request)).get("login");
  const grant = new provider.Grant({ accountId, clientId: JSON.parse(client).client_id });
  grant.addOIDCScope("openid email profile");
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
}

const serve = provider.callback();
createServer((request, response) => (request.url.startsWith("/interaction/") ? interact : serve)(request, response)).listen(
  Number(port),
  "127.0.0.1",
);
