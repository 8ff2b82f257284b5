//! Attempts to sign in.

use cba_directory::identity::signin::LoginFilter;
use cba_web::{
    cells,
    kit::{Outcome, SignedInVisit, Tone, device, html},
};

use super::common_filters;

const RESULTS: [&str; 8] = [
    "success",
    "invalid_credentials",
    "invalid_code",
    "invalid_passkey",
    "account_locked",
    "account_inactive",
    "account_suspended",
    "too_many_attempts",
];

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let (from, to) = visit.query.period()?;
    let (result, address) = (visit.query.optional("result"), visit.query.optional("address"));
    let filter = LoginFilter { user_id: visit.query.parse("userId")?, result, address, from, to };
    let logins = visit.directory.logins(&visit.actor, &filter, &visit.paging()).await?;
    let rows = logins.items.iter().map(|login| {
        let name = match login.user_id {
            Some(id) => html::titled(html::link(format!("/users/{id}"), login.username.as_ref()), ""),
            None => html::quiet(visit.say("logins-unknown-name")),
        };
        let ending = login
            .ended_reason
            .as_ref()
            .map(|reason| html::lines([visit.term("ending", reason).into(), html::quiet(visit.time(login.ended_at))]));
        cells![
            name,
            html::badge(
                if login.result == "success" { Tone::Good } else { Tone::Bad },
                visit.term("login", &login.result)
            ),
            html::lines([device(login.user_agent.as_deref()), html::quiet(login.address.as_ref())]),
            visit.time(login.at),
            ending,
        ]
    });
    let table = visit.table(&["users-user", "ui-result", "sessions-device", "ui-time", "logins-ending"], rows);
    let own = [
        visit.select("result", "ui-result", visit.terms("login", RESULTS)).or_none("ui-any"),
        visit.text("address", "logins-address"),
    ];
    visit
        .page("logins-title")
        .lead(visit.say("logins-lead"))
        .with(visit.filters("users-search", own.into_iter().chain(common_filters(visit).await?)))
        .with(table.paged(logins.total))
        .show()
}
