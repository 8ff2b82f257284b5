//! A new person's role, unit and team: what they come to, and whether the actor may give them.

use std::sync::Arc;

use cba_policy_sdk::{self as sdk, FIRM_LEVEL};
use uuid::Uuid;

use crate::{
    Actor, Day, Directory, Error, Kind, Result, Time,
    access::{
        grants::{Assignee, Limit, NewGrant, check_within_own_unit, member_may_staff},
        units::UnitSummary,
    },
    changes::Change,
    live::{
        FirmModel, LiveFirm, Principal,
        bounds::{manages, may_give, refused},
    },
    people::firms::{ACCOUNTS_MANAGE, Standing},
    store::Conn,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    pub role: Option<String>,
    pub unit_id: Option<Uuid>,
    pub team_id: Option<Uuid>,
    pub expiry_date: Option<Day>,
    pub limit: Option<Limit>,
}

/// The actor in the firm that takes people on.
pub struct Employer {
    pub firm: Arc<LiveFirm>,
    pub model: Arc<FirmModel>,
    /// `None` for a CSA or a CGA.
    member: Option<Arc<Principal>>,
}

pub struct Plan<'a> {
    /// What the role is given for. `None` is the whole firm.
    pub scope: Option<&'a UnitSummary>,
    /// The units to become a member of, each with the field that named it.
    joins: Vec<(&'static str, &'a UnitSummary)>,
}

impl Directory {
    pub(crate) async fn employer(&self, actor: &Actor, firm_id: i64) -> Result<Employer> {
        actor.require_person()?;
        let member = match self.standing(actor, firm_id).await? {
            Standing::Admin => None,
            Standing::Member(member) => Some(member),
        };
        let firm = self.live_firm(firm_id).await?.ok_or_else(Error::not_found)?;
        Ok(Employer { firm, model: self.firm_model(firm_id).await?, member })
    }

    /// Through the same steps as a grant and a membership that are made by themselves.
    pub(crate) async fn place(
        &self,
        change: &mut Change<'_>,
        employer: &Employer,
        id: Uuid,
        wanted: &Placement,
    ) -> Result<()> {
        let plan = employer.check(&mut change.conn, wanted, change.now).await?;
        if let Some(role) = &wanted.role {
            let grant = NewGrant {
                roles: vec![role.clone()],
                scope_unit_id: plan.scope.map(|unit| unit.id),
                expiry_date: wanted.expiry_date,
                limit: wanted.limit.clone(),
                ..NewGrant::to(employer.firm.record.id, Assignee::Account(id))
            };
            self.give_grant(change, grant).await?;
        }
        for (_, unit) in plan.joins {
            self.join_unit(change, unit.id, &[id]).await?;
        }
        Ok(())
    }
}

impl Employer {
    /// Needs no account yet, so that a refusal comes before anything is made.
    pub async fn check(&self, conn: &mut Conn, wanted: &Placement, now: Time) -> Result<Plan<'_>> {
        let plan = self.plan(wanted)?;
        let until = wanted.expiry_date.map(|day| day.end(&self.firm.zone));
        if until.is_some_and(|until| until <= now.seconds()) {
            return Err(Error::invalid("expiryDate", text!("in-the-past")));
        }
        let Some(member) = &self.member else { return Ok(plan) };
        let scope = plan.scope.map(UnitSummary::reference);
        let mut places: Vec<_> = plan.joins.iter().map(|(_, unit)| Some(unit.reference())).collect();
        if wanted.role.is_some() || places.is_empty() {
            places.push(scope.clone());
        }
        // They will know the password, so the person must start within their reach.
        if !places.iter().all(|place| manages(member, ACCOUNTS_MANAGE, place.as_ref(), now)) {
            return Err(at("unitId", refused(text!("newcomer-needs-place"))));
        }
        if let Some(role) = &wanted.role {
            let limit =
                wanted.limit.clone().map(|limit| Limit { currency: limit.currency.to_uppercase(), ..limit }.facts());
            let grant = sdk::Grant { roles: vec![role.clone()], scope, until, limit, ..Default::default() };
            may_give(member, &grant, now).map_err(|refusal| at("role", refusal))?;
        }
        for (field, unit) in &plan.joins {
            member_may_staff(conn, member, unit, now).await.map_err(|refusal| at(field, refusal))?;
        }
        Ok(plan)
    }

    fn plan(&self, wanted: &Placement) -> Result<Plan<'_>> {
        let (unit, team) = (self.unit("unitId", wanted.unit_id)?, self.unit("teamId", wanted.team_id)?);
        if let Some(other) = team.filter(|team| team.kind != "team") {
            return Err(Error::invalid("teamId", text!("not-a-team", unit = other.name)));
        }
        let scope = match &wanted.role {
            Some(key) => self.scope_of(key, unit, team)?,
            None if wanted.expiry_date.is_some() || wanted.limit.is_some() => {
                return Err(Error::invalid("role", text!("required")));
            }
            None => None,
        };
        let joins = [("unitId", unit.filter(|unit| Some(*unit) != scope)), ("teamId", team)];
        Ok(Plan { scope, joins: joins.into_iter().filter_map(|(field, unit)| Some((field, unit?))).collect() })
    }

    fn scope_of<'a>(
        &self,
        key: &str,
        unit: Option<&'a UnitSummary>,
        team: Option<&'a UnitSummary>,
    ) -> Result<Option<&'a UnitSummary>> {
        let role = self.model.role(key).ok_or_else(|| Error::invalid("role", text!("unknown-role", key = key)))?;
        if !role.definition.active {
            return Err(Error::invalid("role", text!("inactive-role", key = role.definition.name)));
        }
        let scope = match role.definition.level.as_deref() {
            Some(FIRM_LEVEL) => None,
            None => unit,
            Some(kind) => {
                let fitting = unit.into_iter().chain(team).find(|unit| unit.kind == kind);
                Some(fitting.ok_or_else(|| Error::invalid("unitId", text!("role-needs-unit", level = kind)))?)
            }
        };
        check_within_own_unit(&self.model, role, scope.map(UnitSummary::reference).as_ref())
            .map_err(|fault| Error::invalid("unitId", fault))?;
        Ok(scope)
    }

    fn unit(&self, field: &str, id: Option<Uuid>) -> Result<Option<&UnitSummary>> {
        let Some(id) = id else { return Ok(None) };
        match self.model.units.get(id) {
            None => Err(Error::invalid(field, text!("unknown-unit", unit = id))),
            Some(unit) if self.model.units.is_stopped(id) => {
                Err(Error::invalid(field, text!("inactive-unit", unit = unit.name)))
            }
            known => Ok(known),
        }
    }
}

/// Says which choice a refusal is about.
fn at(field: &str, refusal: Error) -> Error {
    let detail = refusal.detail.clone();
    if refusal.kind == Kind::Forbidden { refusal.with_field(field, detail) } else { refusal }
}
