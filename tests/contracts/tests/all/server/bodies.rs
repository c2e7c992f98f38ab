//! Bodies that are large, slow, compressed or cut short.

use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use http_body::Frame;
use tokio::sync::mpsc;

use super::*;

/// A body of unknown length, whose pieces come through a channel.
struct Pieces(mpsc::Receiver<io::Result<Bytes>>);

impl http_body::Body for Pieces {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        self.0
            .poll_recv(context)
            .map(|piece| piece.map(|piece| piece.map(Frame::data)))
    }
}

/// Sends `piece` again and again, and gives the status and how many were taken.
async fn trickle(
    service: &Service,
    request: http::request::Builder,
    piece: &'static [u8],
    pause: Duration,
) -> (u16, usize) {
    let (sender, receiver) = mpsc::channel(1);
    let sending = tokio::spawn(async move {
        let mut count = 0;
        while sender.send(Ok(piece.into())).await.is_ok() {
            count += 1;
            tokio::time::sleep(pause).await;
        }
        count
    });
    let reply = exchange(service, request.body(Pieces(receiver)).unwrap()).await;
    (reply.status, sending.await.unwrap())
}

#[tokio::test(start_paused = true)]
async fn a_large_body_is_refused_and_then_let_in_for_a_while() {
    static MEGABYTE: [u8; 1 << 20] = [b' '; 1 << 20];
    let service = host().max_request_size(10_000).open().unwrap();
    let announced = || post(COUNT).header("Content-Length", "10001");
    for request in [announced(), post(COUNT)] {
        let (status, taken) = trickle(&service, request, &MEGABYTE, Duration::ZERO).await;
        assert!(
            status == 413 && (64..70).contains(&taken),
            "{status} {taken}"
        );
    }
    let (status, taken) = trickle(&service, announced(), b" ", Duration::from_secs(7)).await;
    assert_eq!((status, taken), (413, 5));
    let waiting = announced().header("Expect", "100-continue");
    assert_eq!(
        trickle(&service, waiting, b" ", Duration::ZERO).await,
        (413, 0)
    );
}

#[tokio::test(start_paused = true)]
async fn a_slow_sender_times_out_however_steady_it_is() {
    let service = host()
        .receive_timeout(Duration::from_millis(5500))
        .open()
        .unwrap();
    assert_eq!(
        trickle(&service, post(COUNT), b" ", Duration::from_secs(1)).await,
        (408, 6)
    );
}

#[tokio::test]
async fn a_body_that_is_cut_short_is_not_read() {
    let (sender, receiver) = mpsc::channel(2);
    sender
        .send(Ok(envelope(SOAP_11, "", HORSES).into()))
        .await
        .unwrap();
    sender
        .send(Err(io::ErrorKind::UnexpectedEof.into()))
        .await
        .unwrap();
    let service = host().receive_timeout(Duration::MAX).open().unwrap();
    assert_eq!(
        exchange(&service, post(COUNT).body(Pieces(receiver)).unwrap())
            .await
            .status,
        400
    );
}

#[test]
fn the_limit_holds_after_inflating() {
    let service = host().max_request_size(10_000).open().unwrap();
    let status = |padding: usize| {
        let mut zip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        write!(
            zip,
            "{}{}",
            envelope(SOAP_11, "", HORSES),
            " ".repeat(padding)
        )
        .unwrap();
        send(
            &service,
            post(COUNT).header("Content-Encoding", "gzip"),
            zip.finish().unwrap(),
        )
        .status
    };
    assert_eq!([status(9000), status(1_000_000)], [200, 413]);
    assert_eq!(
        send(
            &service,
            post(COUNT).header("Content-Encoding", "gzip"),
            "<a/>"
        )
        .status,
        400
    );
}
