//! Lets the real-window tests find controls and read state. It does nothing unless `BFMT_PROBE` names a file.

use std::path::PathBuf;
use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::egui::accesskit::{Node, TreeUpdate};
use bevy_egui::{EguiContext, EguiOutput, EguiPostUpdateSet};
use serde_json::{Value, json};

use super::desk::Desk;

#[derive(Resource)]
struct ProbeFile(PathBuf);

/// The time that the planner, the picture and the panels have taken in this frame.
#[derive(Resource, Default)]
pub struct Work(pub Duration);

pub fn plugin(app: &mut App) {
    app.init_resource::<Work>();
    if let Some(path) = std::env::var_os("BFMT_PROBE") {
        app.insert_resource(ProbeFile(path.into()))
            .add_systems(PostUpdate, report.after(EguiPostUpdateSet::ProcessOutput));
    }
}

fn report(
    file: Res<ProbeFile>,
    desk: Desk,
    work: Res<Work>,
    context: Single<(&mut EguiContext, &EguiOutput)>,
    mut frame: Local<u64>,
) -> Result {
    let (mut context, output) = context.into_inner();
    context.get_mut().enable_accesskit();
    *frame += 1;
    let (scene, snapshot, scale) = (desk.document.scene(), desk.planner.snapshot(), output.pixels_per_point);
    let pixel = |state: &[f64]| {
        let stage =
            desk.workspace.stage.as_ref().filter(|stage| std::sync::Arc::ptr_eq(&stage.scenery.scene, scene))?;
        Some([(stage.locate(state).x + stage.area.left()) * scale, (stage.locate(state).y + stage.area.top()) * scale])
    };
    let lane = |lane: usize| {
        let snapshot = desk.planner.snapshot_of(lane)?;
        let cost = snapshot.best_path().map(|(_, cost)| cost);
        Some(json!({ "step": snapshot.step, "checks": snapshot.counts().checks, "cost": cost }))
    };
    let state = json!({
        "frame": *frame,
        "busy": desk.is_busy() || !desk.workspace.is_drawn || desk.laboratory.is_running(),
        "input_waits": desk.type_ahead.is_waiting(),
        "scene": scene.name(),
        "obstacles": scene.obstacles.len(),
        "regions": scene.regions.iter().map(|region| [region.cost, region.density]).collect::<Vec<_>>(),
        "unsaved": desk.document.has_unsaved_edits(),
        "options": scene.options,
        "start": scene.start,
        "start_pixel": pixel(&scene.start),
        "min_pixel": pixel(&scene.bounds.min),
        "max_pixel": pixel(&scene.bounds.max),
        "camera": desk.workspace.view.camera,
        "step": snapshot.map(|snapshot| snapshot.step),
        "line": desk.planner.moment().line,
        "selected": desk.debugger.selected,
        "breakpoints": desk.planner.breakpoints,
        "members": snapshot.map(|snapshot| snapshot.counts().members),
        "cost": snapshot.and_then(|snapshot| Some(snapshot.best_path()?.1)),
        "page": desk.classroom.place().map(|place| place + 1),
        "presenting": desk.screen.is_presenting,
        "choosing": desk.panels.chooser.is_open(),
        "theme": desk.workspace.view.theme,
        "pixels_per_point": scale,
        "race": desk.planner.entrants(),
        "lanes": (0..desk.planner.lane_count()).map(lane).collect::<Vec<_>>(),
        "trials": desk.laboratory.trials().len(),
        "work_seconds": work.0.as_secs_f64(),
        "widgets": output.platform_output.accesskit_update.as_ref().map(|tree| widgets(tree, scale)),
    });
    let draft = file.0.with_extension("draft");
    std::fs::write(&draft, state.to_string())?;
    Ok(std::fs::rename(draft, &file.0)?)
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
