//! Just enough of an SMTP server to receive mail on loopback.

use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    sync::mpsc,
};

use crate::harness::soon;

pub struct MailServer {
    pub port: u16,
    inbox: mpsc::UnboundedReceiver<Mail>,
}

#[derive(Debug, Default)]
pub struct Mail {
    pub recipients: Vec<String>,
    /// Headers and body, with quoted-printable's soft breaks and `=` undone.
    pub text: String,
}

impl MailServer {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (port, (deliver, inbox)) = (listener.local_addr().unwrap().port(), mpsc::unbounded_channel());
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(converse(client, deliver.clone()));
            }
        });
        Self { port, inbox }
    }

    pub async fn next(&mut self) -> Mail {
        soon("a mail arrives", self.inbox.recv()).await.unwrap()
    }
}

impl Mail {
    pub fn reset_token(&self) -> &str {
        self.text.split_once("/auth/reset-password?token=").unwrap().1.split_whitespace().next().unwrap()
    }
}

async fn converse(client: TcpStream, deliver: mpsc::UnboundedSender<Mail>) -> std::io::Result<()> {
    let (reader, mut writer) = client.into_split();
    let (mut lines, mut mail) = (BufReader::new(reader).lines(), Mail::default());
    writer.write_all(b"220 test\r\n").await?;
    while let Some(command) = lines.next_line().await? {
        mail.recipients.extend(command.strip_prefix("RCPT TO:").map(str::to_owned));
        if command == "DATA" {
            writer.write_all(b"354 go on\r\n").await?;
            while let Some(line) = lines.next_line().await?.filter(|line| line != ".") {
                mail.text +=
                    &line.strip_suffix('=').map_or_else(|| format!("{line}\n"), str::to_owned).replace("=3D", "=");
            }
            deliver.send(std::mem::take(&mut mail)).ok();
        }
        writer.write_all(if command == "QUIT" { b"221 bye\r\n" } else { b"250 fine\r\n" }).await?;
    }
    Ok(())
}
