//! Runs the binary in a folder and an environment of its own.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use epp_client::domain;
use epp_sandbox::{Flavour, PASSWORD, Sandbox, Verb};
use tempfile::TempDir;

pub(crate) const CODE: &str = "Secret-Code-123";
pub(crate) const DIGEST: &str = "49FD46E6C4B45C5549FD46E6C4B45C5549FD46E6C4B45C5549FD46E6C4B45C55";

/// A home folder, which is also the working folder.
pub(crate) struct Desk {
    home: TempDir,
    /// What was run and printed.
    transcript: String,
    pub(crate) variables: Vec<(&'static str, String)>,
    /// Added to each command line.
    pub(crate) options: String,
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        Self { home, transcript: String::new(), variables: Vec::new(), options: String::new() }
    }

    /// With a sandbox, and the options and password to log in to it as ClientX.
    pub(crate) fn at(flavour: Flavour) -> (Self, Sandbox) {
        let builder = Sandbox::builder().flavour(flavour).keep_frames(true);
        let sandbox = builder.start_blocking().unwrap();
        let mut desk = Self::for_sandbox(&sandbox);
        if flavour != Flavour::Rfc {
            write!(desk.options, " --registry {flavour}").unwrap();
        }
        (desk, sandbox)
    }

    /// With the options and password to log in to this sandbox as ClientX.
    pub(crate) fn for_sandbox(sandbox: &Sandbox) -> Self {
        let mut desk = Self::new();
        desk.write("ca.pem", sandbox.ca_pem());
        desk.write("client.pem", sandbox.client_pem());
        desk.options = format!("--host 127.0.0.1 --port {}", sandbox.address().port());
        desk.set("EPP_CA", "ca.pem").set("EPP_CERT", "client.pem");
        desk.set("EPP_USER", "ClientX").set("EPP_PASSWORD", PASSWORD);
        desk
    }

    /// A plain sandbox in which ClientX has `taken.example`.
    pub(crate) fn with_domain() -> (Self, Sandbox) {
        let (desk, sandbox) = Self::at(Flavour::Rfc);
        sandbox.execute("ClientX", domain::Create::new("taken.example", CODE)).unwrap();
        (desk, sandbox)
    }

    pub(crate) fn set(&mut self, name: &'static str, value: &str) -> &mut Self {
        self.variables.push((name, value.to_owned()));
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_epp"));
        command.args(shlex::split(&format!("{line} {}", self.options)).unwrap());
        command.env_clear().envs(std::env::vars().filter(|(name, _)| name == "SYSTEMROOT"));
        command.env("HOME", self.path("")).env("XDG_CONFIG_HOME", self.path(".config"));
        command.envs(self.variables.clone()).current_dir(self.path(""));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&mut self, line: &str) -> Run {
        self.feed(line, "")
    }

    pub(crate) fn feed(&mut self, line: &str, input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        // A command that fails early doesn't read it.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let run = Run::from(child.wait_with_output().unwrap());
        let errors: String = run.err.lines().map(|line| format!("! {line}\n")).collect();
        writeln!(self.transcript, "$ epp {line}\n{}{errors}exit {}\n", run.out, run.status)
            .unwrap();
        run
    }

    /// Runs each line, and requires this status of each.
    #[track_caller]
    pub(crate) fn expect(&mut self, status: i32, lines: &[&str]) {
        for line in lines {
            let run = self.run(line);
            assert_eq!(run.status, status, "{line}: {run:?}");
        }
    }

    /// Compares all that was run with a snapshot, without what differs between runs.
    #[track_caller]
    pub(crate) fn snapshot(&self, name: &str) {
        let mut text = self.transcript.replace(&*self.home.path().to_string_lossy(), "HOME");
        for (pattern, stand_in) in [
            (r"\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d)?)?", "DATE"),
            (r"\b[0-9a-f]{16}-\d+", "CLTRID"),
            (r"127\.0\.0\.1:\d+", "ADDRESS"),
            (r" \(os error \d+\)", ""),
        ] {
            text = regex::Regex::new(pattern).unwrap().replace_all(&text, stand_in).into();
        }
        insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, text);
        });
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { status: output.status.code().expect("an exit, and no death by signal"), out, err }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn json_lines(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// How many commands of this kind the sandbox has got.
pub(crate) fn count(sandbox: &Sandbox, verb: Verb) -> usize {
    sandbox.record().commands.iter().filter(|entry| entry.verb == verb).count()
}

pub(crate) fn frame(content: &str) -> String {
    format!(r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">{content}</epp>"#)
}

/// A domain command, such as `check`, with this content.
pub(crate) fn domain_frame(verb: &str, content: &str) -> String {
    let object = format!(r#"<{verb} xmlns="urn:ietf:params:xml:ns:domain-1.0">{content}</{verb}>"#);
    frame(&format!("<command><{verb}>{object}</{verb}><clTRID>MINE-1</clTRID></command>"))
}

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
