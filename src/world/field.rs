//! A number that differs from region to region, such as a cost or a density, and its exact mean along a segment or an arc.

use std::ops::Range;
use std::sync::Arc;

use parry2d::math::Vector;
use parry2d::utils::point_in_poly2d;
use parry3d::math::Pose;

use super::grid::{Grid, OCCUPIED};
use super::{Shape, position};
use crate::space::{Bounds, CostField, Leg};

/// A region is a thin strip to an edge that is this many times as long as the region is thick.
const THIN_STRIP: f64 = 8.0;

#[derive(Debug)]
enum Area {
    Box,
    Ball {
        center: Vec<f64>,
        radius: f64,
    },
    Polygon(Vec<Vector>),
    /// The pose of the box's own frame, and its bounds in that frame.
    RotatedBox(Pose, Bounds),
}

#[derive(Debug)]
struct Patch {
    area: Area,
    bounds: Bounds,
    value: f64,
    /// The lengths of the edges to which it is a strip: far thinner than they are long, and yet longer.
    strip_to: Range<f64>,
}

/// It is 1 wherever nothing says otherwise. A region includes its edge, and the last one listed wins.
#[derive(Debug)]
pub struct Field {
    patches: Vec<Patch>,
    /// A map under the regions, and the value that a cell of grade 100 would have.
    graded: Option<(Arc<Grid>, f64)>,
}

fn plane_crossings(bounds: &Bounds, from: &[f64], to: &[f64], cut: &mut impl FnMut(f64)) {
    for ((min, max), (from, to)) in bounds.spans().zip(from.iter().zip(to)) {
        cut((min - from) / (to - from));
        cut((max - from) / (to - from));
    }
}

impl Area {
    /// A polygon's is that of a long strip with its area and its perimeter.
    fn thickness(&self, bounds: &Bounds) -> f64 {
        let shortest_side = |bounds: &Bounds| bounds.spans().map(|(min, max)| max - min).fold(f64::INFINITY, f64::min);
        match self {
            Self::Box | Self::Ball { .. } => shortest_side(bounds),
            Self::RotatedBox(_, own) => shortest_side(own),
            Self::Polygon(points) => {
                let sides = || points.iter().zip(points.iter().cycle().skip(1));
                let twice_area: f64 = sides().map(|(&a, &b)| (a - points[0]).perp_dot(b - points[0])).sum();
                twice_area.abs() / sides().map(|(&a, &b)| a.distance(b)).sum::<f64>()
            }
        }
    }
}

impl Patch {
    /// `None` for a kind of shape that cannot be a region.
    fn new(shape: &Shape, value: f64) -> Option<Self> {
        let area = match shape {
            Shape::Box { degrees, .. } if *degrees == [0.0; 3] => Area::Box,
            Shape::Box { extent, degrees } if extent.dimension() == 2 => {
                Area::Polygon(Shape::corners_2d(extent, degrees[2]).map(Vector::from).into())
            }
            Shape::Box { extent, degrees } => {
                let half = (position(&extent.max) - position(&extent.min)) / 2.0;
                Area::RotatedBox(
                    Shape::pose(shape.center().into(), *degrees),
                    Bounds::around(3, [(-half).to_array(), half.into()]),
                )
            }
            Shape::Ball { center, radius } => Area::Ball { center: center.clone(), radius: *radius },
            Shape::Polygon { points } => Area::Polygon(points.iter().copied().map(Vector::from).collect()),
            _ => return None,
        };
        let bounds = shape.bounds();
        let strip_to = THIN_STRIP * area.thickness(&bounds)..bounds.longest_side();
        Some(Self { area, bounds, value, strip_to })
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.bounds.contains(point)
            && match &self.area {
                Area::Box => true,
                Area::Ball { center, radius } => crate::space::distance(center, point) <= *radius,
                Area::Polygon(points) => point_in_poly2d(Vector::from_slice(point), points),
                Area::RotatedBox(pose, own) => own.contains(&pose.inverse_transform_point(position(point)).to_array()),
            }
    }

    /// Gives `cut` every time at which the line crosses the edge, and perhaps some others.
    fn crossings(&self, from: &[f64], to: &[f64], cut: &mut impl FnMut(f64)) {
        match &self.area {
            Area::Box => plane_crossings(&self.bounds, from, to, cut),
            Area::RotatedBox(pose, own) => {
                let [from, to] = [from, to].map(|end| pose.inverse_transform_point(position(end)).to_array());
                plane_crossings(own, &from, &to, cut);
            }
            Area::Ball { center, radius } => {
                let axes = || from.iter().zip(to).zip(center).map(|((from, to), center)| (to - from, center - from));
                let length: f64 = axes().map(|(delta, _)| delta * delta).sum();
                let nearest = axes().map(|(delta, offset)| delta * offset).sum::<f64>() / length;
                let gap: f64 = axes().map(|(delta, offset)| (offset - delta * nearest).powi(2)).sum();
                let half = ((radius * radius - gap) / length).sqrt();
                cut(nearest - half);
                cut(nearest + half);
            }
            Area::Polygon(points) => {
                let start = Vector::from_slice(from);
                let delta = Vector::from_slice(to) - Vector::from_slice(from);
                for (&a, &b) in points.iter().zip(points.iter().cycle().skip(1)) {
                    if delta.perp_dot(a - start) * delta.perp_dot(b - start) <= 0.0 {
                        cut((a - start).perp_dot(b - a) / delta.perp_dot(b - a));
                    }
                }
            }
        }
    }

    /// The same for an arc, in the plane.
    fn arc_crossings(&self, arc: &Leg, cut: &mut impl FnMut(f64)) {
        let center = arc.center();
        match &self.area {
            Area::Box => {
                for (axis, (min, max)) in self.bounds.spans().enumerate() {
                    arc.line_crossings(Vector::AXES[axis], min - center[axis], cut);
                    arc.line_crossings(Vector::AXES[axis], max - center[axis], cut);
                }
            }
            // Two circles cross on a line that is square to the one between their centres.
            Area::Ball { center: own, radius } => {
                let between = Vector::from_slice(own) - center;
                let squared_radius = 1.0 / (arc.curvature * arc.curvature);
                arc.line_crossings(between, (squared_radius + between.length_squared() - radius * radius) / 2.0, cut);
            }
            Area::Polygon(points) => {
                for (&a, &b) in points.iter().zip(points.iter().cycle().skip(1)) {
                    arc.line_crossings((b - a).perp(), (b - a).perp_dot(a - center), cut);
                }
            }
            Area::RotatedBox(..) => {}
        }
    }

    /// Whether its bounds meet the box with these opposite corners.
    fn is_near(&self, from: &[f64], to: &[f64]) -> bool {
        self.bounds.spans().zip(from.iter().zip(to)).all(|((min, max), (a, b))| a.min(*b) <= max && min <= a.max(*b))
    }
}

/// The mean from time 0 to 1 of a value that changes only at `times`.
fn piecewise_mean(mut times: Vec<f64>, mut value_at: impl FnMut(f64) -> f64) -> f64 {
    // A map's crossings come in two ordered runs, which this sort merges.
    times.sort_by(f64::total_cmp);
    let mut last = 0.0;
    let mut mean = 0.0;
    for time in times.into_iter().chain([1.0]) {
        mean += (time - last) * value_at(time.midpoint(last));
        last = time;
    }
    mean
}

/// Adds to `times` those that lie strictly between 0 and 1.
fn collect_into(times: &mut Vec<f64>) -> impl FnMut(f64) {
    |time| {
        if time > 0.0 && time < 1.0 {
            times.push(time);
        }
    }
}

impl Field {
    pub fn can_hold(shape: &Shape) -> bool {
        Patch::new(shape, 1.0).is_some()
    }

    /// `None` if it would be 1 everywhere.
    pub fn new<'a>(regions: impl Iterator<Item = (&'a Shape, f64)>, graded: Option<(Arc<Grid>, f64)>) -> Option<Self> {
        let field = Self { patches: regions.filter_map(|(shape, value)| Patch::new(shape, value)).collect(), graded };
        (field.rates() != [1.0; 2]).then_some(field)
    }

    /// Leaves out the dear regions that lie wholly outside `bounds`. `None` if it is then 1 everywhere.
    pub fn without_dear_regions_outside(mut self, bounds: &Bounds) -> Option<Self> {
        self.patches.retain(|patch| patch.value <= 1.0 || patch.is_near(&bounds.min, &bounds.max));
        (self.rates() != [1.0; 2]).then_some(self)
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        let on_map = |(grid, max_value): &(Arc<Grid>, f64)| {
            let grade = grid.cell_at(point).filter(|&cell| cell < OCCUPIED).unwrap_or(0);
            1.0 + (max_value - 1.0) * f64::from(grade) / f64::from(OCCUPIED)
        };
        match self.patches.iter().rev().find(|patch| patch.contains(point)) {
            Some(patch) => patch.value,
            None => self.graded.as_ref().map_or(1.0, on_map),
        }
    }
}

impl CostField for Field {
    fn mean_rate(&self, from: &[f64], to: &[f64]) -> f64 {
        let mut times = Vec::new();
        let mut is_open_ground = self.graded.is_none();
        for patch in self.patches.iter().filter(|patch| patch.is_near(from, to)) {
            patch.crossings(from, to, &mut collect_into(&mut times));
            is_open_ground = false;
        }
        if is_open_ground {
            return 1.0;
        }
        if let Some((grid, _)) = &self.graded {
            grid.crossings(from, to, &mut collect_into(&mut times));
        }
        let mut point = [0.0; crate::space::MAX_DIMENSION];
        piecewise_mean(times, |time| {
            for (value, (from, to)) in point.iter_mut().zip(from.iter().zip(to)) {
                *value = from + (to - from) * time;
            }
            self.at(&point[..from.len()])
        })
    }

    fn mean_rate_along(&self, leg: &Leg) -> f64 {
        if leg.curvature == 0.0 {
            return self.mean_rate(&leg.start.to_array(), &leg.end.to_array());
        }
        let mut times = Vec::new();
        let [min, max] = leg.rough_bounds().map(<[f64; 2]>::from);
        for patch in self.patches.iter().filter(|patch| patch.is_near(&min, &max)) {
            patch.arc_crossings(leg, &mut collect_into(&mut times));
        }
        if let Some((grid, _)) = &self.graded {
            grid.arc_crossings(leg, &mut collect_into(&mut times));
        }
        piecewise_mean(times, |time| self.at(&leg.position(time).to_array()))
    }

    fn rates(&self) -> [f64; 2] {
        let values =
            self.patches.iter().map(|patch| patch.value).chain(self.graded.as_ref().map(|(_, max_value)| *max_value));
        values.fold([1.0; 2], |[least, most], value| [least.min(value), most.max(value)])
    }

    fn support(&self) -> Option<Bounds> {
        let dimension = self.patches.first().filter(|_| self.graded.is_none())?.bounds.dimension();
        Some(Bounds::around(dimension, self.patches.iter().flat_map(|patch| [&patch.bounds.min, &patch.bounds.max])))
    }

    fn allowed_rate(&self, from: &[f64], to: &[f64]) -> f64 {
        let length = crate::space::distance(from, to);
        let strips = self.patches.iter().filter(|patch| patch.strip_to.contains(&length) && patch.is_near(from, to));
        strips.map(|patch| patch.value).fold(self.at(from).max(self.at(to)), f64::max)
    }
}
