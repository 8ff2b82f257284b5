//! Reading a request as strictly as AuthZEN asks.

use std::{fmt, marker::PhantomData};

use axum::{
    extract::{FromRequest, Request},
    http::header::CONTENT_TYPE,
};
use cba_directory::{Error, Kind, Result, text};
use cba_web::{
    App,
    api::{Json, Problem},
};
use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, MapAccess, Visitor, value::MapAccessDeserializer},
};

/// What `curl -d` calls any body.
const CURLS_DEFAULT: &str = "application/x-www-form-urlencoded";

/// A body whose faults are a 400, where the rest of the API answers 422.
pub struct Message<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Message<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let declared = request.headers().get(CONTENT_TYPE).map(|value| String::from_utf8_lossy(value.as_bytes()));
        let may_be_json = declared.is_none_or(|declared| may_be_json(&declared));
        // Read first, or the connection would close on a client that is still sending.
        let body = app.json_body(request.into_body()).await?;
        if !may_be_json {
            return Err(malformed(Error::invalid("Content-Type", text!("not-json-type"))).into());
        }
        Ok(Self(parse(&body)?))
    }
}

fn may_be_json(content_type: &str) -> bool {
    let media_type = content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    ["", "application/json", CURLS_DEFAULT].contains(&media_type.as_str()) || media_type.ends_with("+json")
}

pub fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    Json::parse(json).map(|Json(value)| value).map_err(malformed)
}

pub fn malformed(error: Error) -> Error {
    Error { kind: Kind::Malformed, ..error }
}

pub fn missing(field: &str) -> Error {
    malformed(Error::invalid(field, text!("required")))
}

/// For `deserialize_with`: serde would also fill a record from an array, by position.
pub fn object<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<T, D::Error> {
    deserializer.deserialize_map(Fields(PhantomData))
}

pub fn optional_object<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent, bound = "T: Deserialize<'de>")]
    struct Object<T>(#[serde(deserialize_with = "object")] T);

    Ok(Option::<Object<T>>::deserialize(deserializer)?.map(|object| object.0))
}

struct Fields<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(fields))
    }
}
