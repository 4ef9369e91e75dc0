//! Opens a run from another planner on the open scene, and reads it again whenever its file changes.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};
use bevy_egui::EguiPrimaryContextPass;

use super::watch::Watch;
use crate::app::state::{
    ApplySet, Document, DocumentCommand, NoticeCommand, OpenReplay, Planner, PlaybackCommand, RegisterExt, ReplayRead,
    SceneOpened, SetRace, ShowNotice, Task,
};
use crate::error::Result;
use crate::history::{History, replay};
use crate::options::Options;
use crate::platform::threads::CancelToken;
use crate::scene::{Replay, Scene};

pub fn plugin(app: &mut App) {
    let event_loop = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    let watch = Watch::eager(move || event_loop.send_event(WinitUserEvent::WakeUp).is_ok());
    app.insert_resource(Replaying { watch, path: None, opening: None, reloading: None, has_failed: false });
    app.add_systems(EguiPrimaryContextPass, (open, reload, show_notes).chain().in_set(ApplySet::Actions));
    app.busy_while(|replaying: Res<Replaying>| replaying.opening.is_some() || replaying.reloading.is_some());
}

#[derive(Resource)]
struct Replaying {
    watch: Watch,
    /// The file that is watched.
    path: Option<PathBuf>,
    opening: Option<Task<Result<Arc<History>>>>,
    /// Gives `None` if the file is as it was.
    reloading: Option<Task<Result<Option<Arc<History>>>>>,
    /// Whether the error of the last reload is on show.
    has_failed: bool,
}

fn read(scene: Scene, cancel: &CancelToken) -> Result<Arc<History>> {
    History::of(Arc::new(scene), cancel.clone()).map(Arc::new)
}

/// If the run cannot be read, the one on show stays.
fn open(
    mut replaying: ResMut<Replaying>,
    document: Res<Document>,
    mut requests: MessageReader<OpenReplay>,
    mut openings: MessageReader<SceneOpened>,
    mut edits: MessageWriter<DocumentCommand>,
    mut histories: MessageWriter<ReplayRead>,
    mut races: MessageWriter<SetRace>,
    mut playback: MessageWriter<PlaybackCommand>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    if openings.read().count() > 0 {
        replaying.opening = None;
    }
    if let Some(OpenReplay(path)) = requests.read().last() {
        let (path, mut scene) = (path.clone(), Scene::clone(document.scene()));
        replaying.opening = Some(Task::spawn(move |worker| {
            replay::attach(&mut scene, &path, &Options::default())?;
            read(scene, &worker.cancel)
        }));
    }
    match Task::poll(&mut replaying.opening) {
        Some(Ok(history)) => {
            let opened = history.scene.clone();
            histories.write(ReplayRead(history));
            edits.write(DocumentCommand::Explore(Box::new(move |scene| {
                scene.options = opened.options.clone();
                scene.replay = opened.replay.clone();
            })));
            edits.write(DocumentCommand::EndGesture);
            races.write(SetRace(Vec::new()));
            playback.write(PlaybackCommand::Restart);
        }
        Some(Err(error)) => notices.show_error(error),
        None => {}
    }
}

/// One reading at a time, so that a trace that grows faster than it can be read is still shown.
fn reload(
    mut replaying: ResMut<Replaying>,
    document: Res<Document>,
    planner: Res<Planner>,
    mut edits: MessageWriter<DocumentCommand>,
    mut histories: MessageWriter<ReplayRead>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    let path = document.scene().replay.as_ref().and_then(|replay| replay.file.path.clone());
    let is_new = path != replaying.path;
    if is_new {
        replaying.watch.set_files(path.iter().cloned());
        replaying.path.clone_from(&path);
        replaying.reloading = None;
    }
    let Some(path) = path else { return };
    // A new file may have grown since it was read.
    if is_new || (replaying.reloading.is_none() && !planner.runs.is_recording() && replaying.watch.take_change()) {
        let mut scene = Scene::clone(document.scene());
        replaying.reloading = Some(Task::spawn(move |worker| {
            let shown = scene.replay.replace(Replay::read(&path)?);
            (shown != scene.replay).then(|| read(scene, &worker.cancel)).transpose()
        }));
    }
    match Task::poll(&mut replaying.reloading) {
        Some(Ok(changed)) => {
            if std::mem::take(&mut replaying.has_failed) {
                notices.clear_notice();
            }
            if let Some(history) = changed {
                edits.write_batch(history.scene.replay.clone().map(DocumentCommand::ReloadReplay));
                histories.write(ReplayRead(history));
            }
        }
        Some(Err(error)) => {
            replaying.has_failed = true;
            notices.show_error(format!("{error}\nThe last good run stays until the file is mended."));
        }
        None => {}
    }
}

/// Once for each file, since a live trace would repeat them.
fn show_notes(planner: Res<Planner>, mut notices: MessageWriter<NoticeCommand>, mut shown: Local<Option<String>>) {
    let Some(history) = planner.runs.history_of(0).map(Arc::as_ref) else { return };
    let History { scene, replayed, .. } = history;
    let name = scene.replay.as_ref().map(|replay| replay.file.label());
    if name != *shown {
        *shown = name;
        if let Some(replayed) = replayed.as_ref().filter(|replayed| !replayed.notes.is_empty()) {
            notices.show_info(replayed.notes.join("\n"));
        }
    }
}
