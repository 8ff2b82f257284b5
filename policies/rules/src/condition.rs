//! A condition, from its text to its truth.

use std::collections::BTreeSet;

use cel::common::types::CelBool;
use cel::parser::PrattParser;
use cel::{Context, ExecutionError, IdedExpr, ParseErrors, Value};

use crate::check::{Checker, MAX_DEPTH};
use crate::faults::{Found, Mistake};
use crate::reuse::{Steadiness, is_within};
use crate::shape::Shape;

pub const MAX_CHARACTERS: usize = 4000;
/// Bounds a chain such as `1 + 1 + …`, which grows deep without any brackets.
const MAX_PARTS: usize = 1000;

pub struct Condition {
    expression: IdedExpr,
    /// Such as `request.localTime.hour`. One that names an object stands for everything in it.
    pub reads: BTreeSet<String>,
    pub steadiness: Steadiness,
}

impl Condition {
    pub fn compile(source: &str, input: &Shape) -> Result<Self, Found> {
        if let Some((offset, _)) = source.char_indices().nth(MAX_CHARACTERS) {
            return Err(Found { offset, mistake: Mistake::TooLong });
        }
        let parser = PrattParser::new().max_recursion_depth(MAX_DEPTH).max_expression_node_count(MAX_PARTS);
        let mut expression = parser.parse(source).map_err(|errors| syntax_error(source, &errors))?;
        let reads = Checker::new(source, input).check(&mut expression)?;
        Ok(Self { steadiness: Steadiness::of(&reads, input), expression, reads })
    }

    pub fn may_read(&self, field: &str) -> bool {
        self.reads.iter().any(|read| is_within(field, read))
    }

    pub fn evaluate(&self, context: &Context) -> Result<bool, String> {
        match Value::resolve_val(&self.expression, context) {
            Ok(value) => match value.downcast_ref::<CelBool>() {
                Some(truth) => Ok(*truth.inner()),
                None => Err(format!("its result is of type {}, not a boolean", value.get_type().name())),
            },
            Err(ExecutionError::NoSuchKey(name) | ExecutionError::UndeclaredReference(name)) => {
                Err(format!("`{name}` is missing from this request"))
            }
            Err(error) => Err(error.to_string()),
        }
    }
}

fn syntax_error(source: &str, errors: &ParseErrors) -> Found {
    // The parser counts lines from 1, and bytes within a line from 1. It gives 0 where it has no place to name.
    let first = errors.errors.iter().find(|error| error.pos.0 > 0).or(errors.errors.first());
    let (line, column) = first.map_or((0, 0), |error| error.pos);
    let before: usize = source.split_inclusive('\n').take((line - 1).max(0).unsigned_abs()).map(str::len).sum();
    let offset = if line > 0 { before + (column - 1).max(0).unsigned_abs() } else { source.len() };
    let cause = first.map_or("", |error| error.msg.trim_start_matches("Syntax error: "));
    Found { offset, mistake: Mistake::Syntax(cause.to_owned()) }
}
