//! From a reply's bytes to owned, typed values, for each reply of the manuals that both can read.
//!
//! Copying the bytes, as a transport would, and freeing the values are on the clock for both.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use epp_types::Reply;
use epp_types::xml::Decoder;
use instant_epp::common::NoExtension;
use instant_epp::extensions::change_poll::ChangePoll;
use instant_epp::extensions::rgp::request::RgpRequestResponse;
use instant_epp::poll::PollData;
use instant_epp::{contact, domain, host};
use instant_xml::FromXmlOwned;

use crate::peer;
use crate::timing::{race, repeat};

/// instant-epp reading a frame as some types, and freeing them.
type Read = fn(&str);

pub(crate) fn ratios() -> Vec<f64> {
    println!("{:<24}{:>7}{:>13}{:>9}{:>7}", "decode, µs", "bytes", "instant-epp", "ours", "ratio");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../manuals");
    let read = |file: &str| fs::read_to_string(folder.join(file)).expect("an example");
    let (index, decoder) = (read("index.tsv"), Decoder::new());
    let rows = index.lines().filter_map(|row| row.split_once('\t'));
    let replies: Vec<_> = rows.filter(|(_, rest)| rest.starts_with("response\t")).collect();
    let mut ratios = Vec::new();
    for (file, _) in &replies {
        let xml = read(file);
        let read_ours = || Reply::<()>::decode(&decoder, xml.as_str()).expect("a reply");
        let Some(read_theirs) = their_reader(&xml, &read_ours()) else { continue };
        let [theirs, ours] = race([repeat(|| read_theirs(&xml)), repeat(read_ours)]);
        let (name, ratio) = (file.split('-').next().unwrap_or(file), theirs / ours);
        println!("  {name:<22}{:>7}{theirs:>13.2}{ours:>9.2}{ratio:>7.2}", xml.len());
        ratios.push(ratio);
    }
    println!("  instant-epp reads {} of {} replies", ratios.len(), replies.len());
    ratios
}

/// instant-epp has to be told a reply's types. The first that fit are found off the clock.
fn their_reader(xml: &str, ours: &Reply) -> Option<Read> {
    if ours.response().res_data.is_none() {
        return with_data::<()>(xml, ours);
    }
    let candidates = [
        with_data::<domain::check::CheckData>,
        with_data::<domain::create::CreateData>,
        with_data::<domain::InfoData>,
        with_data::<domain::renew::RenewData>,
        with_data::<domain::transfer::TransferData>,
        with_data::<contact::check::CheckData>,
        with_data::<contact::create::CreateData>,
        with_data::<contact::info::InfoData>,
        with_data::<host::check::CheckData>,
        with_data::<host::create::CreateData>,
        with_data::<host::InfoData>,
        with_data::<PollData>,
    ];
    candidates.into_iter().find_map(|candidate| candidate(xml, ours))
}

fn with_data<D: FromXmlOwned>(xml: &str, ours: &Reply) -> Option<Read> {
    with_types::<D, NoExtension>(xml, ours)
        .or_else(|| with_types::<D, RgpRequestResponse>(xml, ours))
        .or_else(|| with_types::<D, ChangePoll>(xml, ours))
}

fn with_types<D: FromXmlOwned, E: FromXmlOwned>(xml: &str, ours: &Reply) -> Option<Read> {
    let theirs = peer::decode::<D, E>(xml.into()).ok()?;
    let (ids, response) = (&theirs.tr_ids, ours.response());
    assert_eq!(theirs.result.code as u16, ours.code().0);
    assert!(theirs.result.message.split_whitespace().eq(ours.message().split_whitespace()));
    assert_eq!(ids.client_tr_id.as_deref().map(str::trim), ours.cl_trid());
    assert_eq!(Some(ids.server_tr_id.trim()), ours.sv_trid());
    assert_eq!(theirs.message_queue().map(|queue| &queue.id), ours.msg_q().map(|queue| &queue.id));
    assert!(ours.untyped().is_empty());
    let read: Read = |xml| drop(black_box(peer::decode::<D, E>(xml.into())));
    (theirs.res_data().is_some() == response.res_data.is_some()).then_some(read)
}
