//! SIDN, Punktum, EURid, Nominet, FRED and .ee, as their pages show them.

mod ee;
mod eurid;
mod fred;
mod nominet;
mod punktum;
mod sidn;

use epp_client::poll::Event;
use epp_client::{Client, Profile};

use crate::scripted::{Script, event_of, response};

const DOMAIN: &str = "urn:ietf:params:xml:ns:domain-1.0";

fn greeting(objects: &[&str], extensions: &[&str]) -> String {
    let list = |tag: &str, uris: &[&str]| {
        String::from_iter(uris.iter().map(|uri| format!("<{tag}>{uri}</{tag}>")))
    };
    let (objects, extensions) = (list("objURI", objects), list("extURI", extensions));
    format!(
        "<epp xmlns='urn:ietf:params:xml:ns:epp-1.0'><greeting><svID>Example</svID><svcMenu>\
         <version>1.0</version><lang>en</lang>{objects}<svcExtension>{extensions}</svcExtension>\
         </svcMenu></greeting></epp>"
    )
}

async fn connect(profile: Profile, greeting: String) -> (Script, Client) {
    let script = Script::default();
    let client = script.builder(profile, greeting).sessions(1).connect().await.unwrap();
    (script, client)
}

/// The one frame that held `text`.
#[track_caller]
fn sent(script: &Script, text: &str) -> String {
    let mut frames = script.received(text);
    assert_eq!(frames.len(), 1, "{text}");
    frames.remove(0).1
}

fn data(element: &str) -> String {
    response(1000, &format!("<resData>{element}</resData>"))
}

/// The event of a poll message with these words and this payload.
async fn event(profile: Profile, words: &str, element: &str) -> Option<Event> {
    let queue = format!("<msgQ count='1' id='1'><msg>{words}</msg></msgQ>");
    event_of(profile, response(1301, &format!("{queue}<resData>{element}</resData>"))).await
}
