//! Finds a text file's encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251};

use super::ReadFault;

pub fn text<'a>(file: &'a [u8], label: Option<&str>) -> Result<Cow<'a, str>, ReadFault> {
    let (encoding, mark) = match (Encoding::for_bom(file), label) {
        (Some(marked), _) => marked,
        (None, Some(label)) => {
            (Encoding::for_label_no_replacement(label.as_bytes()).ok_or(ReadFault::UnknownEncoding)?, 0)
        }
        (None, None) => (unmarked(file)?, 0),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(file.get(mark..).unwrap_or_default());
    text.filter(|text| !text.contains('\0')).ok_or(ReadFault::NotText)
}

fn unmarked(file: &[u8]) -> Result<&'static Encoding, ReadFault> {
    // Addresses and separators are ASCII, which UTF-16 pads with a zero on one side.
    let zeros = |first| file.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) if str::from_utf8(file).is_ok() => Ok(UTF_8),
        (0, 0) => code_page(file),
        (even, odd) => Ok(if odd > even { UTF_16LE } else { UTF_16BE }),
    }
}

/// Statistical detectors guess on a few short names, so this goes by how words are spelt, and otherwise refuses.
fn code_page(file: &[u8]) -> Result<&'static Encoding, ReadFault> {
    // UTF-8 with a damaged spot, or pasted together from two files, fits neither code page.
    if file.utf8_chunks().any(|chunk| chunk.valid().contains(['č', 'ć', 'š', 'đ', 'ž', 'Č', 'Ć', 'Š', 'Đ', 'Ž']))
    {
        return Err(ReadFault::AmbiguousEncoding);
    }
    let latin = foreign_words(&WINDOWS_1250.decode_without_bom_handling(file).0).all(is_latin_word);
    let cyrillic = foreign_words(&WINDOWS_1251.decode_without_bom_handling(file).0).all(is_cyrillic_word);
    let only_punctuation = || foreign_words(&WINDOWS_1250.decode_without_bom_handling(file).0).next().is_none();
    match (latin, cyrillic) {
        (true, false) => Ok(WINDOWS_1250),
        (false, true) => Ok(WINDOWS_1251),
        (true, true) if only_punctuation() => Ok(WINDOWS_1250),
        _ => Err(ReadFault::AmbiguousEncoding),
    }
}

/// The words that are not plain ASCII.
fn foreign_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_ascii())
}

/// Serbian or a neighbour's Latin: accented letters stand among plain ones.
fn is_latin_word(word: &str) -> bool {
    let longest_run = word.split(|c: char| c.is_ascii()).map(|run| run.chars().count()).max().unwrap_or(0);
    longest_run <= 3 && (word.chars().count() == 1 || word.chars().any(|c| c.is_ascii()))
}

fn is_cyrillic_word(word: &str) -> bool {
    !word.chars().any(|c| c.is_ascii())
}
