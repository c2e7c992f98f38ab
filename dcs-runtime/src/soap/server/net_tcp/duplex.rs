//! A duplex session: any number of requests, answers and callbacks on one connection.
//!
//! Its calls run one at a time and in order, as in WCF. While a callback waits for its answer, more may
//! start, since the client may call from inside that.

use std::sync::Arc;

use futures_lite::future::{or, try_zip};
use tokio::io::{AsyncReadExt, ReadHalf};
use tokio::sync::mpsc;

use super::line::{Line, Outgoing};
use super::receiving::{Stop, message};
use super::{Opened, Shutdown, Stream};
use crate::soap::HttpReply;
use crate::soap::framing::records::{END, Mode, SIZED_ENVELOPE};
use crate::soap::server::running::within;
use crate::soap::server::service::OneWay;

/// How many envelopes may wait to be written. Past that, whoever has another waits.
const MAX_UNWRITTEN: usize = 4;

/// Ends the session however its connection ends.
struct Ending<'e>(&'e Opened, &'e Line);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.1.end(&self.0.server);
    }
}

pub(super) async fn serve(session: Arc<Opened>, stream: Stream, shutdown: Shutdown) {
    let server = &session.server;
    let (mut reader, mut writer) = tokio::io::split(stream);
    let (outgoing, mut unwritten) = mpsc::channel::<Outgoing>(MAX_UNWRITTEN);
    let line: Arc<Line> = Arc::new(Line::new(outgoing, session.encoding, server));
    let ending = Ending(&session, &line);
    let reading = async {
        let Err(stop) = read(&session, &line, &mut reader, shutdown).await;
        line.expect_no_answers();
        line.idle().await;
        let last: Vec<u8> = match &stop {
            Stop::Ended => vec![END],
            other => server.last_record(other),
        };
        line.send(Outgoing::Last(last)).await.map(|()| stop)
    };
    let writing = async {
        loop {
            match unwritten.recv().await {
                Some(Outgoing::More(records)) => server.send(&mut writer, &records).await?,
                Some(Outgoing::Last(records)) => return server.send(&mut writer, &records).await,
                None => return Ok(()),
            }
        }
    };
    let outcome = try_zip(reading, writing).await;
    drop((ending, unwritten));
    match outcome {
        Ok((stop, ())) => server.linger(reader.unsplit(writer), &stop).await,
        // A call that still runs keeps the connection's place, so that callers who hang up can't pile calls up.
        Err(_) => line.idle().await,
    }
}

async fn read(
    session: &Arc<Opened>,
    line: &Arc<Line>,
    reader: &mut ReadHalf<Stream>,
    mut shutdown: Shutdown,
) -> Result<std::convert::Infallible, Stop> {
    let settings = &session.server.settings;
    let mut decoder = session.decoder();
    loop {
        // The answers to callbacks are read until the last call has finished.
        let stopping = async {
            line.idle().await;
            within(
                settings.session_timeout,
                or(shutdown.begun(), line.hung_up()),
            )
            .await;
            Err(Stop::Ended)
        };
        match or(stopping, async { Ok(reader.read_u8().await?) }).await? {
            SIZED_ENVELOPE => {}
            END => return Err(Stop::Ended),
            other => return Err(Stop::unexpected(other)),
        }
        let message: HttpReply = message(reader, Mode::Duplex, &mut decoder, settings).await?;
        let Some(request) = line.unless_an_answer(message) else {
            continue;
        };
        let Some(turn) = line.turn().await.filter(|_| !shutdown.is_begun()) else {
            continue;
        };
        let (session, line) = (Arc::clone(session), Arc::clone(line));
        tokio::spawn(async move {
            if let Some(answer) = session.answer(request, Some(&line), OneWay::WhenDone).await {
                _ = line.send(Outgoing::More(answer)).await;
            }
            drop(turn);
        });
    }
}
