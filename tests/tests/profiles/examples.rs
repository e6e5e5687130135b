//! The manuals' examples as requests and replies.

use epp_client::epp::Action;
use epp_client::xml::Decoder;
use epp_client::{Frame, Profile, Reply, Request};
use epp_tests::Example;

use crate::cases::{rule_of, send_dry};

pub(crate) fn parse(xml: &str) -> Request {
    let frame = Frame::decode(xml).unwrap_or_else(|error| panic!("{error}\n{xml}")).value;
    frame.epp().unwrap().clone().try_into().unwrap()
}

pub(crate) fn reply<R>(example: &str) -> Reply<R> {
    Reply::decode(&Decoder::new(), Example::find(example).xml()).unwrap()
}

/// An example with the first `old` replaced.
#[track_caller]
pub(crate) fn edited(example: &str, old: &str, new: &str) -> String {
    let xml = Example::find(example).xml();
    assert!(xml.contains(old), "{example} has no {old}");
    xml.replacen(old, new, 1)
}

/// How many of a manual's commands pass a profile, and what refuses the others. The client writes
/// its own login and logout.
pub(crate) fn manual_commands(folder: &str, profile: Profile) -> (usize, Vec<String>) {
    let (mut passed, mut refused) = (0, Vec::new());
    for example in Example::all() {
        let is_command = ["command", "protocol-extension"].contains(&&*example.kind);
        if !example.name.starts_with(&format!("{folder}/")) || !is_command {
            continue;
        }
        let request = parse(&example.xml());
        if matches!(request.action(), Some(Action::Login(_) | Action::Logout)) {
            continue;
        }
        match send_dry(&profile, request) {
            Ok(_) => passed += 1,
            Err(error) => {
                refused.push(format!("{} {}", &example.name[..folder.len() + 4], rule_of(&error)))
            }
        }
    }
    (passed, refused)
}
