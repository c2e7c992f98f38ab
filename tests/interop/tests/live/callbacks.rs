//! Callbacks, between our own client and service.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use dcs_interop::certificates::trusting;
use dcs_interop::wcf::listening::{KEYS, Listening, RUNTIME, eventually, with_certificate};
use dcs_interop::wcf::radio::*;
use dcs_interop::wcf::services::Radio;
use dcs_interop::wcf::{TCP, TCP_CONVERSATION, with_logins};
use dcs_runtime::soap::server::{Failure, Outcome, Request};
use dcs_runtime::soap::{Binding, Endpoint, ErrorKind, NetTcp};

type Client = RadioClient<NetTcp>;

pub struct Listener {
    heard: Arc<Mutex<Vec<String>>>,
    radio: Arc<OnceLock<Client>>,
}

impl Listener {
    pub fn new(heard: &Arc<Mutex<Vec<String>>>) -> Self {
        Self {
            heard: heard.clone(),
            radio: Arc::default(),
        }
    }
}

impl RadioCallbacks for Listener {
    async fn hear(&self, request: Request<Hear>) -> Result<(), Failure> {
        self.heard.lock().unwrap().extend(request.body.news);
        Ok(())
    }

    async fn ask(&self, request: Request<Ask>) -> Outcome<AskResponse> {
        let answer = match request.question.as_deref().unwrap_or_default() {
            "fail" => return Err(Failure::fault("No.")),
            "panic" => panic!("a listener's own"),
            "call" => format!(
                "{:?}",
                self.radio
                    .get()
                    .unwrap()
                    .tune(&Tune::new().with_times(1))
                    .await?
                    .tune_result
            ),
            "quick" => {
                tokio::time::sleep(Duration::from_millis(1500)).await;
                "late".into()
            }
            other => format!("{other}!"),
        };
        Ok(AskResponse::new().with_ask_result(answer).into())
    }
}

const TCP_USER: Binding = TCP.tls().timestamp().username_token();

fn radio() -> Listening {
    let host = with_certificate(with_logins(Radio.into_host()))
        .endpoint("plain", TCP)
        .endpoint("user", TCP_USER)
        .endpoint("conversation", TCP_CONVERSATION);
    Listening::start(&host.open().unwrap())
}

fn client(radio: &Listening, path: &str, binding: Binding) -> Client {
    let endpoint = Endpoint::new(format!("{}/{path}", radio.url)).binding(binding);
    let endpoint = if path == "plain" {
        endpoint
    } else {
        endpoint.credentials("al", "sesame")
    };
    RadioClient::new(NetTcp::with_tls(&trusting(&KEYS)).unwrap(), endpoint)
}

fn quiz(client: &Client, question: &str) -> String {
    client
        .quiz(&Quiz::new().with_question(question))
        .send()
        .unwrap()
        .body
        .quiz_result
        .unwrap()
}

#[test]
fn callbacks_come_in_order_at_any_time_and_may_be_answered() {
    let radio = radio();
    for (path, binding) in [
        ("plain", TCP),
        ("plain", TCP.gzip()),
        ("user", TCP_USER),
        ("conversation", TCP_CONVERSATION),
    ] {
        let heard = Arc::default();
        let listener = Listener::new(&heard);
        let own = listener.radio.clone();
        let client = client(&radio, path, binding).with_callbacks(listener);
        own.set(client.clone()).unwrap();
        client.tune(&Tune::new().with_times(200)).send().unwrap();
        RUNTIME
            .block_on(client.subscribe(&Subscribe::new()).into_future())
            .unwrap();
        let news: Vec<String> = (0..200)
            .map(|number| format!("news {number}"))
            .chain(["later".into()])
            .collect();
        eventually(|| *heard.lock().unwrap() == news);
        assert_eq!(
            ["q", "fail", "panic", "call"].map(|own| quiz(&client, own)),
            ["q!", "Fault", "Fault", "Some(1)"]
        );
        let long = "x".repeat(1 << 20);
        assert_eq!(quiz(&client, &long), long + "!");
        client.close().send().unwrap();
    }
}

#[test]
fn an_answer_that_comes_too_late_harms_no_other_call() {
    let radio = radio();
    let client = client(&radio, "plain", TCP).with_callbacks(Listener::new(&Arc::default()));
    assert_eq!(
        ["quick", "q"].map(|own| quiz(&client, own)),
        ["Timeout", "q!"]
    );
}

#[test]
fn a_client_that_cannot_answer_says_so_at_once() {
    let radio = radio();
    let deaf = client(&radio, "plain", TCP);
    assert_eq!(
        deaf.tune(&Tune::new().with_times(3))
            .send()
            .unwrap()
            .tune_result,
        Some(3)
    );
    let error = deaf.quiz(&Quiz::new()).send().unwrap_err();
    assert!(
        error.kind() == ErrorKind::Transport && error.to_string().contains("`with_callbacks`"),
        "{error}"
    );

    struct Unwritten;
    impl RadioCallbacks for Unwritten {}
    assert_eq!(quiz(&deaf.with_callbacks(Unwritten), "q"), "Fault");

    for (binding, words) in [
        (TCP.streamed(), "not streamed"),
        (TCP.signed(), "can't be signed"),
    ] {
        let error = client(&radio, "plain", binding)
            .with_callbacks(Unwritten)
            .tune(&Tune::new())
            .send()
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Request && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_session_under_a_windows_login_has_callbacks_and_calls_at_once() {
    let (radio, folder) = (radio(), dcs_interop::Exchange::start());
    let address = format!("{}/plain", radio.url);
    let front = crate::net_tcp::front(&folder, "windows", &address);
    let endpoint = Endpoint::new(&front.url)
        .addressed_to(address)
        .binding(TCP.windows())
        .credentials(r"SHOP\al", "sesame");
    let heard = Arc::default();
    let client = RadioClient::new(NetTcp::new(), endpoint).with_callbacks(Listener::new(&heard));
    client.tune(&Tune::new().with_times(50)).send().unwrap();
    std::thread::scope(|scope| {
        for letter in ["a", "b", "c", "d"] {
            let client = &client;
            // Each takes several sealed frames.
            let question = letter.repeat(300_000);
            scope.spawn(move || assert!(quiz(client, &question) == format!("{question}!")));
        }
    });
    assert_eq!(heard.lock().unwrap().len(), 50);
    client.close().send().unwrap();
}
