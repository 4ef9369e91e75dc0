//! The clock, threads, files, fonts, signals and other programs. Nothing else in the crate reaches the operating system for them, so a
//! platform that lacks one, as a browser does, changes only this folder.

#[cfg(target_family = "wasm")]
pub mod browser;
pub mod clock;
pub mod desktop;
pub mod files;
pub mod fonts;
pub mod memory;
pub mod monitor;
#[cfg_attr(target_family = "wasm", path = "browser/program.rs")]
pub mod program;
#[cfg_attr(target_family = "wasm", path = "browser/signals.rs")]
pub mod signals;
pub mod threads;

pub const IS_BROWSER: bool = cfg!(target_family = "wasm");
