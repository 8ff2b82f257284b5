//! A request that is meant for one firm, with a token for another.

use cba_directory::{Error, Kind, Text, text};
use cba_web::api::Problem;
use http::{HeaderMap, HeaderName};

const EXPECT_FIRM: HeaderName = HeaderName::from_static("x-cba-expect-firm");
pub const MISMATCH: &str = "firm_mismatch";

/// `X-CBA-Expect-Firm` must name the token's `firm`, which a cluster token has none of.
pub fn check_header(request: &HeaderMap, firm: Option<i64>) -> Result<(), Problem> {
    let mut expected = request.get_all(EXPECT_FIRM).iter().map(|id| id.to_str().ok()?.parse().ok());
    match firm {
        _ if expected.all(|expected| expected.is_some() && expected == firm) => Ok(()),
        Some(id) => Err(mismatch(text!("firm-mismatch", firm = id), firm)),
        None => Err(mismatch(text!("firm-not-selected"), firm)),
    }
}

/// A firm's own host reaches that firm and no other.
pub fn check_host(firm_host: Option<i64>, firm: i64) -> Result<(), Problem> {
    if firm_host.is_none_or(|own| own == firm) {
        Ok(())
    } else {
        Err(mismatch(text!("firm-mismatch-host"), Some(firm)))
    }
}

fn mismatch(detail: Text, firm: Option<i64>) -> Problem {
    Problem::from(Error::new(Kind::Conflict, MISMATCH, detail)).with_members(serde_json::json!({ "firmId": firm }))
}
