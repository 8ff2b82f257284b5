//! Exact decimals, which CEL lacks.

use std::any::Any;
use std::cmp::Ordering;

use cba_policy_sdk::Decimal;
use cel::ExecutionError;
use cel::common::traits::{Adder, Comparer, Multiplier, Negator, Subtractor};
use cel::common::types::{CelInt, CelUInt, Type};
use cel::common::value::{CowVal, StaticVal, Val};

static TYPE: Type = Type::new_struct_type("decimal");

#[derive(Clone, Copy, Debug)]
pub struct Exact(pub Decimal);

/// Never a double, which may already have lost a digit.
pub fn exactly(value: &dyn Val) -> Result<Decimal, ExecutionError> {
    let whole = || value.downcast_ref::<CelInt>().map(|whole| Decimal::from(*whole.inner()));
    let unsigned = || value.downcast_ref::<CelUInt>().map(|whole| Decimal::from(*whole.inner()));
    value.downcast_ref::<Exact>().map(|exact| exact.0).or_else(whole).or_else(unsigned).ok_or_else(|| {
        ExecutionError::function_error("decimal", format!("a {} is not an exact number", value.get_type().name()))
    })
}

impl StaticVal for Exact {}

macro_rules! accessors {
    ($($accessor:ident: $operator:ident),+) => {$(
        fn $accessor<'b, 'v>(&'b self) -> Option<&'b (dyn $operator + 'v)>
        where
            Self: 'v,
        {
            Some(self)
        }
    )+};
}

impl Val for Exact {
    accessors!(as_adder: Adder, as_subtractor: Subtractor, as_multiplier: Multiplier, as_negator: Negator);

    fn get_type(&self) -> &Type {
        &TYPE
    }

    fn cel_type() -> &'static Type {
        &TYPE
    }

    fn as_comparer(&self) -> Option<&dyn Comparer> {
        Some(self)
    }

    fn equals(&self, other: &dyn Val) -> bool {
        exactly(other).is_ok_and(|other| self.0 == other)
    }

    fn clone_as_boxed<'v>(&self) -> Box<dyn Val + 'v>
    where
        Self: 'v,
    {
        Box::new(*self)
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

impl Comparer for Exact {
    fn compare(&self, other: &dyn Val) -> Result<Ordering, ExecutionError> {
        Ok(self.0.cmp(&exactly(other)?))
    }
}

impl Negator for Exact {
    fn negate<'v>(&self) -> Result<Box<dyn Val + 'v>, ExecutionError>
    where
        Self: 'v,
    {
        Ok(Box::new(Self(-self.0)))
    }
}

macro_rules! arithmetic {
    ($($operator:ident::$method:ident by $checked:ident),+) => {$(
        impl $operator for Exact {
            fn $method<'b, 'v>(&'b self, other: &(dyn Val + 'v)) -> Result<CowVal<'b, 'v>, ExecutionError>
            where
                Self: 'v,
            {
                let overflow = || ExecutionError::function_error("decimal", "the result is too large");
                Ok(CowVal::owned(Self(self.0.$checked(exactly(other)?).ok_or_else(overflow)?)))
            }
        }
    )+};
}

arithmetic!(Adder::add by checked_add, Subtractor::sub by checked_sub, Multiplier::mul by checked_mul);
