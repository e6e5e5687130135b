//! The Shared Registry System, which ran .nz until 2022. A UDAI is its transfer code.

use epp_types::Secret;
use epp_types::domain::{self, AddRem, ContactRole};

pub use super::generated::nz_srs;
use crate::poll::{Event, Message, Subject};
use crate::{Client, Error};

/// The command that replaces a domain's admin or technical contact, which takes both ids.
pub fn swap_contact(
    name: impl Into<String>,
    role: ContactRole,
    old_id: impl Into<String>,
    new_id: impl Into<String>,
) -> domain::Update {
    let list = |id| AddRem::new().with_contact(domain::Contact::new(id).with_type(role.clone()));
    domain::Update::new(name).with_rem(list(old_id.into())).with_add(list(new_id.into()))
}

/// The command that reinstates a cancelled domain. The months since its cancellation are billed.
pub fn uncancel(name: impl Into<String>) -> domain::Update {
    domain::Update::new(name).with_chg(domain::Chg::new())
}

/// The command that has a new UDAI issued, which arrives as [`Event::NewTransferCode`]. It leaves
/// a cancelled domain cancelled.
pub fn request_udai(name: impl Into<String>) -> domain::Update {
    domain::Update::new(name).with_chg(domain::Chg::new().with_auth_info(""))
}

/// Has a new UDAI issued, and takes it from the poll queue.
///
/// The queue is emptied first, so that an older UDAI isn't taken for the new one. Each message on
/// the way, the UDAI's too, goes to `store`, and is acknowledged only if that succeeds. Nothing else
/// may read the queue meanwhile. `None` means that the UDAI was issued but isn't in the queue yet.
///
/// ```no_run
/// # use epp_client::{Client, Error, poll::Message, registry::nz_srs};
/// # async fn save(message: Message) -> Result<(), Error> { Ok(()) }
/// # async fn example(client: Client) -> Result<(), Error> {
/// let udai = nz_srs::fetch_udai(&client, "example.co.nz", save).await?;
/// # Ok(())
/// # }
/// ```
///
/// # Cancel safety
///
/// No message is lost, but one may go to `store` again. The old UDAI may be void by then.
pub async fn fetch_udai<E, Stored>(
    client: &Client,
    name: &str,
    mut store: impl FnMut(Message) -> Stored,
) -> Result<Option<Secret>, E>
where
    E: From<Error>,
    Stored: Future<Output = Result<(), E>>,
{
    let name = crate::to_ascii(name)?;
    read_queue(client, None, &mut store).await?;
    client.send(request_udai(&name)).await?;
    read_queue(client, Some(&name), &mut store).await
}

/// Stores and acknowledges messages up to the wanted domain's UDAI, or to the end.
async fn read_queue<E: From<Error>, Stored: Future<Output = Result<(), E>>>(
    client: &Client,
    wanted: Option<&str>,
    store: &mut impl FnMut(Message) -> Stored,
) -> Result<Option<Secret>, E> {
    let mut messages = client.messages();
    while let Some(message) = messages.next().await.transpose()? {
        store(message.clone()).await?;
        client.ack(message.id()).await?;
        if let Some(Event::NewTransferCode(Subject::Domain(name), udai)) = message.event()
            && wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(name))
        {
            return Ok(Some(udai.clone()));
        }
    }
    Ok(None)
}
