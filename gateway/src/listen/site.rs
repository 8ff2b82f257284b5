//! What a listener hands its requests to.

use std::time::Duration;

use bytes::BytesMut;
use pingora::{
    protocols::{Stream, http::ServerSession},
    server::ShutdownWatch,
};

pub(crate) trait Site: Send + Sync + 'static {
    /// Answers one request, and gives back an HTTP/1 connection that can take another.
    fn serve(&self, request: Unread, draining: &ShutdownWatch) -> impl Future<Output = Option<Stream>> + Send;
}

/// A request whose headers have all arrived.
pub(crate) enum Unread {
    Http1 { stream: Stream, received: BytesMut, patience: Duration },
    Http2(Box<ServerSession>),
}

impl Unread {
    /// Its `read_request` is still to be called.
    pub fn into_session(self) -> ServerSession {
        match self {
            Self::Http1 { stream, received, patience } => {
                let mut session = ServerSession::new_http1(stream);
                session.set_read_timeout(Some(patience));
                session.set_pipelined_prefix(received);
                session
            }
            Self::Http2(session) => *session,
        }
    }

    /// Reads it if it is `wanted`. Any other comes back unread, as pingora's proxy needs it.
    pub async fn read_if(self, wanted: fn(&mut ServerSession) -> bool) -> Result<ServerSession, Self> {
        match self {
            Self::Http1 { stream, received, patience } => {
                let mut session = Self::Http1 { stream, received: received.clone(), patience }.into_session();
                let is_wanted = matches!(session.read_request().await, Ok(true)) && wanted(&mut session);
                match session {
                    ServerSession::H1(read) if !is_wanted => {
                        Err(Self::Http1 { stream: read.into_inner(), received, patience })
                    }
                    session => Ok(session),
                }
            }
            Self::Http2(mut session) => {
                if wanted(&mut session) {
                    Ok(*session)
                } else {
                    Err(Self::Http2(session))
                }
            }
        }
    }
}
