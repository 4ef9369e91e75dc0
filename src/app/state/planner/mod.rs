//! The planner as an ECS resource. The system [`advance`] moves it on by one Expand a frame.
//!
//! One Expand or Insert can take seconds, so each step machine runs ahead on its own thread and records what it
//! does ([`Runs`]). The resource advances through that record ([`Playback`]).

mod changes;
mod playback;
mod runner;
mod runs;
mod slow_runs;
mod speed;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use changes::{Changes, Followed};
use playback::Playback;
use runs::Runs;

use crate::app::state::{
    ApplySet, Document, DocumentCommand, EditorStatus, NoticeCommand, PlanSet, RegisterExt, SceneOpened, ShowNotice,
    WindowLayout,
};
use crate::history::{History, Moment, Snapshot, Tick};
use crate::options::Options;
use crate::planner::PlannerConfig;
use crate::scene::Scene;

pub use playback::PlaybackCommand;
pub use speed::Speed;

pub fn plugin(app: &mut App) {
    app.add_command::<PlaybackCommand>();
    app.add_command::<SetRace>();
    app.add_command::<SetOptions>();
    app.add_command::<SolveLive>();
    app.add_command::<ReplayRead>();
    app.add_systems(EguiPrimaryContextPass, route_options.in_set(ApplySet::Requests));
    app.add_systems(
        EguiPrimaryContextPass,
        (advance, warn_of_digest, slow_runs::warn).chain().in_set(PlanSet::Advance),
    );
    app.busy_while(|planner: Res<Planner>, layout: Res<WindowLayout>| {
        planner.runs.is_recording()
            || planner.changes.is_waiting()
            || (planner.is_playing() && !layout.shows_experiment)
    });
}

#[derive(Resource)]
pub struct Planner {
    pub runs: Runs,
    pub playback: Playback,
    changes: Changes,
}

/// Gives each pane its planner and options. Fewer than two end the race.
#[derive(Message)]
pub struct SetRace(pub Vec<PlannerConfig>);

/// Gives the focused run these options.
#[derive(Message)]
pub struct SetOptions(pub Options);

/// This frame's edit comes from a slider. The last result stays on show until the new one, at its end, replaces it.
#[derive(Message)]
pub struct SolveLive;

/// The history of the replay that this frame's edit or opening brings, which saves reading its file again.
#[derive(Message)]
pub struct ReplayRead(pub Arc<History>);

impl Planner {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { changes: Changes::new(scene.clone()), runs: Runs::new(scene), playback: Playback::default() }
    }

    /// The focused run at the moment on show. `None` until its first recording arrives.
    pub fn snapshot(&self) -> Option<Snapshot<'_>> {
        self.playback.snapshot(&self.runs)
    }

    pub fn snapshot_of(&self, pane: usize) -> Option<Snapshot<'_>> {
        self.playback.snapshot_of(&self.runs, pane)
    }

    /// The focused run's step and line.
    pub fn moment(&self) -> Moment {
        self.playback.moment(&self.runs)
    }

    /// The clock that all panes share, from 0 to [`Self::last_tick`].
    pub fn shown_tick(&self) -> Tick {
        self.playback.shown_tick(&self.runs)
    }

    /// It rises while the runs are recorded.
    pub fn last_tick(&self) -> Tick {
        self.runs.last_tick(self.playback.pace())
    }

    /// What has just happened in the focused run.
    pub fn sentence(&self) -> Option<String> {
        self.playback.sentence(&self.runs)
    }

    pub fn is_playing(&self) -> bool {
        self.playback.is_playing(&self.runs)
    }

    /// Whether every pane shows the end of its run.
    pub fn has_ended(&self) -> bool {
        self.playback.has_ended(&self.runs)
    }

    /// The scene of the moment on show, if that is not the document's: before a change, or while the robot drives.
    pub fn other_scene(&self) -> Option<&Arc<Scene>> {
        let part = self.snapshot().filter(|_| self.runs.scene().has_changes())?.history;
        (part.is_followed || part.drive_interval().is_some()).then_some(&part.scene)
    }

    /// The part of the focused run that is on show.
    pub fn shown_part(&self) -> Option<&Arc<History>> {
        Some(self.runs.history()?.shared_part(self.moment().step))
    }

    /// Whether playback goes by the clock, and not by steps.
    pub fn is_timed(&self) -> bool {
        self.playback.part_seconds(&self.runs).is_some()
    }

    /// Whether the repair for the last change is playing, which takes a moment.
    fn is_showing_repair(&self) -> bool {
        self.is_playing() && self.is_timed() && self.other_scene().is_none()
    }

    /// Plans the document's scene, or repairs the run for it. Returns whether any run is a new one.
    fn follow_document(
        &mut self,
        document: &Arc<Scene>,
        editor: &EditorStatus,
        is_opened: bool,
        is_live: bool,
    ) -> bool {
        if is_opened {
            self.changes = Changes::new(document.clone());
        }
        let is_editing = editor.is_open || editor.is_dragging;
        let followed = self.changes.follow(document, is_editing, &self.runs, self.is_showing_repair());
        let scene = self.changes.planned().clone();
        if followed != Followed::Extended {
            return self.follow(&scene, is_live && !is_opened);
        }
        let last_step = self.last_tick();
        self.runs.follow(&scene, true);
        self.perform(&PlaybackCommand::PlayFrom(last_step + 1));
        true
    }

    /// A saved run brings its own race, or ends the one on show. A plain scene joins it. Call [`Self::follow`] next.
    fn open_race(&mut self, opened: &SceneOpened) {
        if let Some(race) = &opened.run.race {
            self.set_race(&race.planners);
        } else if opened.run.moment.is_some() && !opened.is_page() {
            self.set_race(&[]);
        }
    }

    /// Call [`Self::follow`] next.
    fn set_race(&mut self, race: &[PlannerConfig]) {
        self.runs.set_race(race);
        if !self.runs.is_racing() {
            self.playback.end_race();
        }
    }

    /// Plans `scene` from now on, takes in what has been recorded, and returns whether any run is a new one.
    fn follow(&mut self, scene: &Arc<Scene>, is_live: bool) -> bool {
        // A trace that has grown stays at its step, or at its end if that is on show.
        let is_reloaded = self.runs.is_reloaded_in(scene);
        let keeps_step = is_reloaded && !self.has_ended();
        let is_new = self.runs.follow(scene, is_live || is_reloaded);
        if is_new && !keeps_step {
            self.playback.show_new_runs(is_live || is_reloaded);
        }
        self.playback.refresh(&self.runs);
        is_new
    }

    fn perform(&mut self, command: &PlaybackCommand) {
        self.playback.perform(command, &mut self.runs);
    }
}

/// The only system that writes [`Planner`]. Commands come last, so they apply to the runs of this frame's edits.
fn advance(
    mut planner: ResMut<Planner>,
    document: Res<Document>,
    editor: Res<EditorStatus>,
    layout: Res<WindowLayout>,
    time: Res<Time<Real>>,
    mut races: MessageReader<SetRace>,
    mut openings: MessageReader<SceneOpened>,
    mut slides: MessageReader<SolveLive>,
    mut replays: MessageReader<ReplayRead>,
    mut commands: MessageReader<PlaybackCommand>,
) {
    let planner = &mut *planner;
    for SetRace(race) in races.read() {
        planner.set_race(race);
    }
    let opened = openings.read().last();
    if let Some(opened) = opened {
        planner.open_race(opened);
    }
    if document.scene().replay.is_none() && planner.runs.race().iter().any(PlannerConfig::is_replay) {
        planner.set_race(&[]);
    }
    let is_live = slides.read().count() > 0 || editor.is_live;
    planner.runs.offer(replays.read().last().map(|ReplayRead(history)| history.clone()));
    let is_new = planner.follow_document(document.scene(), &editor, opened.is_some(), is_live);
    if let Some(opened) = opened {
        if let Some(race) = &opened.run.race {
            planner.perform(&PlaybackCommand::FocusPane(race.focused));
        }
        planner.playback.open(&opened.run);
        planner.playback.refresh(&planner.runs);
    }
    // egui may run its pass twice in a frame, but the time changes only once.
    let is_held = editor.is_dragging && !planner.is_showing_repair();
    if time.is_changed() && !is_new && !is_held && !layout.shows_experiment {
        planner.playback.advance(&planner.runs, time.delta_secs());
    }
    for command in commands.read() {
        planner.perform(command);
    }
}

/// Outside a race the options are the document's. In one, only those that all panes share are.
fn route_options(
    document: Res<Document>,
    planner: Res<Planner>,
    mut requests: MessageReader<SetOptions>,
    mut edits: MessageWriter<DocumentCommand>,
    mut races: MessageWriter<SetRace>,
) {
    let Some(SetOptions(wanted)) = requests.read().last() else { return };
    let mut options = wanted.clone();
    if planner.runs.is_racing() && planner.runs.scene().replayed().is_none() {
        let mut shared = Scene::clone(document.scene());
        shared.options = shared.options.with_problem_of(wanted);
        let own = Scene { options: wanted.clone(), replay: None, ..shared.clone() };
        let mut race = planner.runs.race().to_vec();
        race[planner.runs.focused()] = PlannerConfig::between(&shared, &own);
        races.write(SetRace(race));
        options = shared.options;
    }
    edits.write(DocumentCommand::edit(move |scene| scene.options = options.clone()));
}

/// Says so when a saved run does not reproduce, once each time that it is opened.
fn warn_of_digest(
    planner: Res<Planner>,
    mut openings: MessageReader<SceneOpened>,
    mut notices: MessageWriter<NoticeCommand>,
    mut shown: Local<Option<String>>,
) {
    if openings.read().count() > 0 {
        *shown = None;
    }
    let warning = planner.runs.history().and_then(|history| history.digest_warning.as_ref());
    if warning != shown.as_ref() {
        if let Some(warning) = warning {
            notices.show_error(warning);
        }
        *shown = warning.cloned();
    }
}
