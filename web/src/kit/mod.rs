//! What the console and the sign-in pages are made of.
//!
//! A screen builds a [`Page`] from a few components, each of which is an escaping template. Wherever a component
//! takes a [`Phrase`], a string literal is the id of a message in `locales/`, and a `String` is shown as it is.

mod assets;
mod editing;
mod field;
mod form;
mod guard;
pub mod html;
mod icons;
mod input;
mod names;
mod page;
mod reply;
mod screen;
mod sign_in;
mod table;
mod visit;
mod words;

pub use assets::SESSION_SCRIPT;
pub use editing::{Arity, outdated_form};
pub use field::{Choice, Field, MAX_LISTED};
pub use form::Form;
pub use guard::{IsOwnOrigin, is_local};
pub use html::{Html, Tone};
pub use input::Input;
pub use names::{device, full_name};
pub use page::{Link, MenuSection, Page};
pub use reply::{Outcome, Reply, address};
pub use screen::{Screen, router};
pub use sign_in::Prompting;
pub use table::Table;
pub use visit::{Place, SignedInVisit, Visit};
pub use words::{Phrase, wording_id};
