//! A firm's service keys.

use cba_directory::{
    Result,
    service_keys::{NewServiceKey, ServiceKey, ServiceKeyFilter},
};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Reply, Screen, Tone, html},
    say, screens,
};

use super::{firms::InFirm, labels};

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/firms/{firm}/keys" => list;
        "/firms/{firm}/keys/new" => new_form, create;
        "/firms/{firm}/keys/{key}/revoke" => revoke_form, revoke;
    )
}

async fn list(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let keys = d.directory.service_keys(&d.actor, &ServiceKeyFilter { firm_id: Some(firm.id) }, &d.paging()).await?;
    let rows = keys.items.iter().map(|key| {
        let status = match key.revoked_at {
            Some(_) => d.badge(Tone::Plain, "keys-revoked"),
            None if key.expires_at.is_some_and(|at| at <= d.directory.now()) => d.badge(Tone::Bad, "keys-expired"),
            None => d.badge(Tone::Good, "keys-valid"),
        };
        let steps = [
            Some(d.link("grants-title", firm.at(format!("/grants?assignedTo={}", key.id)))),
            d.link("grants-revoke", firm.at(format!("/keys/{}/revoke", key.id)))
                .danger()
                .when(key.revoked_at.is_none()),
        ];
        let created = labels::signature(d, &key.created_by, key.created_at);
        cells![
            html::titled(&key.name, ""),
            status,
            d.time(key.expires_at),
            created,
            html::several(steps.map(Html::from))
        ]
    });
    let table = d.table(&["keys-key", "ui-status", "keys-expires", "ui-created", ""], rows).empty("keys-none");
    let toolbar = html::toolbar(d.filters("keys-search", []), [d.add("keys-new", firm.at("/keys/new"))]);
    firm.page(d).with(toolbar).with(table.paged(keys.total)).show()
}

async fn new_form(d: &Desk) -> Outcome {
    let firm = InFirm::administered(d).await?;
    let fields = [
        d.text("name", "ui-name").hint("keys-name-hint").required().half(),
        d.input("date", "expiresAt", "grants-until").hint("grants-until-hint").half(),
    ];
    d.form("ui-create", fields).page("keys-new", firm.at("/keys"))
}

async fn create(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let new =
        NewServiceKey { name: d.posted.text("name"), firm_id: firm.id, expires_at: d.posted.end_of_day("expiresAt")? };
    let created = d.directory.create_service_key(&d.actor, new).await?;
    d.page("keys-created")
        .back(d.link("keys-title", firm.at("/keys")))
        .action(d.add("grants-give-role", firm.at(format!("/grants/new?serviceKeyId={}", created.record.id))))
        .with(d.notice(Tone::Warning, "keys-shown-once"))
        .with(d.card(&created.record.name, None, html::paragraph(d.secret(&created.key))))
        .show()
}

async fn named(d: &Desk) -> Result<(ServiceKey, String)> {
    let (firm, key) = (InFirm::named(d).await?, d.directory.service_key(&d.actor, d.parameter("key")?).await?);
    firm.require_own(key.firm_id).map(|()| (key, firm.at("/keys")))
}

async fn revoke_form(d: &Desk) -> Outcome {
    let (key, list) = named(d).await?;
    d.confirm("grants-revoke", say!(d, "keys-revoke-question", name = key.name), list)
}

async fn revoke(d: &Desk) -> Outcome {
    let (key, list) = named(d).await?;
    d.directory.revoke_service_key(&d.actor, key.id).await?;
    Reply::done(list, "revoked")
}
