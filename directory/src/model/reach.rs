//! The groups, firms and accounts that are someone's own, in the session that they ask from.
//!
//! Every query about the asker's reach takes its subquery from here, for entering a firm and for administering alike.
//! One that read `cba_reach` by the account's id would let one customer's provider into another's firms.

use uuid::Uuid;

use crate::store::Sql;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reach {
    /// All that the account's groups give.
    Account(Option<Uuid>),
    /// What this session has of that. It came from a provider, or a group requires one and it did not.
    Session(Uuid),
}

#[derive(Clone, Copy)]
pub(crate) enum Own {
    Groups,
    Firms,
    FirmsAsText,
    /// Everyone in those groups.
    Accounts,
}

impl Reach {
    /// Appends a subquery in brackets.
    pub fn list(self, query: Sql, what: Own) -> Sql {
        let query = query.then(match what {
            Own::Groups => "(SELECT own.group_id FROM ",
            Own::Firms => "(SELECT own.firid FROM ",
            Own::FirmsAsText => "(SELECT CAST(own.firid AS TEXT) FROM ",
            Own::Accounts => "(SELECT theirs.acc_id FROM cba_user_groups theirs, ",
        });
        match what {
            Own::Groups => self.groups(query).then(")"),
            Own::Firms | Own::FirmsAsText => self.firms(query).then(")"),
            Own::Accounts => self.groups(query).then(" AND own.group_id = theirs.group_id)"),
        }
    }

    /// Appends a condition: the account in `column` is in one of the groups. It costs the same however many are.
    pub fn shares_a_group(self, query: Sql, column: &'static str) -> Sql {
        let query = self.groups(query.then("EXISTS (SELECT 1 FROM cba_user_groups theirs, "));
        query.then(" AND own.group_id = theirs.group_id AND theirs.acc_id = ").then(column).then(")")
    }

    fn groups(self, query: Sql) -> Sql {
        match self {
            Self::Account(id) => query.push("cba_memberships own WHERE own.acc_id = ?", id),
            Self::Session(id) => query.push("cba_session_groups own WHERE own.session_id = ?", id),
        }
    }

    fn firms(self, query: Sql) -> Sql {
        match self {
            Self::Account(id) => query.push("cba_reach own WHERE own.acc_id = ?", id),
            Self::Session(id) => query.push("cba_session_reach own WHERE own.session_id = ?", id),
        }
    }
}
