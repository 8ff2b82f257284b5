//! Visibility as sets of rows, which can be joined across roles and cut down by a delegation's source.

use cba_policy_sdk::{Resource, Visibility};

/// The person whose own rows and teams a filter means.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Viewer<'a> {
    pub korid: Option<i64>,
    pub teams: &'a [String],
}

/// The tests that a row must all pass, one bit each. With none, every row passes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Filter(u8);

impl Filter {
    pub const NONE: Self = Self(0);
    pub const OWNER: Self = Self(1);
    pub const TEAMS: Self = Self(2);
    pub const PUBLIC: Self = Self(4);

    /// Whether this makes every test that `other` makes.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn is_personal(self) -> bool {
        self.has(Self::OWNER) || self.has(Self::TEAMS)
    }

    /// What is left to test once the known facts about the viewer and the row are used; `None` if no row can pass.
    fn settle(self, viewer: Viewer, resource: &Resource) -> Option<Self> {
        let mut left = self.0;
        if self.has(Self::OWNER) {
            let korid = viewer.korid?;
            match resource.owner {
                Some(owner) if owner == korid => left &= !Self::OWNER.0,
                Some(_) => return None,
                None => {}
            }
        }
        if self.has(Self::TEAMS) {
            match &resource.team {
                Some(team) if viewer.teams.contains(team) => left &= !Self::TEAMS.0,
                None if !viewer.teams.is_empty() => {}
                _ => return None,
            }
        }
        if resource.public {
            left &= !Self::PUBLIC.0;
        }
        Some(Self(left))
    }
}

/// The rows that pass any of a set of filters. Bit `n` stands for `Filter(n)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rows(u8);

impl Rows {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self::passing(Filter::NONE);

    const fn passing(filter: Filter) -> Self {
        Self(1 << filter.0)
    }

    pub fn filters(self) -> impl Iterator<Item = Filter> {
        (0..8).filter(move |bit| self.0 & (1 << bit) != 0).map(Filter)
    }

    pub fn is_all(self) -> bool {
        self.0 & Self::ALL.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        let both = self.filters().flat_map(|mine| other.filters().map(move |theirs| Filter(mine.0 | theirs.0)));
        both.map(Self::passing).fold(Self::NONE, Self::or)
    }

    pub fn settle(self, viewer: Viewer, resource: &Resource) -> Self {
        if self.is_all() {
            return Self::ALL;
        }
        self.filters()
            .filter_map(|filter| filter.settle(viewer, resource))
            .map(Self::passing)
            .fold(Self::NONE, Self::or)
    }
}

impl From<Visibility> for Rows {
    fn from(visibility: Visibility) -> Self {
        match visibility {
            Visibility::All => Self::ALL,
            Visibility::Team => Self::passing(Filter::OWNER).or(Self::passing(Filter::TEAMS)),
            Visibility::Own => Self::passing(Filter::OWNER),
            Visibility::Public => Self::passing(Filter::PUBLIC),
        }
    }
}
