//! Distances between poses in single precision, with a polynomial for the arcsine.

use std::f64::consts::TAU;

use super::PoseKind;
use crate::space::estimate::{EstimateError, Estimates};
use crate::space::{Slot, points::LANES};

/// The angle over its chord, as a polynomial in the chord's square, from 0 to 2. It is within 1e-5.
const ANGLE_PER_CHORD: [f32; 5] = [1.00000e+00, 4.15547e-02, 5.11615e-03, 1.52476e-04, 3.69664e-04];

pub fn error(weight: f64) -> EstimateError {
    // A chord near 0 loses half its digits, and the square of a tiny length is lost altogether.
    EstimateError { relative: 4e-5, absolute: 1e-6 * weight + 1e-18 }
}

/// From `center` to the poses in `slots`, of those that are laid end to end in `states`.
pub fn distances(kind: PoseKind, weight: f64, center: &[f64], states: &[f64], slots: &[Slot]) -> Estimates {
    let mut squared_shifts = [f32::INFINITY; LANES];
    let mut angles = [0.0_f32; LANES];
    let lanes = squared_shifts.iter_mut().zip(&mut angles).zip(slots);
    match kind {
        PoseKind::Planar => {
            let center = center.as_chunks::<3>().0[0];
            let states = states.as_chunks::<3>().0;
            for ((squared_shift, angle), &slot) in lanes {
                let state = states[slot as usize];
                let turn = (state[2] - center[2]).abs();
                *squared_shift = ((state[0] - center[0]).powi(2) + (state[1] - center[1]).powi(2)) as f32;
                *angle = (if turn < TAU - turn { turn } else { TAU - turn }) as f32;
            }
        }
        PoseKind::Spatial => {
            let dot = |a: &[f64; 7], b: &[f64; 7]| (a[3] * b[3] + a[5] * b[5]) + (a[4] * b[4] + a[6] * b[6]);
            let center = &center.as_chunks::<7>().0[0];
            let center_norm = dot(center, center);
            let states = states.as_chunks::<7>().0;
            for ((squared_shift, squared_chord), &slot) in lanes {
                let state = &states[slot as usize];
                let squared = |axis: usize| (state[axis] - center[axis]).powi(2);
                *squared_shift = (squared(0) + squared(1) + squared(2)) as f32;
                *squared_chord = (center_norm + dot(state, state) - 2.0 * dot(state, center).abs()) as f32;
            }
            for angle in &mut angles {
                let squared = angle.abs();
                let [a, b, c, d, e] = ANGLE_PER_CHORD;
                *angle = squared.sqrt() * (a + squared * (b + squared * (c + squared * (d + squared * e))));
            }
        }
    }
    for (shift, angle) in squared_shifts.iter_mut().zip(angles) {
        *shift = shift.sqrt() + weight as f32 * angle;
    }
    squared_shifts
}
