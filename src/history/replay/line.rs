//! One line of a trace.

use std::fmt;

use serde::de::{Deserializer, Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::planner::{Origin, Tree};
use crate::words::quoted;

/// The key `run` of our own trace's first line.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Header {
    /// As a pane of `--race` is written.
    pub planner: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// The samples of the first batch, if there may be more batches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_batch: Option<u32>,
}

/// The key `totals` of its `summary`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Totals {
    pub samples: usize,
    pub checks: u64,
    pub state_checks: u64,
    pub radius: Option<f64>,
    pub k: Option<usize>,
    pub range: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batches: Option<usize>,
}

fn plain<'de, M: MapAccess<'de>, T: Deserialize<'de>>(map: &mut M) -> Result<Option<T>, M::Error> {
    map.next_value()
}

/// A number from an array of floats, as in NumPy or MATLAB, is written as `7.0`.
fn whole_number<'de, M: MapAccess<'de>, T: TryFrom<i128>>(map: &mut M) -> Result<Option<T>, M::Error> {
    let Some(number) = map.next_value::<Option<serde_json::Number>>()? else { return Ok(None) };
    let of_float = || number.as_f64().filter(|value| value.fract() == 0.0).map(|value| value as i128);
    let whole = number.as_i128().or_else(of_float).and_then(|whole| whole.try_into().ok());
    whole.map(Some).ok_or_else(|| M::Error::custom(format_args!("must be a whole number, 0 or more, not {number}")))
}

/// In any letter case, since an enum's own name for it is often in capitals.
fn tree<'de, M: MapAccess<'de>>(map: &mut M) -> Result<Option<Tree>, M::Error> {
    let Some(word) = map.next_value::<Option<String>>()? else { return Ok(None) };
    let tree = Tree::BOTH.into_iter().find(|tree| word.trim().eq_ignore_ascii_case(&tree.to_string()));
    tree.map(Some)
        .ok_or_else(|| M::Error::custom(format_args!("must be `forward` or `backward`, not {}", quoted(&word))))
}

macro_rules! line {
    ($($key:ident: $kind:ty = $read:ident,)*) => {
        #[derive(Default)]
        pub struct TraceLine {
            $(pub $key: Option<$kind>,)*
            pub unknown_keys: Vec<String>,
        }

        impl<'de> Visitor<'de> for TraceLine {
            type Value = Self;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object such as {\"event\": \"join\", ...}")
            }

            fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
                while let Some(key) = map.next_key::<String>()? {
                    let in_key = |error| serde::de::Error::custom(format_args!("`{key}`: {error}"));
                    match key.as_str() {
                        $(stringify!($key) => self.$key = $read(&mut map).map_err(in_key)?,)*
                        _ => {
                            map.next_value::<IgnoredAny>()?;
                            self.unknown_keys.push(key);
                        }
                    }
                }
                Ok(self)
            }
        }
    };
}

line! {
    event: String = plain,
    step: u64 = whole_number,
    tree: Tree = tree,
    node: u64 = whole_number,
    parent: i64 = whole_number,
    other: u64 = whole_number,
    cost: f64 = plain,
    radius: f64 = plain,
    state: Vec<f64> = plain,
    rejected: u64 = whole_number,
    reason: String = plain,
    checks: u64 = whole_number,
    run: serde_json::Value = plain,
    totals: Totals = plain,
    unreached: Vec<(u64, Vec<f64>)> = plain,
    origins: Vec<Origin> = plain,
}

impl<'de> Deserialize<'de> for TraceLine {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl TraceLine {
    /// `None` unless `run` is as we write it, since another writer may have its own use for the key.
    pub fn header(&self) -> Option<Header> {
        Header::deserialize(self.run.as_ref()?).ok()
    }
}
