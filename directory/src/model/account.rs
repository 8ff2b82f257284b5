//! An account's type and status.

use cba_policy_sdk as sdk;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum RoleType {
    #[default]
    User = 0,
    /// Group administrator.
    Cga = 1,
    /// Cluster administrator.
    Csa = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Active = 0,
    Inactive = 1,
    Locked = 2,
    Suspended = 3,
}

stored_as!(RoleType, i64, |n| [Self::User, Self::Cga, Self::Csa].into_iter().find(|r| *r as i64 == n), |r| *r as i64);

stored_as!(
    Status,
    i64,
    |n| [Self::Active, Self::Inactive, Self::Locked, Self::Suspended].into_iter().find(|s| *s as i64 == n),
    |status| *status as i64
);

impl From<RoleType> for sdk::RoleType {
    fn from(role_type: RoleType) -> Self {
        match role_type {
            RoleType::User => Self::User,
            RoleType::Cga => Self::Cga,
            RoleType::Csa => Self::Csa,
        }
    }
}

impl Status {
    /// A lock leaves sessions alive, so that a stranger's guesses cannot throw someone out.
    pub fn keeps_sessions(self) -> bool {
        matches!(self, Self::Active | Self::Locked)
    }
}
