//! The functions that exist, and what can be seen of their arguments before there is a request.

use cba_policy_sdk::Decimal;
use cel::IdedExpr;
use cel::common::ast::{CallExpr, Expr, LiteralValue};

use super::Checker;
use crate::faults::Mistake;
use crate::functions::{minute_of_day, network};
use crate::rule::is_pattern;
use crate::shape::Shape;
use crate::variables::{HOLDINGS, MINUTE_OF_DAY};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Function(usize),
    Method(usize),
}

impl Checker<'_> {
    pub(super) fn call(&mut self, call: &mut CallExpr) -> Result<Shape, Mistake> {
        let CallExpr { func_name: name, target, args } = call;
        let is_operator = name.contains(|character: char| !character.is_alphanumeric() && !"._".contains(character));
        if is_operator {
            return self.operator(name, args);
        }
        let form = match target {
            Some(target) => self.value(target).map(|_| Form::Method(args.len()))?,
            None => Form::Function(args.len()),
        };
        self.names.meet(name);
        let result = result_of(name, form)?;
        written_texts(args).try_for_each(|text| check_text(name, text))?;
        let shapes = args.iter_mut().map(|argument| self.value(argument)).collect::<Result<Vec<_>, _>>()?;

        let mut pass = |variable: &str, fields: &[&str]| {
            args.insert(0, IdedExpr { id: 0, expr: Expr::Ident(variable.to_owned()) });
            self.reads.extend(fields.iter().map(|field| (*field).to_owned()));
        };
        match (name.as_str(), shapes.as_slice()) {
            ("hasRole" | "hasCapability", _) => pass(HOLDINGS, &[HOLDINGS]),
            ("timeBetween", _) => pass(MINUTE_OF_DAY, &["request.localTime.minute"]),
            ("decimal", [Shape::Double]) | ("double" | "int" | "uint", [Shape::Decimal]) => {
                return Err(Mistake::InexactAmount);
            }
            ("dyn", [Shape::Decimal]) => return Ok(Shape::Decimal),
            _ => {}
        }
        Ok(result)
    }
}

fn result_of(name: &str, form: Form) -> Result<Shape, Mistake> {
    use Form::{Function, Method};

    let (expected, example, result) = match name {
        "size" if form == Method(0) => return Ok(Shape::Int),
        "size" => (Function(1), "size(subject.teams)", Shape::Int),
        "contains" | "startsWith" | "endsWith" => (Method(1), r#"request.path.startsWith("/api")"#, Shape::Bool),
        "int" | "uint" => (Function(1), r#"int("7")"#, Shape::Int),
        "double" => (Function(1), "double(7)", Shape::Double),
        "string" => (Function(1), "string(firm.id)", Shape::Text),
        "bool" => (Function(1), r#"bool("true")"#, Shape::Bool),
        "bytes" | "dyn" | "type" => (Function(1), "type(context.level)", Shape::Any),
        "decimal" => (Function(1), r#"decimal("5000.10")"#, Shape::Decimal),
        "inNetwork" => (Function(2), r#"inNetwork(request.clientAddress, "192.0.2.0/24")"#, Shape::Bool),
        "timeBetween" => (Function(2), r#"timeBetween("07:00", "17:30")"#, Shape::Bool),
        "hasRole" => (Function(1), r#"hasRole("accountant")"#, Shape::Bool),
        "hasCapability" => (Function(1), r#"hasCapability("ledger:post")"#, Shape::Bool),
        _ => return Err(Mistake::UnknownFunction(name.to_owned())),
    };
    if form == expected { Ok(result) } else { Err(Mistake::WrongCall(example)) }
}

/// The arguments that are written as text, alone or in a list.
fn written_texts(arguments: &[IdedExpr]) -> impl Iterator<Item = &str> {
    let parts = arguments.iter().flat_map(|argument| match &argument.expr {
        Expr::List(list) => list.elements.as_slice(),
        _ => std::slice::from_ref(argument),
    });
    parts.filter_map(
        |part| if let Expr::Literal(LiteralValue::String(text)) = &part.expr { Some(text.inner()) } else { None },
    )
}

fn check_text(function: &str, text: &str) -> Result<(), Mistake> {
    let mistake = match function {
        "decimal" if Decimal::from_str_exact(text).is_err() => Mistake::NotADecimal,
        "inNetwork" if network(text).is_none() => Mistake::NotANetwork,
        "timeBetween" if minute_of_day(text).is_none() => Mistake::NotATime,
        "hasCapability" if !is_pattern(text) => Mistake::NotACapability,
        "hasCapability" if text.contains('*') => Mistake::Wildcard,
        _ => return Ok(()),
    };
    Err(mistake(text.to_owned()))
}
