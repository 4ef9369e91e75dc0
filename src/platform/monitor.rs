//! What long work tells whoever waits for it.

use std::sync::atomic::{AtomicBool, Ordering};

pub enum Notice {
    /// Why the work that is about to start may be slow.
    Warning(String),
    /// A few words on how far it has got.
    Status(String),
}

/// The work says how far it has got only when it has been asked, so that a tight loop pays for one read of a flag.
#[derive(Debug)]
pub struct Monitor {
    is_asked: AtomicBool,
    listener: fn(Notice),
}

impl Monitor {
    pub const fn new(listener: fn(Notice)) -> Self {
        Self { is_asked: AtomicBool::new(false), listener }
    }

    pub fn ask(&self) {
        self.is_asked.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Ordering::Relaxed)
    }

    #[cold]
    pub fn tell(&self, notice: Notice) {
        self.is_asked.store(false, Ordering::Relaxed);
        (self.listener)(notice);
    }
}
