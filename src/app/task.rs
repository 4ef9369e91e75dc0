//! Work on another thread, so that the window never waits for it.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::planner::Cancel;

struct Slot<T> {
    latest: Option<T>,
    is_done: bool,
}

struct Shared<T> {
    slot: Mutex<Slot<T>>,
    done: Condvar,
}

impl<T> Shared<T> {
    fn lock(&self) -> MutexGuard<'_, Slot<T>> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The worker's end of a task.
pub struct Worker<T> {
    pub cancel: Cancel,
    shared: Arc<Shared<T>>,
}

impl<T> Worker<T> {
    /// Offers a result so far, in place of any that has not been taken.
    pub fn publish(&self, value: T) {
        self.shared.lock().latest = Some(value);
    }
}

/// Runs even if the work panics, so that nobody waits for ever.
impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.shared.lock().is_done = true;
        self.shared.done.notify_all();
    }
}

/// Dropping it cancels the work.
pub struct Task<T> {
    cancel: Cancel,
    shared: Arc<Shared<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce(&Worker<T>) -> T + Send + 'static) -> Self {
        let shared = Arc::new(Shared { slot: Mutex::new(Slot { latest: None, is_done: false }), done: Condvar::new() });
        let worker = Worker { cancel: Cancel::default(), shared: shared.clone() };
        let task = Self { cancel: worker.cancel.clone(), shared };
        std::thread::spawn(move || worker.publish(work(&worker)));
        task
    }

    /// Asks the work to stop. What it returns after that is cut short, and not to be used.
    pub fn cancel(&self) {
        self.cancel.raise();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_raised()
    }

    /// Gives quick work the chance to finish within this frame.
    pub fn wait(&self, longest: Duration) {
        drop(self.shared.done.wait_timeout_while(self.shared.lock(), longest, |slot| !slot.is_done));
    }

    /// Takes the newest result of the task in `holder`, and empties `holder` once the task is over.
    pub fn poll(holder: &mut Option<Self>) -> Option<T> {
        let mut slot = holder.as_ref()?.shared.lock();
        let (latest, is_done) = (slot.latest.take(), slot.is_done);
        drop(slot);
        holder.take_if(|_| is_done);
        latest
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel.raise();
    }
}
