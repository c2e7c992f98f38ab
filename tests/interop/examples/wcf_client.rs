//! Calls `dotnet/Host.cs` through the client that was generated from its WSDL. `tests/live/wcf.rs` runs it.

use dcs_runtime::soap::{Endpoint, ErrorKind, Reqwest, Ureq};

include!(env!("DCS_GENERATED"));

use garage::garage_client::{Fault, RequestHeaders};
use garage::*;

/// The same calls, finished by `.send()` or by `.await`.
macro_rules! exercise {
    ($client:ident, $($finish:tt)*) => {{
        let car = |year| Some(Car { year: Some(year), ..Default::default() });
        let paint = |car| Paint { car, color: Some("rosé <&>".into()), ..Default::default() };
        let painted = $client.paint(&paint(car(2020))) $($finish)*.unwrap().body.paint_result.unwrap();
        assert_eq!((painted.year, painted.color.as_deref()), (Some(2020), Some("rosé <&>")));

        let error = $client.paint(&paint(car(1900))) $($finish)*.unwrap_err();
        assert!(matches!(error.declared(), Some(Fault::TooOld(TooOld { oldest: Some(1950), .. }))), "{error}");
        let error = $client.paint(&paint(None)) $($finish)*.unwrap_err();
        assert!(error.declared().is_none() && error.fault().is_some_and(|fault| fault.reason == "There is no car."), "{error}");

        let (request, headers) = (Park { car: car(2007), ..Default::default() }, RequestHeaders { token: Some("t".into()) });
        let parked = $client.park(&request).headers(&headers) $($finish)*.unwrap();
        assert_eq!(parked.headers.tracking_id.as_deref(), Some("t parks 2007"));

        $client.honk(&Honk { times: Some(3), ..Default::default() }) $($finish)*.unwrap();
        assert_eq!($client.await_honks(&Default::default()) $($finish)*.unwrap().await_honks_result, Some(3));
    }};
}

fn main() {
    let url = std::env::args().nth(1).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    let bindings = [
        ("basic", GarageClient::BASIC_I_GARAGE),
        ("ws", GarageClient::WS_I_GARAGE),
        ("binary", GarageClient::BINARY_I_GARAGE),
    ];
    for (path, binding) in bindings {
        println!("{path}: {binding:?}");
        let endpoint = Endpoint::new(format!("{url}/{path}")).binding(binding);
        let client = GarageClient::new(Ureq::new(), endpoint.clone());
        exercise!(client, .send());
        let client = GarageClient::new(Reqwest::new().unwrap(), endpoint);
        runtime
            .block_on(runtime.spawn(async move { exercise!(client, .await) }))
            .unwrap();
    }
    let mismatched = GarageClient::new(
        Ureq::new(),
        Endpoint::new(format!("{url}/basic")).binding(GarageClient::BINARY_I_GARAGE),
    );
    assert_eq!(
        mismatched
            .await_honks(&Default::default())
            .send()
            .unwrap_err()
            .kind(),
        ErrorKind::UnsupportedMediaType
    );
}
