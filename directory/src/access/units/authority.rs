//! Who may change which units. A link decides what scopes cover, so a firm's own administrator needs both its ends.

use std::sync::Arc;

use uuid::Uuid;

use super::{Unit, load};
use crate::{
    Actor, Directory, Error, Kind, Result, Time,
    access::grants::{Grant, member_may_give},
    changes::Change,
    live::{
        Principal,
        bounds::{manages, refused},
    },
    model::{
        grant::SELECT,
        unit::{memberships, units_within},
    },
    people::firms::{Standing, UNITS_MANAGE},
};

/// A member who holds `admin:units_manage` somewhere in the firm, or `None` for its CSA or CGA.
pub struct Editor(Option<Arc<Principal>>);

impl Directory {
    /// Whether to offer the actor changing this unit, and making others beneath it.
    pub async fn edits_unit(&self, actor: &Actor, unit: &Unit) -> Result<bool> {
        match self.unit_editor(actor, unit.firm_id).await {
            Err(error) if error.kind == Kind::Forbidden => Ok(false),
            editor => Ok(editor?.require_within([&unit.id], self.now()).is_ok()),
        }
    }

    pub(super) async fn unit_editor(&self, actor: &Actor, firm_id: i64) -> Result<Editor> {
        actor.require_person()?;
        match self.standing(actor, firm_id).await {
            Ok(Standing::Admin) => Ok(Editor(None)),
            Ok(Standing::Member(member)) if member.holdings_of(UNITS_MANAGE, self.now()).next().is_some() => {
                Ok(Editor(Some(member)))
            }
            Ok(Standing::Member(_)) => Err(Error::forbidden()),
            Err(error) => Err(as_told_to(actor, error)),
        }
    }

    pub(super) async fn editable_unit(&self, change: &mut Change<'_>, id: Uuid) -> Result<(Editor, Unit)> {
        let unit = load(&mut change.conn, id).await.map_err(|error| as_told_to(change.actor, error))?;
        let editor = self.unit_editor(change.actor, unit.firm_id).await?;
        editor.require_within([&id], change.now).map(|()| (editor, unit))
    }
}

/// A USER gets one answer for what does not exist and for what is not theirs.
fn as_told_to(actor: &Actor, error: Error) -> Error {
    if error.kind == Kind::NotFound && actor.require_admin().is_err() { Error::forbidden() } else { error }
}

impl Editor {
    pub fn require_may_create(&self, unit: &Unit, now: Time) -> Result<()> {
        self.require_within(unit.parent_ids.iter().chain(&unit.related_ids), now)?;
        self.require_stays_within(unit, now)?;
        self.require_no_gain(&unit.parent_ids, &unit.related_ids)
    }

    pub fn require_may_delete(&self, unit: &Unit, now: Time) -> Result<()> {
        self.require_within(&unit.parent_ids, now)?;
        self.require_stays_within(unit, now)
    }

    pub async fn require_may_change(&self, change: &mut Change<'_>, old: &Unit, new: &Unit) -> Result<()> {
        let Some(member) = &self.0 else { return Ok(()) };
        let (units, now) = (&member.model.units, change.now);
        let (parents, related) = (added(&old.parent_ids, &new.parent_ids), added(&old.related_ids, &new.related_ids));
        let dropped = [added(&new.parent_ids, &old.parent_ids), added(&new.related_ids, &old.related_ids)].concat();
        self.require_within(parents.iter().chain(&related).chain(&dropped), now)?;
        if new.parent_ids != old.parent_ids {
            self.require_stays_within(new, now)?;
        }
        self.require_no_gain(&parents, &[old.id])?;
        self.require_no_gain(&[old.id], &related)?;
        // The key says which of the firm's data the unit stands for, so a new one points its grants at other data.
        if new.key != old.key
            && !(manages(member, UNITS_MANAGE, None, now) && own_scopes_over(member, old.id).is_empty())
        {
            return Err(refused(text!("unit-key-fixed")));
        }
        // A team's key also says whose rows its members see.
        if new.key != old.key && old.kind == "team" {
            let own = memberships(&mut change.conn, member.id, old.firm_id).await?;
            if own.iter().any(|unit| unit.id == old.id) {
                return Err(refused(text!("unit-key-fixed")));
            }
        }
        let will_be_stopped = !new.active || new.parent_ids.iter().any(|parent| units.is_stopped(*parent));
        if new.active != old.active || will_be_stopped != units.is_stopped(old.id) {
            require_may_give_all_beneath(change, member, old.id).await?;
        }
        Ok(())
    }

    fn require_within<'a>(&self, ids: impl IntoIterator<Item = &'a Uuid>, now: Time) -> Result<()> {
        let Some(member) = &self.0 else { return Ok(()) };
        if ids.into_iter().all(|id| is_managed(member, *id, now)) {
            return Ok(());
        }
        Err(refused(text!("unit-outside-scope")))
    }

    fn require_stays_within(&self, unit: &Unit, now: Time) -> Result<()> {
        let Some(member) = &self.0 else { return Ok(()) };
        if manages(member, UNITS_MANAGE, None, now) || unit.parent_ids.iter().any(|id| is_managed(member, *id, now)) {
            return Ok(());
        }
        Err(refused(text!("unit-outside-scope")))
    }

    /// Linking `from` to `to` must not stretch any grant of the editor's own over more than it covers already.
    fn require_no_gain(&self, from: &[Uuid], to: &[Uuid]) -> Result<()> {
        let Some(member) = &self.0 else { return Ok(()) };
        let units = &member.model.units;
        let targets: Vec<_> = to.iter().filter_map(|id| units.get(*id)).map(|unit| unit.reference()).collect();
        let mut scopes = from.iter().flat_map(|id| own_scopes_over(member, *id));
        if scopes.all(|scope| targets.iter().all(|target| units.is_within(target, &scope))) {
            return Ok(());
        }
        Err(refused(text!("own-rights")))
    }
}

fn is_managed(member: &Principal, id: Uuid, now: Time) -> bool {
    member.model.units.get(id).is_some_and(|unit| manages(member, UNITS_MANAGE, Some(&unit.reference()), now))
}

/// The scopes of the member's own grants that cover the unit.
fn own_scopes_over(member: &Principal, id: Uuid) -> Vec<cba_policy_sdk::UnitRef> {
    let units = &member.model.units;
    let mut covering = units.get(id).map(|unit| units.covered_by(&unit.reference())).unwrap_or_default();
    covering.retain(|scope| member.subject.grants.iter().any(|grant| grant.scope.as_ref() == Some(scope)));
    covering
}

/// Switching a unit off takes these grants away, and switching it on gives them.
async fn require_may_give_all_beneath(change: &mut Change<'_>, member: &Principal, id: Uuid) -> Result<()> {
    let of_firm = sql!(SELECT).push(" AND g.firid = ?", member.firm.record.id);
    let scoped = units_within(of_firm.then(" AND (g.scope_unit_id IN "), &[id]);
    let affected = units_within(scoped.then(" OR g.assignee_id IN "), &[id]).then(")");
    for grant in affected.all::<Grant>(&mut change.conn).await? {
        let facts = grant.facts(&member.firm, &member.model).ok_or_else(Error::forbidden)?;
        if facts.until.is_none_or(|until| until > change.now.seconds()) {
            let allowed = member_may_give(&mut change.conn, member, &grant, &facts, change.now).await;
            allowed.map_err(
                |error| if error.kind == Kind::Forbidden { refused(text!("unit-carries-more")) } else { error },
            )?;
        }
    }
    Ok(())
}

/// Both lists are sorted.
fn added(before: &[Uuid], after: &[Uuid]) -> Vec<Uuid> {
    after.iter().filter(|id| before.binary_search(id).is_err()).copied().collect()
}
