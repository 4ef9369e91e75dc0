//! `bfmt bench`.

use std::path::PathBuf;

use super::{Verdict, note, open_scene, print, progress};
use crate::bench::{DEFAULT_TRIALS, Experiment, Folder, MAX_TRIALS, default_series};
use crate::error::Result;
use crate::options::{Algorithm, Options};
use crate::planner::{Optimum, Planner, PlannerConfig};
use crate::platform::signals::cancel_on_interrupt;
use crate::words::counted;

#[derive(clap::Args)]
#[command(mut_arg("samples", |one| one.long("sample-count").hide(true)))]
#[command(mut_arg("planner", |one| one.help("Short for --planners with one planner")))]
pub struct Arguments {
    /// A scene file, a map, a mesh, a saved run, or a name from `bfmt scenes`
    scene: PathBuf,

    /// Gets runs.csv, ompl.log and the plots. Runs that it has already are not run again
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,

    /// Each may have a variant, as in bfmt:balanced or prm-star:k-nearest (default: bfmt,fmt,prm-star,rrt-star; with --anytime, bfmt,bit-star,rrt-star)
    #[arg(long, value_name = "PLANNER,...", value_delimiter = ',')]
    planners: Vec<PlannerConfig>,

    /// The series of sample counts (default: five, from an eighth of the scene's count to twice it; with --anytime, that count)
    #[arg(long = "samples", value_name = "N,...", value_delimiter = ',')]
    series: Vec<usize>,

    /// Runs of each planner at each count, with seeds S, S+1, ...
    #[arg(long, value_name = "K", default_value_t = DEFAULT_TRIALS, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_TRIALS)))]
    trials: u32,

    #[command(flatten)]
    options: Options,
}

impl Arguments {
    fn experiment(&self) -> Result<Experiment> {
        let scene = open_scene(&self.scene, &self.options)?;
        for &samples in &self.series {
            scene.with_options(&Options { samples: Some(samples), ..Options::default() })?;
        }
        Planner::validate(&scene)?;
        let usual = self.options.planner.map_or_else(|| Algorithm::usual_rivals(&scene), |planner| vec![planner]);
        let configs: Vec<PlannerConfig> = if self.planners.is_empty() {
            usual.into_iter().map(PlannerConfig::from).collect()
        } else {
            self.planners.clone()
        };
        if configs.iter().any(PlannerConfig::is_replay) {
            return Err(scene.error("--planners cannot name `replay`, since an experiment plans each of its runs"));
        }
        for config in configs.iter().filter(|config| !config.options().algorithm().suits(&scene)) {
            Planner::validate(&config.scene(&scene))?;
        }
        let series = if self.series.is_empty() { default_series(&scene, &configs) } else { self.series.clone() };
        Ok(Experiment::new(scene, configs, series, self.trials))
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let mut experiment = arguments.experiment()?;
    let (mut folder, mut trials) = Folder::open(&arguments.output, &mut experiment.scene)?;
    trials.retain(|trial| experiment.includes(trial));
    if !trials.is_empty() {
        note(format_args!("Resuming after {}.", counted(trials.len(), "finished run")));
    }
    let cancel = progress::watch(cancel_on_interrupt());
    let optimum = Optimum::cost_if_quick(&experiment.scene, &cancel);
    let outcome = experiment.run(&mut trials, &cancel, |trials| {
        progress::count("Runs", trials.len(), experiment.run_count());
        trials.last().map_or(Ok(()), |trial| folder.add(trial))
    });
    progress::end();
    outcome?;
    folder.report(&experiment, &trials, optimum)?;
    print(&experiment.summary(&trials))?;
    if cancel.is_cancelled() {
        note(format_args!(
            "Interrupted, with {} kept; the same command goes on from there.",
            counted(trials.len(), "run")
        ));
        return Ok(Verdict::Interrupted);
    }
    if let Some(advice) = experiment.advice(&trials, &cancel) {
        note(advice);
    }
    note(format_args!("Wrote runs.csv, ompl.log and the plots in {}.", arguments.output.display()));
    Ok(Verdict::Done)
}
