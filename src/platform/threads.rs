//! Work on other threads, and the token that cancels it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use super::monitor::{Monitor, Notice};

/// A flag that any thread can set to end some work early. Its clones share the flag, and any monitor of that work.
#[derive(Clone, Debug, Default)]
pub struct CancelToken {
    flag: Arc<AtomicBool>,
    monitor: Option<&'static Monitor>,
}

impl CancelToken {
    pub fn with_monitor(self, monitor: Option<&'static Monitor>) -> Self {
        Self { monitor, ..self }
    }

    /// A browser has none, so the code that reports to one is left out of its download.
    #[inline]
    pub fn monitor(&self) -> Option<&'static Monitor> {
        self.monitor.filter(|_| !super::IS_BROWSER)
    }

    /// Tells the monitor how far the work has got, if it has asked.
    #[inline]
    pub fn report(&self, status: impl FnOnce() -> String) {
        if let Some(monitor) = self.monitor().filter(|monitor| monitor.is_asked()) {
            monitor.tell(Notice::Status(status()));
        }
    }

    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// In a browser, this is also where background work pauses for the page, so no lock may be held across it.
    pub fn is_cancelled(&self) -> bool {
        #[cfg(target_family = "wasm")]
        super::browser::tasks::pause_if_due();
        self.flag.load(Ordering::Relaxed)
    }
}

/// How many threads can run at once; at least 1.
pub fn core_count() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Starts `work` on a thread that nobody waits for or, in a browser, in slices.
pub fn spawn(work: impl FnOnce() + Send + 'static) {
    #[cfg(target_family = "wasm")]
    super::browser::tasks::spawn(Box::new(work));
    #[cfg(not(target_family = "wasm"))]
    std::thread::spawn(work);
}

/// Calls `work` in the background, with `interval` between the calls, until it returns false. Not for a browser.
pub fn repeat(interval: Duration, mut work: impl FnMut() -> bool + Send + 'static) {
    spawn(move || {
        while work() {
            std::thread::sleep(interval);
        }
    });
}

/// Runs `first` here and `second` on another thread, and waits for both. Not for a browser.
pub fn join<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    std::thread::scope(|scope| {
        let second = scope.spawn(second);
        let first = first();
        let second = second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (first, second)
    })
}

/// Runs `work` on another thread, and waits for it unless `must_stop` holds first. It then runs on, for nobody.
/// Not for a browser.
pub fn wait_unless<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    must_stop: impl Fn() -> bool,
) -> Option<T> {
    const POLL_INTERVAL: Duration = Duration::from_millis(10);
    let (sender, receiver) = channel::<()>();
    let thread = std::thread::spawn(move || {
        // It is dropped when the work ends, even by a panic.
        let _sender = sender;
        work()
    });
    while receiver.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if must_stop() {
            return None;
        }
    }
    Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

/// A second thread that answers one request at a time. See [`with_worker`].
pub struct Worker<Request, Reply> {
    requests: Sender<Request>,
    replies: Receiver<Reply>,
}

impl<Request, Reply> Worker<Request, Reply> {
    /// Has the worker answer `request` while `meanwhile` runs here. The reply is `None` if the worker has panicked.
    pub fn join<T>(&self, request: Request, meanwhile: impl FnOnce() -> T) -> (T, Option<Reply>) {
        // A failed send shows as a missing reply.
        let _ = self.requests.send(request);
        let own = meanwhile();
        (own, spin_receive(&self.replies))
    }
}

/// Keeps a thread that runs `answer` for as long as `body` runs. For many short jobs this is quicker than [`join`].
/// Not for a browser.
pub fn with_worker<Request: Send, Reply: Send, T>(
    mut answer: impl FnMut(Request) -> Reply + Send,
    body: impl FnOnce(&Worker<Request, Reply>) -> T,
) -> T {
    std::thread::scope(|scope| {
        let (requests, inbox) = channel();
        let (outbox, replies) = channel();
        scope.spawn(move || {
            while let Some(request) = spin_receive(&inbox) {
                let _ = outbox.send(answer(request));
            }
        });
        body(&Worker { requests, replies })
    })
}

/// Waits without sleeping, since waking a core can take longer than a job. `None` once the sender has gone.
fn spin_receive<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Err(TryRecvError::Empty) => std::thread::yield_now(),
            outcome => return outcome.ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_waited_for_only_until_it_must_stop() {
        assert_eq!(wait_unless(|| 7, || false), Some(7));
        let (release, held) = channel::<()>();
        assert_eq!(wait_unless(move || held.recv(), || true), None);
        drop(release);
    }
}
