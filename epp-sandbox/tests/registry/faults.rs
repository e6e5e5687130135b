//! Faults, the record, and speed.

use std::time::{Duration, Instant};

use epp_client::transport::Error;
use epp_sandbox::{Fault, Flavour, Sandbox, Verb};
use epp_types::xml::Decoder;
use epp_types::{Reply, domain};

use crate::support::*;

const DELAY: Duration = Duration::from_millis(40);

#[tokio::test]
async fn each_fault_does_what_it_says_on_both_transports() {
    for flavour in [Flavour::Rfc, Flavour::Nask] {
        let sandbox = playing(flavour).start().await.unwrap();
        for (number, fault) in Fault::each(DELAY).into_iter().enumerate() {
            let (mut x, name) =
                (Peer::logged_in(&sandbox, "ClientX").await, format!("ns{number}.example"));
            sandbox.fail_next(fault);
            let sent = Instant::now();
            x.queue(epp_types::host::Create::new(&name));
            if fault == Fault::NoReply {
                while sandbox.record().commands.last().unwrap().fault.is_none() {
                    tokio::time::timeout(DELAY, x.receive()).await.unwrap_err();
                }
            } else {
                let frame = x.receive().await;
                let reply =
                    frame.clone().and_then(|it| Reply::<()>::decode(&Decoder::new(), it).ok());
                let seen =
                    reply.as_ref().map(|it| (u16::from(it.code()), it.cl_trid() == Some("TEST-2")));
                match fault {
                    Fault::CutBefore | Fault::CutBeforeReply | Fault::CutDuringReply => {
                        assert_eq!(frame, None)
                    }
                    Fault::Garbage => assert!(frame.is_some() && reply.is_none()),
                    Fault::WrongClTrid => assert_eq!(seen, Some((1000, false))),
                    Fault::ForgetLogin => assert_eq!(seen, Some((2002, true))),
                    Fault::Refuse(code) => assert_eq!(seen, Some((code.into(), true))),
                    Fault::CutAfterReply => assert_eq!(seen, Some((1000, true))),
                    _ => assert!(seen == Some((1000, true)) && sent.elapsed() > DELAY / 2),
                }
                if flavour == Flavour::Rfc
                    && matches!(fault, Fault::CutAfterReply | Fault::Refuse(_))
                {
                    assert_eq!(x.receive().await, None);
                }
            }
            let entry = sandbox.record().commands.pop().unwrap();
            let done = !matches!(fault, Fault::CutBefore | Fault::ForgetLogin | Fault::Refuse(_));
            assert_eq!(
                (entry.fault, entry.carried_out, entry.object.as_ref()),
                (Some(fault), done, Some(&name))
            );
            assert_eq!(sandbox.execute("ClientX", epp_types::host::Info::new(name)).is_ok(), done);
        }
    }
}

#[tokio::test]
async fn a_fault_waits_for_its_verb_and_a_seed_repeats_itself() {
    let mut runs = Vec::new();
    for seed in [1, 1, 2] {
        let (sandbox, mut x, _) = start(Sandbox::builder()).await;
        sandbox.fail_next_of(Verb::Delete, Fault::Refuse(2400.into()));
        codes! { x, domain::Info::new("a.example") => 2303; x, domain::Delete::new("a.example") => 2400; }
        sandbox.fail_randomly(seed, 0.25, [Fault::Refuse(2400.into())]);
        let mut struck = Vec::new();
        for _ in 0..200 {
            struck.push(x.send(domain::Check::new(["a.example"])).await.code() == 2400);
        }
        assert!((30..70).contains(&struck.iter().filter(|struck| **struck).count()));
        runs.push(struck);
    }
    assert!(runs[0] == runs[1] && runs[0] != runs[2]);
}

#[tokio::test]
async fn ten_thousand_pipelined_commands_come_back_in_order_and_the_record_is_bounded() {
    let (sandbox, mut x, _) = start(Sandbox::builder().record_limit(100).keep_frames(true)).await;
    let began = Instant::now();
    for number in 0..10_000 {
        x.queue(domain::Create::new(format!("d{number}.example"), "code"));
    }
    for number in 0..10_000 {
        assert_eq!(
            x.reply::<domain::CreData>().await.data().unwrap().name,
            format!("d{number}.example")
        );
    }
    println!("10,000 creates took {:?}", began.elapsed());
    let record = sandbox.record();
    assert_eq!((record.commands.len(), record.dropped, record.frames.len()), (100, 9902, 200));
}

#[tokio::test]
async fn stray_bytes_come_beside_the_reply_and_http_faults_are_cuts_over_tls() {
    use Fault::*;
    let (ours, none) = (Some((1000, true)), Some((1000, false)));
    // The fault, whether the command is carried out, and the first two frames that then come.
    let cases = [
        (NoClTrid, true, [none, ours]),
        (StrayReply(2400.into()), true, [Some((2400, false)), ours]),
        (HttpStatus(403), true, [ours, ours]),
        (Compressed, true, [ours, ours]),
        (HttpErrorBefore(502), false, [None, None]),
        (HttpErrorAfter(504), true, [None, None]),
        (RetryAfter(1), false, [None, None]),
    ];
    let sandbox = Sandbox::start().await.unwrap();
    for (number, (fault, done, frames)) in cases.into_iter().enumerate() {
        let mut x = Peer::logged_in(&sandbox, "ClientX").await;
        let name = format!("ns{number}.example");
        sandbox.fail_next(fault);
        x.queue(epp_types::host::Create::new(&name));
        for expected in frames {
            let reply = x.receive().await.map(|it| Reply::<()>::decode(&Decoder::new(), it));
            let seen = reply.map(Result::unwrap).map(|it| (it.code().0, it.cl_trid().is_some()));
            assert_eq!(seen, expected, "{fault:?}");
            x.queue(domain::Check::new(["a.example"]));
        }
        assert_eq!(sandbox.execute("ClientX", epp_types::host::Info::new(name)).is_ok(), done);
    }
}

#[tokio::test]
async fn a_half_frame_or_a_line_end_follows_the_reply() {
    let sandbox = Sandbox::start().await.unwrap();
    for (fault, lengths) in [(Fault::HalfFrameAfter, 50..200), (Fault::LineEndAfter, 2..3)] {
        let mut x = Peer::logged_in(&sandbox, "ClientX").await;
        sandbox.fail_next(fault);
        codes! { x, domain::Check::new(["a.example"]) => 1000; }
        x.queue(domain::Check::new(["a.example"]));
        match x.connection.transport.receive().await {
            Err(Error::StrayBytes { len, .. }) => assert!(lengths.contains(&len), "{len}"),
            other => panic!("{fault:?}: {other:?}"),
        }
    }
}
