use std::sync::Arc;

use parry3d::math::Vector;

use super::*;
use crate::history::History;
use crate::options::Options;
use crate::planner::Tree;
use crate::scene::Scene;

struct PlannedPanel {
    geometry: SceneGeometry,
    history: History,
    fit: Fit,
    view: View,
    transform: ViewTransform,
}

const FRAME: Rect = Rect { min: Point::ZERO, max: Point::new(800.0, 600.0) };

impl PlannedPanel {
    fn new(name: &str) -> Self {
        Self::of(Scene::open(name).unwrap())
    }

    fn of(scene: Scene) -> Self {
        let scene = Arc::new(scene);
        let geometry = SceneGeometry::new(scene.clone(), Projection::new(ViewKind::Workspace, &scene, &[], None), None);
        let history = History::record(scene).unwrap();
        let fit = Fit::new(&geometry, &[history.end()], true);
        let view = View::default();
        let transform = ViewTransform::new(&view.camera, &geometry, &fit, FRAME, FRAME);
        Self { geometry, history, fit, view, transform }
    }

    fn picture(&self, step: u32) -> Picture<'_> {
        let snapshot = Some(self.history.after(step));
        Picture {
            geometry: &self.geometry,
            snapshot,
            view: &self.view,
            theme: &Theme::LIGHT,
            transform: &self.transform,
            highlights: Highlights::default(),
            weight: 1.0,
            label_size: 15.0,
        }
    }
}

#[test]
fn the_default_camera_fits_the_bounds() {
    assert_eq!(PlannedPanel::new("islands").picture(0).bounds_rect().size().round(), Point::new(800.0, 500.0));
    let stage = PlannedPanel::new("courtyard-3d");
    let bounds = stage.picture(0).bounds_rect();
    assert!(FRAME.contains(bounds.min) && FRAME.contains(bounds.max) && bounds.size().x > 600.0, "{bounds:?}");
}

#[test]
fn zooming_keeps_the_point_under_the_pointer() {
    for name in ["islands", "courtyard-3d"] {
        let mut stage = PlannedPanel::new(name);
        let pivot = Point::new(250.0, 200.0);
        let position = stage.transform.unproject(pivot);
        stage.view.camera.zoom_about(&stage.transform, pivot, 3.0);
        let transform = ViewTransform::new(&stage.view.camera, &stage.geometry, &stage.fit, FRAME, FRAME);
        assert!(transform.project(position).0.distance(pivot) < 0.01);
        assert!((transform.length(1.0) / stage.transform.length(1.0) - 3.0).abs() < 1e-4);
    }
}

#[test]
fn every_tree_edge_is_drawn_once_in_its_colour() {
    for name in ["islands", "courtyard-3d", "cube-5d"] {
        let stage = PlannedPanel::new(name);
        let picture = stage.picture(stage.history.last_step() / 2);
        for tree in Tree::BOTH {
            let is_edge = |item: &&Item| matches!(item, Item::Line { color, .. } if *color == Theme::LIGHT.tree(tree));
            let members = picture.snapshot.unwrap().counts().members[tree as usize];
            assert_eq!(picture.items().iter().filter(is_edge).count() as u32, members - 1, "{name}");
        }
    }
}

#[test]
fn a_mark_is_painted_under_a_wall_only_if_it_is_behind_it() {
    let transform = PlannedPanel::new("courtyard-3d").transform;
    // The wall's far end is deeper than the mark behind its near end, and the other way round.
    let corners = [(0.0, 0.0), (8.0, 0.0), (8.0, 5.0), (0.0, 5.0)]
        .map(|(y, z)| transform.project(Vector::new(6.0, y, z)))
        .to_vec();
    let mark = |x: f64, y: f64| {
        let (at, depth) = transform.project(Vector::new(x, y, 2.5));
        (depth, Item::dot(at, 1.0, Color::CLEAR))
    };
    let in_front = mark(5.9, 7.0);
    let behind = mark(6.1, 1.0);
    let wall = Item::Clip(None);
    assert!(in_front.0 > behind.0);
    let mut items = Vec::new();
    depth::interleave(
        vec![in_front.clone(), behind.clone()],
        vec![depth::Facet { corners, items: vec![wall.clone()] }],
        &mut items,
    );
    assert_eq!(items, [behind.1, wall, in_front.1]);
}

#[test]
fn the_images_cover_just_the_states_that_are_blocked() {
    use crate::world::CollisionChecker;
    for (name, axes) in [("two-link-arm", [0, 1]), ("long-arm", [2, 4]), ("shelf-arm", [0, 2])] {
        let scene = Arc::new(Scene::open(name).unwrap());
        let geometry = SceneGeometry::new(scene.clone(), Projection::new(ViewKind::Joints, &scene, &axes, None), None);
        let checker = scene.checker();
        let mut random = crate::space::Random::new(1);
        let mut counts = [[0; 2]; 2];
        for _ in 0..1000 {
            let (min, max) = geometry.extent;
            let at = min + (max - min) * Vector::new(random.unit(), random.unit(), 0.0);
            let holds = |patch: &Vec<Vector>| {
                (0..patch.len()).all(|index| (patch[index] - at).cross(patch[(index + 1) % patch.len()] - at).z >= 0.0)
            };
            let is_drawn = geometry.images.iter().any(|image| image.patches.iter().any(holds));
            let is_blocked = !checker.state_is_free(&geometry.projection.state_at(at));
            counts[usize::from(is_blocked)][usize::from(is_drawn)] += 1;
        }
        assert!(counts[0][0] > 20 && counts[1][1] > 20 && counts[0][1] + counts[1][0] <= 3, "{name}: {counts:?}");
    }
}

#[test]
fn a_cars_path_is_drawn_along_its_curves_with_its_gears_and_cusps() {
    use crate::space::{Space, at_spacing};
    let stage = PlannedPanel::new("parallel-parking");
    let picture = stage.picture(stage.history.last_step());
    let (space, path) = (&stage.history.space, &stage.history.solution.as_ref().unwrap().path);
    let segments = picture.path_segments(space, path);
    let drawn: Vec<Point> =
        segments.iter().flat_map(|segment| (0..=400).map(|step| segment.point(step as f32 / 400.0))).collect();
    for state in at_spacing(space, path, space.path_cost(path) / 100.0).unwrap() {
        assert!(drawn.iter().any(|point| point.distance(picture.locate(&state).0) < 0.3), "{state:?}");
    }
    assert!(segments[0].is_reverse && !segments[segments.len() - 1].is_reverse);
    assert_eq!((picture.cusp_marks(&segments).len(), picture.cusp_states(&picture.path_states()).len()), (1, 1));
}

#[test]
fn a_dubins_neighbourhood_holds_the_nodes_that_its_step_tries_and_lies_on_their_side() {
    let stage = PlannedPanel::new("there-and-back");
    for (step, side) in [(1, 1.0), (2, -1.0)] {
        let picture = stage.picture(step);
        let items = picture.items();
        let Some(Item::Patches { outlines, .. }) = items.iter().find(|item| matches!(item, Item::Patches { .. }))
        else {
            panic!("step {step} has no neighbourhood")
        };
        let snapshot = picture.snapshot.unwrap();
        assert!(snapshot.step_attempts().len() > 10);
        for at in snapshot.step_attempts().iter().map(|attempt| picture.node_at(snapshot, attempt.node)) {
            assert!(outlines.iter().any(|patch| Rect::around(patch.iter().copied()).grown(0.5).contains(at)));
        }
        let z = stage.history.state(step - 1);
        let ahead = Vector::new(z[2].cos(), z[2].sin(), 0.0) * side;
        let lead = |&corner: &Point| (stage.transform.unproject(corner) - Vector::new(z[0], z[1], 0.0)).dot(ahead);
        assert!(outlines.iter().flatten().all(|corner| lead(corner) > -0.1), "step {step}");
    }
}

#[test]
fn a_move_starts_from_the_fitted_picture() {
    let few = Options { samples: Some(10), no_insert: Some(true), ..Options::default() };
    let mut stage = PlannedPanel::of(Scene::open("alpha-puzzle").unwrap().with_options(&few).unwrap());
    stage.view.camera.pan(&stage.transform, Point::ZERO);
    assert!(!stage.view.camera.is_fitted && stage.view.camera.zoom < 0.95);
    let moved = ViewTransform::new(&stage.view.camera, &stage.geometry, &Fit::default(), FRAME, FRAME);
    for corner in SceneGeometry::corners(stage.geometry.extent) {
        assert!(moved.project(corner).0.distance(stage.transform.project(corner).0) < 0.01);
    }
}

#[test]
fn no_label_covers_the_ring_of_a_finding() {
    let stage = PlannedPanel::new("islands");
    for node in 0..stage.history.node_count() as NodeId {
        let named = [0, node];
        let picture = Picture { highlights: Highlights { named: &named, ..Highlights::default() }, ..stage.picture(0) };
        let labels = picture.labels();
        assert_eq!(labels.len(), 2);
        for ring in named.map(|node| picture.locate(stage.history.state(node)).0) {
            let is_clear = |label: &Label| !Rect::centered(label.at, label.rough_size()).grown(12.0).contains(ring);
            assert!(labels.iter().all(is_clear), "node {node}");
        }
    }
}

#[test]
fn a_stills_legend_has_no_path_or_meeting_before_the_trees_meet() {
    let stage = PlannedPanel::new("islands");
    let listed =
        |entries: Vec<LegendEntry>| ["path", "meeting"].map(|text| entries.iter().any(|entry| entry.text == text));
    assert_eq!(listed(stage.picture(1).legend()), [true; 2]);
    assert_eq!(listed(stage.picture(1).still_legend()), [false; 2]);
    assert_eq!(listed(stage.picture(stage.history.last_step()).still_legend()), [true; 2]);
}
