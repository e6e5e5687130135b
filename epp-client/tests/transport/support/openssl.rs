//! The `openssl` command, as a maker of keys and as a peer.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::Child;

use super::{GREETING, frame};

/// A folder that holds `ca.pem` and `ca.key`.
pub(crate) struct Openssl(TempDir);

impl Openssl {
    pub(crate) fn new() -> Self {
        let openssl = Self(TempDir::new().unwrap());
        openssl.run("ecparam -name prime256v1 -genkey -out ca.key");
        openssl.run("req -x509 -key ca.key -subj /CN=CA -out ca.pem");
        openssl
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new("openssl");
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().expect("this test needs `openssl`");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "openssl {arguments}: {errors}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// Makes `NAME.key` as `req -newkey` is told, and an X.509 v1 certificate `NAME.pem` for it.
    pub(crate) fn issue_v1(&self, name: &str, new_key: &str) {
        self.run(&format!(
            "req -newkey {new_key} -nodes -keyout {name}.key -subj /CN={name} -out {name}.csr"
        ));
        // From 3.2, OpenSSL makes v1 only when asked, and only with `req`.
        let sign = if self.command("req -help").output().is_ok_and(|help| {
            String::from_utf8_lossy(&[help.stdout, help.stderr].concat()).contains("-x509v1")
        }) {
            "req -x509v1 -config /dev/null"
        } else {
            "x509 -req"
        };
        self.run(&format!("{sign} -in {name}.csr -CA ca.pem -CAkey ca.key -out {name}.pem"));
        assert!(self.run(&format!("x509 -in {name}.pem -text")).contains("Version: 1 "));
    }

    /// Makes `server.key`, of RSA, and `server.pem` for the loopback address.
    pub(crate) fn issue_server(&self) {
        self.run(
            "req -x509 -newkey rsa:2048 -nodes -keyout server.key -subj /CN=server -CA ca.pem \
             -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 \
             -addext basicConstraints=CA:FALSE -out server.pem",
        );
    }

    /// Starts `s_server` for one client, which it greets and whose certificate it demands.
    pub(crate) async fn serve(&self, options: &str) -> Peer {
        let command = self.command(&format!(
            "s_server -accept 127.0.0.1:0 -naccept 1 -cert server.pem -key server.key \
             -CAfile ca.pem -Verify 2 -verify_return_error {options}"
        ));
        let mut child = tokio::process::Command::from(command)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .kill_on_drop(true)
            .spawn()
            .expect("this test needs `openssl`");
        let output = BufReader::new(child.stdout.take().unwrap());
        let mut peer = Peer { child, output, port: 0 };
        peer.port = peer.line_with("ACCEPT").await.rsplit(':').next().unwrap().parse().unwrap();
        peer.send(GREETING).await;
        peer
    }
}

pub(crate) struct Peer {
    child: Child,
    output: BufReader<tokio::process::ChildStdout>,
    pub(crate) port: u16,
}

impl Peer {
    pub(crate) async fn send(&mut self, xml: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(&frame(xml)).await.unwrap();
    }

    /// The next line of output, which includes what the client sent, that holds `text`.
    pub(crate) async fn line_with(&mut self, text: &str) -> String {
        loop {
            let mut line = Vec::new();
            let read = self.output.read_until(b'\n', &mut line).await.unwrap();
            assert_ne!(read, 0, "s_server ended without printing {text:?}");
            let line = String::from_utf8_lossy(&line);
            if line.contains(text) {
                return line.trim_end().to_owned();
            }
        }
    }
}
