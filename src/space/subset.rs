//! A few of the samples, packed together so that one scan reads them all.

use super::points::Points;
use super::{Samples, Slot, Space};

#[derive(Clone, Debug)]
pub struct Subset {
    points: Points,
    slots: Vec<Slot>,
}

impl Subset {
    pub fn new(samples: &Samples<impl Space>) -> Self {
        Self { points: Points::new(&samples.frame, &[], 1, 0..), slots: Vec::new() }
    }

    pub fn add(&mut self, samples: &Samples<impl Space>, slot: Slot) {
        self.points.push(&samples.frame.place(samples.state(slot)));
        self.slots.push(slot);
    }

    pub fn remove(&mut self, slot: Slot) {
        if let Some(place) = self.slots.iter().position(|&other| other == slot) {
            self.points.swap_remove(place);
            self.slots.swap_remove(place);
        }
    }

    /// As [`Samples::candidates`].
    pub fn candidates(&self, samples: &Samples<impl Space>, state: &[f64], radius: f64, found: &mut Vec<Slot>) {
        found.clear();
        self.points.scan(
            &samples.frame.probe(state, radius),
            std::slice::from_ref(&(0..self.slots.len())),
            None,
            found,
        );
        found.iter_mut().for_each(|place| *place = self.slots[*place as usize]);
    }
}
