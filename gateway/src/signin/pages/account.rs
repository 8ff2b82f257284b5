//! Signing out, one's own password and one's own sessions: the same on both listeners.

use cba_directory::{Error, Result, people::accounts::Person, text};
use cba_web::kit::{Field, Outcome, Reply, Screen, SignedInVisit, Tone, Visit, address, device, full_name, html};
use cba_web::{cells, screens};

use super::{company, enrol, factors, homecoming, sign_in, step_up};

/// In the sign-in page's query when a form was posted after its session had ended.
pub const UNSAVED: &str = "unsaved";

pub fn screens() -> Vec<Screen> {
    let open = screens!(Visit:
        "/logout" => sign_out_form, sign_out;
        "/password" => password_form, change_password;
    );
    let own = screens!(SignedInVisit:
        "/account" => account;
        "/sessions/{id}/end" => end_session_form, end_session;
    );
    let second_factors = [step_up::screens(), factors::screens(), enrol::screens()].concat();
    [open, own, sign_in::screens(), second_factors, company::screens(), homecoming::screens()].concat()
}

async fn sign_out_form(visit: &Visit) -> Outcome {
    visit.form("account-sign-out", []).page("account-sign-out-title", visit.next_or_home())
}

async fn sign_out(visit: &Visit) -> Outcome {
    match visit.who() {
        Ok(who) => visit.directory.logout(who, &visit.origin).await?,
        Err(error) if error.kind == cba_directory::Kind::Unauthenticated => {}
        Err(error) => return Err(error),
    }
    visit.place().forget(visit);
    Reply::done(format!("{}/login", visit.place().root()), "signed-out")
}

async fn password_form(visit: &Visit) -> Outcome {
    visit.who()?.require_no_provider()?;
    let is_forced = visit.who()?.must_change_password;
    let old = current_password(visit, "oldPassword", if is_forced { "password-temporary" } else { "password-current" });
    let form =
        visit.form("password-save", [old.attribute("autofocus", "")].into_iter().chain(new_password_fields(visit)));
    if is_forced {
        return visit.page("password-choose").lead(visit.say("password-forced-lead")).with(form).show();
    }
    visit
        .page("password-change")
        .lead(visit.say("password-change-lead"))
        .with(form.cancel(visit.own("/account")))
        .show()
}

async fn change_password(visit: &Visit) -> Outcome {
    let who = visit.who()?;
    visit.directory.change_password(who, visit.posted.raw("oldPassword"), new_password(visit)?, &visit.origin).await?;
    if !who.must_change_password {
        return Reply::done(visit.own("/account"), "password-changed");
    }
    sign_in::go_on(visit, &visit.directory.look_again(who).await?).await
}

pub fn current_password<'a>(visit: &'a Visit, name: &str, label: &'static str) -> Field<'a> {
    visit.input("password", name, label).attribute("autocomplete", "current-password").required()
}

pub fn new_password_fields(visit: &Visit) -> [Field<'_>; 2] {
    let field = |name, label| visit.input("password", name, label).attribute("autocomplete", "new-password").required();
    let needs_special = visit.directory.settings().login.require_special_character;
    let rules = if needs_special { "password-rules-special" } else { "password-rules" };
    [field("newPassword", "password-new").hint(rules), field("repeatedPassword", "password-repeat")]
}

pub fn new_password(visit: &Visit) -> Result<&str> {
    let same = Some(visit.posted.raw("newPassword")).filter(|new| *new == visit.posted.raw("repeatedPassword"));
    same.ok_or_else(|| Error::invalid("repeatedPassword", text!("passwords-differ")))
}

async fn account(visit: &SignedInVisit) -> Outcome {
    let Person { username, email, first_name, last_name, .. } = &visit.who.person;
    let sessions = visit.directory.own_sessions(&visit.who, &visit.paging()).await?;
    let rows = sessions.items.iter().map(|session| {
        let end = visit.link("sessions-end", visit.own(&format!("/sessions/{}/end", session.id))).danger();
        cells![
            html::titled(device(session.user_agent.as_deref()), session.address.as_ref()),
            visit.time(session.created_at),
            if session.current { visit.badge(Tone::Good, "sessions-current") } else { end.into() },
        ]
    });
    let sessions = visit.table(&["sessions-device", "sessions-began", ""], rows).paged(sessions.total);
    let facts = visit.facts([
        ("users-username", username.into()),
        ("users-full-name", full_name(first_name, last_name).into()),
        ("users-email", email.into()),
    ]);
    let is_public = visit.place().shares_origin();
    let has_password = visit.who.require_no_provider().is_ok();
    visit
        .page("account-title")
        .back(visit.link("account-back", visit.next_or_home()).when(is_public))
        .action(visit.link("password-change", visit.own("/password")).icon("key").when(has_password))
        .action(visit.link("asking-title", super::asking::LIST).icon("lock").when(is_public))
        .action(visit.link("choose-switch", visit.own("/firms")).icon("firm").when(is_public))
        .with(visit.card("", None, facts))
        .with(factors::summary(visit).await?)
        .with(company::summary(visit).await?)
        .with(visit.card("sessions-title", None, sessions))
        .show()
}

async fn end_session_form(visit: &SignedInVisit) -> Outcome {
    visit.confirm("sessions-end", visit.say("sessions-end-question"), visit.own("/account"))
}

async fn end_session(visit: &SignedInVisit) -> Outcome {
    visit.directory.end_own_session(&visit.who, visit.parameter("id")?, &visit.origin).await?;
    Reply::go(address(&visit.own("/account"), &[("done", "session-ended")]))
}
