//! A query with its arguments. Its text is built from `&'static str` only, so input cannot become SQL.

use std::{future::Future, pin::Pin};

use sqlx::{
    AssertSqlSafe, Connection, Decode, FromRow, Postgres, Row as _, Sqlite, Type, postgres::PgRow, sqlite::SqliteRow,
};
use uuid::Uuid;

use super::{Conn, Engine, schema, sqlite};
use crate::{
    Error, Kind, Page, Paging, Result,
    base::search::{PHONE_MARK, latin, phone_digits},
};

/// `sql!("… WHERE id = $1", id)`
macro_rules! sql {
    ($text:expr $(, $value:expr)* $(,)?) => {
        $crate::store::Sql::new($text, row![$($value),*])
    };
}

/// The arguments of one query, or one row for `insert_rows`.
macro_rules! row {
    ($($value:expr),* $(,)?) => {
        vec![$($crate::store::Column::arg(Some(&$value))),*]
    };
}

/// A null keeps its type, which PostgreSQL needs to know.
#[derive(Clone)]
pub enum Arg {
    Int(Option<i64>),
    Bool(Option<bool>),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
    Uuid(Option<Uuid>),
    Unwritable,
}

pub trait Column {
    fn arg(value: Option<&Self>) -> Arg;
}

macro_rules! columns {
    ($($type:ty => $variant:ident),*) => {$(
        impl Column for $type {
            fn arg(value: Option<&Self>) -> Arg {
                Arg::$variant(value.map(ToOwned::to_owned))
            }
        }
    )*};
}
columns!(i64 => Int, bool => Bool, str => Text, String => Text, [u8] => Bytes, Vec<u8> => Bytes, Uuid => Uuid);

impl<T: Column + ?Sized> Column for &T {
    fn arg(value: Option<&Self>) -> Arg {
        T::arg(value.copied())
    }
}

impl<T: Column> Column for Option<T> {
    fn arg(value: Option<&Self>) -> Arg {
        T::arg(value.and_then(Option::as_ref))
    }
}

pub trait Record: for<'r> FromRow<'r, PgRow> + for<'r> FromRow<'r, SqliteRow> {}
impl<T: for<'r> FromRow<'r, PgRow> + for<'r> FromRow<'r, SqliteRow>> Record for T {}

pub trait Value: for<'r> Decode<'r, Postgres> + for<'r> Decode<'r, Sqlite> + Type<Postgres> + Type<Sqlite> {}
impl<T: for<'r> Decode<'r, Postgres> + for<'r> Decode<'r, Sqlite> + Type<Postgres> + Type<Sqlite>> Value for T {}

pub enum Rows {
    Postgres(Vec<PgRow>),
    Sqlite(Vec<SqliteRow>),
}

impl Rows {
    pub fn records<T: Record>(&self) -> sqlx::Result<Vec<T>> {
        match self {
            Self::Postgres(rows) => rows.iter().map(T::from_row).collect(),
            Self::Sqlite(rows) => rows.iter().map(T::from_row).collect(),
        }
    }
}

/// Boxed, which keeps the driver's large futures out of every caller's.
type Pending<'a, T> = Pin<Box<dyn Future<Output = sqlx::Result<T>> + Send + 'a>>;

#[derive(Clone)]
pub struct Sql {
    text: String,
    args: Vec<Arg>,
}

macro_rules! bound {
    ($sql:ident) => {
        $sql.args.into_iter().fold(sqlx::query(AssertSqlSafe($sql.text)), |query, arg| match arg {
            Arg::Int(value) => query.bind(value),
            Arg::Bool(value) => query.bind(value),
            Arg::Text(value) => query.bind(value),
            Arg::Bytes(value) => query.bind(value),
            Arg::Uuid(value) => query.bind(value),
            Arg::Unwritable => query,
        })
    };
}

impl Sql {
    pub fn new(text: &'static str, args: Vec<Arg>) -> Self {
        Self { text: text.to_owned(), args }
    }

    /// A query from the operator's config file.
    pub fn configured(text: String) -> Self {
        Self { text, args: Vec::new() }
    }

    pub fn then(mut self, fragment: &'static str) -> Self {
        self.text.push_str(fragment);
        self
    }

    /// Appends a subquery to a query that has no arguments yet.
    pub fn nest(self, inner: Self) -> Self {
        Self { text: self.text + &inner.text, args: inner.args }
    }

    /// Appends a fragment in which every `?` stands for `value`.
    pub fn push(mut self, fragment: &'static str, value: impl Column) -> Self {
        self.args.push(Column::arg(Some(&value)));
        self.text.push_str(&fragment.replace('?', &format!("${}", self.args.len())));
        self
    }

    /// Adds a condition when there is a value for it.
    pub fn filter(self, condition: &'static str, value: Option<impl Column>) -> Self {
        match value {
            Some(value) => self.then(" AND ").push(condition, value),
            None => self,
        }
    }

    /// Appends `($1, $2, …)`. An empty list matches nothing.
    pub fn list<T: Column>(self, values: impl IntoIterator<Item = T>) -> Self {
        self.tuple(values.into_iter().map(|value| Column::arg(Some(&value))).collect())
    }

    fn tuple(mut self, args: Vec<Arg>) -> Self {
        let numbers: Vec<_> = (1..=args.len()).map(|n| format!("${}", self.args.len() + n)).collect();
        self.text += &if args.is_empty() { "(NULL)".to_owned() } else { format!("({})", numbers.join(", ")) };
        self.args.extend(args);
        self
    }

    /// Requires every word of the search in `column`, or else the phone number that the whole search spells.
    pub fn search(self, column: &'static str, paging: &Paging) -> Self {
        let words = paging.typed_words();
        if words.is_empty() {
            return self;
        }
        let mut query = self.then(" AND (TRUE");
        for typed in words {
            let latin = latin(&typed);
            query = query.then(" AND (").contains(column, &latin);
            // Not every column is folded, nor every row: release 0.1.0 may be running beside this one.
            if typed != latin {
                query = query.then(" OR ").contains(column, &typed);
            }
            query = query.then(")");
        }
        if let Some(digits) = paging.q.as_deref().and_then(phone_digits) {
            query = query.then(" OR ").then(column).push(" LIKE ?", format!("% {PHONE_MARK}%{digits}%"));
        }
        query.then(")")
    }

    fn contains(self, column: &'static str, word: &str) -> Self {
        let literal = word.replace('!', "!!").replace('%', "!%").replace('_', "!_");
        self.then(column).push(" LIKE ? ESCAPE '!'", format!("%{literal}%"))
    }

    /// The number of rows changed.
    pub async fn run(self, conn: &mut Conn) -> Result<u64> {
        self.check()?;
        let sql = self.in_dialect_of(conn);
        let pending: Pending<u64> = match conn.engine() {
            Engine::Postgres(conn) => Box::pin(async { Ok(bound!(sql).execute(conn).await?.rows_affected()) }),
            Engine::PostgresPooled(conn) => Box::pin(async {
                let mut transaction = conn.begin().await?;
                let changed = bound!(sql).execute(&mut *transaction).await?.rows_affected();
                transaction.commit().await.map(|()| changed)
            }),
            Engine::Sqlite(conn) => Box::pin(async { Ok(bound!(sql).execute(conn).await?.rows_affected()) }),
        };
        let outcome = pending.await;
        conn.note(outcome)
    }

    /// With the driver's own error, for a database that is not the gateway's.
    pub fn fetch(self, conn: &mut Conn) -> Pending<'_, Rows> {
        let sql = self.in_dialect_of(conn);
        match conn.engine() {
            Engine::Postgres(conn) => Box::pin(async { bound!(sql).fetch_all(conn).await.map(Rows::Postgres) }),
            Engine::PostgresPooled(conn) => Box::pin(async {
                let mut transaction = conn.begin().await?;
                let rows = bound!(sql).fetch_all(&mut *transaction).await?;
                transaction.commit().await.map(|()| Rows::Postgres(rows))
            }),
            Engine::Sqlite(conn) => Box::pin(async { bound!(sql).fetch_all(conn).await.map(Rows::Sqlite) }),
        }
    }

    fn in_dialect_of(self, conn: &Conn) -> Self {
        let text = match conn {
            Conn::Sqlite(_) | Conn::SqliteTransaction(..) => sqlite::with_lasting_plan(&self.text),
            _ if conn.has_schema() => schema::qualify(&self.text),
            _ => self.text,
        };
        Self { text, args: self.args }
    }

    async fn rows(self, conn: &mut Conn) -> Result<Rows> {
        self.check()?;
        let outcome = self.fetch(conn).await;
        conn.note(outcome)
    }

    pub async fn all<T: Record>(self, conn: &mut Conn) -> Result<Vec<T>> {
        Ok(self.rows(conn).await?.records()?)
    }

    pub async fn optional<T: Record>(self, conn: &mut Conn) -> Result<Option<T>> {
        Ok(self.rows(conn).await?.records()?.pop())
    }

    /// No row means not found.
    pub async fn one<T: Record>(self, conn: &mut Conn) -> Result<T> {
        self.optional(conn).await?.ok_or_else(Error::not_found)
    }

    /// The first column of every row.
    pub async fn values<T: Value>(self, conn: &mut Conn) -> Result<Vec<T>> {
        let values: sqlx::Result<_> = match self.rows(conn).await? {
            Rows::Postgres(rows) => rows.iter().map(|row| row.try_get(0)).collect(),
            Rows::Sqlite(rows) => rows.iter().map(|row| row.try_get(0)).collect(),
        };
        Ok(values?)
    }

    pub async fn value<T: Value>(self, conn: &mut Conn) -> Result<T> {
        self.values(conn).await?.pop().ok_or_else(Error::not_found)
    }

    pub async fn exists(mut self, conn: &mut Conn) -> Result<bool> {
        self.text = format!("SELECT EXISTS ({})", self.text);
        self.value(conn).await
    }

    pub async fn count(mut self, conn: &mut Conn) -> Result<i64> {
        self.text = format!("SELECT COUNT(*) FROM ({}) counted", self.text);
        self.value(conn).await
    }

    pub async fn page<T: Record>(self, conn: &mut Conn, order: &'static str, paging: &Paging) -> Result<Page<T>> {
        let (limit, offset) = paging.limit_and_offset()?;
        let total = self.clone().count(conn).await?;
        let items = self.then(" ORDER BY ").then(order).push(" LIMIT ?", limit).push(" OFFSET ?", offset);
        Ok(Page { items: items.all(conn).await?, total })
    }

    fn check(&self) -> Result<()> {
        self.args.iter().try_for_each(|arg| match arg {
            // PostgreSQL cannot hold a NUL in text; refusing it here keeps the engines alike.
            Arg::Text(Some(text)) if text.contains('\0') => {
                Err(Error::new(Kind::Invalid, "invalid_input", text!("control-characters")))
            }
            Arg::Unwritable => Err(Error::internal("a value cannot be written as JSON")),
            _ => Ok(()),
        })
    }
}

/// Inserts many rows in few statements: `{head} VALUES (…), (…) {tail}`.
pub async fn insert_rows(conn: &mut Conn, head: &'static str, rows: Vec<Vec<Arg>>, tail: &'static str) -> Result<()> {
    const ROWS_A_STATEMENT: usize = 100;
    let mut rows = rows.into_iter();
    while let Some(first) = rows.next() {
        let start = Sql::new(head, Vec::new()).then(" VALUES ").tuple(first);
        let insert = rows.by_ref().take(ROWS_A_STATEMENT - 1).fold(start, |insert, row| insert.then(", ").tuple(row));
        insert.then(" ").then(tail).run(conn).await?;
    }
    Ok(())
}
