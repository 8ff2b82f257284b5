//! What can be wrong with a rule when it is saved, in both languages.

use cba_policy_sdk::Message;

use crate::check::MAX_DEPTH;
use crate::condition::MAX_CHARACTERS;

pub enum Mistake {
    Syntax(String),
    TooLong,
    TooDeep,
    UnknownName {
        name: String,
        known: String,
    },
    NoFields(String),
    UnknownFunction(String),
    /// With an example of a right call.
    WrongCall(&'static str),
    NeverEqual,
    NeverHeld {
        field: String,
        examples: &'static str,
    },
    InexactAmount,
    NotADecimal(String),
    NotANetwork(String),
    NotATime(String),
    NotACapability(String),
    /// Whoever holds only a part of it would count as not holding it.
    Wildcard(String),
}

/// A mistake at a byte of the condition.
pub struct Found {
    pub offset: usize,
    pub mistake: Mistake,
}

impl Found {
    pub fn message(&self, source: &str) -> Message {
        let before = source.get(..source.floor_char_boundary(self.offset)).unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|character| *character != '\n').count() + 1;
        let Message { sr, en } = self.mistake.message();
        Message::new(format!("Red {line}, kolona {column}: {sr}"), format!("Line {line}, column {column}: {en}"))
    }
}

impl Mistake {
    pub fn message(&self) -> Message {
        match self {
            Self::Syntax(cause) => {
                Message::new(format!("Uslov nije ispravno napisan ({cause})."), format!("Syntax error: {cause}."))
            }
            Self::TooLong => Message::new(
                format!("Uslov je duži od {MAX_CHARACTERS} znakova."),
                format!("The condition is longer than {MAX_CHARACTERS} characters."),
            ),
            Self::TooDeep => Message::new(
                format!("Uslov ima više od {MAX_DEPTH} nivoa."),
                format!("The condition is more than {MAX_DEPTH} levels deep."),
            ),
            Self::UnknownName { name, known } => Message::new(
                format!("Polje „{name}“ ne postoji. Ovde postoje: {known}."),
                format!("There is no field `{name}`. Here there are: {known}."),
            ),
            Self::NoFields(name) => Message::new(
                format!("Polje „{name}“ ne postoji: vrednost ispred njega nema polja."),
                format!("There is no field `{name}`: the value before it has no fields."),
            ),
            Self::UnknownFunction(name) => {
                Message::new(format!("Funkcija „{name}“ ne postoji."), format!("There is no function `{name}`."))
            }
            Self::WrongCall(example) => Message::new(
                format!("Ova funkcija se poziva ovako: {example}."),
                format!("This function is called like this: {example}."),
            ),
            Self::NeverEqual => Message::new(
                "Porede se vrednosti različitih vrsta, koje nikad nisu jednake.",
                "This compares values of different types, which are never equal.",
            ),
            Self::NeverHeld { field, examples } => Message::new(
                format!("Polje „{field}“ nikad nema ovakvu vrednost. Piše se ovako: {examples}."),
                format!("`{field}` never has such a value. It is written like this: {examples}."),
            ),
            Self::Wildcard(text) => Message::new(
                format!("Umesto „{text}“ navedite jednu dozvolu, kao što je ledger:post."),
                format!("In place of `{text}`, name one capability, such as ledger:post."),
            ),
            Self::InexactAmount => Message::new(
                "Iznosi se porede tačno. Napišite broj ovako: decimal(\"5000.10\").",
                "Amounts compare exactly. Write the number like this: decimal(\"5000.10\").",
            ),
            Self::NotADecimal(text) => Message::new(
                format!("„{text}“ nije broj kao što je 5000.10."),
                format!("`{text}` is not a number such as 5000.10."),
            ),
            Self::NotANetwork(text) => Message::new(
                format!("„{text}“ nije adresa ni mreža kao što je 192.0.2.0/24."),
                format!("`{text}` is neither an address nor a network such as 192.0.2.0/24."),
            ),
            Self::NotATime(text) => Message::new(
                format!("„{text}“ nije vreme kao što je 07:30."),
                format!("`{text}` is not a time such as 07:30."),
            ),
            Self::NotACapability(text) => Message::new(
                format!("„{text}“ nije dozvola kao što je ledger:post ili ledger:*."),
                format!("`{text}` is not a capability such as ledger:post or ledger:*."),
            ),
        }
    }
}
