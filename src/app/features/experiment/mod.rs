//! `bfmt bench` in the window. It runs in the background, and takes the workspace's place while it is on show.

mod controls;
mod plots;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::app::state::{
    Action, ApplySet, Busy, Dock, Document, DocumentCommand, FileChosen, FilePurpose, LayoutCommand, NoticeCommand,
    OpenRequest, PaintSet, Planner, PlaybackCommand, ProbeValue, RegisterExt, SetRace, ShowNotice, Stopwatch, Task,
    WindowLayout, Worker, shows_viewport,
};
use crate::bench::{Experiment, Folder, Plot, Trial};
use crate::error::Error;
use crate::export::Chart;
use crate::planner::Optimum;
use crate::scene::Scene;
use crate::words::counted;

/// The time between frames while an experiment runs. More frames would take time from the runs that are being timed.
const REFRESH: Duration = Duration::from_millis(250);
const SAVE_FOLDER: FilePurpose = FilePurpose("experiment");

pub fn plugin(app: &mut App) {
    app.init_resource::<ExperimentRunner>();
    app.add_command::<OpenTrial>();
    app.add_systems(EguiPrimaryContextPass, receive_results.in_set(Dock::Prepare));
    app.add_systems(EguiPrimaryContextPass, controls::show.run_if(not(shows_viewport)).in_set(Dock::Left));
    app.add_systems(EguiPrimaryContextPass, plots::show.run_if(not(shows_viewport)).in_set(Dock::Center));
    app.add_systems(EguiPrimaryContextPass, (handle_actions, open_trial, save).in_set(ApplySet::Actions));
    app.add_systems(EguiPrimaryContextPass, report_status.in_set(PaintSet::Status));
    app.check_while(Action::ToggleExperiment, |layout: Res<WindowLayout>| layout.shows_experiment);
}

/// Shows the run with this index in the viewport.
#[derive(Message)]
struct OpenTrial(usize);

struct Results {
    trials: Vec<Trial>,
    charts: [Chart; 4],
    optimum: Option<f64>,
}

#[derive(Resource, Default)]
struct ExperimentRunner {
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
    let optimum = Optimum::cost_if_quick(&experiment.scene, &worker.cancel);
    let results = |trials: &[Trial]| Results {
        charts: Plot::ALL.map(|plot| experiment.chart(trials, plot, optimum)),
        trials: trials.into(),
        optimum,
    };
    let mut since_published = Stopwatch::start();
    experiment.run(&mut trials, &worker.cancel, |trials| {
        if since_published.elapsed() >= REFRESH {
            worker.publish(Ok(results(trials)));
            since_published = Stopwatch::start();
        }
        Ok(())
    })?;
    Ok(results(&trials))
}

impl ExperimentRunner {
    fn is_running(&self) -> bool {
        self.task.is_some()
    }

    fn trials(&self) -> &[Trial] {
        self.results.as_ref().map_or(&[], |results| &results.trials)
    }

    /// The runs that have finished stay.
    fn stop(&self) {
        if let Some(task) = &self.task {
            task.cancel();
        }
    }

    /// Runs of the same scene that are there already are kept.
    fn start(&mut self, experiment: Experiment) {
        let is_same = self.experiment.as_ref().is_some_and(|earlier| earlier.scene == experiment.scene);
        let kept = self.trials().iter().filter(|trial| is_same && experiment.includes(trial)).cloned().collect();
        let experiment = self.experiment.insert(Arc::new(experiment)).clone();
        self.results = None;
        self.task = Some(Task::spawn(move |worker| run(&experiment, kept, worker)));
    }

    fn save(&self, path: &Path) -> Result<String, Error> {
        let experiment = self.experiment.as_ref().ok_or_else(|| Error::new("There is no experiment to save yet."))?;
        let mut scene = experiment.scene.clone();
        let (mut folder, earlier) = Folder::open(path, &mut scene)?;
        if scene.maths() != experiment.scene.maths() {
            let cause = "its runs are of version 1, which used the system's maths; choose another folder";
            return Err(Error::new(cause).in_file(path.display()));
        }
        if scene.options.cost_radius != experiment.scene.options.cost_radius {
            return Err(
                Error::new("its runs have the global cost radius; choose another folder").in_file(path.display())
            );
        }
        let known: std::collections::HashSet<_> = earlier.iter().map(Trial::key).collect();
        for trial in self.trials().iter().filter(|trial| !known.contains(&trial.key())) {
            folder.add(trial)?;
        }
        folder.report(experiment, self.trials(), self.results.as_ref().and_then(|results| results.optimum))?;
        Ok(format!("Wrote {} and their plots in {}.", counted(self.trials().len(), "run"), path.display()))
    }
}

fn receive_results(mut runner: ResMut<ExperimentRunner>, mut notices: MessageWriter<NoticeCommand>) {
    match Task::poll(&mut runner.task) {
        Some(Ok(results)) => runner.results = Some(results),
        Some(Err(error)) => notices.show_error(error),
        None => {}
    }
}

fn handle_actions(
    mut actions: MessageReader<Action>,
    mut runner: ResMut<ExperimentRunner>,
    planner: Res<Planner>,
    layout: Res<WindowLayout>,
    mut commands: MessageWriter<LayoutCommand>,
) {
    for &action in actions.read() {
        if action == Action::ToggleExperiment {
            runner.choices.follow(planner.runs.race());
            commands.write(LayoutCommand::ShowExperiment(!layout.shows_experiment));
        }
    }
}

fn save(
    runner: Res<ExperimentRunner>,
    mut chosen: MessageReader<FileChosen>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    for folder in chosen.read().filter(|chosen| chosen.purpose == SAVE_FOLDER) {
        notices.show_outcome(runner.save(&folder.path));
    }
}

fn open_trial(
    mut clicked: MessageReader<OpenTrial>,
    runner: Res<ExperimentRunner>,
    document: Res<Document>,
    mut layout: MessageWriter<LayoutCommand>,
    mut races: MessageWriter<SetRace>,
    mut edits: MessageWriter<DocumentCommand>,
    mut playback: MessageWriter<PlaybackCommand>,
    mut requests: MessageWriter<OpenRequest>,
) {
    let Some(&OpenTrial(index)) = clicked.read().last() else { return };
    let Some((experiment, trial)) = runner.experiment.as_ref().zip(runner.trials().get(index)) else { return };
    let mut scene = experiment.scene_for(&trial.planner, trial.samples, trial.seed);
    scene.options.threads = experiment.scene.options.threads;
    layout.write(LayoutCommand::ShowExperiment(false));
    layout.write(LayoutCommand::OpenDebugPanel);
    races.write(SetRace(Vec::new()));
    let open_scene_with_its_options = Scene { options: scene.options.clone(), ..Scene::clone(document.scene()) };
    if scene == open_scene_with_its_options {
        edits.write(DocumentCommand::edit(move |open| open.options = scene.options.clone()));
        playback.write(PlaybackCommand::RunToEnd);
    } else {
        requests.write(OpenRequest::Scene(Box::new(scene)));
    }
}

fn report_status(runner: Res<ExperimentRunner>, mut busy: MessageWriter<Busy>, mut probe: MessageWriter<ProbeValue>) {
    if runner.is_running() {
        busy.write(Busy::RedrawAfter(REFRESH));
    }
    probe.write(ProbeValue("trials", runner.trials().len().into()));
}
