//! Where the scene is on the screen, the pointer in it, and what features draw over it.

use std::sync::{Arc, Weak};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Response};

use super::{Document, EditorStatus, PaintSet, PlanSet, Planner, Selection, ViewState};
use crate::history::analysis::Gap;
use crate::history::{History, Snapshot};
use crate::picture::{
    Camera, Fit, Highlights, Item, Picture, Point, PointedPose, Projection, Rect, SceneGeometry, View, ViewKind,
    ViewTransform, split,
};
use crate::scene::Scene;

/// In points, between the scene's bounds and the edge of a small pane, and of a large one.
const MARGINS: (f32, f32) = (7.0, 14.0);

pub fn plugin(app: &mut App) {
    app.init_resource::<Panes>();
    app.init_resource::<Viewport>();
    app.init_resource::<PointerInput>();
    app.init_resource::<Overlays>();
    app.add_message::<Overlay>();
    app.add_systems(EguiPrimaryContextPass, project.in_set(PlanSet::Derive));
    app.add_systems(EguiPrimaryContextPass, collect_overlays.after(PaintSet::Overlays).before(PaintSet::Picture));
}

/// One view of a scene, placed in a rectangle of the window.
#[derive(Clone)]
pub struct ViewPane {
    pub geometry: Arc<SceneGeometry>,
    pub fit: Arc<Fit>,
    pub transform: ViewTransform,
    pub area: egui::Rect,
}

impl ViewPane {
    pub fn new(geometry: Arc<SceneGeometry>, fit: Arc<Fit>, view: &View, area: egui::Rect) -> Self {
        let visible = Rect::sized(area.width(), area.height());
        let camera = view.camera_of(geometry.projection.kind);
        let margin = (area.size().min_elem() / 32.0).clamp(MARGINS.0, MARGINS.1);
        let transform = ViewTransform::new(&camera, &geometry, &fit, visible.grown(-margin), visible);
        Self { geometry, fit, transform, area }
    }

    /// Its width and height at some scale, by the default camera, so that views keep their sizes while one is moved.
    pub fn shape(&self) -> Point {
        self.fit.shape(&Camera::default(), &self.geometry)
    }

    pub fn kind(&self) -> ViewKind {
        self.geometry.projection.kind
    }

    /// From the window's coordinates to the picture's.
    pub fn point(&self, position: egui::Pos2) -> Point {
        Point::new(position.x - self.area.left(), position.y - self.area.top())
    }

    /// Where a state is in the picture.
    pub fn locate(&self, state: &[f64]) -> Point {
        self.transform.project(self.geometry.position(state)).0
    }

    pub fn picture<'a>(
        &'a self,
        view: &'a View,
        snapshot: Option<Snapshot<'a>>,
        highlights: Highlights<'a>,
    ) -> Picture<'a> {
        // A larger window is usually a larger screen, seen from farther away.
        let weight = (self.area.height().min(self.area.width() / 1.6) / 560.0).clamp(0.85, 1.6);
        Picture {
            geometry: &self.geometry,
            snapshot,
            view,
            theme: view.theme.theme(),
            transform: &self.transform,
            highlights,
            weight,
            label_size: 15.0 * weight,
        }
    }
}

/// This frame's panes, one for each run and all of one size, as the viewport feature has laid them out.
#[derive(Resource, Default)]
pub struct Panes {
    /// Empty while the viewport is hidden or has no room.
    pub areas: Vec<egui::Rect>,
    /// By pane: the room for its scoreboard, under it or beside it. Empty unless there is a race.
    pub boards: Vec<egui::Rect>,
    /// By pane. egui gives these only the input that no panel, menu or dialog has taken.
    pub responses: Vec<Response>,
    /// The pane that the pointer is pressing, or else the focused one.
    pub active: usize,
}

/// The views of the document's scene in the active pane. Until [`PlanSet::Derive`], they are what the last frame showed.
#[derive(Resource, Default)]
pub struct Viewport {
    /// Empty until the panes have first been laid out.
    views: Vec<ViewPane>,
    area: Option<egui::Rect>,
    /// What the views' fits were made from.
    fitted_scene: Weak<Scene>,
    fitted_runs: Vec<Weak<History>>,
}

impl Viewport {
    pub fn views(&self) -> &[ViewPane] {
        &self.views
    }

    /// `None` while it is hidden.
    pub fn workspace(&self) -> Option<&ViewPane> {
        self.views.iter().find(|view| view.kind() == ViewKind::Workspace)
    }

    /// The same views in another pane, which has the same size.
    pub fn views_in(&self, pane: egui::Rect) -> impl Iterator<Item = ViewPane> {
        let shift = pane.min - self.area.unwrap_or(pane).min;
        self.views.iter().map(move |view| ViewPane { area: view.area.translate(shift), ..view.clone() })
    }

    /// Reuses what it can of the geometry that the same kind of view last had.
    fn geometry(&self, scene: &Arc<Scene>, projection: Projection) -> Arc<SceneGeometry> {
        match self.views.iter().find(|view| view.kind() == projection.kind).map(|view| &view.geometry) {
            Some(known) if Arc::ptr_eq(&known.scene, scene) && known.projection == projection => known.clone(),
            earlier => Arc::new(SceneGeometry::new(scene.clone(), projection, earlier.map(Arc::as_ref))),
        }
    }

    /// Whether the fits are of this scene and these runs. From now on they are taken to be.
    fn note_fitted(&mut self, scene: &Arc<Scene>, runs: &[&Arc<History>]) -> bool {
        let is_same = self.fitted_scene.as_ptr() == Arc::as_ptr(scene)
            && self.fitted_runs.iter().map(Weak::as_ptr).eq(runs.iter().map(|history| Arc::as_ptr(history)));
        self.fitted_scene = Arc::downgrade(scene);
        self.fitted_runs = runs.iter().map(|history| Arc::downgrade(history)).collect();
        is_same
    }
}

fn project(
    mut viewport: ResMut<Viewport>,
    panes: Res<Panes>,
    document: Res<Document>,
    planner: Res<Planner>,
    view: Res<ViewState>,
    selection: Res<Selection>,
    editor: Res<EditorStatus>,
) {
    // A hidden viewport follows the document too, so that it never has other axes than the runs' states.
    let Some(area) = panes.areas.get(panes.active).copied().or(viewport.area) else { return };
    let scene = planner.other_scene().filter(|_| !editor.is_dragging).unwrap_or(document.scene());
    let history = planner.shown_part().map(Arc::as_ref);
    let projections = view.projections(scene, history, selection.selected);
    let geometries: Vec<_> = projections.into_iter().map(|projection| viewport.geometry(scene, projection)).collect();
    let runs: Vec<_> = (0..planner.runs.count()).filter_map(|pane| planner.runs.history_of(pane)).collect();
    // The picture keeps still under a drag, and until the paths are known.
    let keeps_fits = editor.is_dragging || planner.runs.is_recording() || viewport.note_fitted(document.scene(), &runs);
    let fit = |geometry: &Arc<SceneGeometry>| {
        let known = viewport.views.iter().find(|view| keeps_fits && view.geometry.has_frame_of(geometry));
        known.map(|view| view.fit.clone()).unwrap_or_else(|| {
            let ends: Vec<_> = runs.iter().flat_map(|history| history.parts()).map(History::end).collect();
            Arc::new(Fit::new(geometry, &ends, true))
        })
    };
    let fits: Vec<_> = geometries.iter().map(fit).collect();
    let shapes: Vec<Point> =
        geometries.iter().zip(&fits).map(|(geometry, fit)| fit.shape(&Camera::default(), geometry)).collect();
    let parts = split(Rect::sized(area.width(), area.height()), &shapes);
    let place = |((geometry, fit), part): ((Arc<SceneGeometry>, Arc<Fit>), Rect)| {
        let [min, max] = [part.min, part.max].map(|corner| area.min + egui::vec2(corner.x, corner.y));
        ViewPane::new(geometry, fit, &view.view, egui::Rect { min, max })
    };
    viewport.views = geometries.into_iter().zip(fits).zip(parts).map(place).collect();
    viewport.area = Some(area);
}

/// The pointer in one view of the active pane. Like egui's own input, it is there to be consumed, by the tools of [`super::InputSet`].
#[derive(Resource, Default)]
pub struct PointerInput {
    input: Option<(Response, ViewPane)>,
    is_taken: bool,
}

impl PointerInput {
    pub fn new(input: Option<(Response, ViewPane)>) -> Self {
        Self { input, is_taken: false }
    }

    /// Whether or not a tool has taken it.
    pub fn peek(&self) -> Option<&(Response, ViewPane)> {
        self.input.as_ref()
    }

    /// Runs `tool` unless an earlier one has taken the pointer. `tool` returns whether it takes it.
    pub fn offer(&mut self, tool: impl FnOnce(&Response, &ViewPane) -> bool) {
        if let Some((response, pane)) = &self.input
            && !self.is_taken
        {
            self.is_taken = tool(response, pane);
        }
    }
}

/// Something to draw in this frame. Send it before [`PaintSet::Picture`].
#[derive(Message)]
pub enum Overlay {
    /// On top of every pane's workspace, in the picture's coordinates.
    Items(Vec<Item>),
    /// In the focused pane: the selected node's branches, even if they have yet to grow.
    PathPreview,
    /// In the focused pane: a path to compare the run's own with.
    OtherPath(Vec<Vec<f64>>),
    /// In the focused pane: the closest free gap between the trees.
    Gap(Gap),
    /// In the focused pane: the nodes that a finding names.
    Nodes(Vec<crate::space::NodeId>),
    /// In every view: the robot at a state.
    Pose(PointedPose),
}

/// The [`Overlay`]s that were last drawn.
#[derive(Resource, Default)]
pub struct Overlays {
    pub items: Vec<Item>,
    pub previews_path: bool,
    pub other_path: Option<Vec<Vec<f64>>>,
    pub gap: Option<Gap>,
    pub nodes: Vec<crate::space::NodeId>,
    pub poses: Vec<PointedPose>,
}

fn collect_overlays(mut overlays: ResMut<Overlays>, mut messages: MessageReader<Overlay>) {
    *overlays = Overlays::default();
    for message in messages.read() {
        match message {
            Overlay::Items(items) => overlays.items.extend_from_slice(items),
            Overlay::PathPreview => overlays.previews_path = true,
            Overlay::OtherPath(path) => overlays.other_path = Some(path.clone()),
            Overlay::Gap(gap) => overlays.gap = Some(*gap),
            Overlay::Nodes(nodes) => overlays.nodes.clone_from(nodes),
            Overlay::Pose(pose) => overlays.poses.push(pose.clone()),
        }
    }
}
