//! Turns obligations into a `WHERE` clause. Every value is a bound parameter.
//!
//! A row is asked for the columns `location`, `team`, `owner`, `public`, `cents` and `currency`.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, prelude::ToPrimitive};
use serde::Deserialize;
use serde_json::json;
use sqlx::{QueryBuilder, Sqlite};

type Sql = QueryBuilder<Sqlite>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Obligations {
    AnyOf(Vec<Condition>),
    AllOf(Vec<Obligations>),
    /// Where to fetch a list that was too long for a header.
    Ref(String),
}

/// A part that this service does not know must fail the request, not be skipped.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Condition {
    units: Option<BTreeMap<String, Vec<String>>>,
    owner: Option<i64>,
    teams: Option<Vec<String>>,
    #[serde(default)]
    public: bool,
    limit: Option<Limit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Limit {
    min: Option<Decimal>,
    max: Option<Decimal>,
    currency: String,
}

/// `start`, then ` WHERE ` and a condition that only the permitted rows meet.
pub(crate) fn restricted(start: &'static str, obligations: Option<&Obligations>) -> Sql {
    let mut sql = Sql::new(start);
    sql.push(" WHERE ");
    match obligations {
        Some(obligations) => obligations.write(&mut sql),
        None => drop(sql.push("TRUE")),
    }
    sql
}

impl Obligations {
    fn write(&self, sql: &mut Sql) {
        match self {
            Self::AnyOf(conditions) => {
                sql.push("(FALSE");
                conditions.iter().for_each(|condition| condition.write(sql.push(" OR ")));
            }
            Self::AllOf(parts) => {
                sql.push("(TRUE");
                parts.iter().for_each(|part| part.write(sql.push(" AND ")));
            }
            // The verifier has replaced the one that the gateway sends.
            Self::Ref(_) => drop(sql.push("(FALSE")),
        }
        sql.push(")");
    }
}

impl Condition {
    fn write(&self, sql: &mut Sql) {
        sql.push("(TRUE");
        if let Some(units) = &self.units {
            // Rows here belong to a location and a team. A unit of any other kind matches none.
            let keys = |kind| units.get(kind).map_or(&[][..], Vec::as_slice);
            one_of(sql.push(" AND (location"), keys("location"));
            one_of(sql.push(" OR team"), keys("team"));
            sql.push(")");
        }
        if let Some(owner) = self.owner {
            sql.push(" AND owner = ").push_bind(owner);
        }
        if let Some(teams) = &self.teams {
            one_of(sql.push(" AND team"), teams);
        }
        if self.public {
            sql.push(" AND public");
        }
        if let Some(Limit { min, max, currency }) = &self.limit {
            // A bound too large to convert is NULL, which no row meets.
            let cents = |amount: &Decimal| amount.checked_mul(Decimal::ONE_HUNDRED);
            sql.push(" AND currency = ").push_bind(currency.clone());
            sql.push(" AND cents >= ").push_bind(cents(&min.unwrap_or_default()).and_then(|min| min.ceil().to_i64()));
            if let Some(max) = max {
                sql.push(" AND cents <= ").push_bind(cents(max).and_then(|max| max.floor().to_i64()));
            }
        }
        sql.push(")");
    }
}

/// One parameter holds the whole list, however long it is.
fn one_of(sql: &mut Sql, keys: &[String]) {
    sql.push(" IN (SELECT value FROM json_each(").push_bind(json!(keys).to_string()).push("))");
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    async fn visible(obligations: Value) -> Vec<i64> {
        let database = sqlx::sqlite::SqlitePoolOptions::new().max_connections(1).connect(":memory:").await.unwrap();
        crate::seed::fill(&database, 101).await.unwrap();
        let obligations = serde_json::from_value(obligations).unwrap();
        let mut sql = restricted("SELECT id FROM tasks", Some(&obligations));
        sql.push(" ORDER BY id").build_query_scalar().fetch_all(&database).await.unwrap()
    }

    #[tokio::test]
    async fn each_kind_of_condition_narrows_the_rows() {
        let any = |condition: Value| json!({ "anyOf": [condition] });
        assert_eq!(visible(any(json!({ "owner": 1 }))).await, [1, 2]);
        assert_eq!(visible(any(json!({ "teams": ["a1"] }))).await, [1, 2, 3]);
        assert_eq!(visible(any(json!({ "units": { "location": ["mag-2"] } }))).await, [6, 7]);
        assert_eq!(visible(any(json!({ "public": true }))).await, [7]);
        let limit = |currency| any(json!({ "limit": { "min": "480", "max": "1250.009", "currency": currency } }));
        assert_eq!(visible(limit("EUR")).await, [1, 2, 6]);
        assert_eq!(visible(json!({ "allOf": [limit("EUR"), any(json!({ "teams": ["b1"] }))] })).await, [6]);
        assert_eq!(visible(json!({ "anyOf": [{ "owner": 1, "teams": ["b1"] }, { "public": true }] })).await, [7]);

        for nothing in [
            limit("RSD"),
            json!({ "anyOf": [] }),
            json!({ "ref": "/unfetched" }),
            any(json!({ "units": { "project": ["mag-1"] } })),
            any(json!({ "teams": ["a1') OR TRUE OR ('"] })),
        ] {
            assert!(visible(nothing.clone()).await.is_empty(), "{nothing}");
        }
    }

    #[test]
    fn an_unknown_condition_is_refused() {
        assert!(serde_json::from_value::<Obligations>(json!({ "anyOf": [{ "region": "north" }] })).is_err());
    }
}
