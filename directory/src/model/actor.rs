//! Who asks for an operation, and how far their authority reaches.

use std::{fmt, net::IpAddr, pin::Pin, sync::Arc};

use uuid::Uuid;

use super::{
    account::RoleType,
    reach::{Own, Reach},
    way::Way,
};
use crate::{
    Error, Language, Result,
    store::{Conn, Sql},
};

/// No username can be spelt like this.
const SYSTEM_NAME: &str = "(system)";

/// Where a request came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub address: Option<IpAddr>,
    pub user_agent: Option<String>,
}

impl Origin {
    pub(crate) fn address_text(&self) -> Option<String> {
        self.address.map(|address| address.to_canonical().to_string())
    }

    pub(crate) fn user_agent_text(&self) -> Option<String> {
        self.user_agent.as_ref().map(|agent| agent.chars().filter(|c| !c.is_control()).take(300).collect())
    }
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub(crate) identity: Identity,
    pub name: String,
    pub origin: Origin,
    /// For the reports that an operation returns.
    pub language: Language,
    pub(crate) precondition: Option<Precondition>,
    pub(crate) reach: Reach,
    /// For an account that asks from a session.
    pub(crate) way: Option<Way>,
    pub(crate) through: Option<Through>,
}

/// The service key that acts for a person. It confines them to its firm, and to what it may do itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Through {
    pub key: Uuid,
    pub firm_id: i64,
}

type Check = Pin<Box<dyn Future<Output = Result<()>> + Send>>;

#[derive(Clone)]
pub(crate) struct Precondition(Arc<dyn Fn() -> Check + Send + Sync>);

impl Precondition {
    pub(crate) fn check(&self) -> Check {
        self.0()
    }
}

impl fmt::Debug for Precondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Precondition")
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Identity {
    System,
    Account { id: Uuid, role_type: RoleType, session: Option<Uuid> },
    ServiceKey { id: Uuid, firm_id: i64 },
}

impl Identity {
    fn id(self) -> Option<Uuid> {
        match self {
            Self::System => None,
            Self::Account { id, .. } | Self::ServiceKey { id, .. } => Some(id),
        }
    }
}

impl Actor {
    /// The author of what the gateway does by itself, or an operator at its command line.
    pub const SYSTEM_NAME: &str = SYSTEM_NAME;
    /// Stands for a name that the reader may not know. No username can be spelt like it.
    pub const HIDDEN_NAME: &str = "(hidden)";

    /// The gateway itself, or an operator at its command line.
    pub fn system() -> Self {
        Self::new(Identity::System, SYSTEM_NAME, &Origin::default())
    }

    pub(crate) fn new(identity: Identity, name: &str, origin: &Origin) -> Self {
        Self {
            identity,
            name: name.to_owned(),
            origin: origin.clone(),
            language: Language::English,
            precondition: None,
            reach: Reach::Account(identity.id()),
            way: None,
            through: None,
        }
    }

    /// The same actor, whose changes are refused unless `check` passes. It runs under the cluster's change lock, so
    /// what it reads still holds at the commit. It must not begin a change itself.
    pub fn provided<F>(&self, check: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        let boxed = move || -> Check { Box::pin(check()) };
        Self { precondition: Some(Precondition(Arc::new(boxed))), ..self.clone() }
    }

    /// An account acting on itself without a session, as when it follows a reset link.
    pub(crate) fn holder(id: Uuid, username: &str, origin: &Origin) -> Self {
        Self::new(Identity::Account { id, role_type: RoleType::User, session: None }, username, origin)
    }

    pub fn account_id(&self) -> Option<Uuid> {
        match self.identity {
            Identity::Account { id, .. } => Some(id),
            _ => None,
        }
    }

    /// The firm that a service key is bound to.
    pub fn key_firm(&self) -> Option<i64> {
        match self.identity {
            Identity::ServiceKey { firm_id, .. } => Some(firm_id),
            _ => None,
        }
    }

    pub fn is_csa(&self) -> bool {
        matches!(self.identity, Identity::System | Identity::Account { role_type: RoleType::Csa, .. })
    }

    pub fn is_cga(&self) -> bool {
        matches!(self.identity, Identity::Account { role_type: RoleType::Cga, .. })
    }

    pub fn require_csa(&self) -> Result<()> {
        if self.is_csa() { Ok(()) } else { Err(Error::forbidden()) }
    }

    /// A CSA or a CGA.
    pub fn require_admin(&self) -> Result<()> {
        if self.is_csa() || self.is_cga() { Ok(()) } else { Err(Error::forbidden()) }
    }

    /// Anyone but a service key.
    pub fn require_person(&self) -> Result<()> {
        if self.key_firm().is_none() { Ok(()) } else { Err(Error::forbidden()) }
    }

    pub(crate) fn id(&self) -> Option<Uuid> {
        self.identity.id()
    }

    /// Appends the subquery of what is the actor's own.
    pub(crate) fn own(&self, query: Sql, what: Own) -> Sql {
        self.reach.list(query, what)
    }

    /// Narrows a query to the accounts that the actor may know of: for a CGA, those in their groups.
    /// Anyone else gets here only for one firm's people, after a check on that firm.
    pub(crate) fn restrict_accounts(&self, query: Sql, column: &'static str) -> Sql {
        if !self.is_cga() {
            return query;
        }
        self.own(query.then(" AND ").then(column).then(" IN "), Own::Accounts)
    }

    /// Narrows a query to the firms that the actor's groups reach.
    pub(crate) fn restrict_firms(&self, query: Sql, column: &'static str) -> Sql {
        if self.is_csa() {
            return query;
        }
        self.own(query.then(" AND ").then(column).then(" IN "), Own::Firms)
    }

    /// Narrows a query to the actor's own groups.
    pub(crate) fn restrict_groups(&self, query: Sql, column: &'static str) -> Sql {
        if self.is_csa() {
            return query;
        }
        self.own(query.then(" AND ").then(column).then(" IN "), Own::Groups)
    }

    /// Blanks the names in "created by" and the like that belong to another customer's administrators.
    pub(crate) async fn conceal(&self, conn: &mut Conn, mut names: Vec<&mut String>) -> Result<()> {
        if !self.is_cga() {
            return Ok(());
        }
        names.retain(|name| *name != SYSTEM_NAME);
        if names.is_empty() {
            return Ok(());
        }
        let known = self.known_authors("username").then(" AND username IN ").list(names.iter().map(|n| n.as_str()));
        let known: Vec<String> = known.values(conn).await?;
        names.into_iter().filter(|name| !known.contains(name)).for_each(|name| Self::HIDDEN_NAME.clone_into(name));
        Ok(())
    }

    /// The same for names that have an account's id beside them. The id decides, since the name may have changed hands.
    pub(crate) async fn conceal_authors(
        &self,
        conn: &mut Conn,
        authors: Vec<(&mut String, &mut Option<Uuid>)>,
    ) -> Result<()> {
        if !self.is_cga() {
            return Ok(());
        }
        let ids: Vec<Uuid> = authors.iter().filter_map(|(_, id)| **id).collect();
        let known: Vec<Uuid> = self.known_authors("acc_id").then(" AND acc_id IN ").list(ids).values(conn).await?;
        let mut without_id = Vec::new();
        for (name, id) in authors {
            match *id {
                None => without_id.push(name),
                Some(author) if known.contains(&author) => {}
                Some(_) => (*name, *id) = (Self::HIDDEN_NAME.to_owned(), None),
            }
        }
        self.conceal(conn, without_id).await
    }

    /// The CSAs, and the accounts in a CGA's groups.
    fn known_authors(&self, column: &'static str) -> Sql {
        let query = sql!("SELECT ").then(column).push(" FROM cba_users WHERE (role_type = ?", RoleType::Csa);
        self.own(query.then(" OR acc_id IN "), Own::Accounts).then(")")
    }

    /// A firm that the actor has nothing to do with is not found.
    pub(crate) async fn require_firm_member(&self, conn: &mut Conn, firm_id: i64) -> Result<()> {
        let known = match self.key_firm() {
            Some(own) => own == firm_id,
            None if self.through.is_some_and(|through| through.firm_id != firm_id) => false,
            None => {
                let firm = sql!("SELECT firid FROM cba_firms WHERE firid = $1", firm_id);
                self.restrict_firms(firm, "firid").exists(conn).await?
            }
        };
        if known { Ok(()) } else { Err(Error::not_found()) }
    }

    /// A CSA, or a CGA of one of the firm's groups.
    pub(crate) async fn require_firm_admin(&self, conn: &mut Conn, firm_id: i64) -> Result<()> {
        self.require_admin()?;
        self.require_firm_member(conn, firm_id).await
    }
}
