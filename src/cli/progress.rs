//! What long commands share: warnings and progress on standard error, and a clean end to an interrupt.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Verdict, note};
use crate::error::Result;
use crate::export::Progress;
use crate::platform::clock::Instant;
use crate::platform::monitor::{Monitor, Notice};
use crate::platform::signals::{cancel_on_interrupt, exit_interrupted};
use crate::platform::threads::{self, CancelToken};
use crate::words::{grouped, shortened};

/// A command that prints something this often shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(400);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// An interrupted export that has not ended after one or two of these is not waited for.
const INTERRUPT_POLL_INTERVAL: Duration = Duration::from_millis(25);
/// A line that wraps cannot be drawn over.
const MAX_WIDTH: usize = 78;

static MONITOR: Monitor = Monitor::new(take_notice);
static LINE: Mutex<Line> = Mutex::new(Line::EMPTY);

/// The last line of a terminal, which is drawn over.
struct Line {
    /// `None` unless the line is being drawn.
    began: Option<Instant>,
    last_output: Option<Instant>,
    /// An activity, how many of its parts are done, and how many there are.
    count: Option<(&'static str, usize, usize)>,
    /// What the planner has last said.
    status: String,
    /// Spaces erase it, since an older Windows console shows an escape sequence as text.
    width: usize,
    /// Each is given once, however many runs it is true of.
    warnings: Vec<String>,
}

impl Line {
    const EMPTY: Self =
        Self { began: None, last_output: None, count: None, status: String::new(), width: 0, warnings: Vec::new() };

    fn lock() -> MutexGuard<'static, Self> {
        LINE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn count_text(&self) -> Option<String> {
        self.count.map(|(activity, done, total)| format!("{activity}: {} of {}", grouped(done), grouped(total)))
    }

    fn draw(&mut self, began: Instant) {
        let status = Some(self.status.clone()).filter(|status| !status.is_empty());
        let parts: Vec<String> = self.count_text().into_iter().chain(status).collect();
        let words = if parts.is_empty() { "Planning".into() } else { parts.join(". ") };
        let text = shortened(&format!("{:.1} s  {words}", began.elapsed().as_secs_f64()), MAX_WIDTH);
        self.width = self.width.max(text.chars().count());
        let _ = std::io::stderr().write_all(format!("\r{text:0$}", self.width).as_bytes());
    }

    fn erase(&mut self) {
        if self.width > 0 {
            let _ = std::io::stderr().write_all(format!("\r{}\r", " ".repeat(self.width)).as_bytes());
        }
        self.width = 0;
        self.status.clear();
        self.last_output = Some(Instant::now());
    }
}

fn take_notice(notice: Notice) {
    let mut line = Line::lock();
    match notice {
        Notice::Status(status) => line.status = status,
        Notice::Warning(warning) if !line.warnings.contains(&warning) => {
            line.warnings.push(warning.clone());
            drop(line);
            note(format_args!("warning: {warning}"));
        }
        Notice::Warning(_) => {}
    }
}

/// The work that is given the returned token warns if it may be slow and, in a terminal, shows how far it has got.
pub fn watch(cancel: CancelToken) -> CancelToken {
    if std::io::stderr().is_terminal() && Line::lock().began.replace(Instant::now()).is_none() {
        threads::repeat(REDRAW_INTERVAL, || {
            let mut line = Line::lock();
            let Some(began) = line.began else { return false };
            if line.last_output.unwrap_or(began).elapsed() >= QUIET_TIME {
                line.draw(began);
            }
            MONITOR.ask();
            true
        });
    }
    cancel.with_monitor(Some(&MONITOR))
}

/// Erases the line of progress for good.
pub fn end() {
    let mut line = Line::lock();
    line.erase();
    line.began = None;
}

/// Runs `write`, which prints whole lines, with no line of progress in its way.
pub fn with_line_erased<T>(write: impl FnOnce() -> T) -> T {
    let mut line = Line::lock();
    line.erase();
    write()
}

/// A terminal shows the count in its line of progress, and a log gets a line for each quarter.
pub fn count(activity: &'static str, done: usize, total: usize) {
    let mut line = Line::lock();
    let quarter = |(activity, done, total): (&'static str, usize, usize)| (activity, 4 * done / total.max(1));
    let before = line.count.replace((activity, done, total));
    line.status.clear();
    if total > 1 && !std::io::stderr().is_terminal() && before.map(quarter) != line.count.map(quarter) {
        let _ = writeln!(std::io::stderr(), "{}", line.count_text().unwrap_or_default());
    }
}

/// Runs an export that returns its warnings, and says how it went.
pub fn write_with_meter(output: &Path, export: impl FnOnce(&Progress<'_>) -> Result<Vec<String>>) -> Result<Verdict> {
    /// The thread that sets it says how the export went.
    static HAS_ENDED: AtomicBool = AtomicBool::new(false);
    let claim_ending = || !HAS_ENDED.swap(true, Ordering::Relaxed);
    let cancel = watch(cancel_on_interrupt());
    let interrupt = cancel.clone();
    let mut was_cancelled = false;
    // Laying out and painting millions of marks never look at the token.
    threads::repeat(INTERRUPT_POLL_INTERVAL, move || {
        if was_cancelled && claim_ending() {
            end();
            note("Interrupted.");
            exit_interrupted();
        }
        was_cancelled = interrupt.is_cancelled();
        true
    });
    let outcome = export(&Progress { cancel: &cancel, report: &count });
    end();
    if !claim_ending() {
        return Ok(Verdict::Interrupted);
    }
    if cancel.is_cancelled() && outcome.is_err() {
        note("Interrupted; nothing was written.");
        return Ok(Verdict::Interrupted);
    }
    for warning in outcome? {
        note(format_args!("warning: {warning}"));
    }
    note(format_args!("Wrote {}.", output.display()));
    Ok(Verdict::Done)
}
