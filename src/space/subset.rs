//! A few of the samples, packed together so that one scan reads them all.

use super::points::Points;
use super::wrap::Searched;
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
        self.points.push(&samples.frame.project(samples.state(slot)));
        self.slots.push(slot);
    }

    pub fn remove(&mut self, slot: Slot) {
        if let Some(index) = self.slots.iter().position(|&other| other == slot) {
            self.points.swap_remove(index);
            self.slots.swap_remove(index);
        }
    }

    /// As [`Samples::candidates`].
    pub fn candidates(&self, samples: &Samples<impl Space>, state: &[f64], radius: f64, found: &mut Vec<Slot>) {
        let searched = Searched { space: samples.space(), frame: &samples.frame, points: &self.points, among: None };
        searched.around(state, radius, found, |center, found| {
            self.points.scan(&samples.frame.probe(center, radius), 0..self.slots.len(), None, found);
        });
        for index in found {
            *index = self.slots[*index as usize];
        }
    }
}
