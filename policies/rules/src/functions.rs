//! The helpers that a condition may call beside CEL's own functions.

use std::net::IpAddr;

use cba_policy_sdk::Decimal;
use cel::common::functions::Function;
use cel::common::types::{CelBool, CelInt, CelList, CelString, DYN_TYPE};
use cel::common::value::{CowVal, Val};
use cel::{DeclarationError, Env, ExecutionError};
use ipnet::IpNet;

use crate::decimal::{Exact, exactly};
use crate::holdings::Holdings;

type Arguments<'b, 'v> = Vec<CowVal<'b, 'v>>;
type Outcome<'b, 'v> = Result<CowVal<'b, 'v>, ExecutionError>;

/// The last three get a first argument that the condition does not show.
pub fn all() -> Result<Env, DeclarationError> {
    let helpers: [(&str, usize, Function); 5] = [
        ("decimal", 1, decimal),
        ("inNetwork", 2, in_network),
        ("timeBetween", 3, time_between),
        ("hasRole", 2, has_role),
        ("hasCapability", 2, has_capability),
    ];
    let mut env = Env::default().with_optional_support(false).with_stdlib();
    for (name, arguments, function) in helpers {
        env.add_overload(name, name, (0..arguments).map(|_| DYN_TYPE).collect(), function)?;
    }
    Ok(env)
}

/// A network, or one address.
pub fn network(text: &str) -> Option<IpNet> {
    text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(|address| address.to_canonical().into()))
}

/// From `00:00` to `24:00`.
pub fn minute_of_day(text: &str) -> Option<i64> {
    let (hour, minute) = text.split_once(':').filter(|(_, minute)| minute.len() == 2)?;
    let (hour, minute) = (i64::from(hour.parse::<u8>().ok()?), i64::from(minute.parse::<u8>().ok()?));
    Some(hour * 60 + minute).filter(|total| minute < 60 && *total <= 24 * 60)
}

fn decimal<'b, 'v>(arguments: Arguments<'b, 'v>) -> Outcome<'b, 'v> {
    let exact = match arguments.as_slice() {
        [value] if value.downcast_ref::<CelString>().is_none() => Some(exactly(value.as_ref())?),
        [value] => text(value.as_ref()).and_then(|text| Decimal::from_str_exact(text).ok()),
        _ => None,
    };
    exact.map(|exact| CowVal::owned(Exact(exact))).ok_or_else(|| failure("decimal", "the text is not a number"))
}

/// An unknown address is an error rather than `false`, so that `!inNetwork(…)` refuses it too.
fn in_network<'b, 'v>(arguments: Arguments<'b, 'v>) -> Outcome<'b, 'v> {
    let fail = |cause| failure("inNetwork", cause);
    let [address, networks] = arguments.as_slice() else { return Err(fail("it takes two arguments")) };
    let address = text(address.as_ref()).and_then(|text| text.parse::<IpAddr>().ok());
    let address = address.ok_or_else(|| fail("the address is not known"))?.to_canonical();
    let networks: Option<Vec<_>> = match networks.downcast_ref::<CelList>() {
        Some(list) => list.inner().iter().map(|item| text(item.as_ref()).and_then(network)).collect(),
        None => text(networks.as_ref()).and_then(network).map(|only| vec![only]),
    };
    truth(networks.map(|networks| networks.iter().any(|network| network.contains(&address))), "inNetwork")
}

/// The start is included and the end is not. An end before the start is on the next day.
fn time_between<'b, 'v>(arguments: Arguments<'b, 'v>) -> Outcome<'b, 'v> {
    let is_between = || {
        let [now, start, end] = arguments.as_slice() else { return None };
        let now = *now.downcast_ref::<CelInt>()?.inner();
        let (start, end) = (minute_of_day(text(start.as_ref())?)?, minute_of_day(text(end.as_ref())?)?);
        Some(if start <= end { (start..end).contains(&now) } else { !(end..start).contains(&now) })
    };
    truth(is_between(), "timeBetween")
}

fn has_role<'b, 'v>(arguments: Arguments<'b, 'v>) -> Outcome<'b, 'v> {
    truth(holds(&arguments, Holdings::has_role), "hasRole")
}

fn has_capability<'b, 'v>(arguments: Arguments<'b, 'v>) -> Outcome<'b, 'v> {
    truth(holds(&arguments, Holdings::has_capability), "hasCapability")
}

fn holds(arguments: &[CowVal<'_, '_>], test: fn(&Holdings, &str) -> bool) -> Option<bool> {
    let [holdings, key] = arguments else { return None };
    Some(test(holdings.downcast_ref::<Holdings>()?, text(key.as_ref())?))
}

fn text<'b, 'v>(value: &'b (dyn Val + 'v)) -> Option<&'b str> {
    value.downcast_ref::<CelString>().map(|text| text.inner())
}

fn truth<'b, 'v>(truth: Option<bool>, function: &str) -> Outcome<'b, 'v> {
    truth.map(|truth| CowVal::owned(CelBool::from(truth))).ok_or_else(|| failure(function, "an argument is unreadable"))
}

fn failure(function: &str, cause: &str) -> ExecutionError {
    ExecutionError::function_error(function, cause)
}
