//! The samples that may be near each node, found once and kept as bit masks.
//!
//! A tree asks about a node's ball when it joins, for each try, and again when it is expanded.

use std::hint::select_unpredictable;

use super::points::{Mask, Window};
use super::{BitSet, Neighbor, Samples, Slot, Space};

/// A search that reads more samples than this has too many windows to keep.
const MAX_SEARCH: usize = 300;
const WINDOWS_AT_ONCE: usize = 14;

pub struct Balls {
    radius: f64,
    windows: Vec<Window>,
    /// By slot: its range of `windows`, which is empty until it is first asked for.
    ranges: Vec<[u32; 2]>,
}

/// Every sample within a radius of one, and perhaps some beyond.
#[derive(Clone, Copy)]
pub struct Ball<'a>(&'a [Window]);

impl Balls {
    /// `None` where they would not pay. They do for a straight distance in two or three dimensions.
    pub fn new(samples: &Samples<impl Space>, radius: f64) -> Option<Self> {
        let space = samples.space();
        let do_pay = space.has_straight_distance() && space.state_len() <= 3 && samples.typical_search() < MAX_SEARCH;
        do_pay.then(|| Self {
            radius,
            windows: Vec::with_capacity(2 * samples.count()),
            ranges: vec![[0; 2]; samples.count()],
        })
    }

    /// `None` once samples have been added to the batch.
    #[inline(always)]
    pub fn around(&mut self, samples: &Samples<impl Space>, slot: Slot) -> Option<Ball<'_>> {
        let cells = samples.grid_of_all()?;
        let range = &mut self.ranges[slot as usize];
        if range[1] == 0 {
            let first = self.windows.len() as u32;
            cells.windows(&samples.points, &samples.frame, samples.state(slot), self.radius, &mut self.windows);
            *range = [first, self.windows.len() as u32];
        }
        Some(Ball(&self.windows[range[0] as usize..range[1] as usize]))
    }
}

impl Ball<'_> {
    /// Calls `visit` with each of its samples that is in `among`, measured from the one in `center`.
    #[inline(always)]
    pub fn for_each(
        self,
        samples: &Samples<impl Space>,
        center: Slot,
        among: &BitSet,
        visit: impl FnMut(Slot, Neighbor),
    ) {
        match samples.space().state_len() {
            2 => self.measure::<2>(samples, center, among, visit),
            _ => self.measure::<3>(samples, center, among, visit),
        }
    }

    #[inline(always)]
    fn measure<const LEN: usize>(
        self,
        samples: &Samples<impl Space>,
        center: Slot,
        among: &BitSet,
        mut visit: impl FnMut(Slot, Neighbor),
    ) {
        let numbers = &samples.numbers[..];
        let states = &samples.states.as_chunks::<LEN>().0[..numbers.len()];
        let center = states[center as usize];
        self.for_each_slot(
            among,
            #[inline(always)]
            |slot| {
                let distance = samples.space().distance(&center, &states[slot as usize]);
                visit(slot, Neighbor::new(numbers[slot as usize], distance));
            },
        );
    }

    /// One loop serves several windows, since a loop for each would mispredict its end.
    #[inline(always)]
    fn for_each_slot(self, among: &BitSet, mut visit: impl FnMut(Slot)) {
        for windows in self.0.chunks(WINDOWS_AT_ONCE) {
            let mut hits: [(Slot, Mask); 16] = [(0, 0); 16];
            let mut used = 0;
            for window in windows {
                let mask = window.mask & among.window(window.first as usize);
                hits[used % 16] = (window.first, mask);
                used += usize::from(mask != 0);
            }
            let mut index = 0;
            let (mut first, mut mask) = hits[0];
            while index < used {
                visit(first + mask.trailing_zeros());
                let rest = mask & (mask - 1);
                let (next_first, next_mask) = hits[(index + 1) % 16];
                first = select_unpredictable(rest == 0, next_first, first);
                mask = select_unpredictable(rest == 0, next_mask, rest);
                index += usize::from(rest == 0);
            }
        }
    }
}
