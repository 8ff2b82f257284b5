//! Operators. Whatever meets an amount is made a decimal first, since CEL's numbers would call it unequal to anything.

use std::mem::{discriminant, take};
use std::rc::Rc;

use cel::IdedExpr;
use cel::common::ast::operators::{
    ADD, CONDITIONAL, DIVIDE, EQUALS, GREATER, GREATER_EQUALS, IN, LESS, LESS_EQUALS, LOGICAL_AND, LOGICAL_OR, MODULO,
    MULTIPLY, NEGATE, NOT_EQUALS, SUBSTRACT,
};
use cel::common::ast::{CallExpr, Expr};

use super::Checker;
use crate::faults::Mistake;
use crate::shape::Shape;

impl Checker<'_> {
    pub(super) fn operator(&mut self, name: &str, operands: &mut [IdedExpr]) -> Result<Shape, Mistake> {
        match (name, operands) {
            (CONDITIONAL, [test, branches @ ..]) => {
                self.value(test)?;
                self.branches(branches)
            }
            (NEGATE, [operand]) => self.value(operand),
            (IN, [item, collection]) => self.membership(item, collection),
            (_, [left, right]) if ![LOGICAL_AND, LOGICAL_OR].contains(&name) => self.binary(name, left, right),
            (_, operands) => {
                operands.iter_mut().try_for_each(|operand| self.value(operand).map(drop))?;
                Ok(Shape::Bool)
            }
        }
    }

    /// The shape that the items of a list, or the branches of a choice, have in common.
    pub(super) fn alternatives(&mut self, parts: &mut [IdedExpr]) -> Result<Shape, Mistake> {
        let shapes = parts.iter_mut().map(|part| self.value(part)).collect::<Result<Vec<_>, _>>()?;
        if shapes.iter().any(|shape| matches!(shape, Shape::Decimal)) {
            parts.iter_mut().zip(&shapes).try_for_each(|(part, shape)| make_exact(part, shape))?;
            return Ok(Shape::Decimal);
        }
        Ok(shapes.into_iter().reduce(common).unwrap_or(Shape::Any))
    }

    /// `filter` leaves its list so far as the second branch, which adds nothing to what the first says.
    fn branches(&mut self, branches: &mut [IdedExpr]) -> Result<Shape, Mistake> {
        match branches {
            [first, IdedExpr { expr: Expr::Ident(name), .. }] if name.starts_with('@') => self.value(first),
            _ => self.alternatives(branches),
        }
    }

    fn binary(&mut self, name: &str, left: &mut IdedExpr, right: &mut IdedExpr) -> Result<Shape, Mistake> {
        let is_list_so_far = matches!(&left.expr, Expr::Ident(name) if name.starts_with('@'));
        let shapes = (self.value(left)?, self.value(right)?);
        for (field, written) in [(&*left, &*right), (&*right, &*left)] {
            match name {
                EQUALS | NOT_EQUALS => self.check_equated(field, written)?,
                LESS | LESS_EQUALS | GREATER | GREATER_EQUALS => self.check_ordered(field, written)?,
                _ => {}
            }
        }
        let is_exact = matches!(shapes, (Shape::Decimal, _) | (_, Shape::Decimal));
        if is_exact {
            make_exact(left, &shapes.0)?;
            make_exact(right, &shapes.1)?;
        }
        match name {
            EQUALS | NOT_EQUALS if !shapes.0.can_equal(&shapes.1) => Err(Mistake::NeverEqual),
            ADD if is_list_so_far => Ok(shapes.1),
            ADD | SUBSTRACT | MULTIPLY | DIVIDE | MODULO if is_exact => Ok(Shape::Decimal),
            ADD | SUBSTRACT | MULTIPLY | DIVIDE | MODULO => Ok(common(shapes.0, shapes.1)),
            _ => Ok(Shape::Bool),
        }
    }

    fn membership(&mut self, item: &mut IdedExpr, collection: &mut IdedExpr) -> Result<Shape, Mistake> {
        let (wanted, listed) = (self.value(item)?, self.value(collection)?.item());
        self.check_equated(item, collection)?;
        match (&wanted, &listed, &mut collection.expr) {
            (_, Shape::Decimal, _) => make_exact(item, &wanted)?,
            (Shape::Decimal, _, Expr::List(list)) => {
                list.elements.iter_mut().try_for_each(|element| make_exact(element, &listed))?;
            }
            (Shape::Decimal, ..) => return Err(Mistake::InexactAmount),
            _ if !wanted.can_equal(&listed) => return Err(Mistake::NeverEqual),
            _ => {}
        }
        Ok(Shape::Bool)
    }
}

fn make_exact(part: &mut IdedExpr, shape: &Shape) -> Result<(), Mistake> {
    match shape {
        Shape::Decimal => {}
        Shape::Int | Shape::Any => {
            let args = vec![take(part)];
            part.expr = Expr::Call(CallExpr { func_name: "decimal".to_owned(), target: None, args });
        }
        _ => return Err(Mistake::InexactAmount),
    }
    Ok(())
}

fn common(first: Shape, second: Shape) -> Shape {
    match (&first, &second) {
        (Shape::List(one), Shape::List(other)) => Shape::List(Rc::new(common(Shape::clone(one), Shape::clone(other)))),
        (Shape::Record(one), Shape::Record(other)) if !one.keys().eq(other.keys()) => Shape::Any,
        (Shape::Map(_), _) => Shape::Any,
        _ if discriminant(&first) == discriminant(&second) => first,
        _ => Shape::Any,
    }
}
