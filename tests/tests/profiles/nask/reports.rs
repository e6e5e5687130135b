//! NASK's reports as streams.

use std::time::Duration;

use epp_client::extreport::{ContactFilter, DomainFilter, FutureFilter, HostFilter};
use epp_client::poll::{Event, Subject};
use epp_client::registry::{self, nask, nask::Report};
use epp_client::{Client, Error};
use epp_tests::Example;

use crate::scripted::{Script, event_of, response};

const XMLNS: &str = "xmlns='urn:ietf:params:xml:ns:extreport-1.0'";

pub(super) async fn all<T>(mut report: Report<T>) -> Result<Vec<T>, Error> {
    let mut rows = Vec::new();
    while let Some(row) = report.next().await {
        rows.push(row?);
    }
    Ok(rows)
}

/// A page of domains, one for each letter.
fn page(letters: &str, offset: u32, size: Option<u32>) -> String {
    let row = |it| format!("<domData><name>{it}</name><roid>{it}-NASK</roid></domData>");
    let rows: String = letters.chars().map(row).collect();
    let size = size.map(|size| format!("<size>{size}</size>")).unwrap_or_default();
    let data = format!("<domDataRsp>{rows}</domDataRsp><offset>{offset}</offset>{size}");
    response(1000, &format!("<extension><reportData {XMLNS}>{data}</reportData></extension>"))
}

async fn serving(replies: impl IntoIterator<Item = String>) -> (Script, Client) {
    let script = Script::default();
    replies.into_iter().for_each(|reply| script.reply("extreport:report", reply));
    let client = script.connect(registry::nask()).await;
    (script, client)
}

/// The letters that the stream gives, and how many pages it asked for.
async fn read(pages: &[String]) -> Result<(String, usize), String> {
    let (script, client) = serving(pages.to_vec()).await;
    let rows = all(nask::domains(&client, DomainFilter::new()).page_size(2)).await;
    let letters = rows.map_err(|error| error.to_string())?.into_iter().map(|row| row.name);
    Ok((letters.collect(), script.received("<extreport:limit>2<").len()))
}

#[tokio::test]
async fn the_manuals_six_reports_give_their_rows() {
    let examples = [20, 22, 24, 26, 28, 30].map(|it| Example::find(&format!("nask/0{it}")).xml());
    let (_, client) = serving(examples).await;
    let domains = all(nask::domains(&client, DomainFilter::new())).await.unwrap();
    assert_eq!((domains.len(), &*domains[1].name), (2, "example2.pl"));
    let contacts = all(nask::contacts(&client, ContactFilter::new())).await.unwrap();
    assert_eq!(contacts[0].con_id.as_deref(), Some("k13"));
    assert_eq!(all(nask::hosts(&client, HostFilter::new())).await.unwrap()[0].name, "ns1.temp.pl");
    let futures = all(nask::futures(&client, FutureFilter::new())).await.unwrap();
    assert_eq!(futures[0].roid.as_deref(), Some("632381-NASK"));
    let payments = all(nask::payments(&client, "domain")).await.unwrap();
    assert_eq!(payments[0].gross_value, Some(1220.into()));
    let funds = all(nask::funds(&client, "domain")).await.unwrap();
    assert_eq!(funds[0].current_balance, "803.86".parse().ok());
}

#[tokio::test]
async fn pages_follow_each_other_to_the_reports_size() {
    let short_pages = [page("ab", 0, Some(4)), page("c", 2, Some(4)), page("d", 3, Some(4))];
    assert_eq!(read(&short_pages).await, Ok(("abcd".into(), 3)));
    assert_eq!(read(&[page("", 0, Some(0))]).await, Ok((String::new(), 1)));
    assert_eq!(read(&[page("a", 0, None)]).await, Ok(("a".into(), 1)));
}

#[tokio::test]
async fn a_list_that_changes_between_pages_loses_and_repeats_no_row() {
    let a_left = [page("ab", 0, Some(4)), page("d", 2, Some(3)), page("cd", 1, Some(3))];
    assert_eq!(read(&a_left).await, Ok(("abcd".into(), 3)));
    let one_came_first = [page("ab", 0, Some(3)), page("bc", 2, Some(4))];
    assert_eq!(read(&one_came_first).await, Ok(("abc".into(), 2)));
}

#[tokio::test]
async fn a_report_that_cant_be_whole_ends_in_an_error() {
    for (second, cause) in [
        (page("", 2, Some(4)), "an empty page"),
        (page("ab", 0, Some(4)), "another page"),
        (page("cd", 2, None), "without the report's size"),
        (Example::find("nask/026").xml().replace("offset>0<", "offset>2<"), "another report"),
        (response(1001, ""), "reportData"),
        (response(2400, ""), "2400"),
    ] {
        let error = read(&[page("ab", 0, Some(4)), second]).await.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[tokio::test]
async fn a_page_is_asked_again_when_the_session_ends_but_a_cancel_is_not() {
    let closing = || response(2500, "");
    assert_eq!(read(&[closing(), page("a", 0, Some(1))]).await, Ok(("a".into(), 2)));
    let (script, client) = serving([closing()]).await;
    client.send(nask::cancel_report("id-1")).await.unwrap_err();
    assert_eq!(script.received("id-1").len(), 1);
}

#[tokio::test]
async fn an_asynchronous_report_is_fetched_by_its_id() {
    let receipt = "<receiveDataRsp><extreportId>id-1</extreportId></receiveDataRsp>";
    let receipt = format!("<extension><reportData {XMLNS}>{receipt}</reportData></extension>");
    let (script, client) = serving([response(1000, &receipt), page("ab", 0, Some(2))]).await;
    let mut report = nask::domains(&client, DomainFilter::new());
    let error = report.next().await.expect("not an empty report").unwrap_err();
    assert!(error.to_string().contains("asynchronous"), "{error}");
    assert!(report.next().await.is_none());
    let rows = report.reply().unwrap().data().unwrap().rows.clone().unwrap();
    let id = rows.as_receive_data_rsp().unwrap().extreport_id.clone().unwrap();
    assert_eq!(report.id(), Some(&*id));
    assert_eq!(all(report.prepared(id)).await.unwrap().len(), 2);
    assert!(
        !script.received("<extreport:getData><extreport:extreportId>id-1<")[0].1.contains("limit")
    );
}

const ID: &str = "58ab3bd1-fcce-4c03-b159-8af5f1adb447";

fn receipt() -> String {
    let receipt = format!("<receiveDataRsp><extreportId>{ID}</extreportId></receiveDataRsp>");
    response(1001, &format!("<extension><reportData {XMLNS}>{receipt}</reportData></extension>"))
}

fn state_message(id: &str, state: &str) -> String {
    let state = format!("<reportProcessingState>{state}</reportProcessingState>");
    let data =
        format!("<extreportData {XMLNS}><extreportId>{id}</extreportId>{state}</extreportData>");
    response(1301, &format!("<msgQ count='1' id='7'/><resData>{data}</resData>"))
}

/// How many rows a report gives that waits for 10 seconds, and after how many seconds.
async fn awaited(replies: &[String], oldest_message: String) -> (Result<usize, String>, u64) {
    let (script, client) = serving(replies.to_vec()).await;
    replies.iter().for_each(|_| script.reply("<poll", oldest_message.clone()));
    let began = tokio::time::Instant::now();
    let rows = all(nask::domains(&client, DomainFilter::new()).wait(Duration::from_secs(10))).await;
    assert_eq!(
        (script.received("<extreport:domain").len(), script.received("\"ack\"").len()),
        (1, 0)
    );
    (rows.map(|rows| rows.len()).map_err(|error| error.to_string()), began.elapsed().as_secs())
}

#[tokio::test(start_paused = true)]
async fn a_wait_ends_with_the_rows_a_failure_or_its_limit() {
    let (unready, empty) = (response(2304, ""), response(1300, ""));
    let replies = [receipt(), unready.clone(), receipt(), page("ab", 0, Some(2))];
    assert_eq!(awaited(&replies, empty.clone()).await, (Ok(2), 4));
    assert_eq!(awaited(&replies, state_message("another", "FAILED")).await, (Ok(2), 4));
    let never: Vec<_> = [receipt()].into_iter().chain(vec![unready; 9]).collect();
    for (replies, message, cause, seconds) in [
        (&replies[..], state_message(ID, "FAILED"), "has failed", 1),
        (&[receipt(), response(2303, "")], empty.clone(), "2303", 1),
        (&never, empty, "2304", 10),
    ] {
        let (rows, waited) = awaited(replies, message).await;
        assert!(
            rows.as_ref().is_err_and(|it| it.contains(cause)) && waited == seconds,
            "{rows:?} {waited}"
        );
    }
}

#[tokio::test]
async fn a_reports_end_is_an_event() {
    let report = || Subject::Other(ID.into());
    for (state, event) in [
        ("SUCCESS", Event::PendingActionSucceeded(report())),
        ("FAILED", Event::PendingActionFailed(report())),
        ("EXPIRED", Event::PendingActionFailed(report())),
    ] {
        assert_eq!(event_of(registry::nask(), state_message(ID, state)).await, Some(event));
    }
}
