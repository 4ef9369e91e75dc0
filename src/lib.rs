//! BFMT*, the bidirectional Fast Marching Tree, as a step machine.
//!
//! ```
//! use bfmt::{Options, Planner, Scene};
//!
//! let mut options = Options::default();
//! options.samples = Some(2000);
//! let scene = Scene::open("bug-trap")?.with_options(&options)?;
//! let solution = Planner::new(&scene)?.solve();
//! assert!(solution.solved);
//! # Ok::<(), bfmt::Error>(())
//! ```
//!
//! [`Planner::step`] takes a run a step at a time with an observer, and [`Planner::with_collision_test`] plans among
//! obstacles of your own. [`Replanner`] repairs the trees when a scene changes. The folder `examples` has a short program for each.
//!
//! Build with `default-features = false` to leave out the window, and Bevy with it.

#![warn(missing_docs)]
// Parts of the core serve only the window, or only the commands. The full desktop build still reports what nothing uses.
#![cfg_attr(any(not(feature = "gui"), target_family = "wasm"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod bench;
mod cli;
mod error;
mod export;
mod history;
mod keyword;
mod lesson;
mod options;
mod picture;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod planner;
mod platform;
mod saved_run;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod scene;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod space;
mod words;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod world;

pub use error::Error;
pub use options::{Algorithm, CostRadius, Expansion, Options, Sampler, Termination, Unknown};
pub use planner::{CollisionTest, Event, Planner, Reason, Replanner, Shortcut, Solution, Tree};
pub use scene::Scene;
pub use space::{Car, Maths};

/// The `bfmt` program, which joins the command line to the window. Not part of the library's interface.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    platform::memory::keep_freed_memory();
    #[cfg(all(feature = "gui", target_family = "wasm"))]
    return app::open_page();
    #[cfg(all(feature = "gui", not(target_family = "wasm")))]
    return cli::run(app::open);
    #[cfg(not(feature = "gui"))]
    cli::run(|_| Err(Error::new("this build has no window; use `bfmt plan SCENE`, or build with the `gui` feature")))
}
