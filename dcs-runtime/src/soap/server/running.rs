//! Runs a handler: past its panics, and to its end even if nobody waits for it.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::Semaphore;

use super::Boxed;
use super::routes::AnyOutcome;
use super::service::Server;
use crate::soap::handler::failure::Cause;

/// How many calls may run with nobody waiting for them. A caller could start any number.
const MAX_IN_BACKGROUND: usize = 1024;

/// Counts the calls that nobody waits for.
pub(super) struct Background(Arc<Semaphore>);

impl Background {
    pub(super) fn new() -> Self {
        Self(Arc::new(Semaphore::new(MAX_IN_BACKGROUND)))
    }
}

/// The call of a handler. An HTTP server drops it when its caller hangs up, but code that was
/// written for WCF expects to finish, so it then goes on as a task of its own.
pub(super) struct Running<'s> {
    server: &'s Arc<Server>,
    operation: &'static str,
    call: Option<Boxed<AnyOutcome>>,
}

impl<'s> Running<'s> {
    pub(super) fn new(
        server: &'s Arc<Server>,
        operation: &'static str,
        call: Boxed<AnyOutcome>,
    ) -> Self {
        Self {
            server,
            operation,
            call: Some(call),
        }
    }

    pub(super) async fn finish(&mut self) -> AnyOutcome {
        poll_fn(|context| self.poll(context)).await
    }

    fn poll(&mut self, context: &mut Context<'_>) -> Poll<AnyOutcome> {
        let Some(call) = &mut self.call else {
            return Poll::Pending;
        };
        let outcome = std::task::ready!(poll_past_panics(call.as_mut(), context));
        self.call = None;
        Poll::Ready(outcome.unwrap_or_else(|panic| Err(panic.into())))
    }

    /// Lets the call go on by itself, if there is room for that.
    pub(super) fn detach(&mut self) -> bool {
        let room = Arc::clone(&self.server.background.0).try_acquire_owned();
        let (Ok(room), Ok(runtime)) = (room, Handle::try_current()) else {
            return false;
        };
        if let Some(call) = self.call.take() {
            let server = Arc::clone(self.server);
            let operation = self.operation;
            runtime.spawn(async move {
                let outcome = past_panics(call).await;
                server.report_unheard(operation, outcome.unwrap_or_else(|panic| Err(panic.into())));
                drop(room);
            });
        }
        true
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        if self.call.is_some() && !self.detach() {
            let text = "its caller has gone, and there is no room to finish it";
            self.server.report(Some(self.operation), true, text);
        }
    }
}

impl Server {
    /// Reports a failure that no caller will hear of.
    pub(super) fn report_unheard(&self, operation: &'static str, outcome: AnyOutcome) {
        let text = match outcome.map_err(|failure| *failure.0) {
            Ok(_) => return,
            Err(Cause::Fault(fault, _)) => fault.reason,
            Err(Cause::Error(error)) => with_causes(&*error),
        };
        self.report(Some(operation), true, &text);
    }
}

pub(super) fn with_causes(error: &(dyn std::error::Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |error| error.source());
    chain
        .map(ToString::to_string)
        .collect::<Vec<String>>()
        .join(": ")
}

/// What `call` gives, or the text of its panic.
pub(super) fn run_past_panics<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|panic: Box<dyn Any + Send>| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!("panic: {}", text.unwrap_or_default())
    })
}

/// The same for a future.
pub(super) async fn past_panics<F: Future>(future: F) -> Result<F::Output, String> {
    let mut future = pin!(future);
    poll_fn(|context| poll_past_panics(future.as_mut(), context)).await
}

fn poll_past_panics<F: Future + ?Sized>(
    future: Pin<&mut F>,
    context: &mut Context<'_>,
) -> Poll<Result<F::Output, String>> {
    match run_past_panics(|| future.poll(context)) {
        Ok(poll) => poll.map(Ok),
        Err(panic) => Poll::Ready(Err(panic)),
    }
}

/// What `future` gives, unless it takes longer than `limit`. Most need no timer, and outside Tokio there is none.
pub(super) async fn within<F: Future>(limit: Duration, future: F) -> Option<F::Output> {
    let mut future = pin!(future);
    match poll_fn(|context| Poll::Ready(future.as_mut().poll(context))).await {
        Poll::Ready(output) => Some(output),
        Poll::Pending if Handle::try_current().is_err() => Some(future.await),
        Poll::Pending => tokio::time::timeout(limit, future).await.ok(),
    }
}
