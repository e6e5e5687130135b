//! Prices against what others wrote.

use std::collections::BTreeMap;

use epp_client::price::{Quotes, is_price_extension};
use epp_client::xml::Decoder;
use epp_client::{Decimal, Reply, charge};
use epp_tests::{Xmllint, assert_valid, files_under, published_schemas, reference_folder};

use crate::agreeing::premium_life;
use crate::fee_versions;

#[tokio::test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
async fn both_sides_frames_are_valid_under_each_published_copy() {
    for uri in fee_versions().iter().map(String::as_str).chain([charge::NAMESPACE.uri()]) {
        let (frames, copies) = (premium_life(uri).await, published_schemas(uri));
        assert!(!copies.is_empty(), "{uri}");
        for copy in copies {
            assert_valid(&Xmllint::for_documents(&frames, &[copy]), &frames);
        }
    }
}

/// Another parser adds up each reply's amounts. The prices must come to the same.
#[test]
#[ignore = "needs EPP_REFERENCE"]
fn every_amount_in_others_quotes_is_in_a_price_or_has_a_reason() {
    let (mut priced, mut explained) = (BTreeMap::<String, usize>::new(), Vec::new());
    for file in files_under(&reference_folder(), "xml") {
        let Ok(xml) = std::fs::read_to_string(&file) else { continue };
        let Ok(document) = roxmltree::Document::parse(&xml) else { continue };
        let is_quotes = |node: &roxmltree::Node<'_, '_>| {
            node.has_tag_name("chkData")
                && node.tag_name().namespace().is_some_and(is_price_extension)
        };
        let Some(data) = document.descendants().find(is_quotes) else { continue };
        let same = document.descendants().filter(|node| node.tag_name() == data.tag_name());
        let amounts = same.flat_map(|data| data.descendants()).filter(|node| {
            let is_update = node.parent().is_some_and(|it| it.attribute("name") == Some("update"))
                || node
                    .prev_siblings()
                    .any(|it| it.has_tag_name("command") && it.text() == Some("update"));
            ["fee", "credit", "amount", "price", "renewalPrice"].contains(&node.tag_name().name())
                && !is_update
        });
        let total: Decimal =
            amounts.map(|node| node.text().unwrap().trim().parse::<Decimal>().unwrap()).sum();
        let quotes = Quotes::new(Reply::<()>::decode(&Decoder::new(), xml.clone()).unwrap());
        let ours: Decimal = quotes.all().iter().flat_map(|it| &it.prices).map(|it| it.amount).sum();
        if ours == total {
            *priced.entry(data.tag_name().namespace().unwrap().to_owned()).or_default() += 1;
        } else {
            let reason = quotes.all().iter().find_map(|quote| quote.reason.clone());
            let reason =
                reason.unwrap_or_else(|| panic!("{}: {ours}, not {total}", file.display()));
            explained.push(format!("{}: {reason}", file.display()));
        }
    }
    println!("read whole: {priced:#?}\nrefused with a reason: {explained:#?}");
    assert_eq!(priced.len(), 11, "each extension is among them");
    assert!(explained.len() * 10 < priced.values().sum(), "{explained:#?}");
}
