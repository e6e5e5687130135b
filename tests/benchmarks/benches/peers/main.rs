//! This library beside instant-epp. Each ratio is their time over ours.

mod decode;
mod encode;
#[path = "../common/frames.rs"]
mod frames;
#[path = "../common/median.rs"]
mod median;
mod peer;
#[path = "../common/server.rs"]
mod server;
mod session;
mod timing;

/// Prints a table, and gives the ratio of each case.
type Measure = fn() -> Vec<f64>;

fn main() {
    // Arguments such as `decode` choose the parts to run. Cargo adds `--bench`.
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, Measure); 4] = [
        ("decode", decode::ratios),
        ("encode", encode::ratios),
        ("session", || vec![session::one_at_a_time()]),
        ("pipelined", || vec![session::pipelined()]),
    ];
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|word| word == name);
    let parts = parts.into_iter().filter(|(name, _)| is_chosen(name));
    let results: Vec<_> = parts.map(|(name, measure)| (name, measure())).collect();
    println!();
    for (name, ratios) in &results {
        println!("ratio {name} {:.2}", timing::geometric_mean(ratios));
    }
    for (name, ratios) in results.iter().filter(|(_, ratios)| ratios.len() > 1) {
        println!("lowest {name} {:.2}", ratios.iter().copied().fold(f64::INFINITY, f64::min));
    }
}
