//! Says why a run may be slow, as soon as it is asked for.

use std::sync::Arc;

use bevy::prelude::*;

use super::Planner;
use crate::app::state::{Notice, NoticeCommand, ShowNotice};
use crate::planner::slow_run_warning;
use crate::scene::Scene;

#[derive(Default)]
pub struct Warned {
    /// By pane.
    scenes: Vec<Arc<Scene>>,
    warning: Option<String>,
}

/// The warning goes again once the options no longer deserve it.
pub fn warn(
    planner: Res<Planner>,
    notice: Res<Notice>,
    mut notices: MessageWriter<NoticeCommand>,
    mut warned: Local<Warned>,
) {
    if planner.runs.scenes().map(Arc::as_ptr).eq(warned.scenes.iter().map(Arc::as_ptr)) {
        return;
    }
    warned.scenes = planner.runs.scenes().cloned().collect();
    let warning = warned.scenes.iter().find_map(|scene| slow_run_warning(scene));
    match &warning {
        Some(text) if warning != warned.warning || notice.text.is_none() => notices.show_info(text),
        None if notice.text.is_some() && notice.text == warned.warning => notices.clear_notice(),
        _ => {}
    }
    warned.warning = warning;
}
