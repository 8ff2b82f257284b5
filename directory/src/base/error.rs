//! Why an operation was refused, in a form that any front end can show.

use std::fmt;

use crate::{Language, RefusalCode, Text, base::path::PathFault};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Malformed,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    TooLarge,
    Invalid,
    TooMany,
    Internal,
    Unavailable,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: Kind,
    /// Stable: programs match on it.
    pub code: &'static str,
    pub detail: Text,
    /// For a refusal that went to the decision log.
    pub refusal_code: Option<RefusalCode>,
    pub fields: Vec<FieldError>,
    pub retry_after_seconds: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct FieldError {
    pub field: String,
    pub message: Text,
}

impl Error {
    pub fn new(kind: Kind, code: &'static str, detail: Text) -> Self {
        Self { kind, code, detail, refusal_code: None, fields: Vec::new(), retry_after_seconds: None }
    }

    pub fn forbidden() -> Self {
        Self::new(Kind::Forbidden, "forbidden", text!("forbidden"))
    }

    /// Also the answer for a record that the actor may not know of.
    pub fn not_found() -> Self {
        Self::new(Kind::NotFound, "not_found", text!("not-found"))
    }

    pub fn invalid(field: impl Into<String>, message: Text) -> Self {
        Self::new(Kind::Invalid, "invalid_input", message.clone()).with_field(field, message)
    }

    pub fn duplicate(field: &str, value: &str) -> Self {
        let message = text!("taken", value = value);
        Self::new(Kind::Conflict, "duplicate", message.clone()).with_field(field, message)
    }

    pub fn in_use(detail: Text) -> Self {
        Self::new(Kind::Conflict, "in_use", detail)
    }

    /// `limit` names the setting, or the thing whose size is fixed.
    pub fn too_large(limit: &str, max_bytes: usize) -> Self {
        Self::new(Kind::TooLarge, "body_too_large", text!("too-large", limit = limit, max = max_bytes))
    }

    pub fn unavailable(code: &'static str, detail: Text) -> Self {
        Self::new(Kind::Unavailable, code, detail).retry_after(1)
    }

    /// Logs the cause, and keeps it from the client.
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(Kind::Internal, "internal_error", text!("internal-error"))
    }

    pub fn retry_after(mut self, seconds: u32) -> Self {
        self.retry_after_seconds = Some(seconds);
        self
    }

    pub fn with_field(mut self, field: impl Into<String>, message: Text) -> Self {
        self.fields.push(FieldError { field: field.into(), message });
        self
    }

    /// Names the fields as parts of `parent`, such as `rules[3]`.
    pub fn within(mut self, parent: &str) -> Self {
        for error in &mut self.fields {
            error.field = format!("{parent}.{}", error.field);
        }
        self
    }

    /// A firm that a body names is a faulty field, where one in the path is not found.
    pub(crate) fn or_unknown_firm(self, firm_id: impl Into<Option<i64>>) -> Self {
        match firm_id.into() {
            Some(id) if self.kind == Kind::NotFound => Self::invalid("firmId", text!("unknown-firm", id = id)),
            _ => self,
        }
    }

    pub(crate) fn database_unavailable(cause: impl fmt::Display) -> Self {
        tracing::warn!(%cause, "the database is unavailable");
        Self::unavailable("database_unavailable", text!("database-unavailable"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.fields.is_empty() {
            return f.write_str(&self.detail.render(Language::English));
        }
        let faults = self.fields.iter().map(|e| format!("{}: {}", e.field, e.message.render(Language::English)));
        f.write_str(&faults.collect::<Vec<_>>().join("; "))
    }
}

impl std::error::Error for Error {}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
        match &error {
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => {
                Self::database_unavailable(error)
            }
            Database(cause) if cause.code().is_some_and(|code| is_outage(&code)) => Self::database_unavailable(error),
            _ if cannot_write(&error) => Self::database_unavailable(error),
            _ => Self::internal(error),
        }
    }
}

/// PostgreSQL's classes for a lost connection, exhausted resources and a shutdown, and SQLite's busy.
fn is_outage(code: &str) -> bool {
    sqlite_class(code)
        .map_or_else(|| ["08", "53", "57"].iter().any(|class| code.starts_with(class)), |class| class == 5)
}

/// Whether the database is read-only, or its disk is full or failing.
pub(crate) fn cannot_write(error: &sqlx::Error) -> bool {
    let Some(code) = error.as_database_error().and_then(|cause| cause.code()) else { return false };
    // SQLite's read-only, I/O error, full and cannot open; then PostgreSQL's read-only, disk full and I/O error.
    matches!(sqlite_class(&code), Some(8 | 10 | 13 | 14)) || matches!(&*code, "25006" | "53100" | "58030")
}

/// The low byte of an extended result code. PostgreSQL's codes have five characters, and SQLite's fewer.
fn sqlite_class(code: &str) -> Option<u16> {
    code.parse::<u16>().ok().filter(|_| code.len() < 5).map(|extended| extended & 0xff)
}

impl From<PathFault> for Error {
    fn from(fault: PathFault) -> Self {
        let detail = match fault {
            PathFault::NotAbsolute => text!("path-not-absolute"),
            PathFault::BadEscape | PathFault::NotUtf8 => text!("path-bad-escape"),
            PathFault::ForbiddenCharacter => text!("path-forbidden-character"),
            PathFault::EncodedSlash => text!("path-encoded-slash"),
            PathFault::Ambiguous => text!("path-ambiguous"),
        };
        Self::new(Kind::Malformed, "bad_path", detail)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::internal(error)
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::internal(error)
    }
}

/// Why the gateway cannot start. For the operator, so in English and with the cause.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("invalid setting: {0}")]
    Settings(String),
    #[error("cannot open the database: {0}")]
    Database(String),
    #[error("cannot use {}: {cause}", path.display())]
    File { path: std::path::PathBuf, cause: String },
    #[error(
        "the signing keys in this database were encrypted under another secret; \
         set CBA_SECRET to it, or restore the file `secret` in the data folder. \
         If it is lost, run `cba keys change-secret --lost`"
    )]
    WrongSecret,
    #[error(transparent)]
    Directory(#[from] Error),
}

impl OpenError {
    pub(crate) fn database(cause: impl fmt::Display) -> Self {
        Self::Database(cause.to_string())
    }

    pub(crate) fn file(path: &std::path::Path, cause: impl fmt::Display) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }
}
