//! A car: its curves, its gears and cusps, the way it faces, and the true shape of its neighbourhood.

use std::f64::consts::{FRAC_PI_2, PI};

use parry2d::math::Vector as Vec2;
use parry3d::math::Vector;

use super::contour::Contour;
use super::{Color, Form, Item, Layer, LegendEntry, Picture, Point, Rect, Segment};
use crate::planner::Tree;
use crate::space::maths::direction;
use crate::space::{AnySpace, Curve, Direction, Leg, Space, Steering};
use crate::world::Shape;

/// The lattice on which a neighbourhood is traced has this many cells a side. It is even, so that the car's axis,
/// along which the neighbourhood narrows to nothing, runs through nodes.
const LATTICE_CELLS: usize = 56;
/// In points, before the weight: about how far apart the arrows on a path are.
const ARROW_SPACING: f32 = 70.0;
/// In the same units: from an arrow's middle to its tip, and from a root to the middle of its arrow.
const ARROW_SIZE: f32 = 8.5;
const ROOT_ARROW_LEAD: f32 = 17.0;
const MAX_ARROWS: f32 = 60.0;
/// In the same units: a body at least this wide shows round marks of full size.
const WIDE_BODY: f32 = 26.0;
const LEAST_MARK_SCALE: f32 = 0.4;

impl Picture<'_> {
    /// `Some` if the robot is a car, and the view is of the plane.
    pub(super) fn flat_steering(&self, space: &AnySpace) -> Option<Steering> {
        space.steering().filter(|_| !self.transform.is_spatial())
    }

    pub(super) fn is_car(&self) -> bool {
        self.geometry.scene.robot.car().is_some()
    }

    /// How far a car's body reaches ahead of its state, and how wide it is, on the picture and before the weight.
    fn body_size(&self) -> Option<[f32; 2]> {
        if !self.is_car() || !self.draws_flat_body() {
            return None;
        }
        let parts = self.geometry.scene.robot.parts();
        let corners = parts.iter().map(Shape::bounds).flat_map(|bounds| [bounds.min, bounds.max]);
        let body = Rect::around(corners.map(|corner| Point::new(corner[0] as f32, corner[1] as f32)));
        Some([body.max.x, body.size().y].map(|length| length * self.transform.length(1.0) / self.weight))
    }

    /// Below 1 if marks of full size would hide a car's body.
    pub(super) fn mark_scale(&self) -> f32 {
        self.body_size().map_or(1.0, |[_, width]| (width / WIDE_BODY).clamp(LEAST_MARK_SCALE, 1.0))
    }

    /// The lead and the size of a root's arrow. It stands ahead of a body that it would hide.
    fn root_arrow_place(&self) -> [f32; 2] {
        let size = ARROW_SIZE * self.mark_scale().max(0.65);
        match self.body_size() {
            Some([nose, width]) if nose.max(width) < WIDE_BODY => {
                [nose.max(width / 2.0).max(4.0) + 3.5 + 0.8 * size, size]
            }
            _ => [ROOT_ARROW_LEAD, size],
        }
    }

    pub(super) fn for_each_curve_segment(&self, curve: &Curve, mut visit: impl FnMut(Segment)) {
        let [right, up] = [Point::X, Point::Y].map(|shift| self.transform.displacement(shift));
        let orientation = right.cross(up).z.signum();
        for leg in curve.true_legs() {
            let count = (leg.turn().abs() / FRAC_PI_2).ceil().max(1.0);
            let turn = (orientation * leg.turn() / count) as f32;
            let mut from = self.locate(&leg.start.to_array()).0;
            for piece in 1..=count as u32 {
                let to = self.locate(&leg.position(f64::from(piece) / count).to_array()).0;
                visit(Segment { from, to, turn, is_reverse: leg.is_reverse() });
                from = to;
            }
        }
    }

    /// A bold line that is solid where it is driven forward, and banded where it is driven in reverse.
    pub(super) fn geared_lines(&self, segments: &[Segment], width: f32, color: Color) -> Vec<Item> {
        let reversed = || segments.iter().filter(|segment| segment.is_reverse);
        let under = reversed().map(|segment| segment.stroke(width, 0.0, color.mix(self.theme.paper, 0.72)));
        let bands = reversed().map(|segment| segment.stroke(width, 0.8 * width, color));
        let forward = segments.iter().filter(|segment| !segment.is_reverse);
        under.chain(bands).chain(forward.map(|segment| segment.stroke(width, 0.0, color))).collect()
    }

    /// One for each change of gear.
    pub(super) fn cusp_marks(&self, path: &[Segment]) -> Vec<Item> {
        let cusps = path.windows(2).filter(|pair| pair[0].is_reverse != pair[1].is_reverse);
        let small = Picture { weight: self.mark_scale().max(0.6) * self.weight, ..*self };
        cusps.map(|pair| small.cusp_mark(pair[0].to)).collect()
    }

    fn cusp_mark(&self, at: Point) -> Item {
        let (fill, rim) = (self.theme.ink, self.theme.paper);
        Item::Mark { form: Form::Circle, at, radius: 5.2 * self.weight, fill, rim, rim_width: 2.2 * self.weight }
    }

    /// The way that the car faces at a state, as a unit vector on the picture.
    fn facing(&self, state: &[f64]) -> Point {
        let ahead = Vec2::from_slice(state) + direction(state[2]) * self.transform.span(10.0);
        (self.locate(&[ahead.x, ahead.y, state[2]]).0 - self.locate(state).0).normalize_or(Point::X)
    }

    /// An arrowhead that points the way the car faces, with its middle `ahead` of the car. Lengths are before the weight.
    pub(super) fn car_arrow(&self, state: &[f64], ahead: f32, size: f32, [fill, rim]: [Color; 2]) -> Vec<Item> {
        let facing = self.facing(state) * self.weight;
        let at = self.locate(state).0 + facing * ahead;
        let corners = [[1.0, 0.0], [-0.8, 0.72], [-0.4, 0.0], [-0.8, -0.72]];
        let outline: Vec<Point> = corners.map(|corner| at + facing.rotate(Point::from(corner) * size)).into();
        let mut items: Vec<Item> = Item::closed_line(&outline, 2.6 * self.weight, rim).collect();
        items.extend(Item::closed_line(&outline, 0.6 * self.weight, fill));
        items.push(Item::convex(outline, fill));
        items
    }

    /// For a car with no shape, arrows stand for its ghosts.
    pub(super) fn path_arrows(&self, path: &[Segment], items: &mut Vec<Item>) {
        if !self.is_car() || self.draws_robot() || !self.shows(Layer::Ghosts) {
            return;
        }
        let length: f32 = path.iter().map(|segment| segment.from.distance(segment.to)).sum();
        let count = (length / (ARROW_SPACING * self.weight)).min(MAX_ARROWS) as u32;
        let states = self.path_states();
        for arrow in 1..count {
            let state = self.state_along(&states, f64::from(arrow) / f64::from(count));
            items.extend(self.car_arrow(&state, 0.0, ARROW_SIZE, [self.theme.path, self.theme.paper]));
        }
    }

    pub(super) fn root_arrow(&self, tree: Tree) -> Vec<Item> {
        let colors = [self.theme.tree_ink(tree), self.theme.paper];
        let [lead, size] = self.root_arrow_place();
        self.car_arrow(self.geometry.scene.root(tree as usize), lead, size, colors)
    }

    /// From each root to the tip of its arrow, for labels to keep clear of. Only a car has them.
    pub(super) fn root_arrow_lines(&self) -> impl Iterator<Item = Segment> {
        (0..2).filter(|_| self.is_car()).map(|node| {
            let state = self.geometry.scene.root(node);
            let at = self.locate(state).0;
            let [lead, size] = self.root_arrow_place();
            Segment::line(at, at + self.facing(state) * (lead + size) * self.weight)
        })
    }

    /// The states at which a car on `path` changes gear.
    pub(super) fn cusp_states(&self, path: &[&[f64]]) -> Vec<[f64; 3]> {
        let Some(steering) = self.geometry.scene.steering() else { return Vec::new() };
        let curves: Vec<Curve> = path.windows(2).map(|edge| steering.curve(edge[0], edge[1])).collect();
        let legs: Vec<&Leg> = curves.iter().flat_map(Curve::true_legs).collect();
        legs.windows(2)
            .filter(|pair| pair[0].is_reverse() != pair[1].is_reverse())
            .map(|pair| pair[1].state(0.0))
            .collect()
    }

    pub(super) fn gear_legend(&self) -> Vec<LegendEntry> {
        let can_reverse = self.geometry.scene.steering().is_some_and(Steering::can_reverse);
        if !can_reverse || self.transform.is_spatial() || !self.shows(Layer::Path) {
            return Vec::new();
        }
        let end = Point::new(10.0 * self.weight, 0.0);
        let reverse = [Segment { is_reverse: true, ..Segment::line(-end, end) }];
        vec![
            self.entry("in reverse".into(), self.geared_lines(&reverse, 5.0 * self.weight, self.theme.path)),
            self.entry("cusp".into(), vec![self.cusp_mark(Point::ZERO)]),
        ]
    }

    /// The places at which, with some heading, a state is within `radius` of this one.
    pub(super) fn car_ball(
        &self,
        space: &AnySpace,
        (state, way): (&[f64], Direction),
        radius: f64,
        [fill, rim]: [Color; 2],
        width: f32,
    ) -> Vec<Item> {
        let Some(steering) = space.steering().filter(|_| radius > 0.0) else { return Vec::new() };
        // A drive to the state is a drive from it of a car that faces the other way.
        let about_turn = if way == Direction::Inward { PI } else { 0.0 };
        let from = [state[0], state[1], state[2] + about_turn];
        let facing = direction(from[2]);
        let place = |local: Vector| Vec2::from_slice(state) + facing.rotate(Vec2::new(local.x, local.y));
        let excess = |local: Vector| {
            let curve = steering.curve_to_point(&from, place(local));
            if !space.has_cost_field() {
                return curve.length() - radius;
            }
            let [x, y, heading] = curve.state(1.0);
            let other = [x, y, (heading + about_turn + PI).rem_euclid(2.0 * PI) - PI];
            let (from, to) = way.order(state, &other[..]);
            space.measure_within(from, to, radius).1 - radius
        };
        let length = 1.03 * (radius / space.least_rate(0)).min(space.extent());
        let half = Vector::new(length, length.min(length * length / (2.0 * steering.turning_radius)), 0.0);
        // The length of a drive jumps from place to place, so no rate bounds its change.
        let contour = Contour::of((-half, half), LATTICE_CELLS, [f64::MAX; 2], excess);
        let on_picture = |&local: &Vector| self.locate(&[place(local).x, place(local).y, state[2]]).0;
        let outlines = contour.patches.iter().map(|patch| patch.iter().map(on_picture).collect()).collect();
        let side = |[from, to]: &[Vector; 2]| Item::line(on_picture(from), on_picture(to), width * self.weight, rim);
        std::iter::once(Item::Patches { outlines, color: fill }).chain(contour.outline.iter().map(side)).collect()
    }
}
