//! The columns of an import file, and the English and Serbian headers that name them.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Email,
    Username,
    FirstName,
    LastName,
    /// The first name, then the last.
    FullName,
    SurnameFirst,
    Phone,
    GroupId,
    Role,
    Location,
    Team,
    ProfilePerFirm,
    PrefixGroupId,
    PasswordHash,
    Korid,
}

/// Each column's own name, the folded headers that surely mean it, and those that do unless another has taken it.
const HEADERS: [(Column, &str, &str, &str); 15] = [
    (
        Column::Email,
        "Email",
        "email mail emailaddress emailadresa eposta imejl mejl imejladresa",
        "adresaeposte elektronskaposta adresaelektronskeposte mejladresa mailadresa emejl sluzbeniemail workemail",
    ),
    (Column::Username, "Username", "username korisnickoime korisnik", "login"),
    (Column::FirstName, "FirstName", "firstname ime", "givenname"),
    (Column::LastName, "LastName", "lastname surname prezime", "familyname"),
    (Column::FullName, "FullName", "", "fullname imeiprezime imeprezime punoime"),
    (Column::SurnameFirst, "SurnameFirst", "", "surnamefirst prezimeiime prezimeime"),
    (
        Column::Phone,
        "Phone",
        "phone phonenumber telefon brojtelefona",
        "mobilni mobilnitelefon brojmobilnog mob mobtel tel kontakttelefon mobile mobilephone",
    ),
    (
        Column::GroupId,
        "GroupId",
        "groupid groupids group groups grupa grupe idgrupe grupaid",
        "brojgrupe nazivgrupe groupnumber groupname",
    ),
    (Column::Role, "Role", "", "role uloga rola"),
    (Column::Location, "Location", "", "location lokacija lokacijailijedinica locationorunit"),
    (Column::Team, "Team", "", "team tim ekipa"),
    (Column::ProfilePerFirm, "ProfilePerFirm", "profileperfirm profilpofirmi profilipofirmi profilipofirmama", ""),
    (Column::PrefixGroupId, "PrefixGroupId", "prefixgroupid prefixgroup prefiksgrupa grupaprefiksa grupazaprefiks", ""),
    (Column::PasswordHash, "PasswordHash", "passwordhash heslozinke hashlozinke", ""),
    (Column::Korid, "Korid", "korid koridperfirm koridpofirmi", ""),
];

impl Column {
    /// Any of them can give a username.
    pub const NAMES: [Self; 5] = [Self::Username, Self::FullName, Self::SurnameFirst, Self::FirstName, Self::LastName];

    pub fn all() -> impl Iterator<Item = Self> {
        HEADERS.iter().map(|(column, ..)| *column)
    }

    pub fn name(self) -> &'static str {
        HEADERS.iter().find(|(column, ..)| *column == self).map_or("", |(_, name, ..)| name)
    }

    pub fn named(header: &str) -> Option<Self> {
        let folded = fold(header);
        let fits = |headers: &str| headers.split_whitespace().any(|other| other == folded);
        HEADERS.iter().find(|(_, _, sure, likely)| fits(sure) || fits(likely)).map(|(column, ..)| *column)
    }

    pub(super) fn is_surely(self, header: &str) -> bool {
        let folded = fold(header);
        HEADERS
            .iter()
            .any(|(column, _, sure, _)| *column == self && sure.split_whitespace().any(|other| other == folded))
    }
}

/// Without case, script, diacritics, spaces and punctuation, which people vary when they write one name.
pub fn fold(text: &str) -> String {
    const LETTERS: &str = "đабвгдђежзијклљмнњопрстћуфхцчџш";
    const SPELLINGS: &str = "dj a b v g d dj e z z i j k l lj m n nj o p r s t c u f h c c dz s";
    let mut folded = String::new();
    for letter in text.to_lowercase().nfkd().filter(|c| c.is_alphanumeric()) {
        let mut pairs = LETTERS.chars().zip(SPELLINGS.split(' '));
        match (!letter.is_ascii()).then(|| pairs.find(|(other, _)| *other == letter)).flatten() {
            Some((_, spelling)) => folded.push_str(spelling),
            None => folded.push(letter),
        }
    }
    folded
}

/// `A` for 0 and `AA` for 26, as a spreadsheet heads its columns.
pub fn letters(position: usize) -> String {
    let last = char::from(b'A' + (position % 26) as u8);
    if position < 26 { last.to_string() } else { format!("{}{last}", letters(position / 26 - 1)) }
}

pub fn position(letters: &str) -> Option<usize> {
    let is_reference = (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    is_reference.then(|| letters.bytes().fold(0, |sum, byte| sum * 26 + usize::from(byte - b'A') + 1) - 1)
}
