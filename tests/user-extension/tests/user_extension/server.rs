//! A registry on loopback TLS that knows mailboxes and locks, through the same generated types.

use epp_client::framing::{self, DEFAULT_MAX_FRAME_LEN, FrameReader};
use epp_client::{Builder, Client, Profile, Trust, registry};
use epp_types::epp::{self, Action, Epp};
use epp_types::xml::{AnyElement, Decoder, Encoder};
use epp_types::{Request, domain};
use epp_user_extension::own::{self, quote};
use epp_user_extension::{lock, mailbox};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::{ServerConfig, crypto::ring, pki_types::PrivateKeyDer};

const GREETING: &str = r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><greeting>
  <svID>Mailboxes</svID><svDate>2030-01-01T00:00:00Z</svDate>
  <svcMenu><version>1.0</version><lang>en</lang>
    <objURI>urn:ietf:params:xml:ns:domain-1.0</objURI><objURI>urn:example:mailbox-1.0</objURI>
    <svcExtension><extURI>urn:example:lock-1.0</extURI></svcExtension>
  </svcMenu></greeting></epp>"#;

pub(crate) async fn start() -> Builder {
    let mut registry = Registry::default();
    let answer = move |request: &Request| Encoder::new().encode(&registry.answer(request)).unwrap();
    serve(registry::rfc(), answer).await
}

/// A registry where every command succeeds. `answer` gives the XML that follows the result.
pub(crate) async fn scripted(
    profile: Profile,
    mut answer: impl FnMut(&Request) -> String + Send + 'static,
) -> Builder {
    let reply = move |request: &Request| {
        let id = request.epp().as_command().and_then(|it| it.cl_trid.as_deref()).unwrap();
        format!(
            "<epp xmlns='urn:ietf:params:xml:ns:epp-1.0'><response>
            <result code='1000'><msg>Done</msg></result>{}
            <trID><clTRID>{id}</clTRID><svTRID>SV-1</svTRID></trID></response></epp>",
            answer(request)
        )
    };
    serve(profile, reply).await
}

/// Serves one session, and gives the settings that reach it.
#[allow(deprecated, reason = "the provider that the client uses")]
async fn serve(
    profile: Profile,
    mut answer: impl FnMut(&Request) -> String + Send + 'static,
) -> Builder {
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::Pkcs8(own.signing_key.serialize_der().into());
    let config = ServerConfig::builder_with_provider(ring::default_provider().into())
        .with_safe_default_protocol_versions()
        .and_then(|config| {
            config.with_no_client_auth().with_single_cert(vec![own.cert.der().clone()], key)
        });
    let acceptor = TlsAcceptor::from(std::sync::Arc::new(config.unwrap()));
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        let mut stream = acceptor.accept(listener.accept().await.unwrap().0).await.unwrap();
        framing::write(&mut stream, GREETING.as_bytes()).await.unwrap();
        let mut reader = FrameReader::new(DEFAULT_MAX_FRAME_LEN);
        let decoder = Decoder::new()
            .with_namespace(&own::domain::NAMESPACE)
            .with_namespace(&quote::NAMESPACE);
        while let Ok(Some(frame)) = reader.read(&mut stream).await {
            let command = decoder.decode::<Epp>(frame).unwrap().value;
            let response = answer(&command.try_into().unwrap());
            framing::write(&mut stream, response.as_bytes()).await.unwrap();
        }
    });
    Client::builder(profile)
        .host("127.0.0.1")
        .port(port)
        .trust(Trust::pinned(own.cert.pem()).unwrap())
        .credentials("ClientX", "Sandbox-pw1")
}

#[derive(Default)]
struct Registry {
    mailbox: Option<mailbox::Create>,
    lock: Option<lock::Update>,
}

impl Registry {
    fn answer(&mut self, request: &Request) -> Epp {
        let (mut code, mut queue) = (epp::ResultCode::SUCCESS, None);
        let (mut data, mut extension) = (None, None);
        match request.action().unwrap() {
            Action::Login(login) => {
                let extensions = &login.svcs.svc_extension.as_ref().unwrap().ext_uri;
                assert!(login.svcs.obj_uri.iter().any(|uri| uri == mailbox::NAMESPACE.uri()));
                assert_eq!(extensions, &[lock::NAMESPACE.uri()]);
            }
            Action::Logout => code = epp::ResultCode::ENDING_SESSION,
            Action::Create(object) => {
                self.mailbox = object.payload.get().cloned();
                data = Some(mailbox::CreData::new(self.address()).into());
            }
            Action::Update(_) => self.lock = request.extension().cloned(),
            Action::Info(object) if object.payload.is::<mailbox::Usage>() => {
                data = Some(mailbox::UsageData::new(self.address(), 12).into());
            }
            Action::Info(object) => {
                let name = &object.payload.get::<domain::Info>().unwrap().name.value;
                let status = domain::Status::new("ok".into());
                data =
                    Some(domain::InfData::new(name, "D1-EX", "ClientX").with_status(status).into());
                extension =
                    self.lock.as_ref().map(|lock| lock::InfData::new(&lock.approver).into());
            }
            Action::Poll(_) => {
                (code, queue) = (epp::ResultCode::ACK_TO_DEQUEUE, Some(epp::MsgQ::new(1, "m1")));
                data = Some(mailbox::FullData::new(self.address(), 500).into());
            }
            other => panic!("unexpected {other:?}"),
        }
        let mut ids = epp::TrId::new("SV-1");
        ids.cl_trid.clone_from(&request.epp().as_command().unwrap().cl_trid);
        let mut response = epp::Response::new([epp::CommandResult::new(code, "Done")], ids);
        let wrap = |element: AnyElement| epp::Elements::new([element]);
        (response.msg_q, response.res_data, response.extension) =
            (queue, data.map(wrap), extension.map(wrap));
        Epp::Response(response)
    }

    fn address(&self) -> &str {
        &self.mailbox.as_ref().unwrap().address
    }
}
