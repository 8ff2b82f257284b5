//! Setting up an authenticator app or a passkey. These are open to a session that can do nothing else.

use cba_directory::identity::{factors::RecoveryCodes, sessions::Authenticated};
use cba_web::{
    kit::{Field, Html, Outcome, Page, Prompting, Reply, Screen, Visit, html},
    screens,
};

use super::{
    account::current_password,
    factors::{ask_for_a_recent_one, show_codes},
    sign_in,
    step_up::{posted_passkey, require_passkey_door},
};

/// In the query when the person was stopped on their way to something else, and so goes on to that.
const INVITED: &str = "invited";

pub fn screens() -> Vec<Screen> {
    screens!(Visit:
        "/factors/app" => app_form, begin_app;
        "/factors/app/code" => scan, confirm_app;
        "/factors/passkey" => passkey_form, add_passkey;
        "/continue" => go_on_form, go_on;
    )
}

/// For someone who needs a second factor and has none.
pub fn invitation(visit: &Visit, who: &Authenticated) -> Page {
    if who.require_no_provider().is_err() {
        return visit.message("shield", "factors-needed", "factors-needed-by-password", Html::default());
    }
    let way = |label: &'static str, path: &str| {
        visit.link(label, visit.requery(&format!("{}/factors/{path}", visit.place().root()), INVITED, "1"))
    };
    let ways = [
        Some(way("factors-add-app", "app").primary()),
        way("factors-add-passkey", "passkey").when(visit.passkey_door().is_some()),
    ];
    let why = if who.must_give_factor { "factors-needed-to-sign-in" } else { "factors-needed-for-step" };
    visit.message("shield", "factors-needed", why, html::group("ways", ways.map(Html::from)))
}

/// Another of these pages, with this one's query.
fn step(visit: &Visit, path: &str) -> String {
    visit.requery(&format!("{}{path}", visit.place().root()), "", "")
}

fn way_out(visit: &Visit) -> String {
    visit.own(if visit.query.has(INVITED) { "/step-up" } else { "/factors" })
}

fn password(visit: &Visit) -> Field<'_> {
    current_password(visit, "password", "factors-password").attribute("autofocus", "")
}

async fn app_form(visit: &Visit) -> Outcome {
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    let form = visit.form("ui-continue", [password(visit)]).cancel(way_out(visit));
    visit.page("factors-add-app").lead(visit.say("factors-app-lead")).with(form).show()
}

async fn begin_app(visit: &Visit) -> Outcome {
    visit.directory.begin_totp(visit.who()?, visit.posted.raw("password"), &visit.origin).await?;
    Reply::go(step(visit, "/factors/app/code"))
}

async fn scan(visit: &Visit) -> Outcome {
    let Some(app) = visit.directory.unconfirmed_totp(visit.who()?).await? else {
        return Reply::go(step(visit, "/factors/app"));
    };
    let in_fours: Vec<_> = app.secret.as_bytes().chunks(4).map(String::from_utf8_lossy).collect();
    let code = visit.number("code", "confirm-code").attribute("autocomplete", "one-time-code").never_echoed();
    let fields = [
        visit.output("scan", "", visit.qr_code("factors-qr", &app.uri)?),
        visit.output("typed", "factors-type-instead", visit.secret(&in_fours.join(" "))),
        code.required(),
    ];
    let form = visit.form("confirm-submit", fields).cancel(way_out(visit));
    visit.page("factors-add-app").lead(visit.say("factors-scan-lead")).with(form).show()
}

async fn confirm_app(visit: &Visit) -> Outcome {
    let codes = visit.directory.confirm_totp(visit.who()?, visit.posted.raw("code"), &visit.origin).await?;
    enrolled(visit, Some(codes))
}

async fn passkey_form(visit: &Visit) -> Outcome {
    require_passkey_door(visit)?;
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    let name = visit.text("name", "passkey-name").hint("passkey-name-hint").attribute("maxlength", "50");
    let form = visit.form("ui-continue", [password(visit), name]).cancel(way_out(visit));
    visit.page("factors-add-passkey").lead(visit.say("passkey-lead")).with(form).show()
}

/// Takes the password first, and then the browser's answer.
async fn add_passkey(visit: &Visit) -> Outcome {
    let (who, door, name) = (visit.who()?, require_passkey_door(visit)?, visit.posted.raw("name"));
    if visit.posted.has("credential") {
        let codes = visit.directory.add_passkey(who, posted_passkey(visit, &door), name, &visit.origin).await?;
        return enrolled(visit, codes);
    }
    let asked = visit.directory.begin_passkey(who, &door, visit.posted.raw("password"), &visit.origin).await?;
    visit
        .page("factors-add-passkey")
        .lead(visit.say("passkey-follow"))
        .with(visit.passkey_form("passkey-create", &asked, Prompting::Awaited, &[("name", name)]))
        .with(html::paragraph(html::link(way_out(visit), visit.say("ui-cancel"))))
        .show()
}

fn enrolled(visit: &Visit, codes: Option<RecoveryCodes>) -> Outcome {
    let onward = if visit.query.has(INVITED) { visit.next_or_home() } else { visit.own("/factors") };
    match codes {
        Some(codes) if visit.who()?.must_give_factor => {
            show_codes(visit, &codes, visit.post("factors-codes-kept", visit.own("/continue")))
        }
        Some(codes) => show_codes(visit, &codes, visit.link("factors-codes-kept", onward)),
        None => Reply::done(visit.own("/factors"), "saved"),
    }
}

async fn go_on_form(visit: &Visit) -> Outcome {
    Reply::go(visit.own("/login"))
}

/// The rest of a sign-in that enrolment interrupted. It is posted, since it may choose the firm.
async fn go_on(visit: &Visit) -> Outcome {
    sign_in::go_on(visit, visit.who()?).await
}
