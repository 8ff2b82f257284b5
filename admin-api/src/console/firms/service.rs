//! Whether a firm's service answers.

use cba_web::{
    cells,
    kit::{Html, SignedInVisit, Tone, html},
    say,
};

use crate::console::{Finding, ServiceFault, SharedHealth};

/// As the gateway last found it, for a list of firms.
fn health(visit: &SignedInVisit, firm_id: i64) -> Vec<(String, bool)> {
    visit.request.extensions.get::<SharedHealth>().map(|health| health.of_firm(firm_id)).unwrap_or_default()
}

pub async fn check_now(visit: &SignedInVisit, firm_id: i64) -> Vec<Finding> {
    let Some(health) = visit.request.extensions.get::<SharedHealth>() else { return Vec::new() };
    health.check_now(firm_id).await
}

pub fn is_down(visit: &SignedInVisit, firm_id: i64) -> bool {
    let upstreams = health(visit, firm_id);
    !upstreams.is_empty() && upstreams.iter().all(|(_, up)| !up)
}

/// Names no address, so a CGA may see it too.
pub fn condition(visit: &SignedInVisit, firm_id: i64, active: bool) -> Html {
    let upstreams = health(visit, firm_id);
    match (upstreams.iter().filter(|(_, up)| *up).count(), upstreams.len()) {
        _ if !active => visit.badge(Tone::Plain, "firms-inactive"),
        (_, 0) => visit.badge(Tone::Plain, "firms-no-service"),
        (0, _) => visit.badge(Tone::Bad, "firms-down"),
        (up, all) if up < all => visit.badge(Tone::Warning, say!(visit, "firms-partly-up", up = up, all = all)),
        _ => visit.badge(Tone::Good, "firms-up"),
    }
}

/// Names no address either.
pub fn cause(visit: &SignedInVisit, fault: ServiceFault) -> String {
    match fault {
        ServiceFault::UnknownName => visit.say("checklist-unknown-name"),
        ServiceFault::Refused => visit.say("checklist-refused"),
        ServiceFault::Silent => visit.say("checklist-silent"),
        ServiceFault::Tls => visit.say("checklist-tls"),
        ServiceFault::NotHttp => visit.say("checklist-not-http"),
        ServiceFault::Status(status) => say!(visit, "checklist-status", status = status),
    }
}

/// For a CSA.
pub fn addresses(visit: &SignedInVisit, findings: &[Finding]) -> Html {
    let rows = findings.iter().map(|(address, outcome)| {
        let state = match outcome {
            Ok(()) => visit.badge(Tone::Good, "firms-up"),
            Err(fault) => html::lines([visit.badge(Tone::Bad, "firms-down"), html::quiet(cause(visit, *fault))]),
        };
        cells![html::code(address), state]
    });
    visit.card("firms-upstreams", None, visit.table(&["firms-address", "ui-status"], rows))
}
