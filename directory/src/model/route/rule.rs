//! A route rule as it is written, and as it is matched.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicU64, Ordering},
};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    path::{CanonicalPath, is_beneath},
    template::{self, Part, Tree},
};
use crate::{
    Error, Result, Text,
    base::fields::Faults,
    model::{money::check_currency, unit::check_kind},
};

const MAX_TEMPLATE_BYTES: usize = 500;
const MAX_STEP_UP_SECONDS: i64 = 30 * 86_400;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Rule {
    /// An HTTP method, or `*`.
    pub method: String,
    /// With `{name}` for a segment, and a last `{*rest}` for all that remains.
    pub path: String,
    /// Paths that the rule leaves out, with all beneath them: `/api`, in a rule for every page.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub except: Vec<String>,
    pub capability: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<UnitSource>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<AmountSource>,
    /// Whether the service applies obligations on this route.
    #[serde(default)]
    pub obligations: bool,
    /// Read-only, and for USER accounts only.
    #[serde(default)]
    pub archive: bool,
    #[serde(default)]
    pub allow_encoded_slash: bool,
    /// Refuses a session that has given no second factor this recently, and every service key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_factor_within_seconds: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UnitSource {
    pub kind: String,
    /// `path:name`, `query:name` or `body:/json/pointer`.
    pub from: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AmountSource {
    pub from: String,
    /// Either this or `currencyFrom`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency_from: Option<String>,
}

#[derive(Debug)]
pub(super) enum Source {
    Segment(usize),
    SegmentsFrom(usize),
    Query(String),
    Body(Vec<String>),
    Fixed(String),
}

/// A rule that is ready to read requests.
#[derive(Debug)]
pub struct Route {
    /// No other route has had it. It stands for the rule and for the facts about its capability.
    pub serial: u64,
    pub rule: Rule,
    /// Method and template: unique within a table, and bounded, so it can label a metric.
    pub label: Arc<str>,
    pub(super) unit: Option<(String, Source)>,
    /// The value, then the currency.
    pub(super) amount: Option<[Source; 2]>,
}

#[derive(Default)]
pub struct Router(Tree<Arc<Route>>);

impl Rule {
    pub fn label(&self) -> String {
        format!("{} {}", self.method, self.path)
    }

    fn compile(&self) -> Result<(Vec<Part>, Route)> {
        let mut faults = Faults::default();
        if self.method != "*"
            && !((1..=20).contains(&self.method.len()) && self.method.bytes().all(|b| b.is_ascii_uppercase()))
        {
            faults.add("method", text!("bad-method"));
        }
        let parts = template::parse(&self.path).filter(|_| self.path.len() <= MAX_TEMPLATE_BYTES);
        let parts = parts.ok_or_else(|| Error::invalid("path", text!("bad-template")))?;
        if !self.except.iter().all(|root| is_plain_path(root)) {
            faults.add("except", text!("bad-exception"));
        }
        let window = self.second_factor_within_seconds.map(i64::from);
        faults.in_range("secondFactorWithinSeconds", window, 1..=MAX_STEP_UP_SECONDS);
        let unit = self.unit.as_ref().and_then(|unit| {
            faults.take("unit.kind", check_kind(&unit.kind));
            Some((unit.kind.clone(), faults.take("unit.from", source(&unit.from, &parts))?))
        });
        let amount = self.amount.as_ref().and_then(|amount| {
            let currency = match (&amount.currency, &amount.currency_from) {
                (Some(code), None) => faults.take("amount.currency", check_currency(code).map(Source::Fixed)),
                (None, Some(from)) => faults.take("amount.currencyFrom", source(from, &parts)),
                _ => faults.take("amount.currency", Err(text!("currency-or-source"))),
            };
            Some([faults.take("amount.from", source(&amount.from, &parts))?, currency?])
        });
        faults.finish().map(|()| {
            (parts, Route { serial: next_serial(), rule: self.clone(), label: self.label().into(), unit, amount })
        })
    }
}

fn next_serial() -> u64 {
    static ROUTES: AtomicU64 = AtomicU64::new(0);
    ROUTES.fetch_add(1, Ordering::Relaxed)
}

fn is_plain_path(path: &str) -> bool {
    let is_plain = |parts: Vec<Part>| !parts.is_empty() && parts.iter().all(|part| matches!(part, Part::Literal(_)));
    path.len() <= MAX_TEMPLATE_BYTES && template::parse(path).is_some_and(is_plain)
}

fn source(from: &str, parts: &[Part]) -> Result<Source, Text> {
    let source = match from.split_once(':') {
        Some(("path", name)) => parts.iter().enumerate().find_map(|(index, part)| match part {
            Part::Parameter(own) if own == name => Some(Source::Segment(index)),
            Part::Rest(own) if own == name => Some(Source::SegmentsFrom(index)),
            _ => None,
        }),
        Some(("query", name)) if !name.is_empty() => Some(Source::Query(name.to_owned())),
        Some(("body", pointer)) => pointer.strip_prefix('/').map(|pointer| {
            Source::Body(pointer.split('/').map(|key| key.replace("~1", "/").replace("~0", "~")).collect())
        }),
        _ => None,
    };
    source.ok_or_else(|| text!("bad-source"))
}

impl Route {
    /// Stands in where a table has no rule for its archive.
    pub(crate) fn archive() -> &'static Arc<Self> {
        static ROUTE: LazyLock<Arc<Route>> = LazyLock::new(|| {
            let [method, path, capability] = ["GET", "/{*archive}", "firm:access"].map(str::to_owned);
            let rule = Rule { method, path, capability, archive: true, ..Rule::default() };
            Arc::new(Route { serial: next_serial(), label: rule.label().into(), rule, unit: None, amount: None })
        });
        &ROUTE
    }

    pub fn reads_body(&self) -> bool {
        let mut sources = self.unit.iter().map(|(_, source)| source).chain(self.amount.iter().flatten());
        sources.any(|source| matches!(source, Source::Body(_)))
    }
}

impl Router {
    pub fn new(rules: &[Rule]) -> Result<Self> {
        Self::listed_as("rules", rules)
    }

    /// `field` is what a fault calls the list.
    pub(super) fn listed_as(field: &str, rules: &[Rule]) -> Result<Self> {
        let mut tree = Tree::default();
        for (index, rule) in rules.iter().enumerate() {
            let at = |error: Error| error.within(&format!("{field}[{index}]"));
            let (parts, route) = rule.compile().map_err(at)?;
            let inserted = tree.insert(&rule.method, &parts, Arc::new(route));
            inserted.map_err(|other| at(Error::invalid("path", text!("rule-conflict", other = other.label))))?;
        }
        Ok(Self(tree))
    }

    /// A path that its most specific rule leaves out has no rule: a wider one does not step in.
    pub fn find(&self, method: &str, path: &CanonicalPath<'_>) -> Option<&Arc<Route>> {
        let route = self.0.find(method, path.as_str())?;
        (!route.rule.except.iter().any(|root| is_beneath(path.as_str(), root))).then_some(route)
    }
}
