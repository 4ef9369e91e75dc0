//! Lets the real-window tests find controls and read state. It does nothing unless `BFMT_PROBE` names a file or, in a
//! browser, is set on the page.

use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::egui::OutputCommand;
use bevy_egui::egui::accesskit::{Node, TreeUpdate};
use bevy_egui::{EguiContext, EguiOutput, EguiPostUpdateSet, EguiPrimaryContextPass};
use serde_json::{Value, json};

use super::redraw::Activity;
use crate::app::state::{
    ActionQueue, FileDialogStatus, FrameSet, Overlays, ProbeValue, ShownRun, Stopwatch, ViewPane, Viewport,
    WindowLayout,
};
use crate::app::ui::input::TypeAhead;

/// Runs while the panels, the planner and the picture do their work.
#[derive(Resource)]
struct FrameTimer {
    stopwatch: Stopwatch,
    work: Duration,
}

pub fn plugin(app: &mut App) {
    #[cfg(target_family = "wasm")]
    let is_probed = crate::platform::browser::is_probed();
    #[cfg(not(target_family = "wasm"))]
    let is_probed = std::env::var_os("BFMT_PROBE").is_some();
    if !is_probed {
        return;
    }
    app.insert_resource(FrameTimer { stopwatch: Stopwatch::start(), work: Duration::ZERO });
    app.add_systems(EguiPrimaryContextPass, (start_timer.before(FrameSet::Panels), stop_timer.after(FrameSet::Paint)));
    app.add_systems(PostUpdate, report.after(EguiPostUpdateSet::ProcessOutput));
}

fn start_timer(mut timer: ResMut<FrameTimer>) {
    timer.stopwatch = Stopwatch::start();
}

fn stop_timer(mut timer: ResMut<FrameTimer>) {
    let elapsed = timer.stopwatch.elapsed();
    timer.work += elapsed;
}

fn report(
    shown: ShownRun,
    layout: Res<WindowLayout>,
    viewport: Res<Viewport>,
    overlays: Res<Overlays>,
    activity: Res<Activity>,
    type_ahead: Res<TypeAhead>,
    queue: Res<ActionQueue>,
    file_dialog: Res<FileDialogStatus>,
    mut timer: ResMut<FrameTimer>,
    mut values: MessageReader<ProbeValue>,
    context: Single<(&mut EguiContext, &EguiOutput)>,
    mut frame: Local<u64>,
    mut copied: Local<Option<String>>,
) -> Result {
    let (mut context, output) = context.into_inner();
    context.get_mut().enable_accesskit();
    *frame += 1;
    let ShownRun { document, planner, view, selection } = &shown;
    let scene = document.scene();
    let snapshot = planner.snapshot();
    let scale = output.pixels_per_point;
    let pixel = |pane: &ViewPane, position| {
        let (point, _) = pane.transform.project(position);
        [(point.x + pane.area.left()) * scale, (point.y + pane.area.top()) * scale]
    };
    let describe = |pane: &ViewPane| {
        let (min, max) = pane.geometry.extent;
        json!({ "kind": pane.kind(), "min_pixel": pixel(pane, min), "max_pixel": pixel(pane, max) })
    };
    let first = viewport.views().first();
    let run = |pane: usize| {
        let snapshot = planner.snapshot_of(pane)?;
        let cost = snapshot.best_path().map(|(_, cost)| cost);
        Some(json!({ "step": snapshot.step, "checks": snapshot.counts().checks, "cost": cost }))
    };
    let mut state = json!({
        "frame": *frame,
        "busy": activity.is_busy || first.is_none(),
        "input_waits": type_ahead.is_waiting() || !queue.is_empty(),
        "scene": scene.name(),
        "obstacles": scene.obstacles.len(),
        "regions": scene.regions.iter().map(|region| [region.cost, region.density]).collect::<Vec<_>>(),
        "unsaved": document.has_unsaved_edits(),
        "options": scene.options,
        "start": scene.start,
        "start_pixel": first.map(|pane| pixel(pane, pane.geometry.position(&pane.geometry.scene.start))),
        "views": viewport.views().iter().map(describe).collect::<Vec<_>>(),
        "goal": scene.goal,
        "robot_along": view.robot_along,
        "poses": overlays.poses.iter().map(|pose| (&pose.state, pose.is_free)).collect::<Vec<_>>(),
        "camera": view.camera,
        "step": snapshot.map(|snapshot| snapshot.step),
        "line": planner.moment().line,
        "selected": selection.selected,
        "breakpoints": planner.playback.breakpoints(),
        "members": snapshot.map(|snapshot| snapshot.counts().members),
        "cost": snapshot.and_then(|snapshot| Some(snapshot.best_path()?.1)),
        "page": layout.page.map(|index| index + 1),
        "presenting": layout.is_presenting,
        "choosing": file_dialog.is_open,
        "theme": view.view.theme,
        "pixels_per_point": scale,
        "race": planner.runs.race(),
        "lanes": (0..planner.runs.count()).map(run).collect::<Vec<_>>(),
        "work_seconds": timer.work.as_secs_f64(),
        "widgets": output.platform_output.accesskit_update.as_ref().map(|tree| widgets(tree, scale)),
    });
    state["change"] = json!(snapshot.and_then(|snapshot| Some(snapshot.repair()?.number)));
    state["fresh_checks"] = json!(snapshot.and_then(|snapshot| snapshot.fresh_checks()));
    state["repair_checks"] = json!(snapshot.and_then(|snapshot| snapshot.repair_checks()));
    for command in &output.platform_output.commands {
        if let OutputCommand::CopyText(text) = command {
            *copied = Some(text.clone());
        }
    }
    state["copied"] = json!(*copied);
    state["lit_nodes"] = json!(overlays.nodes);
    state["space"] = scene.robot.space_name(scene.dimension()).into();
    for ProbeValue(key, value) in values.read() {
        state[*key] = value.clone();
    }
    timer.work = Duration::ZERO;
    publish(&state.to_string())
}

#[cfg(not(target_family = "wasm"))]
fn publish(json: &str) -> Result {
    let path = std::path::PathBuf::from(std::env::var_os("BFMT_PROBE").unwrap_or_default());
    let draft = path.with_extension("draft");
    std::fs::write(&draft, json)?;
    Ok(std::fs::rename(draft, path)?)
}

#[cfg(target_family = "wasm")]
fn publish(json: &str) -> Result {
    crate::platform::browser::report_probe(json);
    Ok(())
}

/// Each named widget, as a screen reader would find it, with its place in pixels.
fn widgets(tree: &TreeUpdate, scale: f32) -> Vec<Value> {
    let text = |node: &Node| node.label().or(node.value()).map(str::to_owned);
    let widget = |(_, node): &(_, Node)| {
        let label = node.labelled_by().first().and_then(|label| tree.nodes.iter().find(|(id, _)| id == label));
        let name = text(label.map_or(node, |(_, label)| label))?;
        let rect =
            node.bounds().map(|rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(|value| value * f64::from(scale)))?;
        Some(json!({ "name": name, "role": format!("{:?}", node.role()), "rect": rect }))
    };
    tree.nodes.iter().filter_map(widget).collect()
}
