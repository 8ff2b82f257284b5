//! A canonical path leaves a service nothing to resolve, so it cannot read it differently.

use percent_encoding::percent_decode_str;

use crate::parsers::path::canonical_path;

pub fn check(input: &[u8]) -> bool {
    let raw = [b"/", input].concat();
    let Ok(path) = canonical_path(&raw) else { return false };
    let text = path.as_str();
    assert_eq!(canonical_path(text.as_bytes()).as_ref(), Ok(&path), "it is not a fixed point");
    assert!(text.starts_with('/') && !text.contains("//") && text.bytes().all(|byte| byte.is_ascii_graphic()));
    assert_eq!(text.parse::<http::Uri>().unwrap().path(), text, "it would be forwarded as something else");

    let decoded = percent_decode_str(text).decode_utf8().unwrap();
    assert!(!decoded.contains(|c: char| c.is_ascii_control() || c == ';' || c == '\\'));
    assert!(decoded.split('/').all(|segment| segment != "." && segment != ".."));
    assert_eq!(path.has_encoded_slash(), decoded.matches('/').count() != text.matches('/').count());
    true
}
