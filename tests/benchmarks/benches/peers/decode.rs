//! From a reply's bytes to owned, typed values.

use std::hint::black_box;

use epp_types::xml::Decoder;
use epp_types::{DateTime, Reply, contact, domain};
use instant_epp::poll::PollData;
use instant_xml::FromXmlOwned;
use quick_xml::events::Event;

use crate::frames::{around, check_reply, example};
use crate::peer;
use crate::timing::{race, repeat};

pub(crate) fn ratios() -> [f64; 5] {
    println!(
        "{:<24}{:>7}{:>13}{:>9}{:>11}{:>7}",
        "decode, µs", "bytes", "instant-epp", "ours", "quick-xml", "ratio"
    );
    let seconds =
        |time: Option<DateTime>| time.and_then(DateTime::timestamp).map(|time| time.as_second());
    [
        case::<(), ()>("bare 1000", &example("switch/030"), |theirs, ours| {
            assert!(theirs.is_none() && ours.elements().next().is_none());
        }),
        case::<instant_epp::domain::check::CheckData, domain::ChkData>(
            "check of 10 names",
            &check_reply(),
            |theirs, ours| {
                let theirs = theirs.expect("data").list.iter();
                let theirs = theirs.map(|cd| {
                    (
                        &cd.name.value,
                        cd.name.available,
                        cd.reason.as_ref().map(|reason| &reason.value),
                    )
                });
                let ours = &ours.data().expect("data").cd;
                assert_eq!(ours.len(), 10);
                assert!(theirs.eq(ours.iter().map(|cd| (
                    &cd.name.value,
                    cd.name.avail,
                    cd.reason.as_ref().map(|reason| &reason.value)
                ))));
            },
        ),
        case::<instant_epp::domain::InfoData, domain::InfData>(
            "domain info",
            &example("switch/021"),
            |theirs, ours| {
                let (theirs, ours) = (theirs.expect("data"), ours.data().expect("data"));
                assert_eq!((&theirs.name, &theirs.registrant), (&ours.name, &ours.registrant));
                assert_eq!(
                    (Some(&theirs.roid), Some(&theirs.client_id)),
                    (ours.roid.as_ref(), ours.cl_id.as_ref())
                );
                assert!(
                    theirs
                        .statuses
                        .iter()
                        .flatten()
                        .map(|status| status.as_str())
                        .eq(ours.status.iter().map(|status| status.s.as_str()))
                );
                assert!(
                    theirs
                        .contacts
                        .iter()
                        .flatten()
                        .map(|contact| &*contact.id)
                        .eq(ours.contact.iter().map(|contact| &*contact.value))
                );
                assert_eq!(theirs.expiring_at.map(|time| time.timestamp()), seconds(ours.ex_date));
            },
        ),
        case::<instant_epp::contact::info::InfoData, contact::InfData>(
            "contact info",
            &contact_reply(),
            |theirs, ours| {
                let (theirs, ours) = (theirs.expect("data"), ours.data().expect("data"));
                assert_eq!((&theirs.id, Some(&theirs.email)), (&ours.id, ours.email.as_ref()));
                assert_eq!(Some(theirs.created_at.timestamp()), seconds(ours.cr_date));
                let (theirs, ours) = (&theirs.postal_info, &ours.postal_info[0]);
                assert_eq!(
                    (Some(&*theirs.name), &*theirs.address.city),
                    (ours.name.as_deref(), &*ours.addr.city)
                );
                assert_eq!(theirs.address.street, ours.addr.street);
            },
        ),
        case::<PollData, domain::TrnData>(
            "transfer poll",
            &example("niccl/006"),
            |theirs, ours| {
                let Some(PollData::DomainTransfer(theirs)) = theirs else {
                    panic!("not a transfer")
                };
                let ours = ours.data().expect("data");
                assert_eq!(
                    (&theirs.name, &*theirs.transfer_status),
                    (&ours.name, ours.tr_status.as_str())
                );
                assert_eq!(
                    (Some(&theirs.requester_id), Some(&theirs.ack_id)),
                    (ours.re_id.as_ref(), ours.ac_id.as_ref())
                );
                assert_eq!(Some(theirs.ack_by.timestamp()), seconds(ours.ac_date));
            },
        ),
    ]
}

/// instant-epp reads none of the manuals' contacts whole, so this one goes without its extension.
fn contact_reply() -> String {
    let xml = example("afnic/039");
    let (before, after) = around(&xml, "extension");
    [before.trim_end_matches("<extension>"), after.trim_start_matches("</extension>")].concat()
}

fn case<Theirs: FromXmlOwned, Ours>(
    name: &str,
    xml: &str,
    compare: impl FnOnce(Option<&Theirs>, &Reply<Ours>),
) -> f64 {
    // Each library gets a frame from its transport as a buffer of its own.
    let decoder = Decoder::new();
    let read_theirs = || peer::decode::<Theirs>(xml.into());
    let read_ours = || Reply::<Ours>::decode(&decoder, xml).expect("a reply");

    let (theirs, ours) = (read_theirs(), read_ours());
    assert_eq!(
        (theirs.result.code as u16, &*theirs.result.message),
        (ours.code().0, ours.message())
    );
    assert_eq!(
        (theirs.tr_ids.client_tr_id.as_deref(), Some(&*theirs.tr_ids.server_tr_id)),
        (ours.cl_trid(), ours.sv_trid())
    );
    assert_eq!(theirs.message_queue().map(|queue| &queue.id), ours.msg_q().map(|queue| &queue.id));
    assert!(ours.untyped().is_empty() && ours.deviations().is_empty());
    compare(theirs.res_data(), &ours);

    let tokenise = || {
        let mut reader = quick_xml::Reader::from_str(xml);
        while black_box(reader.read_event().expect("XML")) != Event::Eof {}
    };
    let [theirs, ours, floor] = race([repeat(read_theirs), repeat(read_ours), repeat(tokenise)]);
    println!(
        "  {name:<22}{:>7}{theirs:>13.2}{ours:>9.2}{floor:>11.2}{:>7.2}",
        xml.len(),
        theirs / ours
    );
    theirs / ours
}
