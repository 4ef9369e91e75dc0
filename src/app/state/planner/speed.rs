//! How fast a run plays.

use crate::words::grouped;

#[derive(Clone, Copy)]
enum Rate {
    PerSecond(f32),
    PerFrame(u32),
    /// As many steps as the planner has ready.
    Unlimited,
}

const RATES: [Rate; 13] = [
    Rate::PerSecond(0.25),
    Rate::PerSecond(0.5),
    Rate::PerSecond(1.0),
    Rate::PerSecond(2.0),
    Rate::PerSecond(5.0),
    Rate::PerSecond(15.0),
    Rate::PerFrame(1),
    Rate::PerFrame(3),
    Rate::PerFrame(10),
    Rate::PerFrame(50),
    Rate::PerFrame(300),
    Rate::PerFrame(3000),
    Rate::Unlimited,
];

/// A faster display counts as this many frames a second, so that it does not play too fast to follow.
const MAX_FRAMES_A_SECOND: f32 = 66.0;

/// A position of the speed slider, from 0 to [`Speed::FASTEST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(pub usize);

impl Speed {
    pub const ONE_A_FRAME: Self = Self(6);
    pub const FASTEST: Self = Self(RATES.len() - 1);

    /// The slowest speed, from one step a frame up, that plays so many steps in about a minute.
    pub fn for_steps(steps: usize) -> Self {
        let is_enough = |speed: &Self| speed.steps_in(1.0) * 60.0 * MAX_FRAMES_A_SECOND >= steps as f32;
        (Self::ONE_A_FRAME.0..Self::FASTEST.0).map(Self).find(is_enough).unwrap_or(Self::FASTEST)
    }

    /// The fastest speed, up to one step a frame, at which so many steps last three seconds or more.
    pub fn for_few_steps(steps: usize) -> Self {
        let lasts =
            |speed: &Self| speed.steps_in(1.0 / MAX_FRAMES_A_SECOND) * 3.0 * MAX_FRAMES_A_SECOND <= steps as f32;
        (0..=Self::ONE_A_FRAME.0).rev().map(Self).find(lasts).unwrap_or(Self(0))
    }

    pub fn shifted(self, positions: isize) -> Self {
        Self(self.0.saturating_add_signed(positions).min(Self::FASTEST.0))
    }

    /// The steps due in a frame that took `seconds`.
    pub fn steps_in(self, seconds: f32) -> f32 {
        match RATES[self.0] {
            // The first frame after a pause reports the whole pause as its length.
            Rate::PerSecond(steps) => steps * seconds.min(0.2),
            Rate::PerFrame(steps) => steps as f32 * (seconds * MAX_FRAMES_A_SECOND).min(1.0),
            Rate::Unlimited => u32::MAX as f32,
        }
    }

    pub fn label(self) -> String {
        match RATES[self.0] {
            Rate::PerSecond(steps) if steps < 1.0 => format!("1 every {} s", 1.0 / steps),
            Rate::PerSecond(steps) => format!("{steps} a second"),
            Rate::PerFrame(steps) => format!("{} a frame", grouped(steps)),
            Rate::Unlimited => "flat out".into(),
        }
    }
}
