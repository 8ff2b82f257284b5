//! Finds the caller behind a browser's cookies, and renews them when they have run out.

use std::sync::Arc;

use cba_directory::{
    Error,
    identity::{sessions::RefreshPreview, tokens},
};
use cba_gate::Caller;
use cba_web::api::Problem;
use http::{HeaderMap, request::Parts};

use crate::{
    proxy::{Exchange, Proxy, refusal},
    request::Arrival,
    signin::renewal::Renewal,
};

impl Proxy {
    pub(super) async fn authenticate_browser(
        &self,
        firm_token: Option<&str>,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Arc<Caller>, Problem> {
        if !self.origins.may_use_cookies(request, arrival) {
            return Err(refusal::foreign_origin());
        }
        let gate = &self.core.app.gate;
        let error = match firm_token {
            Some(token) => match gate.authenticate(token).await {
                Ok(caller) if arrival.jar.firm_host().is_none_or(|firm| firm == caller.firm_id()) => return Ok(caller),
                // The name was another firm's, or a sibling has planted the cookie. The refresh cookie may be right.
                Ok(foreign) => {
                    return Ok(self
                        .renewed_caller(tokens::invalid(), request, arrival, exchange)
                        .await
                        .unwrap_or(foreign));
                }
                Err(error) => error,
            },
            None => tokens::missing(),
        };
        self.renewed_caller(error, request, arrival, exchange).await
    }

    async fn renewed_caller(
        &self,
        error: Error,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Arc<Caller>, Problem> {
        let renewed = Box::pin(self.renew(error, &request.headers, arrival, exchange)).await?;
        Ok(self.core.app.gate.authenticate(&renewed.firm_token.ok_or_else(refusal::firm_not_selected)?).await?)
    }

    /// Gives `error` back when a refresh cannot cure it.
    pub(in crate::proxy) async fn renew(
        &self,
        error: Error,
        headers: &HeaderMap,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<RefreshPreview, Error> {
        // A token turns invalid, not expired, once its key has been retired.
        if !matches!(error.code, "token_expired" | "invalid_token" | tokens::MISSING) {
            return Err(error);
        }
        let directory = &self.core.app.directory;
        let renewal = Renewal::begin(directory, headers, arrival.jar, arrival.origin(headers)).await.ok_or(error)?;
        let preview = renewal.preview(directory).await?;
        // Otherwise another answer is bringing the new cookies.
        exchange.renewal = (!preview.is_spent).then(|| Box::new(renewal));
        Ok(preview)
    }
}
