//! `bfmt bench` in the window. It runs in the background, and takes the workspace's place while it is on show.

mod controls;
mod plots;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;
pub use controls::show as show_controls;
pub use plots::show as show_plots;

use super::desk::Desk;
use super::storage::Departure;
use super::task::{Task, Worker};
use crate::bench::{Experiment, Folder, Plot, Trial};
use crate::error::Error;
use crate::export::Chart;
use crate::picture::Tab;
use crate::planner::Optimum;
use crate::scene::{Entrant, Scene};
use crate::words::counted;

pub const REFRESH: Duration = Duration::from_millis(250);

struct Results {
    trials: Vec<Trial>,
    charts: [Chart; 4],
}

#[derive(Resource, Default)]
pub struct Laboratory {
    pub is_open: bool,
    choices: controls::Choices,
    experiment: Option<Arc<Experiment>>,
    results: Option<Results>,
    task: Option<Task<Result<Results, Error>>>,
}

fn run(
    experiment: &Experiment,
    mut trials: Vec<Trial>,
    worker: &Worker<Result<Results, Error>>,
) -> Result<Results, Error> {
    let optimum = Optimum::of(&experiment.scene, &worker.cancel).ok().map(|optimum| optimum.cost);
    let results = |trials: &[Trial]| Results {
        charts: Plot::ALL.map(|plot| experiment.chart(trials, plot, optimum)),
        trials: trials.into(),
    };
    let mut shown = Instant::now();
    experiment.run(&mut trials, &worker.cancel, |trials| {
        if shown.elapsed() >= REFRESH {
            worker.publish(Ok(results(trials)));
            shown = Instant::now();
        }
        Ok(())
    })?;
    Ok(results(&trials))
}

impl Laboratory {
    pub fn toggle(&mut self, race: &[Entrant]) {
        self.is_open ^= true;
        self.choices.follow(race);
    }

    pub fn is_running(&self) -> bool {
        self.task.is_some()
    }

    pub fn trials(&self) -> &[Trial] {
        self.results.as_ref().map_or(&[], |results| &results.trials)
    }

    /// Runs of the same scene that are there already are kept.
    fn start(&mut self, experiment: Experiment) {
        let is_same = self.experiment.as_ref().is_some_and(|earlier| earlier.scene == experiment.scene);
        let kept = self.trials().iter().filter(|trial| is_same && experiment.includes(trial)).cloned().collect();
        let experiment = self.experiment.insert(Arc::new(experiment)).clone();
        (self.results, self.task) = (None, Some(Task::spawn(move |worker| run(&experiment, kept, worker))));
    }

    pub fn save(&self, path: &Path) -> Result<String, Error> {
        let experiment = self.experiment.as_ref().ok_or_else(|| Error::new("There is no experiment to save yet."))?;
        let (mut folder, earlier) = Folder::open(path, &experiment.scene)?;
        let known: std::collections::HashSet<_> = earlier.iter().map(Trial::key).collect();
        self.trials().iter().filter(|trial| !known.contains(&trial.key())).try_for_each(|trial| folder.add(trial))?;
        folder.report(experiment, self.trials())?;
        Ok(format!("Wrote {} and their plots in {}.", counted(self.trials().len(), "run"), path.display()))
    }
}

impl Desk<'_> {
    fn open_trial(&mut self, place: usize) {
        let Some((experiment, trial)) = self.laboratory.experiment.as_ref().zip(self.laboratory.trials().get(place))
        else {
            return;
        };
        let mut scene = experiment.scene_for(&trial.planner, trial.samples, trial.seed);
        scene.options.threads = experiment.scene.options.threads;
        (self.laboratory.is_open, self.debugger.tab) = (false, self.debugger.tab.or(Some(Tab::Code)));
        self.planner.set_entrants(Vec::new());
        if scene == (Scene { options: scene.options.clone(), ..Scene::clone(self.document.scene()) }) {
            self.document.edit(|open| open.options = scene.options);
            self.follow_document();
            self.planner.run_to_end();
        } else {
            self.ask_to(Departure::Scene(Box::new(scene)));
        }
    }
}

pub fn receive(mut desk: Desk) {
    match Task::poll(&mut desk.laboratory.task) {
        Some(Ok(results)) => desk.laboratory.results = Some(results),
        Some(Err(error)) => desk.panels.complain(error),
        None => {}
    }
}
