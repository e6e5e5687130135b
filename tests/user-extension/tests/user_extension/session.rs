//! The generated types as commands, extensions, responses and poll payloads.

use std::error::Error;
use std::sync::{Arc, Mutex};

use epp_client::{Builder, Client, domain};
use epp_types::xml::Decoder;
use epp_user_extension::{lock, mailbox};

use crate::server;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

async fn connect(builder: Builder) -> Outcome<Client> {
    let builder = builder.namespace(&lock::NAMESPACE).namespace(&mailbox::NAMESPACE);
    Ok(builder.connect().await?)
}

#[tokio::test]
async fn an_extension_goes_with_a_core_command_and_its_answer() -> Outcome {
    let client = connect(server::start().await).await?;

    let lock = lock::Update::new(["ADMIN-1"]).with_passphrase("open sesame");
    client.send(domain::Update::new("example.ch").with_extension(lock)).await?;

    let reply = client.send(domain::Info::new("example.ch")).await?;
    assert_eq!(reply.find::<lock::InfData>()?.approver, ["ADMIN-1"]);
    assert_eq!(reply.untyped(), []);
    Ok(())
}

#[tokio::test]
async fn an_object_has_commands_answers_and_poll_messages() -> Outcome {
    let client = connect(server::start().await).await?;

    let create = mailbox::Create::new("me@example.ch", mailbox::Plan::ExtraLarge, "4711")
        .with_period(domain::Period::years(1));
    assert_eq!(client.send(create).await?.data()?.address, "me@example.ch");

    let usage = client.send(mailbox::Usage::new("me@example.ch")).await?;
    assert_eq!(usage.data()?.megabytes, 12);

    let message = client.poll().await?.ok_or("the queue is empty")?;
    assert_eq!(message.reply().find::<mailbox::FullData>()?.megabytes, 500);
    Ok(())
}

#[tokio::test]
async fn secrets_and_broken_rules_stay_off_the_record() -> Outcome {
    let frames = Arc::new(Mutex::new(String::new()));
    let log = Arc::clone(&frames);
    let builder = server::start().await;
    let client =
        connect(builder.audit(move |record| *log.lock().unwrap() += &format!("{record:?}")))
            .await?;

    let lock = |approver| lock::Update::new([approver]).with_passphrase("open sesame");
    let update = |approver| domain::Update::new("example.ch").with_extension(lock(approver));
    let refusal = client.send(update("Z9")).await.unwrap_err().to_string();
    assert!(refusal.contains("lock:approver") && refusal.contains("3 to 16"), "{refusal}");
    client.send(update("ADMIN-1")).await?;
    client.send(mailbox::Create::new("me@example.ch", mailbox::Plan::Basic, "my-pin")).await?;

    let frames = frames.lock().unwrap();
    assert!(frames.contains("ADMIN-1") && frames.contains("me@example.ch"), "{frames}");
    assert!(![">Z9<", "sesame", "my-pin"].iter().any(|text| frames.contains(text)), "{frames}");
    Ok(())
}

#[test]
fn the_manifest_makes_a_required_field_optional() -> Outcome {
    let xml =
        r#"<infData xmlns="urn:example:mailbox-1.0"><address>me@example.ch</address></infData>"#;
    let decoded = Decoder::new().decode::<mailbox::InfData>(xml)?;
    assert_eq!((decoded.value.cr_date, decoded.deviations.len()), (None, 1));
    Ok(())
}
