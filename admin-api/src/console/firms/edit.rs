//! A firm's record.

use cba_directory::{
    Actor, Result,
    people::firms::{Firm, FirmPatch, NewFirm},
};
use cba_gate::host::Proposal;
use cba_web::{
    kit::{Field, Outcome, Reply, SignedInVisit},
    say,
};

use super::{lines, table_choice};
use crate::console::{
    consequences,
    editing::{Record, editor, version},
};

async fn fields<'a>(visit: &'a SignedInVisit, firm: Option<&Firm>) -> Result<Vec<Field<'a>>> {
    let table = table_choice::field(visit, firm).await?;
    let limit =
        |name, label, value: fn(&Firm) -> Option<i64>| visit.number(name, label).value(firm.and_then(value)).half();
    Ok(vec![
        visit.text("name", "ui-name").value(firm.map(|firm| &firm.name)).required(),
        visit.number("id", "firms-number").hint("firms-number-hint").when(firm.is_none()),
        visit
            .area("upstreams", "firms-upstreams")
            .value(firm.map(|firm| firm.upstreams.join("\n")))
            .hint("firms-upstreams-hint"),
        table,
        visit
            .text("timeZone", "firms-time-zone")
            .value([firm.map_or("Europe/Belgrade", |firm| &firm.time_zone)])
            .required(),
        visit
            .text("database", "firms-database")
            .value(firm.and_then(|firm| firm.database.as_ref()))
            .hint("firms-database-hint"),
        visit.heading("firms-host").hint("firms-host-hint"),
        visit
            .text("hostName", "firms-host-name")
            .value(firm.and_then(|firm| firm.host_name.as_ref()))
            .hint("firms-host-name-hint"),
        visit
            .toggle("keepBrowserStorage", "firms-keep-storage", firm.is_some_and(|firm| firm.keep_browser_storage))
            .hint("firms-keep-storage-hint"),
        visit
            .toggle("forwardAuthPaths", "firms-forward-auth", firm.is_some_and(|firm| firm.forward_auth_paths))
            .hint("firms-forward-auth-hint"),
        visit.heading("firms-habits").hint("firms-habits-hint"),
        visit
            .toggle("preserveHost", "firms-preserve-host", firm.is_some_and(|firm| firm.preserve_host))
            .hint("firms-preserve-host-hint"),
        visit
            .toggle("rawPaths", "firms-raw-paths", firm.is_some_and(|firm| firm.raw_paths))
            .hint("firms-raw-paths-hint"),
        visit
            .area("publicPaths", "firms-public-paths")
            .value(firm.map(lines::public_paths))
            .hint("firms-public-paths-hint"),
        visit
            .area("identityHeaders", "firms-identity-headers")
            .value(firm.map(lines::identity_headers))
            .hint("firms-identity-headers-hint"),
        visit
            .text("healthPath", "firms-health-path")
            .value(firm.and_then(|firm| firm.health_path.as_ref()))
            .hint("firms-health-path-hint"),
        visit.heading("firms-limits").hint("firms-limits-hint"),
        limit("connectTimeoutMs", "firms-connect-timeout", |firm| firm.connect_timeout_ms),
        limit("responseTimeoutMs", "firms-response-timeout", |firm| firm.response_timeout_ms),
        limit("maxInFlight", "firms-max-in-flight", |firm| firm.max_in_flight),
    ])
}

fn posted(visit: &SignedInVisit) -> Result<NewFirm> {
    Ok(NewFirm {
        id: visit.posted.parse("id")?,
        name: visit.posted.text("name"),
        upstreams: visit.posted.raw("upstreams").split_whitespace().map(str::to_owned).collect(),
        database: visit.posted.optional("database"),
        route_table: visit.posted.optional("routeTable"),
        time_zone: visit.posted.optional("timeZone"),
        connect_timeout_ms: visit.posted.parse("connectTimeoutMs")?,
        response_timeout_ms: visit.posted.parse("responseTimeoutMs")?,
        max_in_flight: visit.posted.parse("maxInFlight")?,
        host_name: visit.posted.optional("hostName"),
        keep_browser_storage: Some(visit.posted.has("keepBrowserStorage")),
        forward_auth_paths: Some(visit.posted.has("forwardAuthPaths")),
        preserve_host: Some(visit.posted.has("preserveHost")),
        raw_paths: Some(visit.posted.has("rawPaths")),
        public_paths: Some(lines::read_public_paths(visit.posted.raw("publicPaths"))?),
        identity_headers: Some(lines::read_identity_headers(visit.posted.raw("identityHeaders"))?),
        health_path: visit.posted.optional("healthPath"),
        active: None,
    })
}

async fn named(visit: &SignedInVisit) -> Result<(Firm, String)> {
    visit.actor.require_csa()?;
    let firm = visit.directory.firm(&visit.actor, visit.parameter("firm")?).await?;
    let page = format!("/firms/{}", firm.id);
    Ok((firm, page))
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    visit.form("ui-create", fields(visit, None).await?).page("firms-new", "/firms")
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    Reply::done(
        format!("/firms/{}", visit.directory.create_firm(&visit.actor, posted(visit)?).await?.id),
        "firm-created",
    )
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (firm, page) = named(visit).await?;
    let other_table = other_table(visit, &firm);
    let is_changed = other_table.is_some();
    visit
        .form("ui-save", fields(visit, Some(&firm)).await?)
        .and(consequences::field(visit, other_table, "routeTable").await?.when(is_changed))
        .editing(version(&firm))
        .page(say!(visit, "ui-editing", name = firm.name), page)
}

fn other_table(visit: &SignedInVisit, firm: &Firm) -> Option<Proposal> {
    let table = visit.posted.optional("routeTable");
    let is_changed = consequences::is_current(visit, firm) && table != firm.route_table;
    is_changed.then_some(Proposal::FirmTable { firm_id: firm.id, table })
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let new = posted(visit)?;
    consequences::require_seen(visit, other_table(visit, &named(visit).await?.0)).await?;
    let patch = FirmPatch {
        name: Some(new.name),
        upstreams: Some(new.upstreams),
        database: Some(new.database),
        route_table: Some(new.route_table),
        time_zone: new.time_zone,
        connect_timeout_ms: Some(new.connect_timeout_ms),
        response_timeout_ms: Some(new.response_timeout_ms),
        max_in_flight: Some(new.max_in_flight),
        host_name: Some(new.host_name),
        keep_browser_storage: new.keep_browser_storage,
        forward_auth_paths: new.forward_auth_paths,
        preserve_host: new.preserve_host,
        raw_paths: new.raw_paths,
        public_paths: new.public_paths,
        identity_headers: new.identity_headers,
        health_path: Some(new.health_path),
        active: None,
    };
    update(visit, &editor(visit, Record::Firm(visit.parameter("firm")?)), patch).await
}

pub async fn activity_form(visit: &SignedInVisit) -> Outcome {
    let (firm, page) = named(visit).await?;
    let (step, question) = if firm.active {
        ("users-deactivate", "firms-deactivate-question")
    } else {
        ("users-activate", "firms-activate-question")
    };
    let form = visit.ask(step, say!(visit, question, name = firm.name)).and(visit.hidden("active", !firm.active));
    if firm.active { form.danger() } else { form }.page(step, page)
}

pub async fn set_activity(visit: &SignedInVisit) -> Outcome {
    update(visit, &visit.actor, FirmPatch { active: Some(visit.posted.require("active")?), ..FirmPatch::default() })
        .await
}

async fn update(visit: &SignedInVisit, actor: &Actor, patch: FirmPatch) -> Outcome {
    let (firm, page) = named(visit).await?;
    visit.directory.update_firm(actor, firm.id, patch).await?;
    Reply::done(page, "saved")
}
