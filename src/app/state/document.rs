//! The open scene, with its undo history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::{ApplySet, OpenedAs, RegisterExt, SceneOpened, SceneReloaded};
use crate::scene::{Replay, Scene};
use crate::words::printable;

const MAX_UNDOS: usize = 1000;

pub fn plugin(app: &mut App) {
    app.add_command::<DocumentCommand>();
    app.add_systems(EguiPrimaryContextPass, apply.in_set(ApplySet::State));
}

type Change = Box<dyn Fn(&mut Scene) + Send + Sync>;

#[derive(Message)]
pub enum DocumentCommand {
    /// Is no edit if it leaves the scene as it was.
    Edit(Change),
    /// An edit that can be undone, but that leaves nothing to save if there was nothing before.
    Explore(Change),
    Replace(Box<Scene>),
    /// The replayed file has changed, which is nothing to undo or to save.
    ReloadReplay(Replay),
    Undo,
    Redo,
    /// The next edit is a step of its own to undo.
    EndGesture,
    MarkSaved {
        scene: Arc<Scene>,
        path: PathBuf,
    },
}

impl DocumentCommand {
    pub fn edit(change: impl Fn(&mut Scene) + Send + Sync + 'static) -> Self {
        Self::Edit(Box::new(change))
    }

    pub fn replace(scene: Scene) -> Self {
        Self::Replace(Box::new(scene))
    }
}

/// A frame's commands were meant for the scene that was open, so they come before any opening.
pub fn apply(
    mut document: ResMut<Document>,
    mut commands: MessageReader<DocumentCommand>,
    mut reloads: MessageReader<SceneReloaded>,
    mut openings: MessageReader<SceneOpened>,
) {
    for command in commands.read() {
        match command {
            DocumentCommand::Edit(change) => document.edit(change),
            DocumentCommand::Explore(change) => document.explore(change),
            DocumentCommand::Replace(scene) => document.replace(Scene::clone(scene)),
            DocumentCommand::ReloadReplay(replay) => document.reload_replay(replay),
            DocumentCommand::Undo => document.undo(),
            DocumentCommand::Redo => document.redo(),
            DocumentCommand::EndGesture => document.end_gesture(),
            DocumentCommand::MarkSaved { scene, path } => {
                document.saved = Some(scene.clone());
                document.path = Some(path.clone());
            }
        }
    }
    for SceneReloaded(scene) in reloads.read() {
        document.reload(scene.clone());
    }
    for opened in openings.read() {
        *document = Document::opened(opened);
    }
}

#[derive(Resource)]
pub struct Document {
    /// Replaced, never changed in place, so that others can tell a new scene by its address.
    scene: Arc<Scene>,
    /// As it was opened or last saved; `None` if it was recovered and so is nowhere yet.
    saved: Option<Arc<Scene>>,
    /// The scene file that Save writes. A map, a saved run or a built-in scene has none.
    path: Option<PathBuf>,
    past: Vec<Arc<Scene>>,
    future: Vec<Arc<Scene>>,
    /// A drag is under way, and all of its edits are one step to undo.
    is_mid_gesture: bool,
}

impl Document {
    pub fn new(scene: Arc<Scene>) -> Self {
        let path =
            scene.source.path().filter(|path| crate::platform::files::extension(path) == "toml").map(PathBuf::from);
        Self { saved: Some(scene.clone()), scene, path, past: Vec::new(), future: Vec::new(), is_mid_gesture: false }
    }

    fn opened(opened: &SceneOpened) -> Self {
        let mut document = Self::new(Arc::new(opened.run.scene.clone()));
        match &opened.opened_as {
            OpenedAs::Recovered { path } => {
                document.saved = None;
                document.path = path.clone();
            }
            OpenedAs::Page { edited: Some(scene) } => document.replace(Scene::clone(scene)),
            OpenedAs::Page { edited: None } | OpenedAs::Existing | OpenedAs::Unfinished => {}
        }
        document
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Scene)) {
        let mut scene = Scene::clone(&self.scene);
        change(&mut scene);
        if scene != *self.scene {
            self.replace(scene);
        }
    }

    fn explore(&mut self, change: impl FnOnce(&mut Scene)) {
        let was_saved = !self.has_unsaved_edits() && self.path.is_none();
        self.edit(change);
        if was_saved {
            self.saved = Some(self.scene.clone());
        }
    }

    /// As an edit, so that Undo brings back what was there.
    fn reload(&mut self, scene: Scene) {
        let was_saved = !self.has_unsaved_edits();
        self.replace(scene);
        self.end_gesture();
        if was_saved {
            self.saved = Some(self.scene.clone());
        }
    }

    fn reload_replay(&mut self, replay: &Replay) {
        if self.scene.replay.as_ref().is_some_and(|shown| shown.file.path == replay.file.path && shown != replay) {
            self.scene = Arc::new(Scene { replay: Some(replay.clone()), ..Scene::clone(&self.scene) });
        }
    }

    fn replace(&mut self, scene: Scene) {
        let before = std::mem::replace(&mut self.scene, Arc::new(scene));
        if !self.is_mid_gesture {
            self.is_mid_gesture = true;
            self.past.drain(..self.past.len().saturating_sub(MAX_UNDOS));
            self.past.push(before);
        }
        self.future.clear();
    }

    pub fn is_mid_gesture(&self) -> bool {
        self.is_mid_gesture
    }

    fn end_gesture(&mut self) {
        self.is_mid_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    fn undo(&mut self) {
        if let Some(earlier) = self.past.pop() {
            self.future.push(self.scene.clone());
            self.scene = earlier;
        }
    }

    fn redo(&mut self) {
        if let Some(later) = self.future.pop() {
            self.past.push(self.scene.clone());
            self.scene = later;
        }
    }

    /// Trying options on a scene that has no file of its own is not an edit worth asking about.
    pub fn has_unsaved_edits(&self) -> bool {
        let Some(saved) = &self.saved else { return true };
        let now = &self.scene;
        let has_file = self.path.is_some();
        !Arc::ptr_eq(now, saved)
            && ((&now.name, &now.start, &now.goal) != (&saved.name, &saved.start, &saved.goal)
                || !now.has_workspace_of(saved)
                || (has_file && now.options != saved.options))
    }

    pub fn title(&self) -> String {
        format!("{}{} - bfmt", printable(self.scene.name()), if self.has_unsaved_edits() { " *" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drag_is_one_step_to_undo_and_a_new_edit_ends_redo() {
        let mut document = Document::new(Arc::new(Scene::open("islands").unwrap()));
        for x in [1.0, 2.0, 3.0] {
            document.edit(|scene| scene.start[0] = x);
        }
        document.end_gesture();
        assert!(document.has_unsaved_edits());
        document.undo();
        assert_eq!((document.scene.start[0], document.can_undo(), document.has_unsaved_edits()), (1.4, false, false));
        document.redo();
        assert_eq!(document.scene.start[0], 3.0);
        document.undo();
        document.edit(|scene| scene.options.seed = Some(9));
        assert!(!document.can_redo() && !document.has_unsaved_edits());
    }
}
