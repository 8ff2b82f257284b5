//! A firm's record.

use cba_directory::{
    Paging, Result,
    firms::{Firm, FirmPatch, NewFirm},
};
use cba_web::{
    kit::{Choice, Desk, Field, Outcome, Reply},
    say,
};

async fn fields<'a>(d: &'a Desk, firm: Option<&Firm>) -> Result<Vec<Field<'a>>> {
    let tables = d.directory.route_tables(&d.actor, &Paging::largest()).await?.items;
    let tables = tables.into_iter().map(|table| Choice::new(&table.name, &table.name));
    let limit = |name, label, value: fn(&Firm) -> Option<i64>| d.number(name, label).value(firm.and_then(value)).half();
    Ok(vec![
        d.text("name", "ui-name").value(firm.map(|firm| &firm.name)).required(),
        d.number("id", "firms-number").hint("firms-number-hint").when(firm.is_none()),
        d.area("upstreams", "firms-upstreams")
            .value(firm.map(|firm| firm.upstreams.join("\n")))
            .hint("firms-upstreams-hint"),
        d.select("routeTable", "routes-table", tables)
            .or_none("firms-refuse-all")
            .value(firm.and_then(|firm| firm.route_table.as_ref()))
            .half(),
        d.text("timeZone", "firms-time-zone")
            .value([firm.map_or("Europe/Belgrade", |firm| &firm.time_zone)])
            .required()
            .half(),
        d.text("database", "firms-database")
            .value(firm.and_then(|firm| firm.database.as_ref()))
            .hint("firms-database-hint"),
        d.heading("firms-host").hint("firms-host-hint"),
        d.text("hostName", "firms-host-name")
            .value(firm.and_then(|firm| firm.host_name.as_ref()))
            .hint("firms-host-name-hint"),
        d.toggle("keepBrowserStorage", "firms-keep-storage", firm.is_some_and(|firm| firm.keep_browser_storage))
            .hint("firms-keep-storage-hint"),
        d.toggle("forwardAuthPaths", "firms-forward-auth", firm.is_some_and(|firm| firm.forward_auth_paths))
            .hint("firms-forward-auth-hint"),
        d.heading("firms-limits").hint("firms-limits-hint"),
        limit("connectTimeoutMs", "firms-connect-timeout", |firm| firm.connect_timeout_ms),
        limit("responseTimeoutMs", "firms-response-timeout", |firm| firm.response_timeout_ms),
        limit("maxInFlight", "firms-max-in-flight", |firm| firm.max_in_flight),
    ])
}

fn posted(d: &Desk) -> Result<NewFirm> {
    Ok(NewFirm {
        id: d.posted.parse("id")?,
        name: d.posted.text("name"),
        upstreams: d.posted.raw("upstreams").split_whitespace().map(str::to_owned).collect(),
        database: d.posted.optional("database"),
        route_table: d.posted.optional("routeTable"),
        time_zone: d.posted.optional("timeZone"),
        connect_timeout_ms: d.posted.parse("connectTimeoutMs")?,
        response_timeout_ms: d.posted.parse("responseTimeoutMs")?,
        max_in_flight: d.posted.parse("maxInFlight")?,
        host_name: d.posted.optional("hostName"),
        keep_browser_storage: Some(d.posted.has("keepBrowserStorage")),
        forward_auth_paths: Some(d.posted.has("forwardAuthPaths")),
        active: None,
    })
}

async fn named(d: &Desk) -> Result<(Firm, String)> {
    d.actor.require_csa()?;
    let firm = d.directory.firm(&d.actor, d.parameter("firm")?).await?;
    let page = format!("/firms/{}", firm.id);
    Ok((firm, page))
}

pub async fn new_form(d: &Desk) -> Outcome {
    d.form("ui-create", fields(d, None).await?).page("firms-new", "/firms")
}

pub async fn create(d: &Desk) -> Outcome {
    Reply::done(format!("/firms/{}", d.directory.create_firm(&d.actor, posted(d)?).await?.id), "firm-created")
}

pub async fn form(d: &Desk) -> Outcome {
    let (firm, page) = named(d).await?;
    d.form("ui-save", fields(d, Some(&firm)).await?).page(say!(d, "ui-editing", name = firm.name), page)
}

pub async fn save(d: &Desk) -> Outcome {
    let new = posted(d)?;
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
        active: None,
    };
    update(d, patch).await
}

pub async fn activity_form(d: &Desk) -> Outcome {
    let (firm, page) = named(d).await?;
    let (step, question) = if firm.active {
        ("users-deactivate", "firms-deactivate-question")
    } else {
        ("users-activate", "firms-activate-question")
    };
    let form = d.ask(step, say!(d, question, name = firm.name)).and(d.hidden("active", !firm.active));
    if firm.active { form.danger() } else { form }.page(step, page)
}

pub async fn set_activity(d: &Desk) -> Outcome {
    update(d, FirmPatch { active: Some(d.posted.require("active")?), ..FirmPatch::default() }).await
}

async fn update(d: &Desk, patch: FirmPatch) -> Outcome {
    let (firm, page) = named(d).await?;
    d.directory.update_firm(&d.actor, firm.id, patch).await?;
    Reply::done(page, "saved")
}
