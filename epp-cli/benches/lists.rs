//! The built command on long lists, against the sandbox. `docs/performance.md` has the figures.
//!
//! `cargo bench --bench lists -- sessions journal memory`; without a word, all three run.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use epp_client::{Date, domain, registry};
use epp_sandbox::{Fault, PASSWORD, Sandbox};
use tempfile::TempDir;

const DELAY: Duration = Duration::from_millis(20);
const ROWS: usize = 600;
const ROUNDS: usize = 3;

/// A sandbox with [`ROWS`] domains, and a folder to work in.
struct Bench {
    sandbox: Sandbox,
    folder: TempDir,
}

fn name(number: usize) -> String {
    format!("portfolio-{:04}.example", number % ROWS)
}

impl Bench {
    fn new(delay: Duration) -> Self {
        let sandbox = Sandbox::builder().record_limit(0).start_blocking().expect("a sandbox");
        for number in 0..ROWS {
            let create = domain::Create::new(name(number), "Secret-Code-123");
            sandbox.execute("ClientX", create).expect("a domain");
        }
        if !delay.is_zero() {
            sandbox.fail_randomly(1, 1.0, [Fault::Stall(delay)]);
        }
        // The system's temporary folder may be in memory, where a sync costs nothing.
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a folder");
        let bench = Self { sandbox, folder };
        bench.write("ca.pem", bench.sandbox.ca_pem());
        bench.write("client.pem", bench.sandbox.client_pem());
        bench
    }

    fn write(&self, file: &str, content: &str) {
        std::fs::write(self.folder.path().join(file), content).expect("a file");
    }

    fn epp(&self, line: &str) -> Command {
        let port = self.sandbox.address().port();
        let connection =
            format!("--host 127.0.0.1 --port {port} --ca ca.pem --cert client.pem --user ClientX");
        let mut command = Command::new(env!("CARGO_BIN_EXE_epp"));
        command.args(line.split(' ').chain(connection.split(' '))).current_dir(&self.folder);
        command.env_clear().env("EPP_PASSWORD", PASSWORD).stdin(Stdio::null());
        command
    }

    fn expiries(&self) -> Vec<(String, Date)> {
        let expiry = |name: &str| {
            let reply = self.sandbox.execute("ClientX", domain::Info::new(name)).ok()?;
            Some(reply.data().ok()?.ex_date?.date())
        };
        (0..ROWS).map(name).map(|name| (name.clone(), expiry(&name).expect("a date"))).collect()
    }

    /// The seconds from the command's start to its end, for a row of each domain.
    fn time(&self, line: &str) -> f64 {
        let rows: String =
            self.expiries().iter().map(|(name, day)| format!("{name},{day}\n")).collect();
        self.write("list.csv", &format!("name,expires\n{rows}"));
        let _ = std::fs::remove_file(self.folder.path().join("journal"));
        let start = Instant::now();
        let output = self.epp(&format!("{line} --from list.csv --csv")).output().expect("a run");
        let seconds = start.elapsed().as_secs_f64();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(output.stdout.lines().count(), ROWS + 1);
        seconds
    }

    /// The same renewals by a bare loop on the library, from its login to its logout.
    fn time_without_journal(&self) -> f64 {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let (runtime, rows, start) = (runtime.expect("a runtime"), self.expiries(), Instant::now());
        runtime.block_on(async {
            let client = self.sandbox.client(registry::rfc()).connect().await.expect("a login");
            for (name, day) in rows {
                client.send(domain::Renew::new(name, day)).await.expect("a renewal");
            }
            client.shutdown().await;
        });
        start.elapsed().as_secs_f64()
    }
}

const RENEW: &str = "domain renew --journal journal";

/// Runs the two in turns, and prints their median times and the ratio of those.
fn compare(title: &str, cases: [&dyn Fn(&Bench) -> f64; 2]) {
    let bench = Bench::new(DELAY);
    let rounds = [(); ROUNDS].map(|()| cases.map(|case| case(&bench)));
    let [first, second] = [0, 1].map(|case| {
        let mut times = rounds.map(|round| round[case]);
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    println!("{title}: {first:.2} s over {second:.2} s = {:.3}", first / second);
}

fn sessions() {
    for (rows, line) in [("infos", "domain info"), ("renewals", RENEW)] {
        let three = format!("{line} --sessions 3");
        let title = format!("{ROWS} {rows}, one session over three");
        compare(&title, [&|bench| bench.time(line), &|bench| bench.time(&three)]);
    }
}

/// A list of changes can't run without a journal, so this also counts reading, checking and printing.
fn journal() {
    let title = format!("{ROWS} renewals, a list with its journal over a bare loop");
    compare(&title, [&|bench| bench.time(RENEW), &Bench::time_without_journal]);
}

/// Linux's high-water mark of a process's resident memory, in KiB.
fn peak(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

/// `EPP_BENCH_INFOS` sets another number of infos.
fn memory() {
    let infos =
        std::env::var("EPP_BENCH_INFOS").map_or(1_000_000, |it| it.parse().expect("a count"));
    let bench = Bench::new(Duration::ZERO);
    bench.write("list.txt", &(0..infos).map(|number| name(number) + "\n").collect::<String>());
    let (mut command, start) =
        (bench.epp("domain info --from list.txt --csv --sessions 3"), Instant::now());
    let mut child = command.stdout(Stdio::piped()).spawn().expect("a run");
    let (mut rows, mut peaks) = (0, Vec::new());
    for row in BufReader::new(child.stdout.take().expect("a pipe")).lines().skip(1) {
        assert!(row.expect("a row").starts_with(&name(rows)), "row {rows} is out of order");
        if rows % 100 == 0 {
            peaks.extend(peak(child.id()));
        }
        rows += 1;
    }
    assert!(child.wait().expect("an exit").success() && rows == infos);
    let [first, last] =
        [peaks.first(), peaks.last()].map(|kib| *kib.expect("Linux's /proc") as f64 / 1024.0);
    let seconds = start.elapsed().as_secs_f64();
    println!(
        "{infos} infos in {seconds:.0} s: at most {first:.1} MiB by the first row, and {last:.1} MiB by the last"
    );
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let all: [(&str, fn()); 3] = [("sessions", sessions), ("journal", journal), ("memory", memory)];
    for (name, run) in all {
        if words.is_empty() || words.iter().any(|word| word == name) {
            run();
        }
    }
}
