//! The options that may help with one of the library's errors, whose messages name its own settings.

use epp_client::transport::{self, TlsFailure};
use epp_client::{Cause, Error};

/// The lines to print under the error.
pub(crate) fn on(error: &Error) -> Vec<String> {
    let options = options_for(error).map(|options| format!("see {options}"));
    let way_round = match error {
        Error::Rule { name, .. } => {
            Some(format!("if the registry has changed this rule, give --skip-rule {name}"))
        }
        _ => None,
    };
    options.into_iter().chain(way_round).collect()
}

fn options_for(error: &Error) -> Option<&'static str> {
    match error {
        Error::Setting(setting) => for_setting(setting.name),
        Error::Rule { name, .. } => for_rule(name),
        Error::NotSent(cause) | Error::NoAnswer(cause) | Error::OutcomeUnknown { cause, .. } => {
            match cause {
                Cause::Transport(error) => for_transport(error),
                Cause::NoSession(error) => options_for(error),
                Cause::ReplyTimeout(_) => Some("--timeout"),
                _ => None,
            }
        }
        _ => None,
    }
}

fn for_setting(name: &str) -> Option<&'static str> {
    Some(match name {
        "registry" => "`epp profile list`",
        "without_rule" => "--skip-rule",
        "host" => "--host",
        "port" => "--port",
        "identity" => "--cert and --key",
        "trust" => "--ca and --pin",
        "backend" => "--tls",
        "server_name" => "--server-name",
        "source_address" => "--source-address",
        _ => return None,
    })
}

fn for_rule(name: &str) -> Option<&'static str> {
    Some(match name {
        "host-objects" => {
            "`epp host create`, which takes the addresses, and give the name alone here"
        }
        "info-code" => "--code, and for a contact --roid",
        "whole-postal-data" => "--name, --street, --postcode, --city and --country",
        "transfer-needs-code" => "--code",
        "contact-kind" => "--first-name or --legal-status",
        "contact-disclose" => "--restricted",
        _ => return None,
    })
}

fn for_transport(error: &transport::Error) -> Option<&'static str> {
    use transport::Error::{Connect, HttpStatus, NoGreeting, TimedOut, Tls};
    Some(match error {
        Connect { .. } => "--host, --port and --source-address",
        TimedOut { .. } => "--timeout",
        NoGreeting | HttpStatus { status: 401 | 403, .. } => "--cert and --source-address",
        Tls { cause, .. } => match cause {
            TlsFailure::UntrustedServer => "--ca or --pin",
            TlsFailure::WrongServerName => "--host and --server-name",
            TlsFailure::ServerCertificateExpired
            | TlsFailure::UnverifiableServer
            | TlsFailure::PinMismatch => "--pin",
            TlsFailure::ClientCertificateRequired | TlsFailure::ClientCertificateRefused => {
                "--cert"
            }
            TlsFailure::NoCommonCipher => "--tls native",
            TlsFailure::NotTls => "--host and --port",
            TlsFailure::Closed => "--source-address, --cert and --tls",
            _ => "--cert, --ca and --tls",
        },
        _ => return None,
    })
}
