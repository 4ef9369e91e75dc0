//! `bfmt samples`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Verdict, note, open_scene, print};
use crate::error::Result;
use crate::options::{Algorithm, Options};
use crate::planner::{Planner, PlannerOption};
use crate::platform::files;
use crate::scene::{Scene, states};
use crate::world::Shape;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, a map, a mesh, a saved run, or a name from `bfmt scenes`
    scene: PathBuf,
    /// The whole problem as JSON, or with any other extension the samples alone, as --sample-file takes them
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let mut scene = open_scene(&arguments.scene, &arguments.options)?;
    let spec = scene.options.algorithm().spec();
    if !spec.has_batch || spec.reads(PlannerOption::Batches) {
        scene.options.batches = None;
        scene.options.planner = Some(Algorithm::Fmt);
    }
    let planner = Planner::new(&scene)?;
    for text in scene.notes().into_iter().chain(planner.note()) {
        note(text);
    }
    let nodes: Vec<Vec<f64>> = planner.states().chunks_exact(scene.start.len()).map(<[f64]>::to_vec).collect();
    let neighborhood = planner.neighborhood();
    let contents = |output: &Path| {
        scene.refuse_to_replace(output)?;
        if files::extension(output) != "json" {
            return Ok(states::format(&nodes[2..]));
        }
        let problem = json!({
            "bounds": { "min": scene.bounds.min, "max": scene.bounds.max },
            "obstacles": obstacles(&scene)?,
            "nodes": nodes,
            "radius": neighborhood.radius(),
            "k": neighborhood.k(),
        });
        Ok(format!("{problem}\n"))
    };
    let texts = arguments.output.iter().map(|output| contents(output)).collect::<Result<Vec<String>>>()?;
    for (output, text) in arguments.output.iter().zip(texts) {
        files::write(output, text)?;
    }
    let near = neighborhood.radius().map_or("--k-nearest".into(), |radius| format!("--radius {radius}"));
    let rule = if scene.has_local_radius() { " --cost-radius local" } else { "" };
    print(&format!("Plan or audit on these with --samples {} {near}{rule}", nodes.len() - 2))?;
    Ok(Verdict::Done)
}

/// In the plane every obstacle is a ball or a polygon, so that a program needs only two tests.
fn obstacles(scene: &Scene) -> Result<Vec<Value>> {
    let refuse = |what: &str| scene.error(format!("JSON cannot describe {what}; write the samples alone, as FILE.csv"));
    if scene.map.is_some() {
        return Err(refuse("a map's cells"));
    }
    if scene.robot != crate::scene::Robot::POINT || scene.robot_radius() > 0.0 {
        return Err(refuse("a robot that is not a point"));
    }
    if !scene.regions.is_empty() || scene.options.axis_weights.is_some() {
        return Err(refuse("regions or weights"));
    }
    let describe = |shape: &Shape| match shape {
        Shape::Ball { center, radius } => Ok(json!({ "shape": "ball", "center": center, "radius": radius })),
        Shape::Box { .. } | Shape::Polygon { .. } if scene.dimension() == 2 => {
            Ok(json!({ "shape": "polygon", "points": shape.corners_in_plane() }))
        }
        Shape::Box { extent, degrees } if *degrees == [0.0; 3] => {
            Ok(json!({ "shape": "box", "min": extent.min, "max": extent.max }))
        }
        Shape::Box { .. } => Err(refuse("a turned box in 3D")),
        _ => Err(refuse(&format!("a {}", shape.keyword()))),
    };
    scene.obstacles.iter().map(describe).collect()
}
