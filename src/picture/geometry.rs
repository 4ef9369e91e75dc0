//! The bounds and the obstacles: prepared once for a scene, and drawn for any camera.

use std::sync::Arc;

use parry3d::math::{Pose, Vector};

use super::contour::Contour;
use super::depth::Facet;
use super::flat::Flat;
use super::mesh::{Face, Mesh};
use super::regions::ShownRegion;
use super::robot::RobotGeometry;
use super::{Cells, Color, Item, Layer, Picture, Point, Projection, Rect, ViewKind, joint_space, parallel, walls};
use crate::scene::Scene;
use crate::space::Bounds;
use crate::world::{Shape, position};

pub struct SceneGeometry {
    pub scene: Arc<Scene>,
    pub projection: Projection,
    /// The corners of the bounds on the axes shown.
    pub extent: (Vector, Vector),
    /// The part of them that fills the picture at zoom 1.
    pub(super) subject: (Vector, Vector),
    /// Of the floor that samples can fall on.
    free_area: f64,
    pub(super) max_wall_widening: f32,
    /// The box of the states' positions.
    pub state_bounds: Bounds,
    /// Each with the index of its obstacle.
    flats: Vec<(usize, Flat)>,
    meshes: Vec<(usize, Mesh)>,
    pub(super) regions: Vec<ShownRegion>,
    pub(super) robot: RobotGeometry,
    /// In the view of the joints, as [`joint_space::images`] gives them.
    pub(super) images: Vec<Arc<Contour>>,
}

/// How many faces go round each of so many round shapes.
pub(super) fn segments_for(shapes: usize) -> usize {
    if shapes <= 30 { 36 } else { 12 }
}

impl SceneGeometry {
    /// `earlier` saves reading a large map, or tracing every image, again after each edit.
    pub fn new(scene: Arc<Scene>, projection: Projection, earlier: Option<&Self>) -> Self {
        let state_bounds = scene.robot.position_bounds(&scene);
        let extent = match projection.kind {
            ViewKind::Workspace => projection.corners(&scene.bounds),
            ViewKind::Joints => projection.corners(&state_bounds),
            ViewKind::Parallel => (Vector::ZERO, Vector::new(parallel::width(state_bounds.dimension()), 1.0, 0.0)),
        };
        let size = extent.1 - extent.0;
        let mut geometry = Self {
            scene,
            projection,
            extent,
            subject: extent,
            free_area: size.x * size.y,
            max_wall_widening: 1.0,
            state_bounds,
            flats: Vec::new(),
            meshes: Vec::new(),
            regions: Vec::new(),
            robot: RobotGeometry::default(),
            images: Vec::new(),
        };
        match geometry.projection.kind {
            ViewKind::Workspace => geometry.prepare_workspace(earlier),
            ViewKind::Joints => {
                geometry.images = joint_space::images(&geometry.scene, &geometry.projection, earlier);
                geometry.leave_room_for_labels([0.09, 0.07], [0.0, 0.0]);
            }
            ViewKind::Parallel => geometry.leave_room_for_labels([0.04, 0.12], [0.04, 0.06]),
        }
        geometry
    }

    /// As fractions of the longer side, before and after the bounds on each axis.
    fn leave_room_for_labels(&mut self, before: [f64; 2], after: [f64; 2]) {
        let (min, max) = self.extent;
        let side = (max - min).max_element();
        self.subject = (min - position(&before) * side, max + position(&after) * side);
    }

    fn prepare_workspace(&mut self, earlier: Option<&Self>) {
        let is_solid = self.projection.is_spatial() && !self.projection.is_lifted();
        let sliced = |(index, shape)| Some((index, self.projection.slice(shape)?));
        let shapes: Vec<(usize, Shape)> = self.scene.obstacles.iter().enumerate().filter_map(sliced).collect();
        for (index, shape) in &shapes {
            if is_solid {
                self.meshes.push((*index, Mesh::of(shape, segments_for(shapes.len()))));
            } else {
                self.flats.extend(Flat::of(shape).into_iter().map(|flat| (*index, flat)));
            }
        }
        for region in &self.scene.regions {
            let Some(shape) = self.projection.slice(&region.shape) else { continue };
            self.regions.push(ShownRegion {
                cost: region.cost,
                is_resampled: region.density.is_some(),
                flats: if is_solid { Vec::new() } else { Flat::of(&shape) },
                mesh: is_solid.then(|| Mesh::of(&shape, segments_for(1))),
            });
        }
        self.robot = RobotGeometry::new(&self.scene, is_solid);
        let has_same_floor = |other: &&Self| {
            (&other.scene.map, other.extent, other.scene.unknown_is_free())
                == (&self.scene.map, self.extent, self.scene.unknown_is_free())
        };
        let known = earlier.filter(has_same_floor).map(|other| (other.subject, other.free_area));
        let (subject, free_area) = known.unwrap_or_else(|| self.subject_and_free_area());
        self.subject = subject;
        self.free_area = free_area;
        let known = earlier.filter(has_same_floor).map(|other| other.max_wall_widening);
        let measured = || self.scene.map.as_ref().map(|map| walls::max_widening(&map.grid));
        self.max_wall_widening = known.or_else(measured).unwrap_or(1.0);
    }

    /// A robot's map is often a small explored patch in a large unknown square.
    fn subject_and_free_area(&self) -> ((Vector, Vector), f64) {
        let (min, max) = self.extent;
        let floor = (max.x - min.x) * (max.y - min.y);
        let Some(map) = &self.scene.map else { return (self.extent, floor) };
        let known = map
            .grid
            .known_bounds()
            .filter(|_| !self.scene.unknown_is_free())
            .map(|known| known.clone().grown(0.03 * known.longest_side()));
        let subject = known.map(|known| (position(&known.min).max(min), position(&known.max).min(max)));
        (
            subject.filter(|(min, max)| min.x < max.x && min.y < max.y).unwrap_or(self.extent),
            floor.min(map.grid.free_area(self.scene.unknown_is_free())),
        )
    }

    /// Has zoom 1 show just this part of a flat scene.
    pub fn crop(&mut self, part: &Bounds) {
        self.subject = (position(&part.min), position(&part.max));
    }

    /// Whether both show one robot within the same bounds, so that a fit of one suits the other.
    pub fn has_frame_of(&self, other: &Self) -> bool {
        let view = |geometry: &Self| (geometry.subject, geometry.projection.kind, geometry.scene.robot_radius());
        view(self) == view(other)
            && self.projection.axes == other.projection.axes
            && self.scene.robot == other.scene.robot
    }

    pub fn subject_rect(&self, transform: &super::ViewTransform) -> Rect {
        Rect::around(Self::corners(self.subject).map(|corner| transform.project(corner).0))
    }

    pub(super) fn corners((min, max): (Vector, Vector)) -> [Vector; 8] {
        Shape::corners_3d(&Bounds::around(3, [min.to_array(), max.to_array()]), [0.0; 3]).map(Vector::from)
    }

    fn bounds(&self) -> Bounds {
        Bounds::around(3, [self.extent.0.to_array(), self.extent.1.to_array()])
    }

    /// The side of a square as large as the floor that samples can fall on.
    pub(super) fn face_side(&self) -> f64 {
        self.free_area.sqrt()
    }
}

impl Picture<'_> {
    pub fn ground(&self, items: &mut Vec<Item>) {
        match self.kind() {
            ViewKind::Workspace if self.transform.is_spatial() => self.spatial_background(items),
            ViewKind::Workspace => self.flat_background(items),
            ViewKind::Joints => self.joint_background(items),
            ViewKind::Parallel => self.parallel_background(items),
        }
    }

    /// The bounds, as they fall on the picture.
    pub fn bounds_rect(&self) -> Rect {
        Rect::around(SceneGeometry::corners(self.geometry.extent).map(|corner| self.transform.project(corner).0))
    }

    fn flat_background(&self, items: &mut Vec<Item>) {
        let theme = self.theme;
        let bounds = self.bounds_rect();
        items.push(Item::Clip(Some(bounds)));
        match self.geometry.scene.map.as_ref().filter(|_| self.shows(Layer::Obstacles)) {
            Some(map) => {
                let [origin, across, far, up] = self.map_corners(&map.grid);
                items.push(Item::Map {
                    grid: Cells(map.grid.clone()),
                    corners: [origin, across, up],
                    colors: [theme.floor, theme.wall()],
                });
                items.extend(Item::closed_line(&[origin, across, far, up], self.weight, theme.frame));
            }
            None => items.push(Item::convex(bounds.corners(), theme.floor)),
        }
        self.flat_regions(items);
        // The band that a disc robot's centre cannot enter.
        let band = self.transform.length(self.geometry.scene.robot_radius());
        if band > 0.0 && self.geometry.scene.dimension() == 2 {
            self.flats(band, |_| theme.paper.mix(theme.obstacle, 0.25), items);
        }
        // A hairline smooths the fill's edge, and shows a wall that has no thickness.
        // A slice is pale, because projected trees pass over it without touching it.
        let fade = if self.geometry.projection.is_slice() { 0.72 } else { 0.0 };
        self.flats(0.6 * self.weight, |index| self.obstacle_color(index).mix(theme.paper, fade), items);
        items.push(Item::Clip(None));
        items.extend(Item::closed_line(&bounds.corners(), 1.5 * self.weight, theme.frame));
    }

    fn obstacle_color(&self, index: usize) -> Color {
        if self.geometry.projection.tints_obstacles { self.theme.tint(index) } else { self.theme.obstacle }
    }

    /// `color_of` takes an obstacle's index.
    fn flats(&self, margin: f32, color_of: impl Fn(usize) -> Color, items: &mut Vec<Item>) {
        for (index, flat) in self.geometry.flats.iter().filter(|_| self.shows(Layer::Obstacles)) {
            let color = color_of(*index);
            if let (Flat::Disc { center, radius }, false) = (flat, self.transform.is_spatial()) {
                items.push(Item::dot(self.on_floor(*center), self.transform.length(*radius) + margin, color));
                continue;
            }
            let outline: Vec<Point> = flat.outline().into_iter().map(|corner| self.on_floor(corner)).collect();
            if Rect::around(outline.iter().copied()).grown(margin).overlaps(self.transform.visible) {
                items.extend(Item::closed_line(&outline, 2.0 * margin, color));
                items.push(Item::Fill { outline, triangles: flat.triangles(), color });
            }
        }
    }

    pub(super) fn on_floor(&self, position: Vector) -> Point {
        self.transform.project(position.with_z(self.geometry.extent.0.z)).0
    }

    /// The far walls of the bounds, with a grid on the floor, and the obstacles' far edges.
    fn spatial_background(&self, items: &mut Vec<Item>) {
        let theme = self.theme;
        let transform = self.transform;
        let at = |position: Vector| transform.project(position).0;
        let room = Mesh::of(&Shape::Box { extent: self.geometry.bounds(), degrees: [0.0; 3] }, 0);
        for wall in room.faces.iter().filter(|wall| !transform.faces_eye(wall.corners[0], wall.normal)) {
            let outline: Vec<Point> = wall.corners.iter().copied().map(at).collect();
            let shade = 0.16 * (1.0 - transform.brightness(-wall.normal));
            let color = if theme.floor == Color::CLEAR {
                theme.obstacle.with_opacity(shade)
            } else {
                theme.floor.mix(theme.obstacle, shade)
            };
            items.push(Item::convex(outline.clone(), color));
            if let ([a, b, c, d], true) = (&wall.corners[..], wall.normal.z < -0.5) {
                for (fraction, [from, to]) in (1..8)
                    .flat_map(|line| [[(a, b), (d, c)], [(a, d), (b, c)]].map(|sides| (f64::from(line) / 8.0, sides)))
                {
                    let from = from.0.lerp(*from.1, fraction);
                    let to = to.0.lerp(*to.1, fraction);
                    items.push(Item::line(at(from), at(to), 0.8 * self.weight, theme.paper.mix(theme.frame, 0.18)));
                }
            }
            items.extend(Item::closed_line(&outline, 1.2 * self.weight, theme.paper.mix(theme.frame, 0.55)));
        }
        self.flat_regions(items);
        self.flats(0.6 * self.weight, |_| theme.obstacle, items);
        for (_, mesh) in
            self.geometry.meshes.iter().filter(|(_, mesh)| self.shows(Layer::Obstacles) && !mesh.is_two_sided)
        {
            let is_far = |face: usize| !transform.faces_eye(mesh.faces[face].corners[0], mesh.faces[face].normal);
            let far_edges = mesh.edges.iter().filter(|edge| edge.is_crease && edge.faces.into_iter().all(is_far));
            items.extend(far_edges.map(|edge| {
                Item::line(at(edge.ends[0]), at(edge.ends[1]), 0.8 * self.weight, theme.frame.with_opacity(0.35))
            }));
        }
    }

    /// The obstacles' near faces, lit and see-through, with their creases and outlines.
    pub(super) fn facets(&self) -> Vec<Facet> {
        let meshes = &self.geometry.meshes;
        let shades = |obstacle: Color| [obstacle.mix(Color::hex(0), 0.6), obstacle.mix(Color::hex(0xffffff), 0.55)];
        // The more obstacles lie behind one another, the clearer each must be.
        let opacity = |mesh: &Mesh| {
            if mesh.is_two_sided || self.geometry.projection.is_slice() {
                0.16
            } else {
                (1.5 / (meshes.len() as f32).sqrt()).clamp(0.12, 0.5)
            }
        };
        let shown = meshes.iter().filter(|_| self.shows(Layer::Obstacles));
        let facets = shown.flat_map(|(index, mesh)| {
            self.facets_of(mesh, Pose::IDENTITY, shades(self.obstacle_color(*index)), self.theme.frame, opacity(mesh))
        });
        facets.chain(self.region_facets()).collect()
    }

    /// `shades` are those of a face in shadow and in full light.
    pub(super) fn facets_of(
        &self,
        mesh: &Mesh,
        pose: Pose,
        shades: [Color; 2],
        rim: Color,
        opacity: f32,
    ) -> Vec<Facet> {
        let transform = self.transform;
        let facet = |face: &Face| {
            let normal = pose.rotation * face.normal;
            let is_near = transform.faces_eye(pose * face.corners[0], pose.rotation * face.normal);
            let color = shades[0]
                .mix(shades[1], transform.brightness(if is_near { normal } else { -normal }))
                .with_opacity(opacity);
            (is_near || mesh.is_two_sided).then(|| {
                let corners: Vec<(Point, f32)> =
                    face.corners.iter().map(|&corner| transform.project(pose * corner)).collect();
                Facet {
                    items: vec![Item::convex(corners.iter().map(|(point, _)| *point).collect::<Vec<_>>(), color)],
                    corners,
                }
            })
        };
        let mut near: Vec<Option<Facet>> = mesh.faces.iter().map(facet).collect();
        for edge in &mesh.edges {
            let [first, second] = edge.faces.map(|face| near[face].is_some());
            if let Some(facet) =
                near[edge.faces[usize::from(second)]].as_mut().filter(|_| edge.is_crease || first != second)
            {
                let [from, to] = edge.ends.map(|end| transform.project(pose * end).0);
                facet.items.push(Item::line(
                    from,
                    to,
                    if mesh.is_two_sided { 0.7 } else { 1.1 } * self.weight,
                    rim.with_opacity((0.4 + opacity).min(1.0)),
                ));
            }
        }
        near.into_iter().flatten().collect()
    }
}
