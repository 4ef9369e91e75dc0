//! The open scene.

use std::sync::Arc;

use bevy::prelude::*;

use crate::scene::Scene;
use crate::words::printable;

#[derive(Resource)]
pub struct Document {
    /// Replaced, never changed in place, so that others can tell a new scene by its address.
    scene: Arc<Scene>,
    pub is_being_dragged: bool,
}

impl Document {
    pub fn new(scene: Arc<Scene>) -> Self {
        Self { scene, is_being_dragged: false }
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Scene)) {
        let mut scene = Scene::clone(&self.scene);
        change(&mut scene);
        if scene != *self.scene {
            self.scene = Arc::new(scene);
        }
    }
}

pub fn title_window(document: Res<Document>, mut window: Single<&mut Window>) {
    let title = format!("{} - bfmt", printable(document.scene.name()));
    if window.title != title {
        window.title = title;
    }
}
