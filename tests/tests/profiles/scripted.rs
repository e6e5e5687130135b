//! A server in memory that gives the replies that a test lists, so the clock can be paused.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use epp_client::framing::{self, FrameReader};
use epp_client::poll::Event;
use epp_client::transport::StreamConnector;
use epp_client::{Builder, Client, Profile};
use epp_tests::Example;
use tokio::io::DuplexStream;
use tokio::time::Instant;

#[derive(Clone, Default)]
pub(crate) struct Script(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// Each is for the first frame that holds its text. Any other frame gets a bare 1000.
    replies: VecDeque<(&'static str, String)>,
    received: Vec<(Instant, String)>,
}

/// A response with this code, and `inside` after its result.
pub(crate) fn response(code: u16, inside: &str) -> String {
    format!(
        "<epp xmlns='urn:ietf:params:xml:ns:epp-1.0'><response><result code='{code}'><msg>-</msg>\
         </result>{inside}<trID><svTRID>SV-1</svTRID></trID></response></epp>"
    )
}

impl Script {
    /// The reply loses its `clTRID`, which belongs to another command.
    pub(crate) fn reply(&self, to: &'static str, mut xml: String) {
        if let (Some(start), Some(end)) = (xml.rfind("<clTRID>"), xml.rfind("</clTRID>")) {
            xml.replace_range(start..end + "</clTRID>".len(), "");
        }
        self.0.lock().unwrap().replies.push_back((to, xml));
    }

    /// The frames that held `text`, with their times.
    pub(crate) fn received(&self, text: &str) -> Vec<(Instant, String)> {
        let state = self.0.lock().unwrap();
        state.received.iter().filter(|(_, frame)| frame.contains(text)).cloned().collect()
    }

    pub(crate) fn builder(&self, profile: Profile, greeting: String) -> Builder {
        let script = self.clone();
        let connector = StreamConnector::new(move || {
            let (ours, theirs) = tokio::io::duplex(1 << 16);
            tokio::spawn(script.clone().serve(ours, greeting.clone()));
            async { Ok(theirs) }
        });
        Client::builder(profile).credentials("ClientX", "Sandbox-pw1").connector(connector)
    }

    /// A client with one session, greeted with the RFCs' objects.
    pub(crate) async fn connect(&self, profile: Profile) -> Client {
        let builder = self.builder(profile, Example::find("afnic/004").xml());
        builder.sessions(1).connect().await.unwrap()
    }

    async fn serve(self, stream: DuplexStream, greeting: String) {
        let mut stream = tokio::io::BufReader::new(stream);
        let (mut reader, mut outgoing) = (FrameReader::new(1 << 20), greeting.clone());
        while framing::write(&mut stream, outgoing.as_bytes()).await.is_ok()
            && let Ok(Some(frame)) = reader.read(&mut stream).await
        {
            let frame = String::from_utf8(frame).unwrap();
            let mut state = self.0.lock().unwrap();
            let listed = state.replies.iter().position(|(to, _)| frame.contains(to));
            outgoing = match listed.and_then(|position| state.replies.remove(position)) {
                Some((_, reply)) => reply,
                None if frame.contains("<hello") => greeting.clone(),
                None => response(1000, ""),
            };
            state.received.push((Instant::now(), frame));
        }
    }
}

/// What the profile makes of a poll message.
pub(crate) async fn event_of(profile: Profile, xml: String) -> Option<Event> {
    let script = Script::default();
    script.reply("<poll", xml);
    script.connect(profile).await.poll().await.unwrap().unwrap().event().cloned()
}
