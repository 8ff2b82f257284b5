//! Firms: each has a database and an HTTP service of its own.

mod authority;
mod habits;
mod host_names;
mod input;
mod people;
mod places;

pub use crate::model::firm::IdentityFact;
pub use authority::FirmRights;
pub(crate) use authority::Standing;
pub use input::{FirmPatch, NewFirm};
pub use people::{FirmPerson, PeopleFilter};
pub(crate) use people::{firm_person, people};

pub use crate::model::{
    capability::{ACCOUNTS_MANAGE, PEOPLE_MANAGE, PEOPLE_READ, UNITS_MANAGE, UNITS_SYNC},
    firm::Firm,
};
use crate::{
    Actor, Directory, Page, Paging, Result, Text,
    base::{
        fields::{Faults, MAX_ID, distinct, patch},
        page::search_text,
    },
    changes::{Change, audit::Entry},
    live::Topic,
    model::firm::SELECT,
    people::groups::{self, ALL_GROUP},
    policies,
    store::Json,
};

const DEFAULT_TIME_ZONE: &str = "Europe/Belgrade";
const MAX_UPSTREAMS: usize = 64;

impl Firm {
    /// Where a firm's service and data live is the operator's business.
    fn shown_to(self, actor: &Actor) -> Self {
        if actor.is_csa() { self } else { Self { upstreams: Json(Vec::new()), database: None, ..self } }
    }
}

impl Directory {
    pub async fn firms(&self, actor: &Actor, paging: &Paging) -> Result<Page<Firm>> {
        actor.require_admin()?;
        let query = actor.restrict_firms(sql!(SELECT), "firid").search("search_text", paging);
        let page = query.page::<Firm>(&mut self.read().await?, "search_text, firid", paging).await?;
        let items = page.items.into_iter().map(|firm| firm.located(self.hosts()).shown_to(actor));
        Ok(Page { items: items.collect(), total: page.total })
    }

    pub async fn firm(&self, actor: &Actor, id: i64) -> Result<Firm> {
        let conn = &mut self.read().await?;
        actor.require_firm_admin(conn, id).await?;
        Ok(sql!(SELECT).push(" AND firid = ?", id).one::<Firm>(conn).await?.located(self.hosts()).shown_to(actor))
    }

    pub async fn create_firm(&self, actor: &Actor, new: NewFirm) -> Result<Firm> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let (cluster, mut faults) = (self.cluster(), Faults::default());
        let id = new.id.unwrap_or_else(|| cluster.firms.keys().max().map_or(1, |last| last + 1));
        faults.in_range("id", Some(id), 1..=MAX_ID);
        if cluster.firms.contains_key(&id) {
            faults.duplicate("id", &id.to_string());
        }
        let firm = Firm {
            id,
            name: new.name,
            upstreams: Json(new.upstreams),
            database: new.database,
            route_table: new.route_table,
            time_zone: new.time_zone.unwrap_or_else(|| DEFAULT_TIME_ZONE.to_owned()),
            connect_timeout_ms: new.connect_timeout_ms,
            response_timeout_ms: new.response_timeout_ms,
            max_in_flight: new.max_in_flight,
            host_name: new.host_name,
            url: None,
            keep_browser_storage: new.keep_browser_storage.unwrap_or(false),
            forward_auth_paths: new.forward_auth_paths.unwrap_or(false),
            preserve_host: new.preserve_host.unwrap_or(false),
            raw_paths: new.raw_paths.unwrap_or(false),
            public_paths: Json(new.public_paths.unwrap_or_default()),
            identity_headers: Json(new.identity_headers.unwrap_or_default()),
            health_path: new.health_path,
            active: new.active.unwrap_or(true),
            created_at: change.now,
        };
        let firm = self.save_firm(&mut change, firm, faults).await?;
        groups::link_firm(&mut change, ALL_GROUP, id).await?;
        change.audit(Entry::on("FIRM_CREATED", "firm", id, &firm.name).after(&firm));
        change.commit().await.map(|()| firm)
    }

    pub async fn update_firm(&self, actor: &Actor, id: i64, patch: FirmPatch) -> Result<Firm> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let old = sql!(SELECT).push(" AND firid = ?", id).one::<Firm>(&mut change.conn).await?.located(self.hosts());
        let mut firm = old.clone();
        firm.upstreams = patch.upstreams.map_or(firm.upstreams, Json);
        firm.public_paths = patch.public_paths.map_or(firm.public_paths, Json);
        firm.identity_headers = patch.identity_headers.map_or(firm.identity_headers, Json);
        patch!(firm, patch: name, database, route_table, time_zone, active);
        patch!(firm, patch: connect_timeout_ms, response_timeout_ms, max_in_flight);
        patch!(firm, patch: host_name, keep_browser_storage, forward_auth_paths, preserve_host, raw_paths, health_path);
        let firm = self.save_firm(&mut change, firm, Faults::default()).await?;
        let action = if old.active && !firm.active { "FIRM_DEACTIVATED" } else { "FIRM_UPDATED" };
        change.audit(Entry::on(action, "firm", id, &firm.name).changed(&old, &firm));
        change.commit().await.map(|()| firm)
    }

    /// A firm is never deleted, so its number can never lead an old token to another firm's data.
    pub async fn deactivate_firm(&self, actor: &Actor, id: i64) -> Result<Firm> {
        self.update_firm(actor, id, FirmPatch { active: Some(false), ..Default::default() }).await
    }

    async fn save_firm(&self, change: &mut Change<'_>, mut firm: Firm, mut faults: Faults) -> Result<Firm> {
        firm.name = faults.required("name", &firm.name, 200);
        let upstreams = firm.upstreams.iter().filter_map(|url| faults.take("upstreams", upstream(url)));
        firm.upstreams = Json(distinct(&upstreams.collect::<Vec<_>>()));
        if firm.upstreams.len() > MAX_UPSTREAMS {
            faults.add("upstreams", text!("too-many-items", max = MAX_UPSTREAMS));
        }
        // The name goes into the operator's URL template, so it must not be able to change the URL's shape.
        firm.database.iter().for_each(|name| faults.key("database", name));
        if let Some(name) = firm.route_table.as_ref().filter(|name| !self.definitions().routers.contains_key(*name)) {
            faults.add("routeTable", text!("unknown-route-table", name = name));
        }
        if !jiff::tz::TimeZone::get(&firm.time_zone).is_ok_and(|zone| !zone.is_unknown()) {
            faults.add("timeZone", text!("unknown-time-zone"));
        }
        firm.host_name = self.checked_host_name(&firm, &mut faults);
        self.check_habits(&mut firm, &mut faults);
        faults.in_range("connectTimeoutMs", firm.connect_timeout_ms, 1..=600_000);
        faults.in_range("responseTimeoutMs", firm.response_timeout_ms, 1..=86_400_000);
        faults.in_range("maxInFlight", firm.max_in_flight, 1..=1_000_000);
        faults.finish()?;

        let upsert = sql!(
            "INSERT INTO cba_firms (firid, name, search_text, upstreams, database_name, route_table, time_zone,
                                    connect_timeout_ms, response_timeout_ms, max_in_flight, active, created_at, host_name,
                keep_browser_storage, forward_auth_paths, preserve_host, raw_paths, public_paths, identity_headers,
                health_path)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20)
             ON CONFLICT (firid) DO UPDATE
             SET name = $2, search_text = $3, upstreams = $4, database_name = $5, route_table = $6, time_zone = $7,
                 connect_timeout_ms = $8, response_timeout_ms = $9, max_in_flight = $10, active = $11, host_name = $13,
                keep_browser_storage = $14, forward_auth_paths = $15, preserve_host = $16, raw_paths = $17,
                public_paths = $18, identity_headers = $19, health_path = $20",
            firm.id,
            firm.name,
            search_text([Some(firm.name.as_str()), Some(&firm.id.to_string())]),
            firm.upstreams,
            firm.database,
            firm.route_table,
            firm.time_zone,
            firm.connect_timeout_ms,
            firm.response_timeout_ms,
            firm.max_in_flight,
            firm.active,
            firm.created_at,
            firm.host_name,
            firm.keep_browser_storage,
            firm.forward_auth_paths,
            firm.preserve_host,
            firm.raw_paths,
            firm.public_paths,
            firm.identity_headers,
            firm.health_path
        );
        upsert.run(&mut change.conn).await?;
        if firm.active {
            policies::require_primaries(&mut change.conn, [firm.id]).await?;
        }
        change.touch(Topic::Firm(firm.id));
        Ok(firm.located(self.hosts()))
    }
}

/// Scheme, host and port only: a path would be joined to one that was authorised without it.
fn upstream(typed: &str) -> Result<String, Text> {
    let bare = |url: &url::Url| {
        matches!(url.scheme(), "http" | "https")
            && (url.username(), url.password(), url.path(), url.query(), url.fragment()) == ("", None, "/", None, None)
            && url.port() != Some(0)
    };
    let url = url::Url::parse(typed.trim()).ok().filter(bare);
    url.map(|url| url.origin().ascii_serialization()).ok_or_else(|| text!("bad-upstream"))
}
