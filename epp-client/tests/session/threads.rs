//! What may cross threads. Losing any of these would break callers, and fails to compile here.

use epp_client::{Builder, Client, Error, Profile, RawFrame, domain, framing, poll, transport};

fn error<T: std::error::Error + Send + Sync + 'static>() {}
fn shared<T: Send + Sync + 'static>() {}
fn sent(_: impl Send) {}

const _: fn(Builder, Client, RawFrame) = |builder, client, raw| {
    error::<Error>();
    error::<epp_client::Cause>();
    error::<framing::FrameError>();
    error::<transport::Error>();
    error::<transport::LoadError>();
    error::<epp_sandbox::Error>();
    shared::<(Builder, Client, Profile, RawFrame, poll::Message, epp_sandbox::Sandbox)>();

    sent(builder.greeting());
    sent(builder.connect());
    sent(client.send(domain::Info::new("a.example")));
    sent(client.send_raw(raw));
    sent((client.hello(), client.change_password("new"), client.shutdown()));
    sent((client.poll(), client.ack("1"), client.messages().next()));
    sent(epp_sandbox::Sandbox::start());

    #[cfg(feature = "das")]
    {
        error::<epp_client::das::Error>();
        let das = epp_client::das::Das::at("127.0.0.1", 1);
        sent((das.check("a.fr"), das.check_all(["a.fr"])));
    }
    #[cfg(feature = "nask")]
    sent(epp_client::registry::nask::funds(&client, "domain").next());
};
