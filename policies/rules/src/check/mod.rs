//! Walks a parsed condition once: finds what is misspelt, notes what it reads, and makes amounts compare exactly.

mod calls;
mod names;
mod operators;
mod spellings;

use std::collections::BTreeSet;
use std::rc::Rc;

use cel::IdedExpr;
use cel::common::ast::{ComprehensionExpr, EntryExpr, Expr, LiteralValue, operators::INDEX};

use self::names::Names;
use crate::faults::{Found, Mistake};
use crate::shape::Shape;
use crate::variables::{AMOUNT, AMOUNT_FIELD};

pub const MAX_DEPTH: u16 = 48;
/// What `type(x)` may be compared with.
const TYPE_NAMES: [&str; 10] = ["bool", "bytes", "double", "int", "list", "map", "null_type", "string", "type", "uint"];

pub struct Checker<'a> {
    input: &'a Shape,
    names: Names<'a>,
    /// The variables of the loops around the part in hand, the innermost last.
    scopes: Vec<(String, Shape)>,
    reads: BTreeSet<String>,
    depth: u16,
}

/// A value, and its field if it is one of the input's. That counts as read once no part is selected from it.
struct Selected {
    shape: Shape,
    field: Option<String>,
}

impl From<Shape> for Selected {
    fn from(shape: Shape) -> Self {
        Self { shape, field: None }
    }
}

impl<'a> Checker<'a> {
    pub fn new(source: &'a str, input: &'a Shape) -> Self {
        Self { input, names: Names::new(source), scopes: Vec::new(), reads: BTreeSet::new(), depth: 0 }
    }

    /// Returns the fields that the condition reads.
    pub fn check(mut self, condition: &mut IdedExpr) -> Result<BTreeSet<String>, Found> {
        match self.value(condition) {
            Ok(_) => Ok(self.reads),
            Err(mistake) => Err(Found { offset: self.names.offset, mistake }),
        }
    }

    fn value(&mut self, part: &mut IdedExpr) -> Result<Shape, Mistake> {
        let Selected { shape, field } = self.selected(part)?;
        self.reads.extend(field);
        Ok(shape)
    }

    fn selected(&mut self, part: &mut IdedExpr) -> Result<Selected, Mistake> {
        if self.depth == MAX_DEPTH {
            return Err(Mistake::TooDeep);
        }
        self.depth += 1;
        let selected = match &mut part.expr {
            Expr::Literal(literal) => shape_of(literal).into(),
            Expr::Ident(name) => self.variable(name)?,
            Expr::Select(select) => {
                let whole = self.selected(&mut select.operand)?;
                self.names.meet(&select.field);
                let part = select_from(whole, &select.field)?;
                if select.test { Selected { shape: Shape::Bool, ..part } } else { part }
            }
            Expr::Call(call) if call.func_name == INDEX => self.index(&mut call.args)?,
            Expr::Call(call) => self.call(call)?.into(),
            Expr::Comprehension(comprehension) => self.comprehension(comprehension)?.into(),
            Expr::List(list) => Shape::List(Rc::new(self.alternatives(&mut list.elements)?)).into(),
            Expr::Map(map) => {
                for entry in &mut map.entries {
                    let EntryExpr::MapEntry(entry) = &mut entry.expr else { return Err(no_messages()) };
                    self.value(&mut entry.key)?;
                    self.value(&mut entry.value)?;
                }
                Shape::Any.into()
            }
            Expr::Struct(_) | Expr::Unspecified => return Err(no_messages()),
        };
        self.depth -= 1;
        Ok(selected)
    }

    fn variable(&mut self, name: &str) -> Result<Selected, Mistake> {
        self.names.meet(name);
        if let Some((_, shape)) = self.scopes.iter().rfind(|(bound, _)| bound == name) {
            return Ok(shape.clone().into());
        }
        match self.input.field(name) {
            Some(shape) => Ok(Selected { shape: shape.clone(), field: Some(name.to_owned()) }),
            None if name == AMOUNT => {
                self.reads.insert(AMOUNT_FIELD.to_owned());
                Ok(Shape::Decimal.into())
            }
            None if TYPE_NAMES.contains(&name) => Ok(Shape::Any.into()),
            None => {
                Err(Mistake::UnknownName { name: name.to_owned(), known: format!("{}, {AMOUNT}", known(self.input)) })
            }
        }
    }

    fn index(&mut self, operands: &mut [IdedExpr]) -> Result<Selected, Mistake> {
        let [whole, key] = operands else { return Ok(Shape::Any.into()) };
        let whole = self.selected(whole)?;
        if let Expr::Literal(LiteralValue::String(name)) = &key.expr {
            return select_from(whole, name.inner());
        }
        self.reads.extend(whole.field);
        self.value(key)?;
        Ok(if let Shape::List(item) | Shape::Map(item) = &whole.shape { Shape::clone(item) } else { Shape::Any }.into())
    }

    fn comprehension(&mut self, comprehension: &mut ComprehensionExpr) -> Result<Shape, Mistake> {
        let range = self.value(&mut comprehension.iter_range)?;
        self.names.meet(&comprehension.iter_var);
        let outside = self.scopes.len();
        self.scopes.push((comprehension.accu_var.clone(), Shape::Any));
        self.scopes.push((comprehension.iter_var.clone(), range.item()));
        // The other parts are the macro's own.
        let step = self.value(&mut comprehension.loop_step)?;
        self.scopes.truncate(outside);
        Ok(if matches!(comprehension.accu_init.expr, Expr::List(_)) { step } else { Shape::Bool })
    }
}

fn select_from(whole: Selected, name: &str) -> Result<Selected, Mistake> {
    match &whole.shape {
        Shape::Record(fields) => match fields.get(name) {
            Some(part) => {
                Ok(Selected { shape: part.shape.clone(), field: whole.field.map(|field| format!("{field}.{name}")) })
            }
            None => Err(Mistake::UnknownName { name: name.to_owned(), known: known(&whole.shape) }),
        },
        Shape::Map(entry) => Ok(Selected { shape: Shape::clone(entry), field: whole.field }),
        Shape::Any => Ok(whole),
        _ => Err(Mistake::NoFields(name.to_owned())),
    }
}

fn known(record: &Shape) -> String {
    record.fields().into_iter().flatten().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ")
}

fn shape_of(literal: &LiteralValue) -> Shape {
    match literal {
        LiteralValue::Boolean(_) => Shape::Bool,
        LiteralValue::Int(_) | LiteralValue::UInt(_) => Shape::Int,
        LiteralValue::Double(_) => Shape::Double,
        LiteralValue::String(_) => Shape::Text,
        LiteralValue::Bytes(_) | LiteralValue::Null => Shape::Any,
    }
}

fn no_messages() -> Mistake {
    Mistake::Syntax("a name cannot be followed by `{`".to_owned())
}
