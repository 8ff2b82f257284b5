//! Closing without a reset. A socket that is closed while input still arrives is reset, and the client then loses
//! whatever it had not read yet.

use std::time::Duration;

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    time::timeout,
};

/// How long a client that has all of its answer may be silent before it is left.
pub(super) const LINGER: Duration = Duration::from_secs(2);
/// How long it may go on sending a body that nobody wants. Some clients read nothing until they have sent it all.
pub(super) const MAX_LINGER: Duration = Duration::from_secs(15);

/// Sends what is buffered, and discards input until the client closes or has been silent for `patience`.
pub(super) async fn close(stream: &mut (impl AsyncRead + AsyncWrite + Unpin), patience: Duration) {
    let closing = async {
        // HTTP/2 has done this already, and a second time may fail.
        let _ = stream.shutdown().await;
        let mut discarded = vec![0; 16 * 1024];
        while matches!(timeout(patience, stream.read(&mut discarded)).await, Ok(Ok(1..))) {}
    };
    let _ = timeout(patience.max(MAX_LINGER), closing).await;
}
