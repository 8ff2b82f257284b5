//! What a front end needs to know about the person who is signed in.

use axum::{extract::State, http::HeaderMap};
use cba_directory::{
    Error, Page, Paging,
    identity::sessions::{Bearer, FirmName},
    live::{Overview, Team},
    people::accounts::Person,
    text,
};
use cba_policy_sdk::UnitRef;
use cba_web::{
    App,
    api::{Answer, Json, Query, ok},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::SignedInPerson;
use crate::signin::expected_firm;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Place {
    /// `kind:key`. Narrows the roles and capabilities to those that hold at this unit.
    unit: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Me {
    user: Person,
    session_id: Uuid,
    must_change_password: bool,
    second_factor_setup_required: bool,
    firms: Vec<FirmName>,
    /// `null` with a cluster token, whose lists below are empty.
    firm: Option<FirmName>,
    korid: Option<i64>,
    profile: Option<i64>,
    /// The keys of the person's teams.
    teams: Vec<String>,
    /// The same teams, each with its name and attributes.
    team_details: Vec<Team>,
    #[serde(flatten)]
    held: Overview,
}

/// Who is signed in, and with a firm token what they hold there
#[utoipa::path(get, path = "/api/auth/me", params(Place), responses((status = OK, body = Me)))]
pub async fn me(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    headers: HeaderMap,
    Query(place): Query<Place>,
) -> Answer<Me> {
    expected_firm::check_header(&headers, who.firm_id)?;
    let unit = place
        .unit
        .as_deref()
        .map(|unit| unit.split_once(':').ok_or_else(|| Error::invalid("unit", text!("bad-unit-reference"))));
    let unit = unit.transpose()?.map(|(kind, key)| UnitRef { kind: kind.to_owned(), key: key.to_owned() });
    let (firm, korid, profile, teams, team_details, held) = Default::default();
    let firms = app.directory.all_own_firms(&who).await?;
    let (user, session_id, must_change_password) = (who.person, who.session_id, who.must_change_password);
    let second_factor_setup_required = who.must_give_factor;
    let mut me = Me {
        user,
        session_id,
        must_change_password,
        second_factor_setup_required,
        firms,
        firm,
        korid,
        profile,
        teams,
        team_details,
        held,
    };
    if let Some(firm_id) = who.firm_id {
        app.directory.require_fresh()?;
        let bearer = Bearer { subject_id: me.user.id, firm_id, session_id: Some(session_id), expires_at: None };
        let principal = app.directory.admit(&bearer).await?;
        me.firm = Some(FirmName::from(&principal.firm.record));
        (me.korid, me.profile) = (principal.subject.korid, principal.subject.profile_id);
        me.teams.clone_from(&principal.subject.teams);
        me.team_details = principal.teams();
        me.held = principal.overview(app.directory.now(), unit.as_ref());
    }
    Ok(Json(me))
}

/// List the firms that one can work in
#[utoipa::path(get, path = "/api/auth/firms", params(Paging), responses((status = OK, body = Page<FirmName>)))]
pub async fn list_own_firms(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    Query(paging): Query<Paging>,
) -> Answer<Page<FirmName>> {
    ok(app.directory.own_firms(&who, &paging).await)
}
