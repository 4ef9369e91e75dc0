//! The open scene, with its undo history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;

use crate::scene::Scene;
use crate::words::printable;

const MOST_UNDOS: usize = 1000;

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
        let path = scene.source.path().filter(|path| crate::files::extension(path) == "toml").map(PathBuf::from);
        Self { saved: Some(scene.clone()), scene, path, past: Vec::new(), future: Vec::new(), is_mid_gesture: false }
    }

    pub fn mark_recovered(&mut self, path: Option<PathBuf>) {
        (self.saved, self.path) = (None, path);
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

    /// A change that can be undone, but that leaves nothing to save if there was nothing before.
    pub fn try_out(&mut self, change: impl FnOnce(&mut Scene)) {
        let was_saved = !self.has_unsaved_edits() && self.path.is_none();
        self.edit(change);
        if was_saved {
            self.saved = Some(self.scene.clone());
        }
    }

    pub fn replace(&mut self, scene: Scene) {
        let before = std::mem::replace(&mut self.scene, Arc::new(scene));
        if !std::mem::replace(&mut self.is_mid_gesture, true) {
            self.past.drain(..self.past.len().saturating_sub(MOST_UNDOS));
            self.past.push(before);
        }
        self.future.clear();
    }

    pub fn is_mid_gesture(&self) -> bool {
        self.is_mid_gesture
    }

    pub fn end_gesture(&mut self) {
        self.is_mid_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.future.extend(self.past.pop().map(|scene| std::mem::replace(&mut self.scene, scene)));
    }

    pub fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|scene| std::mem::replace(&mut self.scene, scene)));
    }

    pub fn mark_saved(&mut self, as_scene: Arc<Scene>, path: Option<PathBuf>) {
        (self.saved, self.path) = (Some(as_scene), path.or(self.path.take()));
    }

    /// Trying options on a scene that has no file of its own is not an edit worth asking about.
    pub fn has_unsaved_edits(&self) -> bool {
        let Some(saved) = &self.saved else { return true };
        let (now, has_file) = (&self.scene, self.path.is_some());
        !Arc::ptr_eq(now, saved)
            && ((&now.name, &now.start, &now.goal) != (&saved.name, &saved.start, &saved.goal)
                || !now.has_workspace_of(saved)
                || (has_file && now.options != saved.options))
    }

    pub fn title(&self) -> String {
        format!("{}{} - bfmt", printable(self.scene.name()), if self.has_unsaved_edits() { " *" } else { "" })
    }
}

pub fn title_window(document: Res<Document>, mut window: Single<&mut Window>) {
    let title = document.title();
    if window.title != title {
        window.title = title;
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
