//! The XML parts of a zipped workbook.

use std::io;

use quick_xml::{
    Reader,
    escape::unescape,
    events::{BytesStart, Event},
};

use super::Archive;

pub fn part(archive: &mut Archive<'_>, name: &str) -> Option<String> {
    io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// By its name without the prefix.
pub fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = element.attributes();
    let found = all.with_checks(false).map_while(Result::ok).find(|found| found.key.local_name().as_ref() == name)?;
    unescape(&found.value).ok().map(|value| value.into_owned())
}

/// Every element of this name, up to any fault in the text.
pub fn elements<'a>(xml: &'a str, name: &'a str) -> impl Iterator<Item = BytesStart<'a>> {
    let mut reader = Reader::from_str(xml);
    std::iter::from_fn(move || {
        loop {
            match reader.read_event().ok()? {
                Event::Start(element) | Event::Empty(element) if element.local_name().as_ref() == name => {
                    return Some(element);
                }
                Event::Eof => return None,
                _ => {}
            }
        }
    })
}
