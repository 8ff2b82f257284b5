//! Request lines that are valid, or common, and that pingora's parser refuses.

use bytes::BytesMut;
use percent_encoding::percent_encode_byte;

/// Programs leave these unescaped, as in `?keys=["7"]`. Escaped, they mean the same.
const STRAY: &[u8] = b"\"<>";

/// Escapes stray characters in the target, and turns an absolute one into a path and a `Host`.
pub(super) fn tidy(request: BytesMut) -> BytesMut {
    tidied(&request).unwrap_or(request)
}

fn tidied(request: &[u8]) -> Option<BytesMut> {
    let (line, rest) = request.split_at_checked(memchr::memchr(b'\n', request)? + 1)?;
    let mut words = line.splitn(3, |byte| *byte == b' ');
    let (method, target, version) = (words.next()?, words.next()?, words.next()?);
    let (authority, target) = split_absolute(target).map_or((None, target), |(host, rest)| (Some(host), rest));
    let path_length = memchr::memchr(b'?', target).unwrap_or(target.len());
    let is_stray = |at: usize, byte: u8| STRAY.contains(&byte) || (byte == b'`' && at < path_length);
    if authority.is_none() && !target.iter().enumerate().any(|(at, byte)| is_stray(at, *byte)) {
        return None;
    }
    let mut tidy = BytesMut::from(method);
    tidy.extend_from_slice(if authority.is_some() && !target.starts_with(b"/") { b" /" } else { b" " });
    for (at, byte) in target.iter().enumerate() {
        let escaped = percent_encode_byte(*byte).as_bytes();
        tidy.extend_from_slice(if is_stray(at, *byte) { escaped } else { std::slice::from_ref(byte) });
    }
    tidy.extend_from_slice(b" ");
    tidy.extend_from_slice(version);
    match authority {
        Some(authority) => append_with_host(&mut tidy, rest, authority, version.starts_with(b"HTTP/1.0")),
        None => tidy.extend_from_slice(rest),
    }
    Some(tidy)
}

/// The authority, and what follows it.
fn split_absolute(target: &[u8]) -> Option<(&[u8], &[u8])> {
    let after =
        |scheme: &[u8]| target.split_at_checked(scheme.len()).filter(|(own, _)| own.eq_ignore_ascii_case(scheme));
    let (_, rest) = after(b"http://").or_else(|| after(b"https://"))?;
    rest.split_at_checked(rest.iter().position(|byte| b"/?".contains(byte)).unwrap_or(rest.len()))
}

/// The target's authority takes the place of `Host` (RFC 9112, 3.2.2), which only HTTP/1.0 may leave out.
fn append_with_host(tidy: &mut BytesMut, mut rest: &[u8], authority: &[u8], may_lack_host: bool) {
    let host = [b"Host: ", authority, b"\r\n"].concat();
    let mut has_host = false;
    while let Some((line, after)) = memchr::memchr(b'\n', rest).and_then(|end| rest.split_at_checked(end + 1)) {
        if matches!(line, b"\r\n" | b"\n") {
            break;
        }
        let is_host = line.get(..5).is_some_and(|name| name.eq_ignore_ascii_case(b"host:"));
        tidy.extend_from_slice(if is_host { &host } else { line });
        (has_host, rest) = (has_host || is_host, after);
    }
    if may_lack_host && !has_host {
        tidy.extend_from_slice(&host);
    }
    tidy.extend_from_slice(rest);
}
