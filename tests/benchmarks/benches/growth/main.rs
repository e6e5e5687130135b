//! How time and memory grow with the size of a frame, and with the number of commands.

#[path = "../common/frames.rs"]
mod frames;
#[path = "../common/server.rs"]
#[allow(dead_code, reason = "only the other benchmark needs the server's certificate")]
mod server;

use std::time::{Duration, Instant};

use epp_types::xml::Decoder;
use epp_types::{Reply, domain, extreport};
use peak_alloc::PeakAlloc;

use crate::frames::{example, ten_names, with_rows};
use crate::server::{Server, runtime};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() {
    report_rows();
    crowded_element("attributes", |number| format!(" a{number}=\"\""));
    crowded_element("namespace declarations", |number| {
        format!(" xmlns:p{number}=\"urn:example:{number}\"")
    });
    a_million_commands();
}

/// The least time to decode `xml`, in nanoseconds for each of its `parts`.
fn time_for_each(parts: usize, xml: &str) -> f64 {
    let once = |_| {
        let (frame, start) = (xml.to_owned(), Instant::now());
        let _reply = Reply::<()>::decode(&Decoder::new(), frame).expect("a reply");
        start.elapsed()
    };
    (0..15).map(once).min().unwrap_or_default().as_secs_f64() * 1e9 / parts as f64
}

fn report_rows() {
    println!("{:<28}{:>12}{:>22}", "NASK report", "ns a row", "peak memory / frame");
    for rows in [1_000, 10_000, 100_000] {
        let xml = with_rows(&example("nask/020"), "extreport:domData", rows);
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        let reply =
            Reply::<extreport::ReportData>::decode(&Decoder::new(), xml.as_str()).expect("a reply");
        let peak = (HEAP.peak_usage() - before) as f64 / xml.len() as f64;
        let read =
            reply.data().expect("data").rows.as_ref().and_then(extreport::Rows::as_dom_data_rsp);
        assert_eq!(read.map(|list| list.dom_data.len()), Some(rows));
        drop(reply);
        println!("  {:<26}{:>12.0}{peak:>22.2}", format!("{rows} rows"), time_for_each(rows, &xml));
    }
}

fn crowded_element(name: &str, attribute: fn(usize) -> String) {
    println!("{name:<28}{:>12}", "ns each");
    for count in [1_000, 10_000, 100_000] {
        let attributes: String = (0..count).map(attribute).collect();
        let xml = example("switch/030").replace("<response>", &format!("<response{attributes}>"));
        println!("  {:<26}{:>12.0}", format!("{count} on one element"), time_for_each(count, &xml));
    }
}

fn a_million_commands() {
    println!("{:<28}{:>12}", "commands sent", "heap, bytes");
    let (server, names) = (Server::start(Duration::ZERO), ten_names());
    runtime().block_on(async {
        let client = server.builder().connect().await.expect("a session");
        for sent in 1..=1_000_000 {
            client.send(domain::Check::new(&names)).await.expect("a reply");
            if [1_000, 10_000, 100_000, 1_000_000].contains(&sent) {
                println!("  {sent:<26}{:>12}", HEAP.current_usage());
            }
        }
    });
}
