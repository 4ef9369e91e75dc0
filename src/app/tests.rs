//! Playback and races, driven by messages through the real schedule, with no display.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::state::{
    Action, ActionRequested, Document, DocumentCommand, Notice, OpenedAs, Planner, PlaybackCommand, ReplayRead,
    SceneOpened, SetOptions, SetRace, Speed,
};
use super::{features, order_sets, state};
use crate::history::{Breakpoints, History, Moment, Pace};
use crate::options::{Algorithm, Expansion, Options};
use crate::planner::Solution;
use crate::scene::{Replay, RunText, Scene};

struct Window(App);

fn scene(name: &str) -> Scene {
    Scene::open(name).unwrap().with_options(&Options { samples: Some(300), ..default() }).unwrap()
}

fn solve(scene: &Scene) -> Solution {
    crate::Planner::new(scene).unwrap().solve()
}

impl Window {
    /// Paused before the first step, with the whole run recorded.
    fn open(scene: &Scene) -> Self {
        let scene = Arc::new(scene.clone());
        let mut app = App::new();
        app.add_plugins((order_sets, state::plugin, features::race::plugin, features::transport::plugin));
        app.insert_resource(Planner::new(scene.clone()));
        app.insert_resource(Document::new(scene));
        app.init_resource::<Time<Real>>();
        let mut window = Self(app);
        window.send(PlaybackCommand::Seek(0));
        window
    }

    fn frame(&mut self) {
        let mut time = self.0.world_mut().resource_mut::<Time<Real>>();
        time.update_with_duration(Duration::from_millis(20));
        self.0.world_mut().run_schedule(EguiPrimaryContextPass);
    }

    /// Returns once every run is recorded. No time passes for playback meanwhile.
    fn send(&mut self, message: impl Message) {
        self.0.world_mut().write_message(message);
        let began = Instant::now();
        self.frame();
        while self.planner().runs.is_recording() {
            assert!(began.elapsed() < Duration::from_secs(60), "the run never ended");
            self.0.world_mut().run_schedule(EguiPrimaryContextPass);
        }
    }

    fn press(&mut self, action: Action) {
        self.send(ActionRequested(action));
    }

    fn planner(&self) -> &Planner {
        self.0.world().resource()
    }

    fn options(&self) -> &Options {
        &self.0.world().resource::<Document>().scene().options
    }

    fn step(&self) -> u32 {
        self.planner().moment().step
    }

    fn cost(&self, pane: usize) -> Option<f64> {
        Some(self.planner().snapshot_of(pane)?.best_path()?.1)
    }
}

#[test]
fn playing_takes_one_expand_a_frame_and_ends_with_the_planners_result() {
    let scene = scene("islands");
    let expected = solve(&scene);
    let mut window = Window::open(&scene);
    window.press(Action::TogglePlay);
    for step in 1..=expected.expansions {
        assert!(window.planner().is_playing());
        window.frame();
        assert_eq!(window.step() as usize, step);
    }
    assert!(window.planner().has_ended() && !window.planner().is_playing());
    assert_eq!(window.cost(0), expected.cost);

    window.press(Action::TogglePlay);
    assert_eq!(window.step(), 0);
}

#[test]
fn steps_and_lines_go_back_the_way_they_came() {
    let mut window = Window::open(&scene("islands"));
    window.press(Action::StepBack);
    assert_eq!(window.step(), 0);
    window.send(PlaybackCommand::GoTo(Moment { step: 5, line: Some(0) }));
    let mut visited = Vec::new();
    while window.step() < 8 {
        visited.push(window.planner().moment());
        window.send(PlaybackCommand::NextLine);
    }
    assert!(visited.len() > 15);
    for &moment in visited.iter().rev() {
        window.send(PlaybackCommand::PreviousLine);
        assert_eq!(window.planner().moment(), moment);
    }
    window.press(Action::StepForward);
    assert_eq!(window.planner().moment(), Moment { step: 5, line: None });
}

#[test]
fn playing_flat_out_still_pauses_at_a_breakpoint() {
    let mut window = Window::open(&scene("islands"));
    window.send(PlaybackCommand::SetBreakpoints(Breakpoints { step: Some(17), ..default() }));
    window.send(PlaybackCommand::SetSpeed(Speed::FASTEST));
    window.press(Action::TogglePlay);
    window.frame();
    assert_eq!((window.step(), window.planner().is_playing()), (17, false));
    assert!(window.planner().sentence().unwrap().starts_with("Breakpoint"));
}

#[test]
fn an_edit_plans_again_and_undo_brings_back_the_first_run() {
    let mut scene = scene("islands");
    let first = solve(&scene).cost;
    let mut window = Window::open(&scene);
    window.send(DocumentCommand::edit(|scene| scene.options.seed = Some(7)));
    window.press(Action::RunToEnd);
    scene.options.seed = Some(7);
    assert_eq!(window.cost(0), solve(&scene).cost);
    assert_ne!(window.cost(0), first);

    window.send(DocumentCommand::Undo);
    window.press(Action::RunToEnd);
    assert_eq!(window.cost(0), first);
}

#[test]
fn a_saved_run_opens_paused_at_its_moment_and_warns_if_it_does_not_reproduce() {
    let mut window = Window::open(&scene("islands"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.bfmt");
    let text = "run_version = 2\nstep = 9\nscene = '''\nstart = [0, 0]\ngoal = [1, 1]\n\
                bounds = { min = [0, 0], max = [1, 1] }\n'''\n[digest]\nsteps = 3\ncrc32 = 1\n";
    std::fs::write(&path, text).unwrap();
    window.send(SceneOpened::from_file(&path, &Options::default()).unwrap());
    window.frame();
    assert_eq!((window.step(), window.planner().is_playing()), (9, false));
    assert!(window.0.world().resource::<Notice>().text.as_ref().unwrap().contains("does not reproduce"));

    window.send(SceneOpened::new(scene("maze"), OpenedAs::Existing));
    assert!(window.planner().is_playing());
    assert_eq!(window.0.world().resource::<Notice>().text, None);
}

#[test]
fn each_pane_of_a_race_gives_its_own_planners_result() {
    let mut scene = scene("islands");
    let mut window = Window::open(&scene);
    for _ in 0..5 {
        window.press(Action::AddPane);
    }
    window.press(Action::RunToEnd);
    assert_eq!(window.planner().runs.count(), 4);
    for (pane, &planner) in Algorithm::RACE_ORDER[..4].iter().enumerate() {
        scene.options.planner = Some(planner);
        assert_eq!(window.cost(pane), solve(&scene).cost, "{planner}");
    }

    window.press(Action::NextPane);
    window.press(Action::ToggleRace);
    assert_eq!((window.planner().runs.count(), window.options().planner), (1, Some(Algorithm::Fmt)));
}

#[test]
fn in_a_race_a_variant_belongs_to_its_pane_and_the_seed_to_all() {
    let mut window = Window::open(&scene("islands"));
    window.send(SetRace(vec![Algorithm::Bfmt.into(); 2]));
    let own = window.planner().runs.scene().options.clone();
    window.send(SetOptions(Options { expansion: Some(Expansion::Balanced), seed: Some(3), ..own }));
    let options = |pane| &window.planner().runs.history_of(pane).unwrap().scene.options;
    assert_eq!((options(0).expansion, options(0).seed), (Some(Expansion::Balanced), Some(3)));
    assert_eq!((options(1).expansion, options(1).seed), (None, Some(3)));
    assert_eq!((window.options().expansion, window.options().seed), (None, Some(3)));
}

#[test]
fn by_checks_no_pane_has_tested_more_edges_than_the_clock_shows() {
    let mut window = Window::open(&scene("islands"));
    window.send(SetRace(vec![Algorithm::Bfmt.into(), Algorithm::PrmStar.into()]));
    window.send(PlaybackCommand::SetPace(Pace::Checks));
    window.send(PlaybackCommand::SeekTick(150));
    for pane in 0..2 {
        let now = window.planner().snapshot_of(pane).unwrap();
        let next = now.history.after(now.step + 1);
        assert!(now.counts().checks <= 150 && 150 < next.counts().checks, "pane {pane}");
    }
}

#[test]
fn a_replay_that_has_been_read_is_not_read_again() {
    let plain = scene("islands");
    let mut window = Window::open(&plain);
    let text = "{\"event\": \"join\", \"node\": 2, \"parent\": 0, \"state\": [1.5, 2.5]}\n".into();
    let file = Arc::new(RunText { name: "run.jsonl".into(), text, path: None });
    let replaying = Scene { replay: Some(Replay { file, is_rival: false }), ..plain };
    let history = Arc::new(History::record(Arc::new(replaying.clone())).unwrap());
    window.0.world_mut().write_message(ReplayRead(history.clone()));
    window.send(SceneOpened::new(replaying, OpenedAs::Existing));
    assert!(Arc::ptr_eq(window.planner().runs.history().unwrap(), &history));
}
