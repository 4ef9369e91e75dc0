//! The middle of the window: a pane for each run, the legend, and the camera.

mod camera;
mod legend;
mod panes;
mod pointing;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{self, Align, Color32, Painter, Pos2, TextFormat, vec2};

use crate::app::state::{
    Action, ApplySet, Busy, Dock, EditorStatus, InputSet, LayerAnalyses, Overlays, PaintSet, Panes, Planner,
    RegisterExt, Selection, TabId, ViewCommand, ViewState, Viewport, WindowLayout, shows_viewport,
};
use crate::app::ui::RootUi;
use crate::app::ui::canvas::{Canvas, CanvasParams};
use crate::app::ui::style::{bold, color};
use crate::picture::{Highlights, Label, Layer, Tab, Theme, View, ViewKind};

/// Lines are this much thicker while presenting.
const PRESENTED_WEIGHT: f32 = 1.3;

pub fn plugin(app: &mut App) {
    app.add_plugins((camera::plugin, pointing::plugin));
    let panels = (legend::show.run_if(shows_viewport), panes::lay_out).chain();
    app.add_systems(EguiPrimaryContextPass, panels.in_set(Dock::Center));
    app.add_systems(EguiPrimaryContextPass, panes::read_pointer.in_set(InputSet::Begin));
    app.add_systems(EguiPrimaryContextPass, handle_actions.in_set(ApplySet::Actions));
    app.add_systems(EguiPrimaryContextPass, paint.in_set(PaintSet::Picture));
    for (action, layer) in LAYER_ACTIONS {
        app.check_while(action, move |view: Res<ViewState>| view.layers.has(layer));
    }
}

const LAYER_ACTIONS: [(Action, Layer); 7] = [
    (Action::ToggleInformed, Layer::Informed),
    (Action::ToggleCost, Layer::Cost),
    (Action::ToggleBlocked, Layer::Blocked),
    (Action::ToggleLaziness, Layer::Laziness),
    (Action::ToggleOptimum, Layer::Optimum),
    (Action::ToggleOrigins, Layer::Origins),
    (Action::ToggleRejected, Layer::Rejected),
];

fn handle_actions(mut actions: MessageReader<Action>, view: Res<ViewState>, mut commands: MessageWriter<ViewCommand>) {
    for &action in actions.read() {
        if action == Action::NextTheme {
            commands.write(ViewCommand::SetTheme(view.view.theme.next()));
        } else if let Some(&(_, layer)) = LAYER_ACTIONS.iter().find(|(toggle, _)| *toggle == action) {
            commands.write(ViewCommand::ToggleLayer(layer));
        }
    }
}

/// All that the panes' pictures are made from. Read-only.
#[derive(SystemParam)]
struct PictureSources<'w> {
    viewport: Res<'w, Viewport>,
    planner: Res<'w, Planner>,
    view: Res<'w, ViewState>,
    selection: Res<'w, Selection>,
    analyses: Res<'w, LayerAnalyses>,
    overlays: Res<'w, Overlays>,
    editor: Res<'w, EditorStatus>,
    layout: Res<'w, WindowLayout>,
}

impl PictureSources<'_> {
    /// The editor marks its selection in the colour of the current step, so that layer is left out while editing.
    fn shown_view(&self) -> View {
        let hidden: &[Layer] = if self.editor.is_open { &[Layer::Step] } else { &[] };
        View { layers: self.view.layers.changed(&[], hidden), ..self.view.view.clone() }
    }

    /// Only the focused pane has more than the optimum.
    fn highlights(&self, pane: usize) -> Highlights<'_> {
        let optimum = self.analyses.optimum();
        if pane != self.planner.runs.focused() {
            return Highlights { optimum, ..default() };
        }
        let Selection { selected, hovered } = *self.selection;
        Highlights {
            focus: self.planner.playback.focus(),
            shows_last_step: self.layout.tab == Some(TabId::Stored(Tab::Code)) || !self.overlays.nodes.is_empty(),
            selected,
            hovered: hovered.filter(|_| hovered != selected),
            previews_path: self.overlays.previews_path,
            laziness: self.analyses.laziness(),
            optimum,
            rival_path: self.overlays.other_path.as_deref(),
            gap: self.overlays.gap,
            named: &self.overlays.nodes,
            robot_along: None,
            poses: &self.overlays.poses,
            region: self.planner.playback.breakpoints().region.as_ref(),
        }
    }
}

/// `canvases` are by pane and view. None is ever dropped, so that its texture is not left behind.
fn paint(
    mut root: ResMut<RootUi>,
    sources: PictureSources,
    panes: Res<Panes>,
    mut params: CanvasParams,
    mut busy: MessageWriter<Busy>,
    mut canvases: Local<Vec<Canvas>>,
) {
    let ui = root.ui();
    let view = sources.shown_view();
    let views = panes
        .areas
        .iter()
        .enumerate()
        .flat_map(|(pane, &area)| sources.viewport.views_in(area).map(move |placed| (pane, placed)));
    for (index, (pane, placed)) in views.enumerate() {
        let area = placed.area;
        let highlights = Highlights { robot_along: sources.view.robot_along, ..sources.highlights(pane) };
        let mut picture = placed.picture(&view, sources.planner.snapshot_of(pane), highlights);
        if sources.layout.is_presenting {
            picture.weight *= PRESENTED_WEIGHT;
        }
        if canvases.len() == index {
            canvases.push(Canvas::new(index));
        }
        let overlay = if placed.kind() == ViewKind::Workspace { &sources.overlays.items[..] } else { &[] };
        canvases[index].show(ui, area, &mut params, &picture, overlay);
        if !canvases[index].is_complete() {
            busy.write(Busy::RedrawNow);
        }
        paint_labels(&ui.painter_at(area), area.min, &picture.labels(), picture.theme);
    }
}

fn paint_labels(painter: &Painter, origin: Pos2, labels: &[Label], theme: &Theme) {
    for label in labels {
        let font = if label.has_plate { bold } else { egui::FontId::proportional };
        let mut job = LayoutJob::default();
        job.append(&label.text, 0.0, TextFormat::simple(font(label.size), color(label.color)));
        let subscript =
            TextFormat { valign: Align::BOTTOM, ..TextFormat::simple(font(0.7 * label.size), color(label.color)) };
        job.append(label.subscript, 0.0, subscript);
        let text = painter.layout_job(job);
        let wanted = egui::Rect::from_center_size(origin + vec2(label.at.x, label.at.y), text.size() + vec2(8.0, 2.0));
        let clip = painter.clip_rect();
        let shift_inside = (clip.left() - wanted.left()).max(0.0) + (clip.right() - wanted.right()).min(0.0);
        let background = wanted.translate(vec2(shift_inside, 0.0));
        if label.has_plate {
            painter.rect_filled(background, 4.0, color(theme.paper));
        }
        painter.galley(background.center() - text.size() / 2.0, text, Color32::PLACEHOLDER);
    }
}
