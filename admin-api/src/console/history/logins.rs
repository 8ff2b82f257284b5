//! Attempts to sign in.

use cba_directory::signin::LoginFilter;
use cba_web::{
    cells,
    kit::{Desk, Outcome, Tone, device, html},
};

use super::common_filters;

const RESULTS: [&str; 6] =
    ["success", "invalid_credentials", "account_locked", "account_inactive", "account_suspended", "too_many_attempts"];

pub async fn list(d: &Desk) -> Outcome {
    let (from, to) = d.query.period()?;
    let (result, address) = (d.query.optional("result"), d.query.optional("address"));
    let filter = LoginFilter { user_id: d.query.parse("userId")?, result, address, from, to };
    let logins = d.directory.logins(&d.actor, &filter, &d.paging()).await?;
    let rows = logins.items.iter().map(|login| {
        let name = match login.user_id {
            Some(id) => html::titled(html::link(format!("/users/{id}"), login.username.as_ref()), ""),
            None => html::quiet(d.say("logins-unknown-name")),
        };
        let ending = login
            .ended_reason
            .as_ref()
            .map(|reason| html::lines([d.term("ending", reason).into(), html::quiet(d.time(login.ended_at))]));
        cells![
            name,
            html::badge(if login.result == "success" { Tone::Good } else { Tone::Bad }, d.term("login", &login.result)),
            html::lines([device(login.user_agent.as_deref()), html::quiet(login.address.as_ref())]),
            d.time(login.at),
            ending,
        ]
    });
    let table = d.table(&["users-user", "ui-result", "sessions-device", "ui-time", "logins-ending"], rows);
    let own = [
        d.select("result", "ui-result", d.terms("login", RESULTS)).or_none("ui-any"),
        d.text("address", "logins-address"),
    ];
    d.page("logins-title")
        .lead(d.say("logins-lead"))
        .with(d.filters("users-search", own.into_iter().chain(common_filters(d).await?)))
        .with(table.paged(logins.total))
        .show()
}
