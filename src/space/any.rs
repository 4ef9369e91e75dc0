//! Whichever space a scene has, for all that is not worth compiling once for each.

use super::{
    Bounds, CarSpace, Costed, EstimateError, Estimates, Euclidean, JointSpace, Maths, Random, Rigid, Slot, Space,
    Steering,
};

#[derive(Clone, Debug)]
pub enum AnySpace {
    Euclidean(Euclidean),
    Rigid(Rigid),
    Joints(JointSpace),
    Car(CarSpace),
    Costed(Box<Costed<AnySpace>>),
}

macro_rules! delegate {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $name(&self, $($argument: $kind),*) -> $result {
            match self {
                Self::Euclidean(space) => space.$name($($argument),*),
                Self::Rigid(space) => space.$name($($argument),*),
                Self::Joints(space) => space.$name($($argument),*),
                Self::Car(space) => space.$name($($argument),*),
                Self::Costed(space) => space.$name($($argument),*),
            }
        }
    )*};
}

impl Space for AnySpace {
    fn without_cost_field(&self) -> Self {
        match self {
            Self::Costed(space) => Self::Costed(Box::new(space.without_cost_field())),
            _ => self.clone(),
        }
    }

    delegate! {
        fn state_len() -> usize;
        fn dimension() -> usize;
        fn random_numbers_per_state() -> usize;
        fn maths() -> Maths;
        fn is_symmetric() -> bool;
        fn distance(from: &[f64], to: &[f64]) -> f64;
        fn distance_within(from: &[f64], to: &[f64], limit: f64) -> f64;
        fn measure_within(from: &[f64], to: &[f64], limit: f64) -> (f64, f64);
        fn has_local_radius() -> bool;
        fn radius_rate() -> f64;
        fn quick_lower_bound(from: &[f64], to: &[f64]) -> f64;
        fn has_slow_distance() -> bool;
        fn estimate_error() -> Option<EstimateError>;
        fn estimate_distances(center: &[f64], states: &[f64], slots: &[Slot]) -> Estimates;
        fn steering() -> Option<Steering>;
        fn weighted_distance(from: &[f64], to: &[f64], weights: &[f64]) -> f64;
        fn least_cost(from: &[f64], to: &[f64]) -> f64;
        fn interpolate(from: &[f64], to: &[f64], t: f64, state: &mut [f64]) -> ();
        fn straight_pieces(from: &[f64], to: &[f64]) -> usize;
        fn extent() -> f64;
        fn has_cost_field() -> bool;
        fn state_from_unit(unit: &mut impl FnMut() -> f64, state: &mut [f64]) -> ();
        fn draw_many(random: &mut Random, states: &mut [f64]) -> ();
        fn draw_until_near(random: &mut Random, region: &Bounds, radius: f64, most: u64, state: &mut [f64]) -> u64;
        fn draw_near(random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) -> ();
        fn draw_at(random: &mut Random, center: &[f64], distance: f64, state: &mut [f64]) -> ();
        fn radius_holding(fraction: f64) -> f64;
        fn distance_to_region(state: &[f64], region: &Bounds) -> f64;
        fn positions() -> &Bounds;
        fn has_straight_distance() -> bool;
        fn least_rate(axis: usize) -> f64;
        fn wrapping_axes() -> u16;
    }
}
