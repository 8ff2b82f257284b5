//! Signing in and out, one's own password and one's own sessions: the same on both listeners.

use cba_directory::{Error, Result, accounts::Person, sessions::Authenticated, text, tokens::TokenKind};

use cba_web::kit::{Desk, Field, Outcome, Reply, Screen, Tone, Visit, address, device, full_name, html};
use cba_web::{cells, screens};

pub fn screens() -> Vec<Screen> {
    let open = screens!(Visit:
        "/login" => sign_in_form, sign_in;
        "/logout" => sign_out_form, sign_out;
        "/password" => password_form, change_password;
    );
    let own = screens!(Desk:
        "/account" => account;
        "/sessions/{id}/end" => end_session_form, end_session;
    );
    [open, own].concat()
}

async fn sign_in_form(v: &Visit) -> Outcome {
    if let Some(who) = v.who().ok().filter(|_| !v.is_posted()) {
        return v.place().resume(v, who).await;
    }
    let is_public = v.place().shares_origin();
    let name = v.text("username", "account-name").attribute("autocomplete", "username");
    let name = name.attribute("autocapitalize", "none").attribute("spellcheck", "false").required();
    let password = current_password(v, "password", "account-password");
    let fields = match v.posted.has("username") {
        true => [name, password.attribute("autofocus", "")],
        false => [name.attribute("autofocus", ""), password],
    };
    let forgotten = is_public.then(|| html::paragraph(html::link(v.own("/forgot-password"), v.say("forgot-link"))));
    let lead = v.say(if is_public { "account-sign-in-lead" } else { "account-console-lead" });
    v.page("account-sign-in-title").lead(lead).with(v.form("account-sign-in", fields)).with(forgotten).show()
}

async fn sign_in(v: &Visit) -> Outcome {
    let outcome = v.directory.login(v.posted.raw("username"), v.posted.raw("password"), &v.origin).await;
    v.app.gate.metrics.count_login(&outcome);
    let tokens = outcome?;
    let fresh = v.directory.authenticate(&tokens.cluster_token, &[TokenKind::Cluster]).await?;
    let who = match v.who().ok() {
        // The other tabs go on with the session that they have.
        Some(former) if former.person.id == fresh.person.id => {
            v.directory.logout(&fresh, &v.origin).await?;
            former.clone()
        }
        former => {
            // Its cookies are about to be replaced, and nobody could end it afterwards.
            if let Some(former) = former {
                v.directory.logout(former, &v.origin).await?;
            }
            v.place().remember(v, &tokens);
            fresh
        }
    };
    if who.must_change_password { Reply::go(v.own("/password")) } else { v.place().onward(v, &who).await }
}

async fn sign_out_form(v: &Visit) -> Outcome {
    v.form("account-sign-out", []).page("account-sign-out-title", v.next_or_home())
}

async fn sign_out(v: &Visit) -> Outcome {
    match v.who() {
        Ok(who) => v.directory.logout(who, &v.origin).await?,
        Err(error) if error.kind == cba_directory::Kind::Unauthenticated => {}
        Err(error) => return Err(error),
    }
    v.place().forget(v);
    Reply::done(format!("{}/login", v.place().root()), "signed-out")
}

async fn password_form(v: &Visit) -> Outcome {
    let is_forced = v.who()?.must_change_password;
    let old = current_password(v, "oldPassword", if is_forced { "password-temporary" } else { "password-current" });
    let form = v.form("password-save", [old.attribute("autofocus", "")].into_iter().chain(new_password_fields(v)));
    if is_forced {
        return v.page("password-choose").lead(v.say("password-forced-lead")).with(form).show();
    }
    v.page("password-change").lead(v.say("password-change-lead")).with(form.cancel(v.own("/account"))).show()
}

async fn change_password(v: &Visit) -> Outcome {
    let who = v.who()?;
    v.directory.change_password(who, v.posted.raw("oldPassword"), new_password(v)?, &v.origin).await?;
    if !who.must_change_password {
        return Reply::done(v.own("/account"), "password-changed");
    }
    let mut who: Authenticated = who.clone();
    who.must_change_password = false;
    v.place().onward(v, &who).await
}

fn current_password<'a>(v: &'a Visit, name: &str, label: &'static str) -> Field<'a> {
    v.input("password", name, label).attribute("autocomplete", "current-password").required()
}

pub fn new_password_fields(v: &Visit) -> [Field<'_>; 2] {
    let field = |name, label| v.input("password", name, label).attribute("autocomplete", "new-password").required();
    [field("newPassword", "password-new").hint("password-rules"), field("repeatedPassword", "password-repeat")]
}

pub fn new_password(v: &Visit) -> Result<&str> {
    let same = Some(v.posted.raw("newPassword")).filter(|new| *new == v.posted.raw("repeatedPassword"));
    same.ok_or_else(|| Error::invalid("repeatedPassword", text!("passwords-differ")))
}

async fn account(d: &Desk) -> Outcome {
    let Person { username, email, first_name, last_name, .. } = &d.who.person;
    let sessions = d.directory.own_sessions(&d.who, &d.paging()).await?;
    let rows = sessions.items.iter().map(|session| {
        let end = d.link("sessions-end", d.own(&format!("/sessions/{}/end", session.id))).danger();
        cells![
            html::titled(device(session.user_agent.as_deref()), session.address.as_ref()),
            d.time(session.created_at),
            if session.current { d.badge(Tone::Good, "sessions-current") } else { end.into() },
        ]
    });
    let sessions = d.table(&["sessions-device", "sessions-began", ""], rows).paged(sessions.total);
    let facts = d.facts([
        ("users-username", username.into()),
        ("users-full-name", full_name(first_name, last_name).into()),
        ("users-email", email.into()),
    ]);
    let is_public = d.place().shares_origin();
    d.page("account-title")
        .back(d.link("account-back", d.next_or_home()).when(is_public))
        .action(d.link("password-change", d.own("/password")).icon("key"))
        .action(d.link("choose-switch", d.own("/firms")).icon("firm").when(is_public))
        .with(d.card("", None, facts))
        .with(d.card("sessions-title", None, sessions))
        .show()
}

async fn end_session_form(d: &Desk) -> Outcome {
    d.confirm("sessions-end", d.say("sessions-end-question"), d.own("/account"))
}

async fn end_session(d: &Desk) -> Outcome {
    d.directory.end_own_session(&d.who, d.parameter("id")?, &d.origin).await?;
    Reply::go(address(&d.own("/account"), &[("done", "session-ended")]))
}
