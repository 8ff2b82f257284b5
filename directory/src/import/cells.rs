//! Turns a row's cells into a new account, allowing for what Excel does to numbers and quotes.

use std::collections::BTreeMap;

use super::{
    korids::Korids,
    places::{best_named, only},
    reader::{Column, Row, fold},
};
use crate::{
    Text,
    base::fields::Faults,
    people::{accounts::NewAccount, groups::Group},
};

pub fn account(mut row: Row, groups: &[Group], may_have_decimal_commas: bool, faults: &mut Faults) -> NewAccount {
    if row.has_stray_cell {
        faults.add("row", text!("stray-cell"));
    }
    check_letters(&row, faults);
    let (first_name, last_name) = names(&row);
    let mut cell = |column| row.cells.remove(&column);
    let ids = cell(Column::GroupId).map_or(Ok(Vec::new()), |cell| group_ids(&cell, groups, may_have_decimal_commas));
    let prefix_group = cell(Column::PrefixGroupId).map(|cell| group_id(&cell, groups));
    let profiles = cell(Column::ProfilePerFirm).map(|cell| profiles(&cell));
    NewAccount {
        username: cell(Column::Username).unwrap_or_default(),
        email: cell(Column::Email).unwrap_or_default(),
        first_name,
        last_name,
        // The gateway's own reports put an apostrophe before a `+`, as people do to keep a leading zero.
        phone: cell(Column::Phone).map(|phone| phone.trim_start_matches('\'').to_owned()),
        password_hash: cell(Column::PasswordHash),
        group_ids: faults.take("groupIds", ids).unwrap_or_default(),
        prefix_group_id: prefix_group.and_then(|id| faults.take("prefixGroupId", id)),
        profile_per_firm: profiles.and_then(|profiles| faults.take("profilePerFirm", profiles)),
        ..Default::default()
    }
}

pub fn korids(row: &Row, faults: &mut Faults) -> Option<Korids> {
    let cell = row.cells.get(&Column::Korid)?;
    let korids = match number(cell) {
        Ok(korid) => Ok(Korids::InTheOnlyFirm(korid)),
        Err(_) => per_firm(cell, &text!("bad-korids")).map(Korids::PerFirm),
    };
    faults.take("korid", korids)
}

/// A code page that lacks a letter saves `?` for it, and nothing can bring the letter back.
fn check_letters(row: &Row, faults: &mut Faults) {
    for (column, cell) in row.cells.iter().filter(|(column, _)| Column::NAMES.contains(column)) {
        let field = match column {
            Column::Username => "username",
            Column::FirstName => "firstName",
            Column::LastName => "lastName",
            _ => "fullName",
        };
        if cell.contains(['?', char::REPLACEMENT_CHARACTER]) {
            faults.add(field, text!("lost-letters", value = cell));
        }
    }
}

/// A whole name is split after the first name's one word, or at the comma of `Last, First`.
fn names(row: &Row) -> (Option<String>, Option<String>) {
    let cell = |column| row.cells.get(&column).map(String::as_str);
    let (first, last) =
        match (cell(Column::FirstName), cell(Column::LastName), cell(Column::FullName), cell(Column::SurnameFirst)) {
            (None, None, Some(whole), _) | (None, None, None, Some(whole)) if whole.contains(',') => {
                whole.split_once(',').map(|(last, first)| (first, last)).unzip()
            }
            (None, None, Some(whole), _) => whole
                .split_once(char::is_whitespace)
                .map_or((Some(whole), None), |(first, last)| (Some(first), Some(last))),
            (None, None, None, Some(whole)) => whole
                .rsplit_once(char::is_whitespace)
                .map_or((None, Some(whole)), |(last, first)| (Some(first), Some(last))),
            (first, last, ..) => (first, last),
        };
    let tidy = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ");
    // With a column for only one of the two, the other is the rest of the whole name.
    let whole = cell(Column::FullName).or(cell(Column::SurnameFirst));
    let beside = |part: Option<&str>| rest_of(whole?, part?);
    (first.map(tidy).or_else(|| beside(last)), last.map(tidy).or_else(|| beside(first)))
}

/// `None` unless `part` is in `whole`, and leaves something of it.
fn rest_of(whole: &str, part: &str) -> Option<String> {
    let mut words: Vec<&str> = whole.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    for known in part.split_whitespace() {
        let position = words.iter().position(|word| fold(word) == fold(known))?;
        words.remove(position);
    }
    (!words.is_empty()).then(|| words.join(" "))
}

/// By numbers, or else by one name or several.
fn group_ids(cell: &str, groups: &[Group], may_have_decimal_commas: bool) -> Result<Vec<i64>, Text> {
    if !cell.chars().any(char::is_alphabetic) {
        return numbers(cell, may_have_decimal_commas);
    }
    let several = || {
        cell.split([',', ';', '|'])
            .filter(|name| !name.trim().is_empty())
            .map(|name| group_id(name.trim(), groups))
            .collect()
    };
    group_id(cell, groups).map(|id| vec![id]).or_else(|_| several())
}

fn group_id(cell: &str, groups: &[Group]) -> Result<i64, Text> {
    if !cell.chars().any(char::is_alphabetic) {
        return number(cell);
    }
    let found = best_named(cell, groups.iter(), |group| vec![group.name.as_str()]);
    only(found, cell, text!("no-such-group", name = cell)).map(|group| group.id)
}

/// `7`, `7.0` or `7,00`. Three zeros could be a thousands group, so they are refused.
fn number(cell: &str) -> Result<i64, Text> {
    let (whole, fraction) = cell.trim().split_once(['.', ',']).unwrap_or((cell.trim(), "0"));
    let is_whole = matches!(fraction, "0" | "00") && whole.bytes().all(|byte| byte.is_ascii_digit());
    whole.parse().ok().filter(|_| is_whole).ok_or_else(|| text!("not-a-whole-number", value = cell))
}

fn numbers(cell: &str, may_have_decimal_commas: bool) -> Result<Vec<i64>, Text> {
    if let Ok(one) = number(cell) {
        return Ok(vec![one]);
    }
    // Such an Excel takes a typed `7,20` for a number and saves it as `7,2`, and group 2 is someone else's.
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if may_have_decimal_commas && cell.split_once(',').is_some_and(|(whole, rest)| is_digits(whole) && is_digits(rest))
    {
        return Err(text!("comma-may-be-decimal", value = cell));
    }
    let items = cell.trim_matches(['[', ']']).split(|c: char| ",;|".contains(c) || c.is_whitespace());
    // After a comma, `000` is a thousands group or a fraction, and not a group of its own.
    let is_item = |item: &str| item.starts_with(|c: char| c != '0');
    let items = items.filter(|item| !item.is_empty()).map(|item| number(item).ok().filter(|_| is_item(item)));
    let ids = items.collect::<Option<Vec<_>>>().filter(|ids| !ids.is_empty());
    ids.ok_or_else(|| text!("not-a-whole-number", value = cell))
}

fn profiles(cell: &str) -> Result<BTreeMap<i64, i64>, Text> {
    per_firm(cell, &text!("bad-profiles"))
}

/// Read by hand, since a JSON parser would keep the last of two entries for one firm without a word.
fn per_firm(cell: &str, malformed: &Text) -> Result<BTreeMap<i64, i64>, Text> {
    let unquoted = |part: &str| number(part.trim().trim_matches(['"', '“', '”', '„', '\'', '‘', '’', '«', '»'])).ok();
    let entries = cell.strip_prefix('{').and_then(|cell| cell.strip_suffix('}')).ok_or_else(|| malformed.clone())?;
    let mut values = BTreeMap::new();
    for entry in entries.split(',').filter(|entry| !entry.trim().is_empty()) {
        let pair = entry.split_once(':').and_then(|(firm, value)| unquoted(firm).zip(unquoted(value)));
        let (firm, value) = pair.ok_or_else(|| malformed.clone())?;
        if values.insert(firm, value).is_some() {
            return Err(text!("listed-twice", value = firm));
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_cell_holds_one_number_or_a_list() {
        for (cell, ids) in
            [("7", vec![7]), ("7.0", vec![7]), ("7,00", vec![7]), ("7,8", vec![7, 8]), ("[7; 8.0]", vec![7, 8])]
        {
            assert_eq!(numbers(cell, false).unwrap(), ids, "{cell}");
        }
        for cell in ["7.8", "1.000", "1,000", "-7", "sedam", ","] {
            assert!(numbers(cell, false).is_err(), "{cell}");
        }
        assert!(numbers("7,2", true).is_err());
        for (cell, ids) in [("7,0", vec![7]), ("7, 2", vec![7, 2]), ("7 2", vec![7, 2]), ("7,2,3", vec![7, 2, 3])] {
            assert_eq!(numbers(cell, true).unwrap(), ids, "{cell}");
        }
    }

    #[test]
    fn a_whole_name_gives_the_part_that_has_no_column() {
        let read = |cells: &[(Column, &str)]| {
            let cells = cells.iter().map(|(column, cell)| (*column, (*cell).to_owned())).collect();
            let (first, last) = names(&Row { line: 2, cells, has_stray_cell: false, is_hidden: false });
            format!("{}/{}", first.unwrap_or_default(), last.unwrap_or_default())
        };
        assert_eq!(read(&[(Column::FullName, "Ana Marija Jović"), (Column::LastName, "Jović")]), "Ana Marija/Jović");
        assert_eq!(
            read(&[(Column::SurnameFirst, "Anastasijević, Ana"), (Column::FirstName, "Ana")]),
            "Ana/Anastasijević"
        );
        assert_eq!(read(&[(Column::FullName, "Ana")]), "Ana/");
    }

    #[test]
    fn profiles_survive_curly_quotes_but_not_a_repeated_firm() {
        assert_eq!(profiles("{„101“: 3, “102”: \"5\"}").unwrap(), BTreeMap::from([(101, 3), (102, 5)]));
        assert!(profiles(r#"{"101": 3, "101": 4}"#).is_err());
        assert!(profiles("101: 3").is_err());
    }
}
