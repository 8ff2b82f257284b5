//! A forgotten password: asking for a link, and following it.

use cba_directory::Kind;
use cba_web::{
    kit::{Html, Outcome, Reply, Screen, Visit},
    screens,
};
use http::StatusCode;

use super::account;

pub fn screens() -> Vec<Screen> {
    screens!(Visit:
        "/forgot-password" => ask_form, ask;
        "/reset-password" => reset_form, reset;
    )
}

fn back(visit: &Visit) -> Html {
    visit.link("forgot-back", visit.own("/login")).into()
}

async fn ask_form(visit: &Visit) -> Outcome {
    if !visit.directory.can_send_mail() {
        return visit.message("key", "forgot-title", "forgot-no-mail", back(visit)).show();
    }
    let email = visit.text("email", "users-email").attribute("inputmode", "email").attribute("autocomplete", "email");
    let form = visit.form("forgot-send", [email.attribute("autofocus", "").required()]).cancel(visit.own("/login"));
    visit.page("forgot-title").lead(visit.say("forgot-lead")).with(form).show()
}

async fn ask(visit: &Visit) -> Outcome {
    visit.directory.forgot_password(&visit.posted.require::<String>("email")?, visit.language)?;
    visit.message("mail", "forgot-sent-title", "forgot-sent", back(visit)).show()
}

async fn reset_form(visit: &Visit) -> Outcome {
    match visit.directory.check_reset_link(visit.query.raw("token")).await {
        Ok(()) => {
            visit.page("password-choose").with(visit.form("password-save", account::new_password_fields(visit))).show()
        }
        Err(error) if error.kind == Kind::Invalid => {
            let again = visit.link("forgot-again", visit.own("/forgot-password")).primary().into();
            visit
                .message("clock", "forgot-expired-title", error.detail.render(visit.language), again)
                .status(StatusCode::GONE)
                .show()
        }
        Err(error) => Err(error),
    }
}

async fn reset(visit: &Visit) -> Outcome {
    visit
        .directory
        .reset_forgotten_password(visit.query.raw("token"), account::new_password(visit)?, &visit.origin)
        .await?;
    Reply::done("/auth/login", "password-reset")
}
