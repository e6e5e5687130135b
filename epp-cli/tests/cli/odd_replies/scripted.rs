//! A server that gives ready-made replies.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::support::{Desk, frame};

/// In a reply, this stands for the command's `clTRID`.
pub(crate) const ECHO: &str = "<clTRID>ECHO</clTRID>";

pub(crate) fn reply(code: u16, rest: &str) -> String {
    frame(&format!(r#"<response><result code="{code}"><msg>Text</msg></result>{rest}</response>"#))
}

pub(crate) fn message(text: &str) -> String {
    reply(1301, &format!(r#"<msgQ count="1" id="7"><msg>{text}</msg></msgQ>"#))
}

/// A desk at a server that takes the login, gives these replies and hangs up, and the commands
/// that it has got.
pub(crate) fn serve(replies: &[&[u8]]) -> (Desk, Arc<Mutex<String>>) {
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::try_from(own.signing_key.serialize_der()).unwrap();
    #[allow(deprecated, reason = "the provider that the client uses")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![own.cert.der().clone()], key).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let mut frames = vec![frame("<greeting/>").into_bytes(), reply(1000, "").into_bytes()];
    frames.extend(replies.iter().map(|reply| reply.to_vec()));
    let seen = Arc::new(Mutex::new(String::new()));
    let commands = seen.clone();
    std::thread::spawn(move || -> std::io::Result<()> {
        let tls = ServerConnection::new(config.into()).unwrap();
        let mut stream = StreamOwned::new(tls, listener.accept()?.0);
        let mut id = String::new();
        for frame in frames {
            let frame = String::from_utf8(frame)
                .map_or_else(|bytes| bytes.into_bytes(), |text| text.replace(ECHO, &id).into());
            let mut header = (frame.len() as u32 + 4).to_be_bytes();
            stream.write_all(&[&header[..], &frame].concat())?;
            stream.read_exact(&mut header)?;
            let mut command = vec![0; u32::from_be_bytes(header) as usize - 4];
            stream.read_exact(&mut command)?;
            let command = String::from_utf8_lossy(&command);
            let place = command.find("<clTRID>").zip(command.find("</command>"));
            id = place.map_or("", |(start, end)| &command[start..end]).to_owned();
            commands.lock().unwrap().push_str(&command);
        }
        Ok(())
    });
    let mut desk = Desk::new();
    desk.write("server.pem", own.cert.pem());
    desk.options = format!("--host 127.0.0.1 --port {port} --pin server.pem --user ClientX");
    desk.set("EPP_PASSWORD", "Any-password");
    (desk, seen)
}
