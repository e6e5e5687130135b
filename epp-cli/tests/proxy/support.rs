//! A proxy as a process, and a client that writes and reads frames as they are.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use epp_client::transport::{Connection, Connector, TlsConnector, TlsOptions};
use epp_client::xml::Decoder;
use epp_client::{Builder, Client, Identity, Profile, Reply, Trust};
use epp_sandbox::{PASSWORD, Sandbox, Verb};
use tempfile::TempDir;

pub(crate) const LOCAL_PASSWORD: &str = "Local-pw-7";

/// Only a test that fails waits this long.
const TIME_LIMIT: Duration = Duration::from_secs(120);

pub(crate) struct Proxy {
    pub(crate) sandbox: Sandbox,
    pub(crate) port: u16,
    folder: TempDir,
    process: Option<Child>,
}

impl Proxy {
    /// One that isn't running yet.
    pub(crate) fn before(sandbox: epp_sandbox::Builder) -> Self {
        let sandbox = sandbox.start_blocking().unwrap();
        let proxy = Self { sandbox, port: 0, folder: tempfile::tempdir().unwrap(), process: None };
        fs::write(proxy.path("registry-ca.pem"), proxy.sandbox.ca_pem()).unwrap();
        fs::write(proxy.path("registrar.pem"), proxy.sandbox.client_pem()).unwrap();
        proxy
    }

    /// One that runs before the plain sandbox.
    pub(crate) fn with(options: &str) -> Self {
        let mut proxy = Self::before(Sandbox::builder().keep_frames(true));
        proxy.start(options);
        proxy
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, options: &str) -> Command {
        let line = format!(
            "proxy --listen 127.0.0.1:0 --certs certs --host 127.0.0.1 --port {} --user ClientX \
             --ca registry-ca.pem --cert registrar.pem {options}",
            self.sandbox.address().port()
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_epp"));
        command.args(line.split_whitespace()).current_dir(&self.folder).stdin(Stdio::null());
        command.env_clear().envs(std::env::vars().filter(|(name, _)| name == "SYSTEMROOT"));
        command.env("EPP_PASSWORD", PASSWORD).env("EPP_PROXY_PASSWORD", LOCAL_PASSWORD);
        command
    }

    /// Starts it, in place of one that runs.
    pub(crate) fn start(&mut self, options: &str) {
        self.kill();
        let log = File::create(self.path("log")).unwrap();
        let process = self.command(options).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let out = self.process.insert(process).stdout.take().unwrap();
        let line = BufReader::new(out).lines().next();
        let line = line.unwrap_or_else(|| panic!("it didn't start: {}", self.read("log"))).unwrap();
        self.port = line.strip_prefix("listening on 127.0.0.1:").unwrap().parse().unwrap();
    }

    fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill();
            process.wait().unwrap();
        }
    }

    #[cfg(unix)]
    pub(crate) fn terminate(&self) {
        let kill = format!("kill -TERM {}", self.process.as_ref().unwrap().id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[cfg(unix)]
    pub(crate) fn exit_status(&mut self) -> Option<i32> {
        self.process.take().unwrap().wait().unwrap().code()
    }

    pub(crate) fn trust(&self) -> Trust {
        Trust::ca_file(self.path("certs/ca.pem")).unwrap()
    }

    fn identity(&self) -> Identity {
        Identity::from_pem_file(self.path("certs/client.pem")).unwrap()
    }

    pub(crate) fn tls(&self) -> TlsOptions {
        TlsOptions::new().trust(self.trust()).identity(self.identity()).timeout(TIME_LIMIT)
    }

    /// The library as the proxy's client.
    pub(crate) fn client(&self, profile: Profile) -> Builder {
        let builder = Client::builder(profile).host("127.0.0.1").port(self.port);
        builder.trust(self.trust()).identity(self.identity()).credentials("ClientX", LOCAL_PASSWORD)
    }

    pub(crate) async fn connect_with(&self, tls: &TlsOptions) -> Option<Peer> {
        TlsConnector::new("127.0.0.1", self.port, tls).unwrap().connect().await.ok().map(Peer)
    }

    pub(crate) async fn connect(&self) -> Peer {
        self.connect_with(&self.tls()).await.expect("no greeting came")
    }

    pub(crate) async fn logged_in(&self) -> Peer {
        let mut peer = self.connect().await;
        assert_eq!(peer.ask(&login("ClientX", LOCAL_PASSWORD)).await.code(), 1000);
        peer
    }

    /// How many commands of this kind the registry has got.
    pub(crate) fn count(&self, verb: Verb) -> usize {
        self.sandbox.record().commands.iter().filter(|entry| entry.verb == verb).count()
    }

    pub(crate) async fn until(&self, reached: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !reached(self) {
            assert!(began.elapsed() < TIME_LIMIT, "it never happened: {}", self.read("log"));
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.kill();
    }
}

pub(crate) struct Peer(pub(crate) Connection);

impl Peer {
    pub(crate) fn queue(&mut self, xml: &str) {
        self.0.transport.queue(xml.as_bytes()).unwrap();
    }

    /// Writes a frame, and doesn't wait for its reply.
    pub(crate) async fn write(&mut self, xml: &str) {
        self.queue(xml);
        let transport = &mut self.0.transport;
        let polled = std::future::poll_fn(|cx| std::task::Poll::Ready(transport.poll_receive(cx)));
        assert!(polled.await.is_pending());
        assert_eq!(transport.unsent(), 0);
    }

    /// The next frame, or `None` if the connection has ended.
    pub(crate) async fn frame(&mut self) -> Option<Vec<u8>> {
        let frame = tokio::time::timeout(TIME_LIMIT, self.0.transport.receive());
        frame.await.expect("the proxy hangs").ok().flatten()
    }

    pub(crate) async fn reply(&mut self) -> Option<Reply> {
        self.frame().await.map(|frame| Reply::decode(&Decoder::new(), frame).unwrap())
    }

    pub(crate) async fn ask(&mut self, xml: &str) -> Reply {
        self.queue(xml);
        self.reply().await.expect("the connection ended")
    }

    /// Requires a last reply with this code and these words, and then the end of the connection.
    pub(crate) async fn ends_with(&mut self, code: u16, words: &str) {
        let reply = self.reply().await.expect("the connection ended without a reply");
        assert!(reply.code() == code && reply.message().contains(words), "{reply:?}");
        assert_eq!(self.frame().await, None);
    }
}

pub(crate) fn frame(content: &str) -> String {
    format!(r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">{content}</epp>"#)
}

/// A command, without a `clTRID` if `id` is empty.
pub(crate) fn command(action: &str, id: &str) -> String {
    let id = if id.is_empty() { String::new() } else { format!("<clTRID>{id}</clTRID>") };
    frame(&format!("<command>{action}{id}</command>"))
}

pub(crate) fn login(account: &str, password: &str) -> String {
    let options = "<options><version>1.0</version><lang>en</lang></options>";
    let services = "<svcs><objURI>urn:ietf:params:xml:ns:domain-1.0</objURI></svcs>";
    let login =
        format!("<login><clID>{account}</clID><pw>{password}</pw>{options}{services}</login>");
    command(&login, "LOGIN-1")
}

fn domain(verb: &str, content: &str, id: &str) -> String {
    let object = format!(r#"<{verb} xmlns="urn:ietf:params:xml:ns:domain-1.0">{content}</{verb}>"#);
    command(&format!("<{verb}>{object}</{verb}>"), id)
}

pub(crate) fn check(name: &str, id: &str) -> String {
    domain("check", &format!("<name>{name}</name>"), id)
}

pub(crate) const CODE: &str = "secret-code-1";

pub(crate) fn create(name: &str, id: &str) -> String {
    domain("create", &format!("<name>{name}</name><authInfo><pw>{CODE}</pw></authInfo>"), id)
}
