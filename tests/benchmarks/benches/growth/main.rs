//! How time and memory grow with the size of a frame, and with the number of commands.

#[path = "../common/frames.rs"]
mod frames;
#[path = "../common/median.rs"]
mod median;
#[path = "../common/server.rs"]
#[allow(dead_code, reason = "only the other benchmark needs the server's certificate")]
mod server;

use std::time::{Duration, Instant};

use epp_types::xml::Decoder;
use epp_types::{Reply, domain, extreport};
use peak_alloc::PeakAlloc;

use crate::frames::{example, ten_names, with_rows};
use crate::median::median;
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

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];

/// The median time to decode each of `frames`, in nanoseconds for each of its parts.
///
/// The sizes take turns, each with the same number of parts, so that noise hits them alike.
fn times_for_each(frames: &[String; 3]) -> [f64; 3] {
    let mut samples = [(); 3].map(|()| Vec::new());
    for _ in 0..31 {
        for ((size, xml), samples) in SIZES.iter().zip(frames).zip(&mut samples) {
            let copies = vec![xml.clone(); SIZES[2] / size];
            let start = Instant::now();
            let decode = |frame| Reply::<()>::decode(&Decoder::new(), frame).expect("a reply");
            // They are freed later, or small frames alone would be given memory that is warm.
            let _replies: Vec<_> = copies.into_iter().map(decode).collect();
            samples.push(start.elapsed().as_secs_f64() * 1e9 / SIZES[2] as f64);
        }
    }
    samples.map(median)
}

fn report_rows() {
    println!("{:<28}{:>12}{:>22}", "NASK report", "ns a row", "peak memory / frame");
    let frames = SIZES.map(|rows| with_rows(&example("nask/020"), "extreport:domData", rows));
    for ((rows, xml), time) in SIZES.into_iter().zip(&frames).zip(times_for_each(&frames)) {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        let reply =
            Reply::<extreport::ReportData>::decode(&Decoder::new(), xml.as_str()).expect("a reply");
        let peak = (HEAP.peak_usage() - before) as f64 / xml.len() as f64;
        let read =
            reply.data().expect("data").rows.as_ref().and_then(extreport::Rows::as_dom_data_rsp);
        assert_eq!(read.map(|list| list.dom_data.len()), Some(rows));
        println!("  {:<26}{time:>12.0}{peak:>22.2}", format!("{rows} rows"));
    }
}

fn crowded_element(name: &str, attribute: fn(usize) -> String) {
    println!("{name:<28}{:>12}", "ns each");
    let frames = SIZES.map(|count| {
        let attributes: String = (0..count).map(attribute).collect();
        example("switch/030").replace("<response>", &format!("<response{attributes}>"))
    });
    for (count, time) in SIZES.into_iter().zip(times_for_each(&frames)) {
        println!("  {:<26}{time:>12.0}", format!("{count} on one element"));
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
