//! A written value that its field can never hold, which makes a comparison say the same of every request.

use cel::IdedExpr;
use cel::common::ast::{Expr, LiteralValue};

use super::Checker;
use crate::faults::Mistake;

const DATE: &str = "request.localTime.date";
const DATE_EXAMPLE: &str = r#""2027-01-31""#;

impl Checker<'_> {
    /// For `==`, `!=` and `in`.
    pub(super) fn check_equated(&self, field: &IdedExpr, written: &IdedExpr) -> Result<(), Mistake> {
        let Some(field) = self.field_in(field) else { return Ok(()) };
        let values = match &written.expr {
            Expr::List(list) => list.elements.as_slice(),
            _ => std::slice::from_ref(written),
        };
        let examples = values.iter().find_map(|value| match &value.expr {
            Expr::Literal(value) => examples_if_impossible(&field, value),
            _ => None,
        });
        match examples {
            Some(examples) => Err(Mistake::NeverHeld { field, examples }),
            None => Ok(()),
        }
    }

    /// Dates are ordered as text, which works for a whole one, a month or a year.
    pub(super) fn check_ordered(&self, field: &IdedExpr, written: &IdedExpr) -> Result<(), Mistake> {
        let Expr::Literal(LiteralValue::String(text)) = &written.expr else { return Ok(()) };
        let is_comparable = ["0000", "0000-00", "0000-00-00"].contains(&layout(text.inner()).as_str());
        if is_comparable || self.field_in(field).as_deref() != Some(DATE) {
            return Ok(());
        }
        Err(Mistake::NeverHeld { field: DATE.to_owned(), examples: DATE_EXAMPLE })
    }

    fn field_in(&self, part: &IdedExpr) -> Option<String> {
        match &part.expr {
            Expr::Ident(name) if self.scopes.iter().all(|(bound, _)| bound != name) => Some(name.clone()),
            Expr::Select(select) => Some(format!("{}.{}", self.field_in(&select.operand)?, select.field)),
            _ => None,
        }
    }
}

fn examples_if_impossible(field: &str, value: &LiteralValue) -> Option<&'static str> {
    let (is_possible, examples) = match (field, value) {
        (DATE, LiteralValue::String(text)) => (layout(text.inner()) == "0000-00-00", DATE_EXAMPLE),
        ("request.localTime.weekday", LiteralValue::Int(day)) => ((1_i64..=7).contains(day.inner()), "1, 2, …, 7"),
        ("request.method", LiteralValue::String(text)) => (is_in_capitals(text.inner()), r#""GET", "POST""#),
        ("resource.amount.currency", LiteralValue::String(text)) => (is_in_capitals(text.inner()), r#""RSD", "EUR""#),
        ("subject.roleType", LiteralValue::String(text)) => {
            (matches!(text.inner(), "USER" | "CGA" | "CSA"), r#""USER", "CGA", "CSA""#)
        }
        ("subject.kind", LiteralValue::String(text)) => {
            (matches!(text.inner(), "account" | "serviceKey"), r#""account", "serviceKey""#)
        }
        _ => return None,
    };
    (!is_possible).then_some(examples)
}

/// The text with each digit made `0`.
fn layout(text: &str) -> String {
    text.replace(|character: char| character.is_ascii_digit(), "0")
}

fn is_in_capitals(text: &str) -> bool {
    !text.bytes().any(|byte| byte.is_ascii_lowercase())
}
