//! A browser sends no signals.

use super::threads::CancelToken;

pub fn cancel_on_interrupt() -> CancelToken {
    CancelToken::default()
}

pub fn install() {}

pub fn exit_interrupted() {}
