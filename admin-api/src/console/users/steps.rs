//! Single steps on an account, each with its question.

use cba_directory::{
    Error,
    accounts::{AccountPatch, Status},
    text,
};
use cba_web::{
    kit::{Choice, Desk, Outcome, Reply, html},
    say,
};

use super::{handover, named};

async fn ask(d: &Desk, step: &'static str, question: &'static str) -> Outcome {
    let (account, page) = named(d).await?;
    d.confirm(step, say!(d, question, name = account.username), page)
}

pub async fn unlock_form(d: &Desk) -> Outcome {
    ask(d, "users-unlock", "users-unlock-question").await
}

pub async fn unlock(d: &Desk) -> Outcome {
    let account = d.directory.unlock_account(&d.actor, d.parameter("user")?).await?;
    Reply::done(format!("/users/{}", account.id), "unlocked")
}

pub async fn reset_form(d: &Desk) -> Outcome {
    ask(d, "users-reset", "users-reset-question").await
}

pub async fn reset(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let password = d.directory.reset_password(&d.actor, account.id).await?.temporary_password;
    let passwords = handover::passwords(d, [(account.username, password)]);
    d.page("users-reset-done").action(d.link("ui-continue", page).primary()).with(passwords).show()
}

pub async fn end_sessions_form(d: &Desk) -> Outcome {
    ask(d, "users-end-sessions", "users-end-sessions-question").await
}

pub async fn end_sessions(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    d.directory.end_sessions_of(&d.actor, account.id).await?;
    Reply::done(page, "sessions-ended")
}

pub async fn deactivate_form(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let choices = [
        Choice::new("inactive", d.term("status", Status::Inactive)).detail(d.say("users-inactive-about")),
        Choice::new("suspended", d.term("status", Status::Suspended)).detail(d.say("users-suspended-about")),
    ];
    let fields = [
        d.output("question", "", html::paragraph(say!(d, "users-deactivate-question", name = account.username))),
        d.radios("status", "users-new-status", choices).variant(Status::Inactive),
    ];
    d.form("users-deactivate", fields).danger().page("users-deactivate", page)
}

pub async fn deactivate(d: &Desk) -> Outcome {
    set_status(d, d.posted.variant("status")?.ok_or_else(|| Error::invalid("status", text!("required")))?).await
}

pub async fn activate_form(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    d.ask("users-activate", say!(d, "users-activate-question", name = account.username)).page("users-activate", page)
}

pub async fn activate(d: &Desk) -> Outcome {
    set_status(d, Status::Active).await
}

async fn set_status(d: &Desk, status: Status) -> Outcome {
    let patch = AccountPatch { status: Some(status), ..AccountPatch::default() };
    let account = d.directory.update_account(&d.actor, d.parameter("user")?, patch).await?;
    Reply::done(format!("/users/{}", account.id), "saved")
}
