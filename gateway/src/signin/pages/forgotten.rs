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

fn back(v: &Visit) -> Html {
    v.link("forgot-back", v.own("/login")).into()
}

async fn ask_form(v: &Visit) -> Outcome {
    if !v.directory.can_send_mail() {
        return v.message("key", "forgot-title", "forgot-no-mail", back(v)).show();
    }
    let email = v.text("email", "users-email").attribute("inputmode", "email").attribute("autocomplete", "email");
    let form = v.form("forgot-send", [email.attribute("autofocus", "").required()]).cancel(v.own("/login"));
    v.page("forgot-title").lead(v.say("forgot-lead")).with(form).show()
}

async fn ask(v: &Visit) -> Outcome {
    v.directory.forgot_password(&v.posted.require::<String>("email")?, v.language)?;
    v.message("mail", "forgot-sent-title", "forgot-sent", back(v)).show()
}

async fn reset_form(v: &Visit) -> Outcome {
    match v.directory.check_reset_link(v.query.raw("token")).await {
        Ok(()) => v.page("password-choose").with(v.form("password-save", account::new_password_fields(v))).show(),
        Err(error) if error.kind == Kind::Invalid => {
            let again = v.link("forgot-again", v.own("/forgot-password")).primary().into();
            v.message("clock", "forgot-expired-title", error.detail.render(v.language), again)
                .status(StatusCode::GONE)
                .show()
        }
        Err(error) => Err(error),
    }
}

async fn reset(v: &Visit) -> Outcome {
    v.directory.reset_forgotten_password(v.query.raw("token"), account::new_password(v)?, &v.origin).await?;
    Reply::done("/auth/login", "password-reset")
}
