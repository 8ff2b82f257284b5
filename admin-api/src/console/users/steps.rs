//! Single steps on an account, each with its question.

use cba_directory::{
    Actor, Error,
    people::accounts::{AccountPatch, Status},
    text,
};
use cba_web::{
    kit::{Choice, Outcome, Reply, SignedInVisit},
    say,
};

use super::{handover, named};
use crate::console::editing::{Record, editor, version};

async fn ask(visit: &SignedInVisit, step: &'static str, question: &'static str) -> Outcome {
    let (account, page) = named(visit).await?;
    visit.confirm(step, say!(visit, question, name = account.username), page)
}

pub async fn unlock_form(visit: &SignedInVisit) -> Outcome {
    ask(visit, "users-unlock", "users-unlock-question").await
}

pub async fn unlock(visit: &SignedInVisit) -> Outcome {
    let account = visit.directory.unlock_account(&visit.actor, visit.parameter("user")?).await?;
    Reply::done(format!("/users/{}", account.id), "unlocked")
}

pub async fn reset_form(visit: &SignedInVisit) -> Outcome {
    ask(visit, "users-reset", "users-reset-question").await
}

pub async fn reset(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let password = visit.directory.reset_password(&visit.actor, account.id).await?.temporary_password;
    let passwords = handover::passwords(visit, [(account.username, password)]);
    visit.page("users-reset-done").action(visit.link("ui-continue", page).primary()).with(passwords).show()
}

pub async fn end_sessions_form(visit: &SignedInVisit) -> Outcome {
    ask(visit, "users-end-sessions", "users-end-sessions-question").await
}

pub async fn end_sessions(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    visit.directory.end_sessions_of(&visit.actor, account.id).await?;
    Reply::done(page, "sessions-ended")
}

pub async fn deactivate_form(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let choices = [
        Choice::new("inactive", visit.term("status", Status::Inactive)).detail(visit.say("users-inactive-about")),
        Choice::new("suspended", visit.term("status", Status::Suspended)).detail(visit.say("users-suspended-about")),
    ];
    visit
        .ask("users-deactivate", say!(visit, "users-deactivate-question", name = account.username))
        .and(visit.radios("status", "users-new-status", choices).variant(Status::Inactive))
        .danger()
        .page("users-deactivate", page)
}

pub async fn deactivate(visit: &SignedInVisit) -> Outcome {
    let status = visit.posted.variant("status")?.ok_or_else(|| Error::invalid("status", text!("required")))?;
    set_status(visit, &visit.actor, status).await
}

pub async fn activate_form(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    visit
        .ask("users-activate", say!(visit, "users-activate-question", name = account.username))
        .editing(version(&account))
        .page("users-activate", page)
}

/// It must not lift a suspension that came after the question was asked.
pub async fn activate(visit: &SignedInVisit) -> Outcome {
    set_status(visit, &editor(visit, Record::Account(visit.parameter("user")?)), Status::Active).await
}

async fn set_status(visit: &SignedInVisit, actor: &Actor, status: Status) -> Outcome {
    let patch = AccountPatch { status: Some(status), ..AccountPatch::default() };
    let account = visit.directory.update_account(actor, visit.parameter("user")?, patch).await?;
    Reply::done(format!("/users/{}", account.id), "saved")
}
