//! Whichever space a scene has, for the analyses, which are not worth compiling once for each.

use super::{Bounds, Euclidean, Random, Rigid, Space};

#[derive(Clone, Debug)]
pub enum AnySpace {
    Euclidean(Euclidean),
    Rigid(Rigid),
}

macro_rules! delegate {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $name(&self, $($argument: $kind),*) -> $result {
            match self {
                Self::Euclidean(space) => space.$name($($argument),*),
                Self::Rigid(space) => space.$name($($argument),*),
            }
        }
    )*};
}

impl Space for AnySpace {
    delegate! {
        fn width() -> usize;
        fn dimension() -> usize;
        fn distance(a: &[f64], b: &[f64]) -> f64;
        fn extent() -> f64;
        fn draw(random: &mut Random, state: &mut [f64]) -> ();
        fn radius_holding(share: f64) -> f64;
        fn distance_to_region(state: &[f64], region: &Bounds) -> f64;
        fn positions() -> &Bounds;
        fn least_rate(axis: usize) -> f64;
        fn interpolate(from: &[f64], to: &[f64], share: f64, state: &mut [f64]) -> ();
        fn draw_near(random: &mut Random, center: &[f64], reach: f64, state: &mut [f64]) -> ();
    }
}
