//! How the directory's own types are stored in a column.

use std::ops::Deref;

use serde::{Serialize, de::DeserializeOwned};
use sqlx::{Database, Decode, Type, error::BoxDynError};

use crate::{Day, RefusalCode, Time};

/// Stores `$type` as `$stored`, given a conversion each way.
macro_rules! stored_as {
    ($type:ty, $stored:ty, $read:expr, $write:expr) => {
        impl<DB: sqlx::Database> sqlx::Type<DB> for $type
        where
            $stored: sqlx::Type<DB>,
        {
            fn type_info() -> DB::TypeInfo {
                <$stored as sqlx::Type<DB>>::type_info()
            }

            fn compatible(other: &DB::TypeInfo) -> bool {
                <$stored as sqlx::Type<DB>>::compatible(other)
            }
        }

        impl<'r, DB: sqlx::Database> sqlx::Decode<'r, DB> for $type
        where
            $stored: sqlx::Decode<'r, DB>,
        {
            fn decode(value: DB::ValueRef<'r>) -> std::result::Result<Self, sqlx::error::BoxDynError> {
                let read: fn($stored) -> Option<Self> = $read;
                let stored = <$stored as sqlx::Decode<DB>>::decode(value)?;
                read(stored).ok_or_else(|| concat!("not a stored ", stringify!($type)).into())
            }
        }

        impl $crate::store::Column for $type {
            fn arg(value: Option<&Self>) -> $crate::store::Arg {
                let write: fn(&Self) -> $stored = $write;
                <$stored as $crate::store::Column>::arg(value.map(write).as_ref())
            }
        }
    };
}

stored_as!(Time, i64, |millis| Some(Time(millis)), |time| time.0);
stored_as!(Day, String, |text| text.parse().ok(), Day::to_string);
stored_as!(RefusalCode, String, |text| text.parse().ok(), RefusalCode::to_string);

/// A value kept as JSON text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Json<T>(pub T);

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Serialize> Serialize for Json<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T, DB: Database> Type<DB> for Json<T>
where
    String: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        <String as Type<DB>>::type_info()
    }

    fn compatible(other: &DB::TypeInfo) -> bool {
        <String as Type<DB>>::compatible(other)
    }
}

impl<'r, T: DeserializeOwned, DB: Database> Decode<'r, DB> for Json<T>
where
    &'r str: Decode<'r, DB>,
{
    fn decode(value: DB::ValueRef<'r>) -> Result<Self, BoxDynError> {
        Ok(Self(serde_json::from_str(<&str as Decode<DB>>::decode(value)?)?))
    }
}

impl<T: Serialize> super::Column for Json<T> {
    fn arg(value: Option<&Self>) -> super::Arg {
        match value.map(|json| serde_json::to_string(&json.0)).transpose() {
            Ok(text) => super::Arg::Text(text),
            Err(_) => super::Arg::Unwritable,
        }
    }
}
