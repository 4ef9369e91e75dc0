//! What the features share: resources that anyone may read, and the messages that change them.
//!
//! One system writes each resource. This folder uses no other folder of `app`.

mod actions;
mod analyses;
mod catalog;
mod document;
mod layout;
mod memo;
mod messages;
mod notice;
mod planner;
mod recent;
mod registry;
mod selection;
mod sets;
mod shown_run;
mod status;
mod tasks;
mod view;
mod viewport;

use bevy::prelude::*;

pub use actions::{Action, ActionQueue, ActionRegistry, ActionRequested, Menu};
pub use analyses::LayerAnalyses;
pub use catalog::{CatalogEntry, opening_views};
pub use document::{Document, DocumentCommand};
pub use layout::{LayoutCommand, SCALES, WindowLayout, shows_viewport};
pub use memo::{Analysis, Memo};
pub use messages::{
    BrowseScenes, ChooseFile, Deselect, ExportJob, FileChosen, FileDialogKind, FilePurpose, OpenLesson, OpenReplay,
    OpenRequest, OpenedAs, Quitting, SceneOpened, SceneReloaded,
};
pub use notice::{Notice, NoticeCommand, ShowNotice};
pub use planner::{Planner, PlaybackCommand, ReplayRead, SetOptions, SetRace, SolveLive, Speed};
pub use recent::{FileUsed, RecentFiles};
pub use registry::{Busy, Checked, ProbeValue, RegisterExt, TabId, TabInfo, TabRegistry};
pub use selection::{Selection, SelectionCommand};
pub use sets::{ApplySet, Dock, FrameSet, InputSet, PaintSet, PlanSet};
pub use shown_run::ShownRun;
pub use status::{ClipRange, EditorStatus, FileDialogStatus, SceneOrigin, ShownPage, SiteAddress};
pub use tasks::{Stopwatch, Task, Worker};
pub use view::{ViewCommand, ViewState};
pub use viewport::{Overlay, Overlays, Panes, PointerInput, ViewPane, Viewport};

/// [`Document`] and [`Planner`] need a scene, so whoever builds the app inserts those two.
pub fn plugin(app: &mut App) {
    app.add_plugins((registry::plugin, actions::plugin, messages::plugin, status::plugin));
    app.add_plugins((document::plugin, planner::plugin, analyses::plugin, selection::plugin));
    app.add_plugins((layout::plugin, notice::plugin, recent::plugin, view::plugin, viewport::plugin));
}
