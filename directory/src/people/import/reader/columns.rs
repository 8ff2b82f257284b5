//! The columns of an import file, and the English and Serbian headers that name them.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Email,
    Username,
    GroupId,
    ProfilePerFirm,
    PrefixGroupId,
    FirstName,
    LastName,
    Phone,
    PasswordHash,
    Korid,
}

/// Each column's own name, then its other headers in folded form.
const HEADERS: [(Column, &str, &str); 10] = [
    (Column::Email, "Email", "mail emailaddress emailadresa eposta imejl mejl imejladresa епошта имејл емаил мејл"),
    (Column::Username, "Username", "korisnickoime korisnik корисничкоиме корисник"),
    (Column::GroupId, "GroupId", "groupids group groups grupa grupe idgrupe grupaid група групе идгрупе"),
    (Column::ProfilePerFirm, "ProfilePerFirm", "profilpofirmi profilipofirmi profilipofirmama профилпофирми"),
    (Column::PrefixGroupId, "PrefixGroupId", "prefixgroup prefiksgrupa grupaprefiksa grupazaprefiks групазапрефикс"),
    (Column::FirstName, "FirstName", "ime име"),
    (Column::LastName, "LastName", "surname prezime презиме"),
    (Column::Phone, "Phone", "phonenumber telefon brojtelefona телефон бројтелефона"),
    (Column::PasswordHash, "PasswordHash", "heslozinke hashlozinke хешлозинке"),
    (Column::Korid, "Korid", "koridperfirm koridpofirmi корид коридпофирми"),
];

impl Column {
    pub const REQUIRED: [Self; 3] = [Self::Email, Self::Username, Self::GroupId];

    pub fn name(self) -> &'static str {
        HEADERS.iter().find(|(column, ..)| *column == self).map_or("", |(_, name, _)| name)
    }

    /// Ignores case, diacritics, spaces and punctuation.
    pub fn named(header: &str) -> Option<Self> {
        let folded: String = header.to_lowercase().nfd().filter(|c| c.is_alphanumeric()).collect();
        let fits = |name: &str, others: &str| {
            name.eq_ignore_ascii_case(&folded) || others.split(' ').any(|other| other == folded)
        };
        HEADERS.iter().find(|(_, name, others)| fits(name, others)).map(|(column, ..)| *column)
    }
}
