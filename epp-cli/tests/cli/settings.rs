//! Options, the environment and the configuration file.

use epp_sandbox::{Flavour, PASSWORD, Sandbox, Verb};

use crate::support::{Desk, count};

const CONFIG: &str = ".config/epp/config.toml";

fn last_login(sandbox: &Sandbox) -> String {
    sandbox.record().logins().last().unwrap().account.clone().unwrap()
}

#[test]
fn options_stand_anywhere() {
    let (mut desk, sandbox) = Desk::at(Flavour::Rfc);
    let (cert, key) =
        sandbox.client_pem().split_at(sandbox.client_pem().rfind("-----BEGIN").unwrap());
    desk.write("cert.pem", cert);
    desk.write("key.pem", key);
    desk.variables.clear();
    desk.set("EPP_PASSWORD", PASSWORD).expect(
        0,
        &[
            "--ca ca.pem domain --cert client.pem check --user ClientX a.example",
            "--user ClientY --key key.pem --cert cert.pem domain check a.example --ca ca.pem \
         --server-name localhost --source-address 127.0.0.1 --tls rustls --timeout 20",
        ],
    );
    assert_eq!(last_login(&sandbox), "ClientY");
}

#[test]
fn options_override_the_environment_which_overrides_the_account() {
    let (mut desk, sandbox) = Desk::at(Flavour::Rfc);
    let port = sandbox.address().port();
    desk.write(".config/epp/password", PASSWORD);
    desk.write(CONFIG, format!(
        "\u{FEFF}[accounts.test]\r\nhost = '127.0.0.1'\r\nport = {port}\r\nuser = 'ClientX'\r\ntimeout = 20\r\n\
         password-file = 'password'\r\nca = '../../ca.pem'\r\ncert = '~/client.pem'\r\n"
    ));
    (desk.variables, desk.options) = Default::default();
    desk.expect(2, &["balance"]);
    desk.expect(0, &["balance --account test"]);
    assert_eq!(last_login(&sandbox), "ClientX");
    desk.set("EPP_ACCOUNT", "test").set("EPP_USER", "ClientY").expect(0, &["balance"]);
    assert_eq!(last_login(&sandbox), "ClientY");
    desk.expect(0, &["balance --user ClientX"]);
    assert_eq!(last_login(&sandbox), "ClientX");
    desk.set("EPP_PASSWORD", "Wrong-pw1").expect(1, &["balance"]);
}

#[test]
fn wrong_settings_are_named() {
    let mut desk = Desk::new();
    desk.expect(2, &["domain check a.example", "balance --registry nz", "hello --account ch"]);
    desk.options = "--host 127.0.0.1 --port 1".to_owned();
    for config in [
        "[accounts.ch]\n\npassword = 'hunter2'",
        "[account.ch]",
        "[accounts.ch]\nport = 70000",
        "[accounts.ch]\ntimeout = '5'",
        "[accounts.ch]\nport\u{A0}= 700",
        "[accounts.fr]",
    ] {
        desk.write(CONFIG, config);
        desk.expect(2, &["hello --account ch"]);
    }
    desk.expect(
        2,
        &[
            "balance",
            "balance --user ClientX",
            "balance --user ClientX --password-file absent.txt",
            "hello --timeout 0",
            "hello --cert absent.pem",
            "hello --key key.pem",
            "hello --ca a.pem --pin b.pem",
            "hello --tls other",
            "hello --skip-rule none",
        ],
    );
    desk.set("EPP_PORT", "seven").expect(2, &["hello"]);
    desk.snapshot("wrong_settings");
    let run = Desk::new().run("hello --host 127.0.0.1 --password=hunter2");
    assert!(run.status == 2 && !run.err.contains("hunter2"), "{run:?}");
    assert!(Desk::new().run("hello --host 127.0.0.1 --registry none").err.contains("switch"));
}

#[test]
fn a_refused_handshake_names_the_option_that_helps() {
    let (mut desk, sandbox) = Desk::at(Flavour::Rfc);
    for (options, advice) in
        [("--pin client.pem", "--pin"), ("--server-name other.example", "--server-name")]
    {
        let run = desk.run(&format!("balance {options}"));
        assert!(run.status == 3 && run.err.contains(advice), "{run:?}");
    }
    assert_eq!(count(&sandbox, Verb::Login), 0);
}

#[test]
#[ignore = "needs openssl"]
fn an_encrypted_key_takes_a_passphrase() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Rfc);
    let export = "pkcs12 -export -in client.pem -out client.p12 -passout pass:sesame";
    let mut openssl = std::process::Command::new("openssl");
    assert!(openssl.args(export.split(' ')).current_dir(desk.path("")).status().unwrap().success());
    let missing = desk.run("hello --cert client.p12");
    assert!(missing.status == 2 && missing.err.contains("EPP_PASSPHRASE"), "{missing:?}");
    desk.write("passphrase", "sesame\n");
    desk.set("EPP_PASSPHRASE", "wrong").expect(2, &["hello --cert client.p12"]);
    desk.expect(0, &["hello --cert client.p12 --passphrase-file passphrase"]);
}
