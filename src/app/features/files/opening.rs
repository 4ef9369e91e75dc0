//! Opens a scene or a saved run in the background. If that fails, the open one stays.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::app::AppExit;

use super::choosing::main_file;
use super::recovery::Draft;
use super::{FileOperations, Question};
use crate::app::state::{OpenLesson, OpenReplay, OpenRequest, OpenedAs, Quitting, SceneOpened, ShowNotice, Task};
use crate::error::Result;
use crate::lesson::Lesson;
use crate::options::Options;
use crate::scene::{Replay, Scene, builtin};
use crate::space::Bounds;

impl FileOperations<'_> {
    /// Carries out `request`, asking first if that would lose edits.
    pub(super) fn confirm_then(&mut self, request: OpenRequest) {
        // A run is shown on the open scene, which keeps its edits.
        let file = match &request {
            OpenRequest::File(path) => Some(path.clone()),
            OpenRequest::Files(paths) => main_file(paths).map(|(path, _)| path),
            _ => None,
        };
        if let Some(path) = file.filter(|path| Replay::is_named_by(path)) {
            self.replays.write(OpenReplay(path));
        } else if self.document.has_unsaved_edits() {
            self.ask(Question::Unsaved(request));
        } else {
            self.open(request);
        }
    }

    /// Any unsaved edits are lost.
    pub(super) fn open(&mut self, request: OpenRequest) {
        match request {
            OpenRequest::File(path) => self.open_file(path, Options::default()),
            OpenRequest::Files(paths) => {
                if let Some((path, options)) = main_file(&paths) {
                    self.open_file(path, options);
                }
            }
            OpenRequest::Builtin(name) => {
                self.files.opening = builtin::find(name).map(|scene| Task::spawn(|_| from_builtin(scene)));
            }
            OpenRequest::New { dimension } => {
                self.openings.write(SceneOpened::new(empty_scene(dimension), OpenedAs::Unfinished));
            }
            OpenRequest::Scene(scene) => {
                self.openings.write(SceneOpened::new(*scene, OpenedAs::Existing));
            }
            OpenRequest::Quit => {
                self.quitting.write(Quitting);
                self.exit.write(AppExit::Success);
            }
        }
    }

    fn open_file(&mut self, path: PathBuf, options: Options) {
        if Lesson::is_named_by(&path) {
            self.lessons.write(OpenLesson(path));
        } else {
            self.files.opening = Some(Task::spawn(move |_| SceneOpened::from_file(&path, &options)));
        }
    }

    /// Takes up edits that a crash left behind. They need not make a scene that can be planned yet.
    pub(super) fn recover(&mut self, draft: Draft) {
        match draft.scene() {
            Ok(scene) => {
                self.openings.write(SceneOpened::new(scene, OpenedAs::Recovered { path: draft.origin.clone() }));
                self.files.recovery.adopt(draft);
            }
            Err(error) => self.notices.show_error(error),
        }
    }
}

fn from_builtin(scene: Result<Scene>) -> Result<SceneOpened> {
    let scene = scene?;
    let base = Some(Arc::new(scene.clone()));
    Ok(SceneOpened { base, ..SceneOpened::new(scene, OpenedAs::Existing) })
}

fn empty_scene(dimension: usize) -> Scene {
    let (max, start, goal) = match dimension {
        2 => (vec![16.0, 10.0], vec![2.0, 5.0], vec![14.0, 5.0]),
        _ => (vec![12.0, 8.0, 5.0], vec![1.0, 1.0, 1.0], vec![11.0, 7.0, 4.0]),
    };
    Scene::bare("untitled", Bounds { min: vec![0.0; max.len()], max }, start, goal)
}
