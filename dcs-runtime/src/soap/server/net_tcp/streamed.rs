//! A streamed session: one request and its answer, each in chunks.

use futures_lite::future::or;
use tokio::io::AsyncReadExt;

use super::receiving::{Stop, message};
use super::{Opened, Shutdown, Stream};
use crate::soap::HttpReply;
use crate::soap::framing::records::{END, Mode, UNSIZED_ENVELOPE};
use crate::soap::server::running::within;
use crate::soap::server::service::OneWay;

pub(super) async fn serve(session: &Opened, mut stream: Stream, shutdown: Shutdown) {
    let server = &session.server;
    let (records, stop): (Vec<u8>, Stop) = match request(session, &mut stream, shutdown).await {
        Ok(request) => (
            session
                .answer(request, None, OneWay::AtOnce)
                .await
                .unwrap_or(vec![END]),
            Stop::Ended,
        ),
        Err(stop) => (server.last_record(&stop), stop),
    };
    if server.send(&mut stream, &records).await.is_ok() {
        server.linger(stream, &stop).await;
    }
}

async fn request(
    session: &Opened,
    stream: &mut Stream,
    mut shutdown: Shutdown,
) -> Result<HttpReply, Stop> {
    let settings = &session.server.settings;
    let stopping = async {
        shutdown.begun().await;
        None
    };
    match or(within(settings.receive_timeout, stream.read_u8()), stopping)
        .await
        .ok_or(Stop::Ended)??
    {
        UNSIZED_ENVELOPE => message(stream, Mode::Streamed, &mut session.decoder(), settings).await,
        other => Err(Stop::unexpected(other)),
    }
}
