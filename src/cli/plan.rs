//! `bfmt plan`.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Verdict, note, open_scene, print, progress};
use crate::error::{Error, Result};
use crate::history::replay::TraceWriter;
use crate::options::{Options, limits};
use crate::planner::{Event, Optimum, Planner, Solution, Tree};
use crate::platform::files::{self, AtomicFile};
use crate::platform::signals::cancel_on_interrupt;
use crate::platform::threads::CancelToken;
use crate::scene::{Scene, states};
use crate::space::at_spacing;
use crate::words::{counted, excess, grouped, precise, printable, rounded};

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, a map, a mesh, a saved run, or a name from `bfmt scenes`
    scene: PathBuf,
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,
    /// Also list the tree and the node of every Expand, or of every step of another planner
    #[arg(long)]
    order: bool,
    /// Also give the exact shortest path's cost, for a point or a disc in 2D
    #[arg(long)]
    optimum: bool,

    /// Run K times, with seeds S, S+1, ..., and print a line of JSON for each
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// Write the path, one state a line; with --runs, the cheapest; with --shortcut, the shortened one
    #[arg(short, long, value_name = "FILE.path")]
    output: Option<PathBuf>,
    /// Write that path with a state at every multiple of this length, and at each corner or cusp
    #[arg(long, value_name = "LENGTH", requires = "output", allow_negative_numbers = true)]
    spacing: Option<f64>,
    /// Write every event as a line of JSON
    #[arg(long, value_name = "FILE.jsonl")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(Serialize)]
pub(super) struct Report {
    #[serde(flatten)]
    solution: Solution,
    seed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Vec<(Tree, u32)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimum: Option<f64>,
    /// How far the cost exceeds the optimum, as a fraction of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    excess: Option<f64>,
}

impl Report {
    pub(super) fn of(solution: Solution, seed: u64) -> Self {
        Self { solution, seed, order: None, optimum: None, excess: None }
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let mut scene = open_scene(&arguments.scene, &arguments.options)?;
    for text in scene.notes() {
        note(text);
    }
    if let Some(file) = scene.replayed() {
        note(format_args!("The run is planned afresh; the replay of {} is not used.", file.label()));
    }
    if !scene.earlier.is_empty() {
        note("The repaired run's last scene is planned afresh.");
    }
    let runs = arguments.runs.unwrap_or(1);
    if runs > 1 && arguments.trace.is_some() {
        return Err(Error::new("--trace records one run; leave out --runs and pick the run with --seed"));
    }
    if let Some(rule) = arguments.spacing.and_then(limits::positive) {
        return Err(Error::new(format!("--spacing {rule}")));
    }
    for output in arguments.output.iter().chain(&arguments.trace) {
        scene.refuse_to_replace(output)?;
    }
    if arguments.optimum {
        scene.validate_query(&scene.checker())?;
    }
    let optimum = arguments.optimum.then(|| Optimum::of(&scene, &progress::watch(CancelToken::default()))).transpose();
    let optimum = optimum.map_err(|cause| scene.error(format!("--optimum: {cause}")))?;
    let first_seed = scene.options.seed.unwrap_or(0);
    // Ctrl-C ends an anytime run with its best path, and any other run as it ends any program.
    let cancel =
        progress::watch(if scene.options.is_anytime() { cancel_on_interrupt() } else { CancelToken::default() });
    let mut verdict = Verdict::Done;
    let mut cheapest = None::<Solution>;
    for seed in (0..runs).map(|run| first_seed.wrapping_add(run)) {
        scene.options.seed = Some(seed);
        let report = plan(&scene, seed, optimum.as_ref(), arguments, &cancel)?;
        let is_stdout_open = if arguments.json || arguments.runs.is_some() {
            // Once is enough, however many runs fail.
            if !report.solution.solved && verdict == Verdict::Done {
                note(report.solution.sentence());
            }
            print(&serde_json::to_string(&report).map_err(Error::new)?)?
        } else {
            print(&summary(&scene, &report))?
        };
        if !report.solution.solved {
            verdict = Verdict::Failed;
        } else if cheapest.as_ref().is_none_or(|best| report.solution.final_path().0 < best.final_path().0) {
            cheapest = Some(report.solution);
        }
        if !is_stdout_open || cancel.is_cancelled() {
            break;
        }
    }
    match (&arguments.output, cheapest) {
        (Some(output), Some(solution)) => write_path(output, &scene, solution.final_path().1, arguments.spacing)?,
        (Some(output), None) => note(format_args!("{} was not written, as there is no path.", output.display())),
        (None, _) => {}
    }
    Ok(verdict)
}

fn write_path(output: &Path, scene: &Scene, path: &[Vec<f64>], spacing: Option<f64>) -> Result<()> {
    let Some(spacing) = spacing else { return files::write(output, states::format(path)) };
    let space = scene.robot.space(scene, scene.robot.position_bounds(scene));
    let spaced = at_spacing(&space, path, spacing).map_err(|rule| Error::new(format!("--spacing {rule}")))?;
    files::write(output, states::format(&spaced))
}

fn plan(
    scene: &Scene,
    seed: u64,
    optimum: Option<&Optimum>,
    arguments: &Arguments,
    cancel: &CancelToken,
) -> Result<Report> {
    let trace = arguments.trace.as_deref().map(AtomicFile::create).transpose()?;
    let mut planner = Planner::cancellable(scene, cancel.clone())?;
    if let Some(raised) = planner.note() {
        note(if arguments.runs.is_some() { format!("Seed {seed}: {raised}") } else { raised });
    }
    let mut trace = trace.map(|file| (file, TraceWriter::new(scene, &mut planner)));
    let mut order = Vec::new();
    let mut events = Vec::new();
    let mut observing = arguments.order || trace.is_some();
    while observing {
        observing = planner.step(|event| events.push(event));
        for event in events.drain(..) {
            if let Event::Expand { tree, node, .. } = event {
                order.push((tree, node));
            }
            if let Some((file, writer)) = &mut trace {
                let line = writer.line(&planner, event).map_err(Error::new)?;
                writeln!(file, "{line}").map_err(|error| file.error(&error))?;
            }
        }
    }
    if let Some((file, _)) = trace {
        file.commit()?;
    }
    let solution = planner.solve();
    if let Some(warning) = planner.digest_warning(scene) {
        note(format_args!("warning: {warning}"));
    }
    let excess = optimum.zip(solution.cost).map(|(optimum, cost)| optimum.excess(cost));
    let optimum = optimum.map(|optimum| optimum.cost);
    Ok(Report { solution, seed, order: arguments.order.then_some(order), optimum, excess })
}

pub(super) fn summary(scene: &Scene, report: &Report) -> String {
    let solution = &report.solution;
    let mut rows = vec![
        ("scene", printable(scene.name())),
        ("planner", solution.planner.spec().title.to_owned()),
        ("samples", format!("{} (seed {})", grouped(solution.samples), report.seed)),
    ];
    rows.extend(solution.batches.map(|batches| ("batches", grouped(batches))));
    rows.extend(solution.radius.map(|radius| ("radius", rounded(radius))));
    rows.extend(solution.k.map(|k| ("k", grouped(k))));
    rows.extend(solution.range.map(|range| ("range", rounded(range))));
    rows.extend([
        ("expansions", grouped(solution.expansions)),
        ("blocked", grouped(solution.blocked)),
        ("checks", format!("{} edges, {} states", grouped(solution.checks), grouped(solution.state_checks))),
    ]);
    if solution.planner.spec().reads(crate::planner::PlannerOption::Insert) {
        rows.push(("inserted", grouped(solution.inserted)));
    }
    rows.push(("time", format!("{} ms", rounded(solution.seconds * 1e3))));
    rows.extend(solution.cost.map(|cost| ("cost", format!("{} over {} states", precise(cost), solution.path.len()))));
    if let Some(improvements @ [[seconds, cost], ..]) = solution.improvements.as_deref() {
        let count = counted(improvements.len() - 1, "time");
        rows.push(("first path", format!("{} after {} ms, improved {count}", rounded(*cost), rounded(seconds * 1e3))));
    }
    let shortcut = |shortcut: &crate::planner::Shortcut| {
        format!(
            "{} over {} states, in {} ms more",
            precise(shortcut.cost),
            shortcut.path.len(),
            rounded(shortcut.seconds * 1e3)
        )
    };
    rows.extend(solution.shortcut.as_ref().map(|found| ("shortcut", shortcut(found))));
    rows.extend(report.optimum.map(|optimum| ("optimum", precise(optimum))));
    rows.extend(report.excess.map(|fraction| ("excess", excess(fraction))));
    let order =
        report.order.iter().flatten().zip(1..).map(|((tree, node), step)| format!("step {step}: {tree} {node}\n"));
    order.chain(rows.iter().map(|(name, value)| format!("{name:<11} {value}\n"))).collect::<String>()
        + &solution.sentence()
}
