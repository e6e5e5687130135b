//! The transport's promises, on streams that a user brings.

use std::future::{pending, ready};
use std::sync::Mutex;
use std::time::Duration;

use epp_client::framing::{self, FrameError, FrameReader};
use epp_client::transport::{Connector, Error, Step, StreamConnector, Transport};
use tokio::io::{
    AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, BufWriter, DuplexStream, duplex,
    join,
};
use tokio::time::{sleep, timeout};

use crate::support::{GREETING, ask, frame};

const SECOND: Duration = Duration::from_secs(1);

fn connector_for(stream: impl AsyncRead + AsyncWrite + Send + 'static) -> impl Connector {
    let stream = Mutex::new(Some(stream));
    StreamConnector::new(move || ready(Ok(stream.lock().unwrap().take().unwrap())))
        .timeout(5 * SECOND)
        .max_frame_len(2000)
}

/// A transport, and the server's end of a pipe that holds 64 bytes each way.
async fn greeted() -> (Box<dyn Transport>, DuplexStream) {
    let (near, mut far) = duplex(64);
    far.write_all(&frame(GREETING)).await.unwrap();
    let connection = connector_for(near).connect().await.unwrap();
    assert_eq!(connection.greeting, GREETING);
    (connection.transport, far)
}

fn spawn_echo(far: DuplexStream) {
    tokio::spawn(async move {
        let (mut far, mut reader) = (BufReader::new(far), FrameReader::default());
        while let Ok(Some(xml)) = reader.read(&mut far).await {
            framing::write(&mut far, &xml).await.unwrap();
        }
    });
}

#[tokio::test(start_paused = true)]
async fn a_pipeline_larger_than_the_buffers_flows_in_order() {
    let (mut transport, far) = greeted().await;
    spawn_echo(far);
    assert!(transport.can_pipeline());
    let numbered = |n: usize| vec![n as u8; 500 + n];
    (0..16).for_each(|n| transport.queue(&numbered(n)).unwrap());
    for n in 0..200 {
        let reply = timeout(SECOND, transport.receive()).await.expect("deadlock");
        assert_eq!(reply.unwrap().unwrap(), numbered(n));
        transport.queue(&numbered(n + 16)).unwrap();
    }
}

#[tokio::test(start_paused = true)]
async fn a_buffering_stream_is_flushed() {
    let (near, mut far) = duplex(64);
    far.write_all(&frame(GREETING)).await.unwrap();
    spawn_echo(far);
    let mut transport = connector_for(BufWriter::new(near)).connect().await.unwrap().transport;
    assert_eq!(timeout(SECOND, ask(&mut *transport, b"one")).await.unwrap(), b"one");
}

#[tokio::test(start_paused = true)]
async fn cancelling_in_mid_write_neither_loses_nor_repeats() {
    let (mut transport, far) = greeted().await;
    transport.queue(&[1; 1000]).unwrap();
    assert!(timeout(SECOND, transport.receive()).await.is_err());
    spawn_echo(far);
    assert_eq!(transport.receive().await.unwrap().unwrap(), [1; 1000]);
    assert_eq!(ask(&mut *transport, b"next").await, b"next");
}

#[tokio::test(start_paused = true)]
async fn a_close_is_noticed_while_idle() {
    let (mut transport, far) = greeted().await;
    tokio::spawn(async move {
        sleep(3600 * SECOND).await;
        drop(far);
    });
    assert_eq!(transport.receive().await.unwrap(), None);
}

#[tokio::test]
async fn a_frame_queued_after_the_server_closed_is_not_sent() {
    let (mut transport, mut far) = greeted().await;
    far.write_all(&frame(b"goodbye")).await.unwrap();
    far.shutdown().await.unwrap();
    transport.queue(b"create").unwrap();
    assert_eq!(transport.receive().await.unwrap().unwrap(), b"goodbye");
    assert_eq!(transport.receive().await.unwrap(), None);
    assert_eq!(transport.unsent(), 1);

    transport.close().await.unwrap();
    assert_eq!(far.read(&mut [0]).await.unwrap(), 0);
}

#[tokio::test(start_paused = true)]
async fn a_frame_partly_written_is_not_counted_as_unsent() {
    let (mut transport, far) = greeted().await;
    (0..3).for_each(|_| transport.queue(&[0; 100]).unwrap());
    assert_eq!(transport.unsent(), 3);
    assert!(timeout(SECOND, transport.receive()).await.is_err());
    drop(far);
    assert_eq!(transport.receive().await.unwrap(), None);
    assert_eq!(transport.unsent(), 2);
}

#[tokio::test(start_paused = true)]
async fn a_reply_still_arrives_after_a_later_write_failed() {
    let ((incoming, mut replies), (outgoing, requests)) = (duplex(64), duplex(64));
    replies.write_all(&frame(GREETING)).await.unwrap();
    let mut transport = connector_for(join(incoming, outgoing)).connect().await.unwrap().transport;
    transport.queue(b"first").unwrap();
    assert!(timeout(SECOND, transport.receive()).await.is_err());

    drop(requests);
    transport.queue(b"second").unwrap();
    transport.queue(b"third").unwrap();
    let (reply, ()) = tokio::join!(transport.receive(), async {
        sleep(Duration::from_millis(10)).await;
        replies.write_all(&frame(b"done")).await.unwrap();
    });
    assert_eq!(reply.unwrap().unwrap(), b"done");
    assert!(matches!(transport.receive().await, Err(Error::Io(_))));
    assert_eq!(transport.unsent(), 1);
}

#[tokio::test]
async fn nothing_is_written_after_a_bad_frame() {
    let (mut transport, mut far) = greeted().await;
    far.write_u32(2001).await.unwrap();
    let error = transport.receive().await.unwrap_err();
    assert!(matches!(error, Error::Frame(FrameError::TooLong { limit: 2000, .. })));
    transport.queue(b"create").unwrap();
    assert_eq!(transport.receive().await.unwrap(), None);
    drop(transport);
    assert_eq!(far.read(&mut [0]).await.unwrap(), 0);
}

#[tokio::test(start_paused = true)]
async fn opening_greeting_and_closing_have_time_limits() {
    let never = StreamConnector::new(pending::<std::io::Result<DuplexStream>>);
    assert!(matches!(never.connect().await, Err(Error::TimedOut { step: Step::Connect, .. })));

    let (near, _silent) = duplex(64);
    let error = connector_for(near).connect().await.unwrap_err();
    assert_eq!(error.to_string(), "waiting for the greeting took more than 5s (`timeout`)");

    let (near, mut deaf) = duplex(64);
    deaf.write_all(&frame(GREETING)).await.unwrap();
    let mut transport = connector_for(BufWriter::new(near)).connect().await.unwrap().transport;
    transport.queue(&[0; 100]).unwrap();
    assert!(timeout(SECOND, transport.receive()).await.is_err());
    assert!(matches!(transport.close().await, Err(Error::TimedOut { step: Step::Close, .. })));
}
