//! `bfmt check`.

use std::path::PathBuf;

use super::{Verdict, note, open_scene, print};
use crate::error::Result;
use crate::options::Options;
use crate::space::Space;
use crate::words::{counted, tuple};
use crate::world::Blocker;

/// Enough to see what is wrong, and few enough to read.
const MAX_FAULTS_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, a map, a mesh, a saved run, or a name from `bfmt scenes`
    scene: PathBuf,
    /// The path, one state a line
    #[arg(value_name = "FILE.path")]
    path: PathBuf,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let scene = open_scene(&arguments.scene, &arguments.options)?;
    for text in scene.notes() {
        note(text);
    }
    let file = scene.read_states(&arguments.path)?;
    let path: Vec<&[f64]> = file.values.chunks(scene.start.len()).collect();
    let space = scene.space();
    let checker = scene.checker();
    let faults: Vec<(usize, usize, Blocker)> = (0..path.len())
        .filter_map(|to| match (checker.blocker(path[to], path[to]), to.checked_sub(1)) {
            (Some(blocker), _) => Some((to, to, blocker)),
            // A motion out of a blocked state would only repeat that state's fault.
            (None, Some(from)) if checker.blocker(path[from], path[from]).is_none() => {
                Some((from, to, checker.blocker(path[from], path[to])?))
            }
            _ => None,
        })
        .collect();
    for &(from, to, blocker) in faults.iter().take(MAX_FAULTS_SHOWN) {
        let describe_state = |state: usize| format!("{} on line {}", tuple(path[state]), file.lines[state]);
        let what = if from == to {
            format!("the state {}", describe_state(to))
        } else {
            format!("the motion from {} to {}", describe_state(from), describe_state(to))
        };
        let verb = if matches!(blocker, Blocker::Bounds | Blocker::OffMap | Blocker::JointLimit(_)) {
            "is outside"
        } else {
            "hits"
        };
        print(&format!("blocked: {what} {verb} {}", scene.describe(blocker)))?;
    }
    if faults.len() > MAX_FAULTS_SHOWN {
        print(&format!("and {}", counted(faults.len() - MAX_FAULTS_SHOWN, "more place")))?;
    }
    if !faults.is_empty() {
        return Ok(Verdict::Failed);
    }
    // It has no JSON, so scripts read the cost from this line, with every digit.
    let cost = space.path_cost(&path);
    print(&format!("free: {}, cost {cost}", counted(path.len(), "state")))?;
    let is_at = |state: &[f64], root: &[f64]| space.quick_lower_bound(state, root) <= 1e-5 * space.extent();
    let ends = [is_at(path[0], &scene.start), is_at(path[path.len() - 1], &scene.goal)];
    if ends.into_iter().zip(scene.query_unset).any(|(is_there, is_unset)| !is_there && !is_unset) {
        note("The path does not run from the scene's start to its goal.");
    }
    Ok(Verdict::Done)
}
