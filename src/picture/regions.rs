//! Cost and density regions, and neighbourhoods whose shape the cost bends.

use super::flat::Flat;
use super::mesh::Mesh;
use super::{Color, Item, Layer, LegendEntry, Picture, Point, Rect, ViewKind};
use crate::space::{AnySpace, Direction, Space};
use crate::world::triangulate;

/// With more costs than this, the legend has one scale in place of a swatch for each.
const MAX_SWATCHES: usize = 4;
const RAYS: u16 = 120;

/// A region as it lies in the picture's plane or room.
pub struct ShownRegion {
    pub cost: Option<f64>,
    pub is_resampled: bool,
    pub flats: Vec<Flat>,
    pub mesh: Option<Mesh>,
}

impl Picture<'_> {
    fn shown_regions(&self) -> impl Iterator<Item = &ShownRegion> {
        self.geometry.regions.iter().filter(|_| self.shows(Layer::Regions))
    }

    /// Shades deepen with the logarithm of the cost, up to the scene's farthest from 1.
    fn ground_color(&self, cost: f64) -> Color {
        let costs = self.geometry.scene.regions.iter().filter_map(|region| region.cost);
        let farthest = costs.map(|cost| cost.ln().abs()).fold(3f64.ln(), f64::max);
        self.theme.terrain((cost.ln() / farthest) as f32)
    }

    pub(super) fn flat_regions(&self, items: &mut Vec<Item>) {
        let outline =
            |flat: &Flat| -> Vec<Point> { flat.outline().into_iter().map(|corner| self.on_floor(corner)).collect() };
        let flats = || self.shown_regions().flat_map(|region| region.flats.iter().map(move |flat| (region, flat)));
        for (color, flat) in flats().filter_map(|(region, flat)| Some((self.ground_color(region.cost?), flat))) {
            items.extend(Item::closed_line(&outline(flat), self.weight, color));
            items.push(Item::Fill { outline: outline(flat), triangles: flat.triangles(), color });
        }
        for corners in flats().filter(|(region, _)| region.is_resampled).map(|(_, flat)| outline(flat)) {
            items.extend(Item::closed_line(&corners, 2.0 * self.weight, self.theme.resampled()));
        }
    }

    pub(super) fn region_facets(&self) -> Vec<super::depth::Facet> {
        let facets = |region: &ShownRegion| {
            let color = region.cost.map_or(self.theme.resampled(), |cost| self.ground_color(cost));
            let rim = if region.is_resampled { self.theme.resampled() } else { color.mix(self.theme.ink, 0.3) };
            let shades = [color.mix(Color::hex(0), 0.25), color];
            let opacity = if region.cost.is_some() { 0.45 } else { 0.06 };
            region
                .mesh
                .iter()
                .flat_map(|mesh| self.facets_of(mesh, Default::default(), shades, rim, opacity))
                .collect::<Vec<_>>()
        };
        self.shown_regions().flat_map(facets).collect()
    }

    pub(super) fn region_legend(&self) -> Vec<LegendEntry> {
        let scene = &self.geometry.scene;
        let square = Rect::centered(Point::ZERO, Point::splat(13.0 * self.weight)).corners();
        let mut costs: Vec<f64> = self.shown_regions().filter_map(|region| region.cost).collect();
        costs.sort_by(f64::total_cmp);
        costs.dedup();
        let mut entries = Vec::new();
        if let [least, .., most] = costs[..]
            && costs.len() > MAX_SWATCHES
        {
            let color = |fraction: f32| self.ground_color(least * (most / least).powf(fraction.into()));
            entries.push(self.scale_entry(format!("cost per length, {least} to {most}"), color));
        } else {
            let swatch = |cost: f64| vec![Item::convex(square, self.ground_color(cost))];
            entries.extend(costs.iter().map(|&cost| self.entry(format!("cost ×{cost}"), swatch(cost))));
        }
        if let Some(steepest) = scene.options.map_cost.filter(|_| scene.map.is_some() && self.shows(Layer::Obstacles)) {
            let color = |fraction: f32| self.theme.paper.mix(self.theme.wall(), fraction * 50.0 / 255.0);
            entries.push(self.scale_entry(format!("cost per length, 1 to {steepest}"), color));
        }
        if self.shown_regions().any(|region| region.is_resampled) {
            let swatch = Item::closed_line(&square, 2.0 * self.weight, self.theme.resampled()).collect();
            entries.push(self.entry("other sample density".into(), swatch));
        }
        entries
    }

    /// The states within `radius` of one, by motions that run that `way`, where the view has their axes.
    pub(super) fn neighborhood(
        &self,
        space: &AnySpace,
        (state, way): (&[f64], Direction),
        radius: f64,
        [fill, rim]: [Color; 2],
        width: f32,
    ) -> Vec<Item> {
        let projection = &self.geometry.projection;
        if !projection.shows_states() {
            return Vec::new();
        }
        if self.is_car() {
            return self.car_ball(space, (state, way), radius, [fill, rim], width);
        }
        // Among many joints the ball is as wide as the slice, and its fill would hide the images.
        let is_outline = self.kind() == ViewKind::Joints && projection.is_slice();
        let ball = self.ball(space, state, radius, [if is_outline { Color::CLEAR } else { fill }, rim], width);
        if self.kind() != ViewKind::Joints {
            return ball;
        }
        // What leaves by one side that wraps comes in by the other.
        let bounds = self.bounds_rect();
        let shifts = |shown: usize| if projection.wraps(shown) { &[0.0, -1.0, 1.0][..] } else { &[0.0] };
        let mut items = vec![Item::Clip(Some(bounds))];
        for &x in shifts(0) {
            for &y in shifts(1) {
                items.extend(ball.iter().map(|item| item.clone().shifted(bounds.size() * Point::new(x, y))));
            }
        }
        items.push(Item::Clip(None));
        items
    }

    /// A disc or, where cost is not length, the cut that faces the eye.
    fn ball(&self, space: &AnySpace, state: &[f64], radius: f64, [fill, rim]: [Color; 2], width: f32) -> Vec<Item> {
        let (at, depth) = self.locate(state);
        if !matches!(space, AnySpace::Costed(_)) || radius == 0.0 {
            let radius = self.transform.length(radius) / depth;
            return vec![Item::Mark {
                form: super::Form::Circle,
                at,
                radius,
                fill,
                rim,
                rim_width: width * self.weight,
            }];
        }
        let axes = || {
            self.geometry.projection.axes.iter().enumerate().filter(|(_, axis)| **axis < space.positions().dimension())
        };
        let slowest = axes().map(|(_, &axis)| space.least_rate(axis)).fold(f64::INFINITY, f64::min);
        let edge = |ray: u16| {
            let direction = Point::from_angle(f32::from(ray) * std::f32::consts::TAU / f32::from(RAYS));
            let run = self.transform.displacement(direction).normalize();
            let mut end = state.to_vec();
            let mut inside = 0.0_f64;
            let mut outside = radius / slowest;
            for _ in 0..16 {
                let length = inside.midpoint(outside);
                for (shown, &axis) in axes() {
                    end[axis] = state[axis] + run[shown] * length;
                }
                if space.measure_within(state, &end, radius).1 < radius {
                    inside = length;
                } else {
                    outside = length;
                }
            }
            self.locate(&end).0
        };
        let outline: Vec<Point> = (0..RAYS).map(edge).collect();
        let corners: Vec<[f64; 2]> = outline.iter().map(|point| point.as_dvec2().into()).collect();
        let mut items =
            vec![Item::Fill { outline: outline.clone(), triangles: Some(triangulate(&corners).into()), color: fill }];
        items.extend(Item::closed_line(&outline, width * self.weight, rim));
        items
    }
}
