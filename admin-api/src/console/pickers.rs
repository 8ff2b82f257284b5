//! Choosing among more records than a page can list.

use cba_directory::{
    Page, Paging, Result,
    access::units::{Unit, UnitFilter},
    identity::service_keys::{ServiceKey, ServiceKeyFilter},
    live::FirmModel,
    people::{
        accounts::{Account, AccountFilter, Person},
        firms::{Firm, PeopleFilter},
        groups::{ALL_GROUP, Group},
    },
};
use cba_web::kit::{Choice, Field, MAX_LISTED, SignedInVisit, full_name};

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Accounts,
    /// Those whom the actor took out of their last group.
    Removed,
    Groups,
    Firms,
    People(i64),
    Unmapped(i64),
    Keys(i64),
    /// A firm's people, and then its service keys.
    Subjects(i64),
    /// A firm's units, of one kind or of any.
    Units(i64, Option<&'a str>),
}

impl Source<'_> {
    /// Fills radios or checkboxes with what is chosen already, and then the first matches of their search.
    pub async fn pick<'a>(self, visit: &SignedInVisit, field: Field<'a>) -> Result<Field<'a>> {
        let found = self.search(visit, &visit.picker_paging(field.name())).await?;
        let unlisted = found.total - found.items.len() as i64;
        let choices = self.with_chosen(visit, found.items, field.values()).await;
        Ok(field.searchable(choices, unlisted))
    }

    /// A list to choose one from, or a picker when there are too many for a list.
    pub async fn filter<'a>(self, visit: &'a SignedInVisit, name: &str, label: &'static str) -> Result<Field<'a>> {
        let all = self.search(visit, &Paging { page_size: Some(MAX_LISTED), ..Paging::default() }).await?;
        let (chosen, is_a_choice) = (visit.asked().all(name), all.items.len() > 1);
        if all.total > all.items.len() as i64 {
            return Ok(self.pick(visit, visit.radios(name, label, []).value(chosen)).await?.or_none("ui-any"));
        }
        let choices = self.with_chosen(visit, all.items, &chosen).await;
        Ok(visit.select(name, label, choices).or_none("ui-any").when(is_a_choice || !chosen.is_empty()))
    }

    async fn with_chosen(self, visit: &SignedInVisit, found: Vec<Choice>, chosen: &[String]) -> Vec<Choice> {
        let mut choices = Vec::new();
        for value in chosen.iter().filter(|value| !found.iter().any(|choice| choice.value == **value)) {
            choices.extend(self.describe(visit, value).await);
        }
        choices.extend(found);
        choices.sort_by_key(|choice| !chosen.contains(&choice.value));
        choices
    }

    async fn search(self, visit: &SignedInVisit, paging: &Paging) -> Result<Page<Choice>> {
        let (directory, actor) = (&visit.directory, &visit.actor);
        Ok(match self {
            Self::Accounts => choices(directory.accounts(actor, &AccountFilter::default(), paging).await?, account),
            Self::Removed => choices(directory.removed_people(actor, paging).await?, person),
            Self::Groups => choices(directory.groups(actor, paging).await?, group),
            Self::Firms => choices(directory.firms(actor, paging).await?, firm),
            Self::People(id) | Self::Unmapped(id) => {
                let filter = PeopleFilter { mapped: matches!(self, Self::Unmapped(_)).then_some(false) };
                choices(directory.firm_people(actor, id, &filter, paging).await?, |found| person(found.person))
            }
            Self::Keys(id) => {
                choices(directory.service_keys(actor, &ServiceKeyFilter { firm_id: Some(id) }, paging).await?, key)
            }
            Self::Subjects(id) => {
                let mut found = Box::pin(Self::People(id).search(visit, paging)).await?;
                let keys = Box::pin(Self::Keys(id).search(visit, paging)).await?;
                found.items.extend(keys.items.into_iter().map(|key| key.detail(visit.say("keys-key"))));
                Page { total: found.total + keys.total, ..found }
            }
            Self::Units(id, kind) => {
                let filter = UnitFilter { firm_id: Some(id), kind: kind.map(str::to_owned), ..Default::default() };
                let (units, model) = (directory.units(actor, &filter, paging).await?, directory.firm_model(id).await?);
                choices(units, |found| unit(visit, &model, found))
            }
        })
    }

    /// `None` for a record that the actor may not know of, or that does not belong here.
    async fn describe(self, visit: &SignedInVisit, value: &str) -> Option<Choice> {
        let (directory, actor) = (&visit.directory, &visit.actor);
        match self {
            Self::Accounts => account(directory.account(actor, value.parse().ok()?).await.ok()?),
            Self::Removed => person(directory.removed_person(actor, value.parse().ok()?).await.ok()?),
            Self::Groups => group(directory.group(actor, value.parse().ok()?).await.ok()?),
            Self::Firms => firm(directory.firm(actor, value.parse().ok()?).await.ok()?),
            Self::People(id) | Self::Unmapped(id) => {
                person(directory.firm_person(actor, id, value.parse().ok()?).await.ok()?.person)
            }
            Self::Subjects(_) => match Box::pin(Self::Accounts.describe(visit, value)).await {
                None => key(directory.service_key(actor, value.parse().ok()?).await.ok()?),
                account => account,
            },
            Self::Keys(_) => key(directory.service_key(actor, value.parse().ok()?).await.ok()?),
            Self::Units(id, kind) => {
                let found = directory.unit(actor, value.parse().ok()?).await.ok()?;
                let belongs = found.firm_id == id && kind.is_none_or(|kind| kind == found.kind);
                unit(visit, &*directory.firm_model(id).await.ok()?, found).filter(|_| belongs)
            }
        }
    }
}

/// All the pages of a list, for choices that must not be cut short.
pub async fn every<T, F: Future<Output = Result<Page<T>>>>(list: impl Fn(Paging) -> F) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for page in 1.. {
        let Page { items, total } = list(Paging { page: Some(page), ..Paging::largest() }).await?;
        let is_empty = items.is_empty();
        all.extend(items);
        if is_empty || all.len() as i64 >= total {
            break;
        }
    }
    Ok(all)
}

/// What cannot be chosen is left out, and not counted as still to be listed.
fn choices<T>(page: Page<T>, choice: impl Fn(T) -> Option<Choice>) -> Page<Choice> {
    let unlisted = page.total - page.items.len() as i64;
    let items: Vec<_> = page.items.into_iter().filter_map(choice).collect();
    Page { total: unlisted + items.len() as i64, items }
}

fn named(id: uuid::Uuid, username: String, name: String, email: String) -> Option<Choice> {
    Some(Choice::new(id, username).detail(if name.is_empty() { email } else { name }))
}

fn account(account: Account) -> Option<Choice> {
    named(account.id, account.username, full_name(&account.first_name, &account.last_name), account.email)
}

fn person(person: Person) -> Option<Choice> {
    named(person.id, person.username, full_name(&person.first_name, &person.last_name), person.email)
}

fn group(group: Group) -> Option<Choice> {
    let prefix = group.username_prefix.map(|prefix| prefix + ".").unwrap_or_default();
    (group.id != ALL_GROUP).then(|| Choice::new(group.id, group.name).detail(prefix))
}

fn firm(firm: Firm) -> Option<Choice> {
    Some(Choice::new(firm.id, firm.name).detail(firm.id.to_string()))
}

fn key(key: ServiceKey) -> Option<Choice> {
    key.revoked_at.is_none().then(|| Choice::new(key.id, key.name))
}

/// What it is part of tells namesakes apart.
fn unit(visit: &SignedInVisit, model: &FirmModel, unit: Unit) -> Option<Choice> {
    let parents =
        unit.parent_ids.iter().filter_map(|id| model.units.get(*id)).take(2).map(|parent| parent.name.clone());
    let detail: Vec<_> = [visit.term("kind", &unit.kind)].into_iter().chain(parents).chain(unit.code).collect();
    Some(Choice::new(unit.id, unit.name).detail(detail.join(" · ")))
}
