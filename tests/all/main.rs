//! Tests of the built program. They share one binary, since each would otherwise link Bevy again.

mod anytime;
mod arms;
mod bad_input;
mod bench;
mod cars;
mod commands;
mod conformance;
mod figures;
mod fonts;
mod framing;
mod imports;
mod lessons;
mod manual;
mod maps;
mod meshes;
mod planners;
mod program;
mod races;
mod replan;
mod replay;
mod slow_runs;
mod stored;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod window;
