//! Neighbour search across the ends of axes that wrap.
//!
//! The indexes know nothing of wrapping, so they are searched about the centre and about its images. The images double
//! with each axis whose end is in reach, so past a few of them one scan that measures round the wrap is quicker.

use super::points::{Frame, Points};
use super::{BitSet, MAX_DIMENSION, Slot, Space};

const MAX_IMAGES: usize = 4;

/// What a search is among: the points in `among` if that is given, and otherwise all.
pub struct Searched<'a, S> {
    pub space: &'a S,
    pub frame: &'a Frame,
    pub points: &'a Points,
    pub among: Option<&'a BitSet>,
}

impl<S: Space> Searched<'_, S> {
    /// Replaces `found` with every slot within `radius` of `center`, each once, and perhaps some beyond. `search` appends
    /// those near one centre, as if nothing wrapped.
    #[inline(always)]
    pub fn around(
        &self,
        center: &[f64],
        radius: f64,
        found: &mut Vec<Slot>,
        mut search: impl FnMut(&[f64], &mut Vec<Slot>),
    ) {
        found.clear();
        if self.space.wrapping_axes() == 0 {
            return search(center, found);
        }
        let Some((images, count)) = images(self.space, center, radius) else {
            return self.points.scan_wrapped(&self.frame.probe(center, radius), &self.frame.periods, self.among, found);
        };
        for image in &images[..count] {
            search(&image[..center.len()], found);
        }
        if count > 1 {
            found.sort_unstable();
            found.dedup();
        }
    }
}

/// The centre and its images within `radius` of the bounds, and their count. `None` if they are too many.
fn images(space: &impl Space, center: &[f64], radius: f64) -> Option<([[f64; MAX_DIMENSION]; MAX_IMAGES], usize)> {
    /// Keeps an image that rounding would put just out of reach.
    const SLACK: f64 = 1.0 + 1e-9;
    let mut images = [[0.0; MAX_DIMENSION]; MAX_IMAGES];
    images[0][..center.len()].copy_from_slice(center);
    // By image, from the bounds.
    let mut squared_gaps = [0.0; MAX_IMAGES];
    let mut count = 1;
    for (axis, (min, max)) in space.positions().spans().enumerate() {
        if space.wrapping_axes() >> axis & 1 == 0 {
            continue;
        }
        let above_min = center[axis] - min;
        let below_max = max - center[axis];
        let shifted = if above_min < below_max { max + above_min } else { min - below_max };
        let gap = above_min.min(below_max) * space.least_rate(axis);
        let earlier = count;
        for index in 0..earlier {
            let squared_gap = squared_gaps[index] + gap * gap;
            if squared_gap <= radius * radius * SLACK {
                *squared_gaps.get_mut(count)? = squared_gap;
                images[count] = images[index];
                images[count][axis] = shifted;
                count += 1;
            }
        }
    }
    Some((images, count))
}

#[cfg(test)]
mod tests {
    use crate::space::testing::{ToySpace, Trait};
    use crate::space::{Direction, Neighbor, NeighborBound, Random, Samples, Space, Subset};

    #[test]
    fn neighbours_across_the_wrap_equal_brute_force() {
        let mut random = Random::new(5);
        for dimension in [2, 3, 7] {
            let space = ToySpace::new(dimension, Trait::Wraps);
            let points: Vec<Vec<f64>> = (0..3000).map(|_| random.point(dimension)).collect();
            let (mut samples, mut slots) = Samples::sorted(space.clone(), &points[..1000].concat(), 0.1, false);
            slots.extend((1000..3000).map(|node| samples.add(&points[node], node as u32)));
            let mut subset = Subset::new(&samples);
            for &slot in &slots {
                subset.add(&samples, slot);
            }
            let mut found = Vec::new();
            for _ in 0..60 {
                let center = random.point(dimension);
                let radius = random.between(0.02, 0.7);
                let neighbor = |node: u32| Neighbor::new(node, space.distance(&center, &points[node as usize]));
                let expected: Vec<u32> = (0..3000).filter(|&node| neighbor(node).distance < radius).collect();
                let nodes = |found: &[u32]| {
                    let bound = NeighborBound::radius(radius);
                    let near = samples.within(&center, Direction::Outward, bound, found.iter().copied());
                    let mut nodes: Vec<u32> = near.map(|neighbor| neighbor.node).collect();
                    nodes.sort_unstable();
                    nodes
                };
                samples.candidates(&center, radius, &mut found);
                assert_eq!(nodes(&found), expected);
                subset.candidates(&samples, &center, radius, &mut found);
                assert_eq!(nodes(&found), expected);
                let nearest = (0..3000).map(neighbor).min_by(Neighbor::order);
                assert_eq!(samples.nearest(&center, Direction::Outward, &mut found), nearest);
            }
        }
    }
}
