//! Amounts and currencies, as rules and grants both read them.

use cba_policy_sdk::Decimal;

use crate::{Result, Text};

/// `None` for anything that would have to be rounded, so that no amount slips under a limit.
pub fn parse_amount(text: &str) -> Option<Decimal> {
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)) {
        return None;
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (digits, exponent) = (Decimal::from_str_exact(digits).ok()?, exponent.parse::<i8>().ok()?);
    let scale = i64::from(digits.scale()) - i64::from(exponent);
    let padding = 10_i128.checked_pow(u32::try_from(-scale).unwrap_or(0))?;
    Decimal::try_from_i128_with_scale(digits.mantissa().checked_mul(padding)?, u32::try_from(scale).unwrap_or(0)).ok()
}

pub fn check_currency(code: &str) -> Result<String, Text> {
    let is_code = code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_code { Ok(code.to_ascii_uppercase()) } else { Err(text!("bad-currency")) }
}
