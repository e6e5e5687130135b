//! A scripted server that shares no code with the client.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use epp_client::das::{Answer, Das, Error};
use tokio::net::UdpSocket;

pub(crate) const NOT_FOUND: &str = "<resultSet><answer/><nameNotFound/></resultSet>";
pub(crate) const TRANSPORT: &str = r#"xmlns="urn:ietf:params:xml:ns:iris-transport""#;

/// A packet that the server received.
#[derive(Clone)]
pub(crate) struct Asked {
    pub(crate) bytes: Vec<u8>,
    pub(crate) from: SocketAddr,
    pub(crate) at: Instant,
    /// How many came before it.
    pub(crate) number: usize,
}

impl Asked {
    pub(crate) fn is_deflated(&self) -> bool {
        self.bytes[0] & 0x10 != 0
    }

    pub(crate) fn xml(&self) -> String {
        let mut payload = self.bytes[6 + usize::from(self.bytes[5])..].to_vec();
        if self.is_deflated() {
            payload = miniz_oxide::inflate::decompress_to_vec(&payload).unwrap();
        }
        String::from_utf8(payload).unwrap()
    }

    pub(crate) fn values(&self, attribute: &str) -> Vec<String> {
        let value = |rest: &str| rest.split('"').next().unwrap().to_owned();
        self.xml().split(&format!(" {attribute}=\"")).skip(1).map(value).collect()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.values("entityName")
    }

    pub(crate) fn packet(&self, header: u8, payload: impl AsRef<[u8]>) -> Vec<u8> {
        [&[header], &self.bytes[1..3], payload.as_ref()].concat()
    }

    pub(crate) fn reply(&self, sets: &str) -> Vec<u8> {
        self.packet(0x20, response(sets))
    }

    pub(crate) fn other(&self, kind: &str) -> Vec<u8> {
        let description = r#"<description language="en">Sorry</description>"#;
        self.packet(0x23, format!(r#"<other {TRANSPORT} type="{kind}">{description}</other>"#))
    }

    /// Names that start with `free` are free, and the others active.
    pub(crate) fn sets(&self) -> Vec<String> {
        let set = |name: &String| match name.starts_with("free") {
            true => NOT_FOUND.to_owned(),
            false => domain(name, "<status><active/></status>"),
        };
        self.names().iter().map(set).collect()
    }

    pub(crate) fn truth(&self) -> Vec<u8> {
        self.reply(&self.sets().concat())
    }

    pub(crate) fn deflated_truth(&self) -> Vec<u8> {
        self.packet(0x38, deflate(&response(&self.sets().concat())))
    }
}

pub(crate) fn deflate(text: &str) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 6)
}

pub(crate) fn response(sets: &str) -> String {
    format!(r#"<response xmlns="urn:ietf:params:xml:ns:iris1">{sets}</response>"#)
}

pub(crate) fn domain(name: &str, rest: &str) -> String {
    format!(
        r#"<resultSet><answer><domain xmlns="urn:ietf:params:xml:ns:dchk1" authority="fr"
        registryType="dchk1" entityClass="domain-name" entityName="{name}">
        <domainName>{name}</domainName>{rest}</domain></answer></resultSet>"#
    )
}

pub(crate) struct Server {
    pub(crate) socket: Arc<UdpSocket>,
    log: Arc<Mutex<Vec<Asked>>>,
}

impl Server {
    /// Sends back whatever packets the script gives for each one received.
    pub(crate) async fn start(script: impl Fn(&Asked) -> Vec<Vec<u8>> + Send + 'static) -> Self {
        let socket = Arc::new(UdpSocket::bind("127.0.0.1:0").await.unwrap());
        let server = Self { socket: socket.clone(), log: Arc::default() };
        let log = server.log.clone();
        tokio::spawn(async move {
            let mut buffer = vec![0; 65536];
            for number in 0.. {
                let (length, from) = socket.recv_from(&mut buffer).await.unwrap();
                let asked =
                    Asked { bytes: buffer[..length].into(), from, at: Instant::now(), number };
                log.lock().unwrap().push(asked.clone());
                for packet in script(&asked) {
                    socket.send_to(&packet, from).await.unwrap();
                }
            }
        });
        server
    }

    pub(crate) async fn truthful() -> Self {
        Self::start(|asked| vec![asked.deflated_truth()]).await
    }

    pub(crate) async fn silent() -> Self {
        Self::start(|_| vec![]).await
    }

    pub(crate) fn address(&self) -> SocketAddr {
        self.socket.local_addr().unwrap()
    }

    /// A client that never repeats itself, so that packets can be counted on a busy machine.
    pub(crate) fn client(&self) -> Das {
        Das::at("127.0.0.1", self.address().port()).first_retry(Duration::from_secs(20))
    }

    pub(crate) fn hasty_client(&self) -> Das {
        self.client().first_retry(Duration::from_millis(30))
    }

    pub(crate) fn log(&self) -> Vec<Asked> {
        self.log.lock().unwrap().clone()
    }

    pub(crate) fn name_counts(&self) -> Vec<usize> {
        self.log().iter().map(|asked| asked.names().len()).collect()
    }

    /// Waits until so many packets have come.
    pub(crate) async fn received(&self, count: usize) -> Vec<Asked> {
        let start = Instant::now();
        while self.log().len() < count {
            assert!(start.elapsed().as_secs() < 10, "only {} packets came", self.log().len());
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
        self.log()
    }
}

/// The status or the error, as a user would see it.
pub(crate) fn shown(result: &Result<Answer, Error>) -> String {
    result.as_ref().map_or_else(Error::to_string, |answer| answer.status.to_string())
}

#[track_caller]
pub(crate) fn assert_fails(result: &Result<Answer, Error>, no_answer: bool, words: &str) {
    let error = result.as_ref().unwrap_err();
    assert!(error.to_string().contains(words), "`{words}` is not in: {error}");
    assert_eq!(error.is_no_answer(), no_answer, "{error}");
}

/// Every third one is free.
pub(crate) fn names(count: usize) -> Vec<String> {
    (0..count).map(|n| format!("{}-{n}.fr", if n % 3 == 0 { "free" } else { "taken" })).collect()
}

pub(crate) async fn assert_truth(das: &Das, names: &[String]) {
    let results = das.check_all(names).await;
    assert_eq!(results.len(), names.len());
    for (name, result) in names.iter().zip(results) {
        assert_eq!(shown(&result), if name.starts_with("free") { "free" } else { "active" });
        assert_eq!(&result.unwrap().name, name);
    }
}
