//! Asks someone who is signed in for a second factor, or has them set one up, and leads back to where they were.

use cba_directory::{
    Error, Result,
    identity::{
        doors::Door,
        factors::{FactorKind, PasskeyAnswer, Proof},
    },
};
use cba_web::{
    kit::{Html, Outcome, Prompting, Reply, Screen, Tone, Visit, address, html},
    screens,
};
use http::{HeaderValue, header::REFRESH};

use super::{Interrupted, account::UNSAVED, company, enrol, firm_host, sign_in, trip};
use crate::cookies::Jar;

/// In the query when the prompt is in a tab of its own, beside a page that must not be left.
const BESIDE: &str = "beside";
const CONFIRMED_PATH: &str = "/auth/confirmed";

pub fn screens() -> Vec<Screen> {
    screens!(Visit:
        "/step-up" => form, step_up;
        "/confirmed" => confirmed;
    )
}

/// On the host that the request came to.
pub(crate) fn prompt_path(jar: Jar, interrupted: Option<&Interrupted>) -> String {
    let path = format!("{}/step-up", if jar.firm_host().is_some() { firm_host::ROOT } else { "/auth" });
    let Some(Interrupted { way_back, has_lost_a_form }) = interrupted else { return path };
    address(&path, &[("next", way_back), (UNSAVED, if *has_lost_a_form { "1" } else { "" })])
}

/// The way back is a whole trip, so that the firm's host ends up with the very session that gave the factor.
pub async fn from_firm_host(visit: &Visit) -> Outcome {
    let next = if visit.query.has(BESIDE) {
        CONFIRMED_PATH.to_owned()
    } else {
        trip::prepare(visit, &visit.next_or_home(), 1)?
    };
    let page = format!("{}/auth/step-up", visit.directory.hosts().sign_in_url());
    let prompt = address(&page, &[("next", &next), (UNSAVED, visit.query.raw(UNSAVED))]);
    if !visit.query.has(UNSAVED) {
        return Reply::go(prompt);
    }
    // A service's `form-action 'self'` would stop a redirect to another host that follows its form.
    visit.send_headers(HeaderValue::try_from(format!("0; url={prompt}")).map(|at_once| (REFRESH, at_once)));
    let onward = html::several([visit.link("ui-continue", prompt).primary().into()]);
    visit.message("shield", "confirm-title", "confirm-unsaved", onward).show()
}

async fn form(visit: &Visit) -> Outcome {
    if visit.query.has(BESIDE) {
        return Reply::go(address(visit.path(), &[("next", CONFIRMED_PATH)]));
    }
    let who = visit.who()?;
    let factors = visit.directory.own_factors(who).await?;
    let through_company = company::step_up_button(visit, who).await?;
    let page = if factors.is_empty() && through_company.is_empty() {
        enrol::invitation(visit, who)
    } else {
        let (has_app, has_passkey) = (factors.has(FactorKind::Totp), factors.has(FactorKind::Passkey));
        let own = match factors.is_empty() {
            true => Html::default(),
            false => prompt(visit, &who.person.username, has_app, has_passkey, &[]).await?,
        };
        visit
            .page("confirm-title")
            .lead(visit.say("confirm-lead"))
            .with(visit.query.has(UNSAVED).then(|| visit.notice(Tone::Warning, "confirm-unsaved")))
            .with(own)
            .with(through_company)
    };
    page.show()
}

async fn step_up(visit: &Visit) -> Outcome {
    let (who, door) = (visit.who()?, visit.passkey_door());
    visit.directory.step_up(who, posted_proof(visit, door.as_ref()), &visit.origin).await?;
    go_back(visit).await
}

/// Once the factor is given.
pub async fn go_back(visit: &Visit) -> Outcome {
    let who = visit.who()?;
    if who.must_give_factor {
        return sign_in::go_on(visit, &visit.directory.look_again(who).await?).await;
    }
    Reply::go(visit.next_or_home())
}

async fn confirmed(visit: &Visit) -> Outcome {
    visit.message("check", "confirm-done-title", "confirm-done", Html::default()).show()
}

/// The ways to answer. A recovery code goes where the app's code does. Both forms post what is `carried`.
pub async fn prompt(
    visit: &Visit,
    username: &str,
    has_app: bool,
    has_passkey: bool,
    carried: &[(&str, &str)],
) -> Result<Html> {
    let passkey = match visit.passkey_door().filter(|_| has_passkey) {
        Some(door) => {
            let asked = visit.directory.ask_for_passkey_of(&door, username).await?;
            visit.passkey_form("passkey-use", &asked, Prompting::Offered, carried)
        }
        None => Html::default(),
    };
    let code = match has_app {
        true => visit.text("code", "confirm-code").hint("confirm-code-hint").attribute("autofocus", ""),
        false => visit.text("code", "confirm-recovery-code").hint("confirm-recovery-code-hint"),
    };
    let code = code.attribute("autocomplete", "one-time-code").attribute("autocapitalize", "none");
    let code = code.attribute("spellcheck", "false").never_echoed().required();
    let hidden = carried.iter().map(|(name, value)| visit.hidden(name, value));
    let form = Html::from(visit.form("confirm-submit", hidden.chain([code])));
    Ok(if has_app { form + passkey } else { passkey + form })
}

pub fn posted_passkey<'a>(visit: &'a Visit, door: &'a Door) -> PasskeyAnswer<'a> {
    PasskeyAnswer { door, challenge: visit.posted.raw("challenge"), credential: visit.posted.raw("credential") }
}

pub fn posted_proof<'a>(visit: &'a Visit, door: Option<&'a Door>) -> Proof<'a> {
    match door.filter(|_| visit.posted.has("credential")) {
        Some(door) => Proof::Passkey(posted_passkey(visit, door)),
        None => Proof::Code(visit.posted.raw("code")),
    }
}

pub fn require_passkey_door(visit: &Visit) -> Result<Door> {
    visit.passkey_door().ok_or_else(Error::not_found)
}
