//! A firm's service keys.

use cba_directory::{
    Result,
    identity::service_keys::{NewServiceKey, ServiceKey, ServiceKeyFilter},
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::{firms::InFirm, labels};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/keys" => list;
        "/firms/{firm}/keys/new" => new_form, create;
        "/firms/{firm}/keys/{key}/revoke" => revoke_form, revoke;
    )
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let keys = visit
        .directory
        .service_keys(&visit.actor, &ServiceKeyFilter { firm_id: Some(firm.id) }, &visit.paging())
        .await?;
    let rows = keys.items.iter().map(|key| {
        let status = match key.revoked_at {
            Some(_) => visit.badge(Tone::Plain, "keys-revoked"),
            None if key.expires_at.is_some_and(|at| at <= visit.directory.now()) => {
                visit.badge(Tone::Bad, "keys-expired")
            }
            None => visit.badge(Tone::Good, "keys-valid"),
        };
        let steps = [
            Some(visit.link("grants-title", firm.at(format!("/grants?assignedTo={}", key.id)))),
            visit
                .link("grants-revoke", firm.at(format!("/keys/{}/revoke", key.id)))
                .danger()
                .when(key.revoked_at.is_none()),
        ];
        let created = labels::author(visit, &key.created_by, key.created_by_id, key.created_at);
        cells![
            html::titled(&key.name, ""),
            status,
            visit.time(key.expires_at),
            created,
            html::several(steps.map(Html::from))
        ]
    });
    let table = visit.table(&["keys-key", "ui-status", "keys-expires", "ui-created", ""], rows).empty("keys-none");
    let toolbar = html::toolbar(visit.filters("keys-search", []), [visit.add("keys-new", firm.at("/keys/new"))]);
    firm.page(visit).with(toolbar).with(table.paged(keys.total)).show()
}

async fn new_form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::administered(visit).await?;
    let fields = [
        visit.text("name", "ui-name").hint("keys-name-hint").required().half(),
        visit.input("date", "expiresAt", "grants-until").hint("grants-until-hint").half(),
    ];
    visit.form("ui-create", fields).page("keys-new", firm.at("/keys"))
}

async fn create(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let new = NewServiceKey {
        name: visit.posted.text("name"),
        firm_id: firm.id,
        expires_at: visit.posted.end_of_day("expiresAt")?,
    };
    let created = visit.directory.create_service_key(&visit.actor, new).await?;
    visit
        .page("keys-created")
        .back(visit.link("keys-title", firm.at("/keys")))
        .action(visit.add("grants-give-role", firm.at(format!("/grants/new?serviceKeyId={}", created.record.id))))
        .with(visit.notice(Tone::Warning, "keys-shown-once"))
        .with(visit.card(&created.record.name, None, html::paragraph(visit.secret(&created.key))))
        .show()
}

async fn named(visit: &SignedInVisit) -> Result<(ServiceKey, String)> {
    let (firm, key) =
        (InFirm::named(visit).await?, visit.directory.service_key(&visit.actor, visit.parameter("key")?).await?);
    firm.require_own(key.firm_id).map(|()| (key, firm.at("/keys")))
}

async fn revoke_form(visit: &SignedInVisit) -> Outcome {
    let (key, list) = named(visit).await?;
    visit.confirm("grants-revoke", say!(visit, "keys-revoke-question", name = key.name), list)
}

async fn revoke(visit: &SignedInVisit) -> Outcome {
    let (key, list) = named(visit).await?;
    visit.directory.revoke_service_key(&visit.actor, key.id).await?;
    Reply::done(list, "revoked")
}
