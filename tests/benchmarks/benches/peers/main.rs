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

fn main() {
    let ratios = [
        ("decode", timing::geometric_mean(&decode::ratios())),
        ("encode", timing::geometric_mean(&encode::ratios())),
        ("session", session::one_at_a_time()),
        ("pipelined", session::pipelined()),
    ];
    println!();
    for (name, ratio) in ratios {
        println!("ratio {name} {ratio:.2}");
    }
}
