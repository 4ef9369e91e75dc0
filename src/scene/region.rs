//! Parts of the workspace that cost more or less to cross, or that are sampled more or less densely.

use std::sync::Arc;

use super::Scene;
use crate::options::CostRadius;
use crate::space::{AnySpace, Bounds, CostField, Costed};
use crate::world::{Field, Shape};

/// Each number is a multiple of the value outside all regions. It has at least one of the two.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub shape: Shape,
    pub cost: Option<f64>,
    pub density: Option<f64>,
}

impl Scene {
    fn field(&self, value: impl Fn(&Region) -> Option<f64>, map_value: Option<f64>) -> Option<Field> {
        let graded = self.map.as_ref().map(|map| map.grid.clone()).zip(map_value);
        Field::new(self.regions.iter().filter_map(|region| Some((&region.shape, value(region)?))), graded)
    }

    pub(crate) fn has_graded_cells(&self) -> bool {
        self.map.as_ref().is_some_and(|map| map.grid.has_graded_cells)
    }

    pub(crate) fn cost_field(&self) -> Option<Field> {
        self.field(|region| region.cost, self.options.map_cost)
    }

    /// Whether any ground costs more than 1, within the bounds or not.
    pub(crate) fn has_dear_ground(&self) -> bool {
        self.regions.iter().filter_map(|region| region.cost).chain(self.options.map_cost).any(|cost| cost > 1.0)
    }

    /// Whether its planner connects by a radius that allows for dear ground edge by edge.
    pub(crate) fn has_local_radius(&self) -> bool {
        let options = &self.options;
        let spec = options.algorithm().spec();
        let is_default = || options.radius.is_none() && self.replayed().is_none() && !self.is_version_1_run();
        spec.has_batch
            && spec.radius_rule.is_some()
            && options.k_nearest != Some(true)
            && self.has_dear_ground()
            && options.cost_radius.map_or_else(is_default, |rule| rule == CostRadius::Local)
    }

    pub(crate) fn densities(&self) -> Option<Field> {
        self.field(|region| region.density, None)
    }

    /// The robot's space, with the scene's weights and costs.
    pub(crate) fn space(&self) -> AnySpace {
        let bounds = self.robot.position_bounds(self);
        let plain = |bounds: Bounds| self.robot.space(self, bounds);
        let is_local = self.has_local_radius();
        let field = match self.cost_field() {
            Some(field) if is_local => field.without_dear_regions_outside(&bounds),
            field => field,
        };
        let field = field.map(|field| Arc::new(field) as Arc<dyn CostField>);
        let weights = self.axis_weights();
        if field.is_none() && weights.iter().all(|&weight| weight == 1.0) {
            return plain(bounds);
        }
        let space = Costed::new(&bounds, plain, weights, field);
        AnySpace::Costed(Box::new(if is_local { space.with_local_radius() } else { space }))
    }

    /// One for each axis of the robot's position.
    pub(crate) fn axis_weights(&self) -> Vec<f64> {
        self.options.axis_weights.clone().unwrap_or_else(|| vec![1.0; self.robot.position_bounds(self).dimension()])
    }

    pub(crate) fn remove_region(&mut self, index: usize) {
        self.regions.remove(index);
        self.source.regions.forget(index);
    }
}
