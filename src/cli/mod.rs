//! The command line: one file for each command.

mod audit;
mod bench;
mod check;
mod figure;
mod generate;
mod lessons;
pub mod link;
mod plan;
mod progress;
mod replan;
mod samples;
mod scenes;

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::options::Options;
use crate::planner::PlannerConfig;
use crate::saved_run::SavedRun;
use crate::scene::{Scene, builtin};

const EXAMPLES: &str = "\
Examples:
  bfmt                                  watch BFMT* solve the default scene
  bfmt maze --samples 3000 --paused     open a built-in scene, stopped
  bfmt one-expand --present             teach a built-in lesson
  bfmt plan my.toml --json              plan without a window
  bfmt figure maze --legend -o maze.pdf draw a figure
  bfmt bench maze -o results            compare planners over many seeds

Exit status: 0 done, 1 no path (or a blocked path, or findings), 2 bad input or usage, 130 interrupted.";

/// See, debug and draw BFMT*, the bidirectional Fast Marching Tree.
///
/// With no command, it opens a window and starts playing.
#[derive(Parser)]
#[command(name = "bfmt", version, args_conflicts_with_subcommands = true, args_override_self = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: WindowArguments,
}

#[derive(Subcommand)]
enum Command {
    /// Plan without a window
    Plan(plan::Arguments),
    /// Plan a scene, and repair its trees for each of the next
    Replan(replan::Arguments),
    /// Say whether a path is free, and where it is not
    Check(check::Arguments),
    /// Find the first wrong step in a run of your own planner
    Audit(audit::Arguments),
    /// Write a scene's samples and obstacles, for a planner of your own
    Samples(samples::Arguments),
    /// Draw a still or a clip, with no display and no GPU
    Figure(Box<figure::Arguments>),
    /// Run planners over a series of sample counts and seeds, and plot the results
    Bench(bench::Arguments),
    /// List the built-in scenes
    Scenes,
    /// List the built-in lessons, or print one
    Lessons(lessons::Arguments),
    /// Write a lesson as a PDF
    Handout(lessons::HandoutArguments),
    /// Write a seeded scene: the paper's cluttered hypercube
    Generate(generate::Arguments),
    /// Print a script that completes bfmt's commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Debug, PartialEq)]
pub struct WindowArguments {
    /// A scene file, a map, a mesh, a saved run, a lesson, a copied link, or a name from `bfmt scenes` or `bfmt lessons`
    #[arg(default_value = builtin::DEFAULT)]
    pub scene: PathBuf,
    /// Show two to four planners side by side, as in bfmt,bfmt:balanced,rrt-star
    #[arg(long, value_name = "PLANNER,...", value_delimiter = ',')]
    pub race: Vec<PlannerConfig>,
    /// Show this trace (.jsonl) or OMPL graph (.graphml) in place of planning; with --race, as the first pane
    #[arg(long, value_name = "RUN")]
    pub replay: Option<PathBuf>,
    /// Open a lesson at this page
    #[arg(long, value_name = "N")]
    pub page: Option<usize>,
    /// Start in full screen, with the panels hidden
    #[arg(long)]
    pub present: bool,
    /// Open stopped, before the first step
    #[arg(long)]
    pub paused: bool,
    /// Open stopped, after step K
    #[arg(long, value_name = "K")]
    pub step: Option<u32>,
    #[command(flatten)]
    pub options: Options,
    /// The text of the saved run that a link carries, which stands in for `scene`.
    #[arg(skip)]
    pub carried_run: Option<String>,
    /// Whether a link asks for the form that fits in another page.
    #[arg(skip)]
    pub is_embedded: bool,
}

/// How a command that understood its input came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Done,
    /// It found no path, a blocked one, or faults in a run.
    Failed,
    Interrupted,
}

/// Runs the command that the process's arguments name. `window` opens the window.
pub fn run(window: fn(WindowArguments) -> Result<()>) -> ExitCode {
    let arguments = Arguments::parse();
    crate::platform::signals::install();
    let verdict = match arguments.command {
        Some(Command::Plan(arguments)) => plan::run(&arguments),
        Some(Command::Replan(arguments)) => replan::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Audit(arguments)) => audit::run(&arguments),
        Some(Command::Samples(arguments)) => samples::run(&arguments),
        Some(Command::Figure(arguments)) => figure::run(&arguments),
        Some(Command::Bench(arguments)) => bench::run(&arguments),
        Some(Command::Scenes) => scenes::run(),
        Some(Command::Generate(arguments)) => generate::run(&arguments),
        Some(Command::Lessons(arguments)) => lessons::run(&arguments),
        Some(Command::Handout(arguments)) => lessons::handout(&arguments),
        Some(Command::Completions { shell }) => completions(shell),
        None => link::follow(arguments.window).and_then(window).map(|()| Verdict::Done),
    };
    progress::end();
    match verdict {
        Ok(Verdict::Done) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Ok(Verdict::Interrupted) => ExitCode::from(130),
        Err(error) => {
            note(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

/// The scene that a command names, with its flags laid over it.
fn open_scene(path: &Path, options: &Options) -> Result<Scene> {
    SavedRun::open_files(path, options)?.scene.with_options(options)
}

fn completions(shell: clap_complete::Shell) -> Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "bfmt", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|_| Verdict::Done)
}

/// Prints a result. Returns false once the reader has gone, as `head` does, which is no error.
fn print(text: &str) -> Result<bool> {
    match progress::with_line_erased(|| writeln!(std::io::stdout(), "{}", text.trim_end())) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::new(format!("cannot write to standard output: {error}"))),
    }
}

/// Prints a message. If standard error is closed there is nowhere to say so.
fn note(text: impl std::fmt::Display) {
    let _ = progress::with_line_erased(|| writeln!(std::io::stderr(), "{text}"));
}

/// The figure that a `bfmt figure` command line describes.
#[cfg(test)]
pub fn parse_figure(words: &[String]) -> crate::export::Figure {
    match Arguments::try_parse_from(words).unwrap().command {
        Some(Command::Figure(arguments)) => arguments.figure().unwrap(),
        _ => panic!("not a figure command"),
    }
}
