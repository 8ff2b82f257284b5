//! Passing the listening sockets to a new process.
//!
//! The running gateway offers them on a Unix socket in its data folder. Its successor takes copies,
//! starts to accept on them, and only then says so. A successor that fails before that changes nothing.

use std::{
    fs,
    io::{self, IoSlice, IoSliceMut, Write},
    net::{SocketAddr, TcpListener},
    os::{
        fd::{AsRawFd, FromRawFd, RawFd},
        unix::{
            fs::PermissionsExt,
            net::{UnixDatagram, UnixStream},
        },
    },
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use nix::sys::socket::{ControlMessage, ControlMessageOwned, MsgFlags, recvmsg, sendmsg};
use tokio::{io::AsyncReadExt, net::UnixListener};

use super::Listeners;

const OFFER: &[u8] = b"1";
const ACCEPTING: u8 = b'A';

/// Named after the public port, since several gateways may share a data folder.
pub(crate) fn socket_path(data_dir: &Path, public: SocketAddr) -> PathBuf {
    data_dir.join(format!("upgrade-{}.sock", public.port()))
}

/// The running gateway's side.
pub(crate) struct Offer {
    door: UnixListener,
    sockets: Listeners<TcpListener>,
}

impl Offer {
    pub fn open(path: &Path, sockets: Listeners<TcpListener>) -> io::Result<Self> {
        let _ = fs::remove_file(path);
        let door = UnixListener::bind(path)?;
        fs::set_permissions(path, fs::Permissions::from_mode(0o600))?;
        Ok(Self { door, sockets })
    }

    /// Returns once a successor accepts connections.
    pub async fn taken(self) {
        while let Err(error) = self.hand_over().await {
            tracing::warn!("an upgrade did not complete, so this process goes on serving: {error:#}");
            tokio::time::sleep(Duration::from_millis(250)).await;
        }
    }

    async fn hand_over(&self) -> Result<()> {
        let (mut successor, _) = self.door.accept().await?;
        let user = successor.peer_cred()?.uid();
        ensure!(user == 0 || user == nix::unistd::geteuid().as_raw(), "it was started by another user");
        let descriptors = [&self.sockets.public, &self.sockets.admin, &self.sockets.ops].map(AsRawFd::as_raw_fd);
        let rights = [ControlMessage::ScmRights(&descriptors)];
        sendmsg::<()>(successor.as_raw_fd(), &[IoSlice::new(OFFER)], &rights, MsgFlags::empty(), None)?;
        ensure!(successor.read_u8().await.ok() == Some(ACCEPTING), "the new process ended before it was ready");
        Ok(())
    }
}

/// The new process's side.
pub(crate) struct Takeover(UnixStream);

impl Takeover {
    pub fn begin(path: &Path) -> Result<(Self, Vec<TcpListener>)> {
        let predecessor = UnixStream::connect(path)
            .with_context(|| format!("--upgrade: no running gateway answers on {}", path.display()))?;
        predecessor.set_read_timeout(Some(Duration::from_secs(30)))?;
        let sockets = receive_sockets(&predecessor).context("--upgrade: the running gateway passed no sockets")?;
        Ok((Self(predecessor), sockets))
    }

    /// Tells the old process to drain. If it has died meanwhile, there is nobody to tell.
    pub fn complete(mut self) {
        let _ = self.0.write_all(&[ACCEPTING]);
    }
}

/// Under `Type=notify`, tells systemd that the service is up and that this process is now its main one.
pub(crate) fn tell_systemd() {
    let Some(socket) = std::env::var_os("NOTIFY_SOCKET") else { return };
    let message = format!("MAINPID={}\nREADY=1", std::process::id());
    if let Err(error) = UnixDatagram::unbound().and_then(|sender| sender.send_to(message.as_bytes(), socket)) {
        tracing::warn!(%error, "cannot write to NOTIFY_SOCKET");
    }
}

fn receive_sockets(predecessor: &UnixStream) -> Result<Vec<TcpListener>> {
    let mut byte = [0];
    let mut data = [IoSliceMut::new(&mut byte)];
    let mut space = nix::cmsg_space!([RawFd; 3]);
    let message = recvmsg::<()>(predecessor.as_raw_fd(), &mut data, Some(&mut space), MsgFlags::empty())?;
    let Some(ControlMessageOwned::ScmRights(descriptors)) = message.cmsgs()?.next() else {
        anyhow::bail!("it closed the connection");
    };
    // SAFETY: the kernel has just made these descriptors for this process, and nothing else owns them.
    #[allow(unsafe_code)]
    Ok(descriptors.into_iter().map(|descriptor| unsafe { TcpListener::from_raw_fd(descriptor) }).collect())
}
