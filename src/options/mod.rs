//! Run options: one type for the flags, a scene's `[planner]` table and the window's panel.

mod choices;
pub mod footprint;
pub mod limits;
mod table;

pub use choices::{Algorithm, CostRadius, Expansion, Sampler, Termination, Unknown};
use limits::{DEFAULT_SAMPLES, MAX_SAMPLES};
pub use table::Options;

use crate::words::quoted;

/// A state as a flag gives it, such as `0.1,0.25`.
pub fn parse_state(text: &str) -> Result<Vec<f64>, String> {
    let number = |part: &str| match part.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(format!("{} is not a finite number; write a state as 0.1,0.25", quoted(part))),
    };
    text.split(',').map(number).collect()
}

impl Options {
    /// One option, from its name and its value as they are typed.
    pub(crate) fn parse_one(key: &str, value: &str) -> Result<Self, String> {
        let value = value.parse().unwrap_or_else(|_| toml::Value::from(value));
        toml::Table::from_iter([(key.replace('-', "_"), value)])
            .try_into()
            .map_err(|error: toml::de::Error| error.message().into())
    }

    /// These options, with `base` filling in what they leave open.
    pub(crate) fn over(&self, base: &Self) -> Self {
        let mut merged = base.clone();
        // Choosing one kind of neighbourhood drops the base's choice of another.
        if self.radius.is_some() || self.eta.is_some() {
            merged.k_nearest = None;
        }
        if self.k_nearest == Some(true) || self.radius_scale.is_some() || self.eta.is_some() {
            merged.radius = None;
        }
        // A count is either fixed or the first of several.
        if self.samples.is_some() || self.first_samples.is_some() {
            merged.samples = None;
            merged.first_samples = None;
        }
        self.clone().or(merged)
    }

    /// Only those that name the files of a MoveIt request, which are needed to open it.
    pub(crate) fn request_files(&self) -> Self {
        Self { urdf: self.urdf.clone(), srdf: self.srdf.clone(), world: self.world.clone(), ..Self::default() }
    }

    /// Replaces the path of each file that they name.
    pub(crate) fn resolve_files(&mut self, resolve: impl Fn(&std::path::Path) -> std::path::PathBuf) {
        for file in [&mut self.sample_file, &mut self.urdf, &mut self.srdf, &mut self.world].into_iter().flatten() {
            *file = resolve(file);
        }
    }

    pub(crate) fn names_files(&self) -> bool {
        self.sample_file.is_some() || self.request_files() != Self::default()
    }

    pub(crate) fn algorithm(&self) -> Algorithm {
        self.planner.unwrap_or_default()
    }

    /// The fixed count, or else the first to try.
    pub(crate) fn sample_count(&self) -> usize {
        self.samples.or(self.first_samples).unwrap_or(DEFAULT_SAMPLES)
    }

    pub(crate) fn is_anytime(&self) -> bool {
        self.anytime.unwrap_or(self.batches.is_some())
    }

    /// Whether it is an anytime run that nothing but its time limit ends.
    pub(crate) fn runs_until_time_limit(&self) -> bool {
        self.is_anytime() && self.time_limit.is_some() && self.batches.is_none()
    }

    /// The most iterations or samples of a planner that draws as it goes.
    pub(crate) fn sample_budget(&self) -> usize {
        if self.runs_until_time_limit() { MAX_SAMPLES } else { self.sample_count() }
    }

    /// How many samples Insert may add to a batch of `samples`.
    pub(crate) fn insert_budget(&self, samples: usize) -> usize {
        self.max_inserts.unwrap_or(samples.max(1000))
    }

    /// The key of the first value that is not allowed, and the rule that it breaks.
    pub(crate) fn fault(&self) -> Option<(&'static str, String)> {
        let has_two_neighborhoods = self.radius.is_some() && self.k_nearest == Some(true);
        let conflict = || ("radius", "cannot be combined with k-nearest neighbourhoods".to_owned());
        self.first_out_of_range().or_else(|| has_two_neighborhoods.then(conflict))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_replaces_the_tables_kind_of_neighbourhood() {
        let fixed = Options { radius: Some(0.1), samples: Some(5), ..Options::default() };
        let nearest = Options { k_nearest: Some(true), ..Options::default() };
        let scaled = Options { radius_scale: Some(2.0), ..Options::default() };
        assert_eq!(fixed.over(&nearest), fixed);
        assert_eq!(nearest.over(&fixed), Options { samples: Some(5), ..nearest.clone() });
        assert_eq!(scaled.over(&fixed).radius, None);
        assert_eq!(scaled.over(&nearest).k_nearest, Some(true), "the scale applies to k too");
    }
}
