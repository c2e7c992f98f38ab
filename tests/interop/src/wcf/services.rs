//! `ITally`, which needs a session, and `IRadio`, which calls back.

use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use dcs_runtime::soap::server::{Outcome, Request, Session};

use super::radio::*;
use super::tally::*;

/// It counts the sessions that have started and not ended.
#[derive(Default, Clone)]
pub struct Tally(pub Arc<AtomicUsize>);

/// One session's count.
#[derive(Default)]
struct Counter {
    value: AtomicI32,
    tally: OnceLock<Tally>,
}

impl Drop for Counter {
    fn drop(&mut self) {
        self.tally.get().map(|tally| tally.0.fetch_sub(1, SeqCst));
    }
}

impl TallyServer for Tally {
    async fn start(&self, request: Request<Start>) -> Outcome<StartResponse> {
        let counter = Session::of(&request)?.state::<Counter>();
        counter.value.store(request.from.unwrap_or(0), SeqCst);
        if counter.tally.set(self.clone()).is_ok() {
            self.0.fetch_add(1, SeqCst);
        }
        Ok(StartResponse::new().into())
    }

    async fn next(&self, request: Request<Next>) -> Outcome<NextResponse> {
        let before = Session::of(&request)?
            .state::<Counter>()
            .value
            .fetch_add(1, SeqCst);
        Ok(NextResponse::new().with_next_result(before + 1).into())
    }

    async fn finish(&self, request: Request<Finish>) -> Outcome<FinishResponse> {
        let value = Session::of(&request)?.state::<Counter>().value.load(SeqCst);
        Ok(FinishResponse::new().with_finish_result(value).into())
    }
}

pub struct Radio;

impl RadioServer for Radio {
    async fn tune(&self, request: Request<Tune>) -> Outcome<TuneResponse> {
        let (listener, times) = (
            RadioCallbackClient::of(&request)?,
            request.times.unwrap_or(0),
        );
        for number in 0..times {
            listener
                .hear(&Hear::new().with_news(format!("news {number}")))
                .await?;
        }
        Ok(TuneResponse::new().with_tune_result(times).into())
    }

    async fn quiz(&self, request: Request<Quiz>) -> Outcome<QuizResponse> {
        let listener = RadioCallbackClient::of(&request)?;
        let question = request.body.question.unwrap_or_default();
        let limit = Duration::from_millis(if question == "quick" { 100 } else { 30_000 });
        let answer = match listener
            .ask(&Ask::new().with_question(question))
            .timeout(limit)
            .await
        {
            Ok(reply) => reply.body.ask_result.unwrap_or_default(),
            Err(error) => format!("{:?}", error.kind()),
        };
        Ok(QuizResponse::new().with_quiz_result(answer).into())
    }

    async fn subscribe(&self, request: Request<Subscribe>) -> Outcome<SubscribeResponse> {
        let listener = RadioCallbackClient::of(&request)?;
        tokio::spawn(async move {
            tokio::time::sleep(Duration::from_millis(50)).await;
            listener.hear(&Hear::new().with_news("later")).await
        });
        Ok(SubscribeResponse::new().into())
    }
}
