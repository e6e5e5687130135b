//! Who gets in, and the certificates.

use std::fs;
use std::time::{Duration, Instant};

use epp_client::Identity;
use epp_client::transport::TlsOptions;
use epp_sandbox::{PASSWORD, Sandbox, Verb};

use crate::support::*;

/// The status and the message of a proxy that doesn't start.
fn refusal(command: &mut std::process::Command) -> (i32, String) {
    let output = command.output().unwrap();
    assert_eq!(output.stdout, b"");
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[tokio::test]
async fn a_client_needs_the_certificate_and_the_password() {
    let proxy = Proxy::with("");
    let anonymous = || TlsOptions::new().trust(proxy.trust());
    assert!(proxy.connect_with(&anonymous()).await.is_none());
    for other in ["registrar.pem", "certs/server.pem"] {
        let identity = Identity::from_pem_file(proxy.path(other)).unwrap();
        assert!(proxy.connect_with(&anonymous().identity(identity)).await.is_none(), "{other}");
    }

    let mut peer = proxy.connect().await;
    assert_eq!(peer.ask(&check("a.example", "ID-1")).await.code(), 2002);
    let began = Instant::now();
    assert_eq!(peer.ask(&login("ClientX", PASSWORD)).await.code(), 2200);
    assert_eq!(peer.ask(&login("ClientY", LOCAL_PASSWORD)).await.code(), 2200);
    assert_eq!(peer.ask(&check("a.example", "ID-2")).await.code(), 2002);
    peer.queue(&login("ClientX", &LOCAL_PASSWORD[..9]));
    peer.queue(&login("ClientX", LOCAL_PASSWORD));
    peer.ends_with(2501, "the proxy's password").await;
    assert!(began.elapsed() >= Duration::from_secs(3));
    assert_eq!(proxy.sandbox.record().commands.len(), 1);
    assert!(!proxy.read("log").contains(PASSWORD) && !proxy.read("log").contains("Local-pw"));
}

#[tokio::test]
async fn a_password_may_stand_in_the_extension_and_none_can_be_changed() {
    let proxy = Proxy::with("");
    let extended = |content: &str| {
        let uri = "urn:ietf:params:xml:ns:epp:loginSec-1.0";
        let extension = format!(
            r#"</login><extension><loginSec xmlns="{uri}">{content}</loginSec></extension>"#
        );
        login("ClientX", "[LOGIN-SECURITY]").replace("</login>", &extension)
    };
    let (old, new) = (format!("<pw>{LOCAL_PASSWORD}</pw>"), "<newPW>Another-pw1</newPW>");
    let mut peer = proxy.connect().await;
    let plain = login("ClientX", LOCAL_PASSWORD).replace("</pw>", &format!("</pw>{new}"));
    for change in [plain, extended(&format!("{old}{new}"))] {
        assert_eq!(peer.ask(&change).await.code(), 2102);
        assert_eq!(peer.ask(&check("a.example", "ID-1")).await.code(), 2002);
    }
    assert_eq!(peer.ask(&extended(&old)).await.code(), 1000);
    assert_eq!(proxy.count(Verb::Login), 1);
}

#[test]
fn what_keeps_it_from_starting_is_named() {
    let proxy = Proxy::before(Sandbox::builder());
    for unset in ["", " "] {
        let (status, message) = refusal(proxy.command("").env("EPP_PROXY_PASSWORD", unset));
        assert!(status == 2 && message.contains("set EPP_PROXY_PASSWORD"), "{message}");
    }
    for (options, words) in [
        ("--name proxy.example:700", "without a port"),
        ("--registry switch --sessions 4", "`switch` allows 3"),
        ("--max-clients 0", "--max-clients"),
        ("--audit absent/audit", "can't write to absent/audit"),
        ("--proxy-password-file absent", "absent"),
    ] {
        let (status, message) = refusal(&mut proxy.command(options));
        assert!(status == 2 && message.contains(words), "{options}: {message}");
    }
    assert!(!proxy.path("certs").exists() && proxy.sandbox.record().connections == 0);

    let (status, message) = refusal(proxy.command("").env("EPP_PASSWORD", "Wrong-pw1"));
    assert!(status == 1 && message.contains("2200"), "{message}");
}

#[tokio::test]
async fn certificates_are_private_and_kept_and_take_further_names() {
    let mut proxy = Proxy::with("");
    let names = ["ca.pem", "ca-key.pem", "client.pem", "server.pem"];
    let files = |proxy: &Proxy| names.map(|name| proxy.read(&format!("certs/{name}")));
    #[cfg(unix)]
    for name in &names[1..] {
        let metadata = proxy.path("certs").join(name).metadata().unwrap();
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&metadata) & 0o777, 0o600, "{name}");
    }
    let (first, tls) = (files(&proxy), proxy.tls());
    let named = tls.clone().server_name("proxy.example");
    proxy.start("");
    assert_eq!(files(&proxy), first);
    assert!(proxy.connect_with(&named).await.is_none());

    proxy.start("--name Proxy.Example --name 192.0.2.7");
    let second = files(&proxy);
    assert_eq!(second[..3], first[..3]);
    proxy.start("--name proxy.example");
    assert_eq!(files(&proxy), second);
    for tls in [tls.clone().server_name("192.0.2.7"), tls, named] {
        assert!(proxy.connect_with(&tls).await.is_some());
    }
}

#[test]
fn certificates_that_dont_belong_together_are_left_alone() {
    let mut proxy = Proxy::before(Sandbox::builder());
    fs::create_dir(proxy.path("certs")).unwrap();
    fs::copy(proxy.path("registrar.pem"), proxy.path("certs/client.pem")).unwrap();
    let (status, message) = refusal(&mut proxy.command(""));
    assert!(status == 2 && message.contains("a folder of its own"), "{message}");
    assert_eq!(fs::read_dir(proxy.path("certs")).unwrap().count(), 1);

    fs::remove_file(proxy.path("certs/client.pem")).unwrap();
    proxy.start("");
    let (foreign_ca, foreign_client) = (proxy.read("registry-ca.pem"), proxy.read("registrar.pem"));
    for (name, content) in
        [("client.pem", &*foreign_client), ("ca.pem", &foreign_ca), ("ca.pem", "")]
    {
        let file = format!("certs/{name}");
        let good = proxy.read(&file);
        fs::write(proxy.path(&file), content).unwrap();
        let (status, message) = refusal(&mut proxy.command(""));
        assert!(status == 2 && message.contains(&format!("{name} can't be used")), "{message}");
        assert_eq!(proxy.read(&file), content);
        fs::write(proxy.path(&file), good).unwrap();
    }
}
