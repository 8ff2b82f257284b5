//! The heads of a request and an answer, without what was about the connection that they came on (RFC 9110, 7.6.1).

use http::{
    HeaderMap, HeaderName, HeaderValue, StatusCode,
    header::{CONNECTION, CONTENT_LENGTH, TRANSFER_ENCODING, UPGRADE},
    request, response,
};
use pingora::{Error, ErrorType, Result, protocols::http::v1::client::HttpSession as ServiceSession};

use super::upload::Framing;
use crate::{listen::declared_length, proxy::forwarding::Forward, request::Arrival};

/// Tells a message's own headers from those about its connection.
struct EndToEnd<'a> {
    named_in_connection: Vec<&'a [u8]>,
}

impl<'a> EndToEnd<'a> {
    fn of(headers: &'a HeaderMap) -> Self {
        let options = headers.get_all(CONNECTION).iter().flat_map(|value| value.as_bytes().split(|byte| *byte == b','));
        let is_usual =
            |option: &[u8]| [&b"keep-alive"[..], b"close"].iter().any(|usual| option.eq_ignore_ascii_case(usual));
        Self { named_in_connection: options.map(<[u8]>::trim_ascii).filter(|option| !is_usual(option)).collect() }
    }

    fn has(&self, name: &HeaderName) -> bool {
        match name.as_str() {
            "connection"
            | "keep-alive"
            | "proxy-connection"
            | "proxy-authenticate"
            | "proxy-authorization"
            | "te"
            | "trailer"
            | "transfer-encoding"
            | "upgrade"
            | "http2-settings" => false,
            // The relay states the length itself, and answers an expectation itself.
            "content-length" | "expect" => false,
            // A rule may have read the body by these, and the service must read it the same way.
            "content-type" | "content-encoding" => true,
            name => !self.named_in_connection.iter().any(|named| named.eq_ignore_ascii_case(name.as_bytes())),
        }
    }
}

pub(super) fn for_service(request: &request::Parts, forward: &Forward, arrival: &Arrival, framing: Framing) -> Vec<u8> {
    let mut head = Vec::with_capacity(2048);
    let target = request.uri.path_and_query().map_or("/", |target| target.as_str());
    for part in [request.method.as_str(), " ", target, " HTTP/1.1\r\n"] {
        head.extend_from_slice(part.as_bytes());
    }
    let mut emit = |name: &HeaderName, value: &HeaderValue| {
        for part in [name.as_ref(), &b": "[..], value.as_bytes(), b"\r\n"] {
            head.extend_from_slice(part);
        }
    };
    let end_to_end = EndToEnd::of(&request.headers);
    forward.request_headers(&request.headers, |name| end_to_end.has(name), arrival, &mut emit);
    match framing {
        Framing::Length(length) => emit(&CONTENT_LENGTH, &length.into()),
        Framing::Chunks => emit(&TRANSFER_ENCODING, &HeaderValue::from_static("chunked")),
        Framing::NoBody | Framing::Tunnel => {}
    }
    if forward.asks_for_websocket {
        websocket_headers().iter().for_each(|(name, value)| emit(name, value));
    }
    head.extend_from_slice(b"\r\n");
    head
}

pub(super) fn for_client(service: &ServiceSession) -> Result<response::Parts> {
    let refuse = |cause| Error::explain(ErrorType::InvalidHTTPHeader, cause).into_up();
    let read = service.resp_header().ok_or_else(|| refuse("there is no answer"))?;
    if read.headers.get_all(TRANSFER_ENCODING).iter().any(|coding| !coding.as_bytes().eq_ignore_ascii_case(b"chunked"))
    {
        return Err(refuse("a transfer coding that nobody asked for"));
    }
    let mut head = http::Response::new(()).into_parts().0;
    (head.status, head.headers) = (read.status, HeaderMap::with_capacity(read.headers.len() + 4));
    let end_to_end = EndToEnd::of(&read.headers);
    for (name, value) in read.headers.iter().filter(|(name, _)| end_to_end.has(name)) {
        head.headers.append(name, value.clone());
    }
    match read.status {
        StatusCode::SWITCHING_PROTOCOLS if service.was_upgraded() => head.headers.extend(websocket_headers()),
        StatusCode::SWITCHING_PROTOCOLS => return Err(refuse("an upgrade that nobody asked for")),
        status if status.is_informational() || status == StatusCode::NO_CONTENT => {}
        _ => head.headers.extend(declared_length(&read.headers).map(|length| (CONTENT_LENGTH, length.into()))),
    }
    Ok(head)
}

fn websocket_headers() -> [(HeaderName, HeaderValue); 2] {
    [(CONNECTION, HeaderValue::from_static("upgrade")), (UPGRADE, HeaderValue::from_static("websocket"))]
}
