//! Ctrl-C, SIGTERM and SIGHUP. None of them leaves a draft file behind.

use std::sync::OnceLock;
use std::time::Duration;

use super::files;
use super::threads::CancelToken;

/// How long cancelled work has to clear up after itself, and to end a program that it has started.
const GRACE: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Set by a command that ends by itself once it is cancelled.
static CANCEL: OnceLock<CancelToken> = OnceLock::new();

/// From now on, Ctrl-C raises the returned flag and does not end the process.
pub fn cancel_on_interrupt() -> CancelToken {
    CANCEL.get_or_init(CancelToken::default).clone()
}

/// Ends the process as an interrupted one, without waiting for work that has nothing to clear up.
pub fn exit_interrupted() {
    clean_up_then(|| std::process::exit(130));
}

fn clean_up_then(exit: impl FnOnce()) {
    if let Some(cancel) = CANCEL.get() {
        cancel.cancel();
        let mut waited = Duration::ZERO;
        while files::has_drafts() && waited < GRACE {
            std::thread::sleep(POLL_INTERVAL);
            waited += POLL_INTERVAL;
        }
    }
    files::remove_drafts_then(exit);
}

/// If the handlers cannot be installed, a signal still harms no earlier file.
#[cfg(unix)]
pub fn install() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // `nohup` has the process ignore SIGHUP, which must stay so.
    let wanted = [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            match CANCEL.get() {
                Some(cancel) if signal == SIGINT => cancel.cancel(),
                _ => clean_up_then(|| drop(signal_hook::low_level::emulate_default_handler(signal))),
            }
        }
    });
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and with no new action the call only reads the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// If the handler cannot be installed, Ctrl-C still harms no earlier file.
#[cfg(not(unix))]
pub fn install() {
    let _ = ctrlc::set_handler(|| match CANCEL.get() {
        Some(cancel) => cancel.cancel(),
        None => exit_interrupted(),
    });
}
