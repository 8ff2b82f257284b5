//! The identifiers that follow a request from log to log.

use bytes::Bytes;
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::listen::REQUEST_ID;

pub(crate) const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");

/// W3C Trace Context: version, trace, parent span, flags.
const SHAPE: &[u8; 55] = b"00-00000000000000000000000000000000-0000000000000000-01";
const TRACE_AT: std::ops::Range<usize> = 3..35;
const SPAN_AT: std::ops::Range<usize> = 36..52;
const MAX_REQUEST_ID: usize = 128;

pub(crate) struct Trace {
    pub request_id: HeaderValue,
    pub parent: HeaderValue,
}

impl Trace {
    /// Continues a trusted proxy's trace, or starts one. A new request id is the trace's id.
    pub fn of(headers: &HeaderMap, is_trusted: bool) -> Self {
        let given = |name| if is_trusted { headers.get(name) } else { None };
        let parent = match given(TRACEPARENT).map(HeaderValue::as_bytes).filter(|parent| is_traceparent(parent)) {
            Some(parent) => Bytes::copy_from_slice(parent),
            None => new_traceparent(),
        };
        let request_id = given(REQUEST_ID)
            .filter(|id| (1..=MAX_REQUEST_ID).contains(&id.len()) && id.as_bytes().iter().all(u8::is_ascii_graphic))
            .map_or_else(|| header(parent.slice(TRACE_AT)), HeaderValue::clone);
        Self { request_id, parent: header(parent) }
    }
}

fn header(hex: Bytes) -> HeaderValue {
    HeaderValue::from_maybe_shared(hex).unwrap_or(HeaderValue::from_static(""))
}

fn new_traceparent() -> Bytes {
    let mut text = *SHAPE;
    let _ = hex::encode_to_slice(fastrand::u128(..).to_ne_bytes(), text.get_mut(TRACE_AT).unwrap_or_default());
    let _ = hex::encode_to_slice(fastrand::u64(..).to_ne_bytes(), text.get_mut(SPAN_AT).unwrap_or_default());
    Bytes::from_owner(text)
}

fn is_traceparent(text: &[u8]) -> bool {
    let fits = |(byte, shape): (&u8, &u8)| {
        if *shape == b'-' { byte == shape } else { matches!(byte, b'0'..=b'9' | b'a'..=b'f') }
    };
    text.len() == SHAPE.len() && text.iter().zip(SHAPE).all(fits) && text.get(TRACE_AT) != SHAPE.get(TRACE_AT)
}
