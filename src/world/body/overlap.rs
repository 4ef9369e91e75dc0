//! One box of a body against eight of the other, over a span of time.
//!
//! The test is in single precision. It leaves room for its own rounding, and only ever rules pairs out.

use multiversion::multiversion;
use parry3d::math::{Matrix, Vector};
use wide::f32x4;

use super::wide::{Group, LANES, Lanes, Mask, Member, WideTree};
use crate::space::Motion;
use crate::space::maths::larger;

/// The allowance for rounding, as a fraction of the largest length in a test.
const ROUNDING: f64 = 4e-6;

type Triple = [f32; 3];

/// The moving body's place and travel in one span of time, in the coordinates of the two trees.
#[derive(Clone, Copy)]
pub struct Placement {
    to_still: Transform,
    to_moving: Transform,
    /// Where its tangent takes the moving tree's origin in half the span. It and `spin` are in that tree's coordinates.
    drift: Triple,
    spin: Triple,
    turn: f32,
    half: f32,
    /// How far a point leaves its tangent, for each unit of `spin` and of its distance from the axis.
    bend: f32,
    pivot_distance: f32,
    margin: f32,
    /// Whether both bodies are flat, and stay in their plane.
    is_flat: bool,
}

#[derive(Clone, Copy)]
struct Transform {
    columns: [f32x4; 3],
    translation: f32x4,
}

/// What a test finds.
#[derive(Default)]
#[repr(align(32))]
pub struct Findings {
    /// The widest gap along any of the axes tried, which is negative for boxes that overlap.
    gaps: Lanes,
    /// The most that a point of the moving box travels in half the span.
    pub travel: Lanes,
}

#[inline(always)]
fn narrow(vector: Vector) -> Triple {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}

#[inline(always)]
fn dot(a: Triple, b: Triple) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn cross(a: Triple, b: Triple) -> Triple {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
fn length(a: Triple) -> f32 {
    dot(a, a).sqrt()
}

impl Transform {
    #[inline(always)]
    fn new(rotation: Matrix, translation: Vector) -> Self {
        let padded = |vector: Vector| f32x4::from([vector.x as f32, vector.y as f32, vector.z as f32, 0.0]);
        let columns = [padded(rotation.x_axis), padded(rotation.y_axis), padded(rotation.z_axis)];
        Self { columns, translation: padded(translation) }
    }

    #[inline(always)]
    fn turned(&self, [x, y, z]: Triple) -> f32x4 {
        self.columns[0] * x + self.columns[1] * y + self.columns[2] * z
    }

    #[inline(always)]
    fn vector(&self, vector: Triple) -> Triple {
        let [x, y, z, _] = self.turned(vector).to_array();
        [x, y, z]
    }

    #[inline(always)]
    fn point(&self, point: Triple) -> Triple {
        let [x, y, z, _] = (self.turned(point) + self.translation).to_array();
        [x, y, z]
    }
}

impl Placement {
    /// The moving body has this pose in the middle of a span that lasts twice `half`. A gap of `tolerance` counts as touching.
    pub fn new(
        [moving, still]: [&WideTree; 2],
        motion: &Motion,
        (rotation, translation): (Matrix, Vector),
        half: f64,
        tolerance: f64,
    ) -> Self {
        let arm = rotation * moving.origin;
        let between = arm + (translation - still.origin);
        let inverse = rotation.transpose();
        let at_rest = Self {
            to_still: Transform::new(rotation, between),
            to_moving: Transform::new(inverse, inverse * -between),
            drift: [0.0; 3],
            spin: [0.0; 3],
            turn: 0.0,
            half: 0.0,
            bend: 0.0,
            pivot_distance: 0.0,
            margin: (ROUNDING * (2.0 * (moving.radius + still.radius) + between.abs().element_sum()) + tolerance)
                as f32,
            is_flat: moving.is_flat && still.is_flat && between.z == 0.0 && rotation.z_axis == Vector::Z,
        };
        if half == 0.0 {
            return at_rest;
        }
        let drift = (motion.velocity(translation) + motion.spin.cross(arm)) * half;
        let turn = motion.spin.length();
        let bend = 0.5 * turn * half * half;
        let reach = moving.origin.abs().element_sum() + moving.radius + motion.pivot_distance();
        let travel = drift.abs().element_sum() + turn * (4.0 * moving.radius * half + 2.0 * bend * reach);
        Self {
            drift: narrow(inverse * drift),
            spin: narrow(inverse * motion.spin),
            turn: turn as f32,
            half: half as f32,
            bend: bend as f32,
            pivot_distance: motion.pivot_distance() as f32,
            margin: at_rest.margin + (ROUNDING * travel) as f32,
            is_flat: at_rest.is_flat && motion.spin.x == 0.0 && motion.spin.y == 0.0,
            ..at_rest
        }
    }

    /// The lanes of `group` that may touch `one`, which is of the other body. At an instant it finds no travel.
    #[inline(always)]
    pub fn near(&self, one: Member<'_>, group: &Group, group_moves: bool, findings: &mut Findings) -> Mask {
        if self.is_flat {
            flat_gaps(self, one, group, group_moves, findings);
        } else {
            solid_gaps(self, one, group, group_moves, findings);
        }
        let [a, b, c, d, e, f, g, h] = findings.gaps;
        let apart = |gaps: [f32; 4]| f32x4::from(gaps).simd_gt(f32x4::splat(self.margin)).to_bitmask();
        !(apart([a, b, c, d]) | apart([e, f, g, h]) << 4) as Mask
    }

    /// For a box of the moving tree, in that tree's coordinates.
    #[inline(always)]
    fn travel_of(&self, Member { group, lane }: Member<'_>) -> Travel {
        let around = cross(self.spin, read(&group.center, lane));
        let drift = |axis: usize| self.drift[axis] + around[axis] * self.half;
        let swing =
            group.radius[lane % LANES] * self.half + self.bend * (group.reach[lane % LANES] + self.pivot_distance);
        Travel { drift: [drift(0), drift(1), drift(2)], spin: self.spin, swing }
    }
}

/// Along a direction d, no point of a moving box goes further than |d · drift| + |d × spin| · swing.
#[derive(Clone, Copy)]
struct Travel {
    drift: Triple,
    spin: Triple,
    swing: f32,
}

#[derive(Clone, Copy)]
struct OrientedBox {
    center: Triple,
    axes: [Triple; 3],
    half: Triple,
}

#[inline(always)]
fn read(lanes: &[Lanes; 3], lane: usize) -> Triple {
    [lanes[0][lane % LANES], lanes[1][lane % LANES], lanes[2][lane % LANES]]
}

impl OrientedBox {
    #[inline(always)]
    fn of(Member { group, lane }: Member<'_>) -> Self {
        let axes = [read(&group.axes[0], lane), read(&group.axes[1], lane), read(&group.axes[2], lane)];
        Self { center: read(&group.center, lane), axes, half: read(&group.half, lane) }
    }

    #[inline(always)]
    fn moved(self, by: &Transform) -> Self {
        let axes = [by.vector(self.axes[0]), by.vector(self.axes[1]), by.vector(self.axes[2])];
        Self { center: by.point(self.center), axes, half: self.half }
    }

    /// The parts of `vector` along its axes, without their signs.
    #[inline(always)]
    fn parts(&self, vector: Triple) -> Triple {
        [dot(self.axes[0], vector).abs(), dot(self.axes[1], vector).abs(), dot(self.axes[2], vector).abs()]
    }

    /// The widest gap along its own axes. `cosines` are between each of those and the other box's axes.
    #[inline(always)]
    fn widest_gap(&self, between: Triple, other_half: Triple, cosines: [Triple; 3], travel: Option<Travel>) -> f32 {
        let apart = self.parts(between);
        let gap = |axis: usize| apart[axis] - self.half[axis] - dot(other_half, cosines[axis]);
        let Some(Travel { drift, spin, swing }) = travel else { return larger(larger(gap(0), gap(1)), gap(2)) };
        let drift = self.parts(drift);
        let [x, y, z] = self.parts(spin);
        let lasting = |axis: usize, a: f32, b: f32| gap(axis) - drift[axis] - (a * a + b * b).sqrt() * swing;
        larger(larger(lasting(0, y, z), lasting(1, z, x)), lasting(2, x, y))
    }
}

/// The widest gap along seven axes: each box's three, and the one across their longest sides.
#[inline(always)]
fn solid_gap(a: &OrientedBox, b: &OrientedBox, travel: Option<Travel>) -> f32 {
    let between = [a.center[0] - b.center[0], a.center[1] - b.center[1], a.center[2] - b.center[2]];
    let rows = [b.parts(a.axes[0]), b.parts(a.axes[1]), b.parts(a.axes[2])];
    let column = |axis: usize| [rows[0][axis], rows[1][axis], rows[2][axis]];
    let along_a = a.widest_gap(between, b.half, rows, travel);
    let along_b = b.widest_gap(between, a.half, [column(0), column(1), column(2)], travel);
    // It is shorter than a unit vector, which only understates a gap.
    let direction = cross(a.axes[0], b.axes[0]);
    let widths = a.half[1] * rows[2][0] + a.half[2] * rows[1][0] + b.half[1] * rows[0][2] + b.half[2] * rows[0][1];
    let mut across = dot(between, direction).abs() - widths;
    if let Some(Travel { drift, spin, swing }) = travel {
        across -= dot(drift, direction).abs() + length(cross(spin, direction)) * swing;
    }
    larger(larger(along_a, along_b), across)
}

/// The same for flat boxes in their plane, where four axes are all that can separate them.
#[inline(always)]
fn flat_gap(a: &OrientedBox, b: &OrientedBox, travel: Option<Travel>) -> f32 {
    // Along a box's first axis, and across it.
    let parts = |of: &OrientedBox, [x, y, _]: Triple| {
        let [cos, sin, _] = of.axes[0];
        [(x * cos + y * sin).abs(), (y * cos - x * sin).abs()]
    };
    let between = [a.center[0] - b.center[0], a.center[1] - b.center[1], 0.0];
    let [cos, sin] = parts(a, b.axes[0]);
    let widest_gap = |own: &OrientedBox, other: &OrientedBox| {
        let apart = parts(own, between);
        let along = apart[0] - own.half[0] - (other.half[0] * cos + other.half[1] * sin);
        let across = apart[1] - own.half[1] - (other.half[0] * sin + other.half[1] * cos);
        let Some(travel) = travel else { return larger(along, across) };
        let drift = parts(own, travel.drift);
        larger(along - drift[0], across - drift[1]) - travel.spin[2].abs() * travel.swing
    };
    larger(widest_gap(a, b), widest_gap(b, a))
}

#[inline(always)]
fn gaps<const IS_FLAT: bool>(
    placement: &Placement,
    one: Member<'_>,
    group: &Group,
    group_moves: bool,
    findings: &mut Findings,
) {
    let moved = OrientedBox::of(one).moved(if group_moves { &placement.to_moving } else { &placement.to_still });
    if placement.half == 0.0 {
        for lane in 0..LANES {
            findings.gaps[lane] = gap::<IS_FLAT>(&moved, Member { group, lane }, None);
        }
    } else if group_moves {
        for lane in 0..LANES {
            let travel = placement.travel_of(Member { group, lane });
            findings.travel[lane] = length(travel.drift) + placement.turn * travel.swing;
            findings.gaps[lane] = gap::<IS_FLAT>(&moved, Member { group, lane }, Some(travel));
        }
    } else {
        let Travel { drift, spin, swing } = placement.travel_of(one);
        let travel = Travel { drift: placement.to_still.vector(drift), spin: placement.to_still.vector(spin), swing };
        findings.travel = [length(drift) + placement.turn * swing; LANES];
        for lane in 0..LANES {
            findings.gaps[lane] = gap::<IS_FLAT>(&moved, Member { group, lane }, Some(travel));
        }
    }
}

#[inline(always)]
fn gap<const IS_FLAT: bool>(one: &OrientedBox, other: Member<'_>, travel: Option<Travel>) -> f32 {
    if IS_FLAT {
        flat_gap(one, &OrientedBox::of(other), travel)
    } else {
        solid_gap(one, &OrientedBox::of(other), travel)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn flat_gaps(placement: &Placement, one: Member<'_>, group: &Group, group_moves: bool, findings: &mut Findings) {
    gaps::<true>(placement, one, group, group_moves, findings);
}

#[multiversion(targets("x86_64+avx2"))]
fn solid_gaps(placement: &Placement, one: Member<'_>, group: &Group, group_moves: bool, findings: &mut Findings) {
    gaps::<false>(placement, one, group, group_moves, findings);
}
