//! Files to fill in: one for programs, and one for people in their own language.

use super::reader::{Column, Row};
use crate::{
    Language, Result,
    base::spreadsheet::{Separator, Sheet},
};

const FOR_PEOPLE: [Column; 9] = [
    Column::FirstName,
    Column::LastName,
    Column::Email,
    Column::Phone,
    Column::Username,
    Column::GroupId,
    Column::Role,
    Column::Location,
    Column::Team,
];

pub fn column_title(column: Column, language: Language) -> String {
    text!("column-title", column = column.name()).render(language)
}

/// An empty file to fill in.
pub fn template(separator: Separator) -> Result<Vec<u8>> {
    use Column::{Email, FirstName, GroupId, LastName, Phone, PrefixGroupId, ProfilePerFirm, Username};
    Sheet::new(
        separator,
        &[Email, Username, GroupId, ProfilePerFirm, PrefixGroupId, FirstName, LastName, Phone].map(Column::name),
    )?
    .finish()
}

/// With one example row, which an import leaves out for as long as it stays as it is.
pub fn example_template(language: Language) -> Result<Vec<u8>> {
    let titles = FOR_PEOPLE.map(|column| column_title(column, language));
    let mut sheet = Sheet::new(Separator::of_excel(language), &titles.each_ref().map(String::as_str))?;
    sheet.row(FOR_PEOPLE.map(|column| example(column, language)))?;
    sheet.finish()
}

pub(super) fn is_example(row: &Row) -> bool {
    let is_as_written =
        |column, language| row.cells.get(&column).is_some_and(|cell| *cell == example(column, language));
    let mut languages = [Language::Serbian, Language::English].into_iter();
    row.cells.get(&Column::Email).is_some_and(|email| email.ends_with("@example.com"))
        && languages
            .any(|language| is_as_written(Column::Email, language) && is_as_written(Column::FirstName, language))
}

fn example(column: Column, language: Language) -> String {
    text!("column-example", column = column.name()).render(language)
}
