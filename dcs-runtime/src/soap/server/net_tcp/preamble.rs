//! The start of a session: which endpoint it is for, in which mode and encoding, and its upgrade to TLS.

use std::net::SocketAddr;
use std::sync::Arc;

use tokio::io::{AsyncReadExt, BufReader};

use super::receiving::{Stop, text};
use super::{Io, Opened, Stream};
use crate::soap::Binding;
use crate::soap::framing::encoding::{Encoding, Form};
use crate::soap::framing::records::{
    KNOWN_ENCODING, MODE, Mode, OTHER_ENCODING, PREAMBLE_ACK, PREAMBLE_END, TLS_UPGRADE,
    UPGRADE_REQUEST, UPGRADE_RESPONSE, VERSION, VIA,
};
use crate::soap::message::address;
use crate::soap::message::binding::{Compression, Demands};
use crate::soap::server::endpoint::Endpoint;
use crate::soap::server::service::Server;

/// WCF's own limits.
const LONGEST_ADDRESS: usize = 2048;
const LONGEST_NAME: usize = 256;

/// What a client has asked for.
struct Wanted<'s> {
    endpoints: Vec<&'s Endpoint>,
    mode: Mode,
    encoding: Encoding,
    has_tls: bool,
}

/// Takes a preamble, or tells the client why not.
pub(super) async fn accept(
    server: &Arc<Server>,
    connection: Box<dyn Io>,
    peer: Option<SocketAddr>,
) -> Option<(Opened, Stream)> {
    let mut stream: Stream = BufReader::new(connection);
    let mut wanted: Result<Wanted<'_>, Stop> = read(server, &mut stream).await;
    if let (Ok(Wanted { has_tls: true, .. }), Some(tls)) = (&wanted, &server.net_tcp.tls) {
        server.send(&mut stream, &[UPGRADE_RESPONSE]).await.ok()?;
        let secured = tls.accept(stream).await.inspect_err(|error| {
            server.report(None, false, &format!("TLS has failed: {error}."));
        });
        stream = BufReader::new(Box::new(secured.ok()?));
        wanted = expect(&mut stream, PREAMBLE_END).await.and(wanted);
    }
    match wanted {
        Ok(wanted) => {
            server.send(&mut stream, &[PREAMBLE_ACK]).await.ok()?;
            let session = Opened {
                server: Arc::clone(server),
                endpoints: wanted.endpoints.iter().map(|own| own.number).collect(),
                mode: wanted.mode,
                encoding: wanted.encoding,
                peer,
            };
            Some((session, stream))
        }
        Err(stop) => {
            server
                .send(&mut stream, &server.last_record(&stop))
                .await
                .ok()?;
            server.linger(stream, &Stop::Ended).await;
            None
        }
    }
}

async fn expect(stream: &mut Stream, wanted: u8) -> Result<(), Stop> {
    match stream.read_u8().await? {
        record if record == wanted => Ok(()),
        other => Err(Stop::unexpected(other)),
    }
}

/// Reads as far as the end of the preamble, or as its request for TLS.
async fn read<'s>(server: &'s Server, stream: &mut Stream) -> Result<Wanted<'s>, Stop> {
    let refused = |name: &'static str, text: &str| Stop::Refused(name, text.into());
    expect(stream, VERSION).await?;
    if stream.read_u16().await? >> 8 != 1 {
        return Err(refused(
            "UnsupportedVersion",
            "The client speaks another version of net.tcp.",
        ));
    }
    expect(stream, MODE).await?;
    let mode: u8 = stream.read_u8().await?;
    expect(stream, VIA).await?;
    let via: String = text(stream, LONGEST_ADDRESS, "ViaTooLong").await?;
    let (number, name): (Option<u8>, String) = match stream.read_u8().await? {
        KNOWN_ENCODING => (Some(stream.read_u8().await?), String::new()),
        OTHER_ENCODING => (
            None,
            text(stream, LONGEST_NAME, "ContentTypeTooLong").await?,
        ),
        other => return Err(Stop::unexpected(other)),
    };
    let upgrade: Option<String> = match stream.read_u8().await? {
        PREAMBLE_END => None,
        UPGRADE_REQUEST => Some(text(stream, LONGEST_NAME, "UpgradeInvalid").await?),
        other => return Err(Stop::unexpected(other)),
    };

    let uri: http::Uri = address::parse(&via).unwrap_or_default();
    let mut endpoints: Vec<&Endpoint> = server
        .net_tcp
        .endpoints
        .reached_by(uri.path(), &server.net_tcp.address)
        .collect();
    let mut keep = |fits: &dyn Fn(Binding) -> bool, name: &'static str, text: &str| {
        endpoints.retain(|own| fits(own.binding));
        endpoints
            .first()
            .copied()
            .ok_or_else(|| refused(name, text))
    };
    let compression = |form: Form| {
        Compression::of_content_type(&name, form.name()).filter(|_| form.name().contains("msbin"))
    };
    let is_named = |form: Form| {
        number == Some(form as u8)
            || name.eq_ignore_ascii_case(form.name())
            || compression(form).is_some()
    };
    keep(
        &|_| uri.scheme_str() == Some("net.tcp"),
        "EndpointNotFound",
        "There is no endpoint at this address.",
    )?;
    keep(
        &|own| Mode::of(own) as u8 == mode,
        "UnsupportedMode",
        "Only one of the endpoint and its client is streamed.",
    )?;
    keep(
        &|own| is_named(Form::of(own)),
        "ContentTypeInvalid",
        "The endpoint has another SOAP version or encoding than its client.",
    )?;
    let Endpoint { binding, .. } = *keep(
        &|own| upgrade.as_deref() == own.asks_for(Demands::TLS).then_some(TLS_UPGRADE),
        "UpgradeInvalid",
        "The endpoint has another kind of security than its client.",
    )?;
    let form: Form = Form::of(binding);
    Ok(Wanted {
        endpoints,
        mode: Mode::of(binding),
        encoding: Encoding {
            form,
            compression: compression(form),
        },
        has_tls: upgrade.is_some(),
    })
}
