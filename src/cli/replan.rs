//! `bfmt replan`.

use std::path::PathBuf;

use super::plan::{Report, summary};
use super::{Verdict, note, open_scene, print, progress};
use crate::error::{Error, Result};
use crate::history::{Moment, StepNumber};
use crate::options::Options;
use crate::planner::{Replanner, Solution};
use crate::platform::files;
use crate::platform::threads::CancelToken;
use crate::saved_run::{self, SavedRun};
use crate::scene::{Drive, MAX_CHANGES, Scene, states};
use crate::words::{grouped, printable};

#[derive(clap::Args)]
pub struct Arguments {
    /// The scene to plan first
    scene: PathBuf,
    /// The scenes to repair the trees for, in order; with none, the robot drives among SCENE's moving obstacles
    next: Vec<PathBuf>,
    /// Print each scene's result as one line of JSON
    #[arg(long)]
    json: bool,
    /// Write the last scene's path, one state a line
    #[arg(short, long, value_name = "FILE.path")]
    output: Option<PathBuf>,
    /// Write a saved run, which shows the repairs in the window or in a figure
    #[arg(long, value_name = "FILE.bfmt")]
    save: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let open = |path: &PathBuf| open_scene(path, &arguments.options);
    let scenes = [&arguments.scene].into_iter().chain(&arguments.next).map(open).collect::<Result<Vec<Scene>>>()?;
    for output in arguments.output.iter().chain(&arguments.save) {
        scenes.iter().try_for_each(|scene| scene.refuse_to_replace(output))?;
    }
    let first = &scenes[0];
    let drive = Drive::of(first).filter(|_| arguments.next.is_empty());
    if drive.is_none() && arguments.next.is_empty() {
        return Err(
            first.error("no obstacle has a `motion`, so name the scenes to repair for: bfmt replan SCENE NEXT...")
        );
    }
    let saved_text = arguments.save.as_ref().map(|path| saved_text(&scenes, path)).transpose()?;
    for text in first.notes() {
        note(text);
    }

    let mut replanner = Replanner::cancellable(first, progress::watch(CancelToken::default()))?;
    let mut printer = Printer { is_json: arguments.json, is_stdout_open: true, has_failed: false };
    printer.print(first, replanner.solution(), None)?;
    for scene in &scenes[1..] {
        if !replanner.can_repair(scene) {
            let label = scene.source.label();
            note(format_args!("{label} is planned afresh: more than its obstacles, start and goal has changed."));
        }
        printer.print(scene, replanner.replan(scene)?, Some(printable(scene.source.label())))?;
    }
    if let Some(mut drive) = drive {
        let mut now = first.frame(0);
        while printer.is_stdout_open
            && let Some(next) = drive.next(&now, replanner.solution().final_path().1)
        {
            now = next;
            printer.print(&now, replanner.follow(&now)?, Some(format!("{:.2} s", drive.seconds())))?;
        }
        printer.has_failed = now.start != now.goal;
    }

    if let Some((path, text)) = arguments.save.as_ref().zip(saved_text) {
        files::write(path, text)?;
    }
    match (&arguments.output, replanner.solution().final_path().1) {
        (Some(output), []) => note(format_args!("{} was not written, as there is no path.", output.display())),
        (Some(output), path) => files::write(output, states::format(path))?,
        (None, _) => {}
    }
    Ok(if printer.has_failed { Verdict::Failed } else { Verdict::Done })
}

/// A saved run that goes through all the scenes, and opens at its end.
fn saved_text(scenes: &[Scene], path: &std::path::Path) -> Result<String> {
    if files::extension(path) != saved_run::EXTENSION {
        return Err(Error::new("a saved run's name must end in .bfmt").in_file(path.display()));
    }
    let mut scene = if scenes.len() > 1 { scenes[0].without_changes() } else { scenes[0].clone() };
    for next in &scenes[1..] {
        scene = next.without_changes().as_change_of(&scene).ok_or_else(|| {
            let limit = grouped(MAX_CHANGES);
            next.error(format!("--save holds up to {limit} changes, of the obstacles, the start and the goal alone"))
        })?;
    }
    scene.options.time_limit = None;
    scene.options.repair = Some(true);
    SavedRun { moment: Some(Moment { step: StepNumber::MAX, line: None }), ..scene.into() }.to_text()
}

struct Printer {
    is_json: bool,
    is_stdout_open: bool,
    /// Whether any scene has had no path.
    has_failed: bool,
}

impl Printer {
    /// A change has a `label`, and takes one line.
    fn print(&mut self, scene: &Scene, solution: &Solution, label: Option<String>) -> Result<()> {
        let report = Report::of(solution.clone(), scene.options.seed.unwrap_or(0));
        let text = match label {
            _ if self.is_json => serde_json::to_string(&report).map_err(Error::new)?,
            Some(label) => format!("{label}: {}", solution.sentence()),
            None => summary(scene, &report),
        };
        if self.is_json && !solution.solved && !self.has_failed {
            note(format_args!("{}: {}", scene.source.label(), solution.sentence()));
        }
        self.has_failed |= !solution.solved;
        self.is_stdout_open = self.is_stdout_open && print(&text)?;
        Ok(())
    }
}
