//! One thing to ask the policies, and the input that it becomes.

use std::{borrow::Cow, net::IpAddr, sync::Arc};

use cba_directory::{Time, live::Principal};
use cba_policy_sdk::{Action, Amount, Firm, Input, LocalTime, Properties, Request, Resource, UnitRef};
use serde_json::{json, value::RawValue};

use crate::{Matched, NO_RULE};

/// Bounds what one request can put in the decision log.
const MAX_LOGGED_BYTES: usize = 2048;

#[derive(Clone)]
pub struct Question {
    pub principal: Arc<Principal>,
    pub rule: Arc<str>,
    pub capability: String,
    pub resource: Resource,
    pub method: String,
    pub path: String,
    pub client: Option<IpAddr>,
    pub now: Time,
    told: Told,
}

/// What a service says with its question, beside the resource's own properties.
#[derive(Clone, Default)]
pub struct Told {
    pub subject: Properties,
    pub action: Properties,
    pub context: Properties,
}

impl Question {
    /// A question with no request behind it.
    pub fn about(principal: &Arc<Principal>, capability: &str, unit: Option<UnitRef>, now: Time) -> Self {
        let unit = unit.map(|unit| principal.model.units.as_resource(unit));
        let (rule, method, path, client) = Default::default();
        let resource = Resource { unit, ..Default::default() };
        Self {
            principal: principal.clone(),
            rule,
            capability: capability.to_owned(),
            resource,
            method,
            path,
            client,
            now,
            told: Told::default(),
        }
    }

    /// In the decision log, each capability stands for a rule.
    pub fn asked_by_service(self, told: Told) -> Self {
        Self { rule: format!("AuthZEN {}", self.capability).into(), told, ..self }
    }

    pub fn routed(
        principal: &Arc<Principal>,
        matched: &Matched<'_>,
        unit: Option<UnitRef>,
        amount: Option<Amount>,
        client: Option<IpAddr>,
        now: Time,
    ) -> Self {
        let rule = &matched.route.rule;
        let mut question = Self::about(principal, &rule.capability, unit, now);
        question.resource =
            Resource { amount, archive: matched.archive, applies_obligations: rule.obligations, ..question.resource };
        let (method, path) = (matched.method.to_owned(), matched.path.as_str().to_owned());
        Self { rule: matched.route.label.clone(), method, path, client, ..question }
    }

    /// For the log only: no policy is asked about a request that has no rule.
    pub fn unrouted(principal: &Arc<Principal>, method: &str, path: &str, now: Time) -> Self {
        let (method, path) = (shortened(method), shortened(path));
        Self { rule: NO_RULE.into(), method, path, ..Self::about(principal, "", None, now) }
    }

    /// The same question, with the text that a client chose cut to a length that the log can afford.
    pub fn for_log(&self) -> Self {
        let mut question = Self { method: shortened(&self.method), path: shortened(&self.path), ..self.clone() };
        if let Some(unit) = &mut question.resource.unit {
            unit.key = shortened(&unit.key);
            unit.covered_by.iter_mut().for_each(|above| above.key = shortened(&above.key));
        }
        question
    }

    /// The parts of a log entry that have no small bound. The method and the path stand in it twice.
    pub fn logged_bytes(&self) -> usize {
        let unit = self
            .resource
            .unit
            .iter()
            .flat_map(|unit| unit.covered_by.iter().map(|above| &above.key).chain([&unit.key]));
        let amount = self.resource.amount.iter().filter_map(|amount| amount.currency.as_ref());
        let resource: usize = unit.chain(amount).map(String::len).sum();
        let free_form = [&self.told.subject, &self.told.action, &self.told.context, &self.resource.properties];
        let told: usize =
            free_form.iter().filter(|part| !part.is_empty()).map(|part| json!(part).to_string().len()).sum();
        self.principal.subject_json.get().len() + 2 * (self.method.len() + self.path.len()) + resource + told
    }

    /// UTF-8 JSON.
    pub fn input(&self) -> Vec<u8> {
        let firm = &self.principal.firm;
        let local = firm.zone.to_datetime(self.now.timestamp());
        let subject = self.subject();
        let input = Input {
            subject: &*subject,
            firm: Firm { id: firm.record.id, name: firm.record.name.clone(), time_zone: firm.record.time_zone.clone() },
            wants_cause: true,
            capability: self.principal.capability(&self.capability),
            resource: self.resource.clone(),
            request: Request {
                method: self.method.clone(),
                path: self.path.clone(),
                client_address: self.client.map(|address| address.to_canonical().to_string()).unwrap_or_default(),
                time: self.now.seconds(),
                local_time: LocalTime {
                    date: local.date().to_string(),
                    weekday: local.weekday().to_monday_one_offset().unsigned_abs(),
                    hour: local.hour().unsigned_abs(),
                    minute: local.minute().unsigned_abs(),
                },
            },
            action: Action { name: self.capability.clone(), properties: self.told.action.clone() },
            context: self.told.context.clone(),
        };
        let mut json = Vec::with_capacity(self.principal.subject_json.get().len() + 512);
        // These types always serialise; if they did not, the policy would fail on the broken input.
        serde_json::to_writer(&mut json, &input).ok();
        json
    }

    fn subject(&self) -> Cow<'_, RawValue> {
        let subject = self.principal.subject_for(&self.capability);
        let fields = subject.get().strip_prefix('{').filter(|_| !self.told.subject.is_empty());
        let as_told = fields.map(|fields| format!(r#"{{"properties":{},{fields}"#, json!(self.told.subject)));
        as_told.and_then(|text| RawValue::from_string(text).ok()).map_or(subject, Cow::Owned)
    }
}

/// At most `MAX_LOGGED_BYTES`, and ending in `…` if it was longer.
fn shortened(text: &str) -> String {
    if text.len() <= MAX_LOGGED_BYTES {
        return text.to_owned();
    }
    let fits = |(start, c): &(usize, char)| start + c.len_utf8() + '…'.len_utf8() <= MAX_LOGGED_BYTES;
    text.char_indices().take_while(fits).map(|(_, c)| c).chain(['…']).collect()
}
