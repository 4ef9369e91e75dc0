//! All the state that panels and actions work on, as one system parameter.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::actions::Actions;
use super::debugger::Debugger;
use super::document::Document;
use super::editor::Editor;
use super::exporting::Exporter;
use super::panels::Panels;
use super::planner::Planner;
use super::storage::Storage;
use super::workspace::Workspace;

#[derive(SystemParam)]
pub struct Desk<'w> {
    pub document: ResMut<'w, Document>,
    pub planner: ResMut<'w, Planner>,
    pub workspace: ResMut<'w, Workspace>,
    pub debugger: ResMut<'w, Debugger>,
    pub panels: ResMut<'w, Panels>,
    pub editor: ResMut<'w, Editor>,
    pub exporter: ResMut<'w, Exporter>,
    pub storage: ResMut<'w, Storage>,
    pub actions: ResMut<'w, Actions>,
    pub exit: MessageWriter<'w, AppExit>,
}

impl Desk<'_> {
    /// Has the planner take up the document's scene, if that has changed.
    pub fn follow_document(&mut self) {
        let is_live = !self.editor.replays && (self.editor.is_open || self.editor.is_dragging());
        self.planner.follow(self.document.scene(), is_live);
    }

    /// The selected node, unless the run has changed to one that lacks it.
    pub fn selected_node(&self) -> Option<u32> {
        self.debugger
            .selected
            .filter(|&node| self.planner.history().is_some_and(|history| (node as usize) < history.node_count()))
    }

    /// Whether another frame is needed even if the user does nothing.
    pub fn is_busy(&self) -> bool {
        self.planner.is_playing()
            || self.planner.is_recording()
            || self.storage.is_busy()
            || self.exporter.is_busy()
            || self.debugger.is_busy()
    }
}
