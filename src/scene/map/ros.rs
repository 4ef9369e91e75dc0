//! The maps of ROS and Nav2: a YAML file that places and thresholds a picture.

use std::collections::BTreeMap;
use std::path::Path;

use yaml_rust2::parser::{Event, Parser};

use super::pixels;
use crate::error::{Error, Result};
use crate::scene::Companions;
use crate::scene::keyword::{self, keyword_enum};
use crate::words::quoted;
use crate::world::grid::{FREE, Grid, OCCUPIED, Placement, UNKNOWN};

const MAX_YAML_MIB: u64 = 1;
const MAX_NESTING: usize = 64;
const KEYS: [&str; 7] = ["image", "resolution", "origin", "free_thresh", "occupied_thresh", "negate", "mode"];

keyword_enum! {
    pub enum Mode {
        #[default]
        Trinary,
        Scale,
        Raw,
    }
}

/// Each known top-level key, with its line and the scalars under it.
struct Fields(BTreeMap<String, (usize, Vec<String>)>);

impl Fields {
    /// Reads events rather than a tree, which keeps the lines and never expands an alias.
    fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser::new_from_str(text);
        let (mut fields, mut depth) = (BTreeMap::new(), 0);
        let mut entry: Option<(String, usize, Vec<String>)> = None;
        loop {
            let (event, mark) = parser.next_token().map_err(|error| {
                Error::new(format!("not valid YAML: {}", error.info())).at_line(error.marker().line())
            })?;
            match (event, &mut entry) {
                (Event::StreamEnd | Event::DocumentEnd, _) => return Ok(Self(fields)),
                (Event::Scalar(key, ..), None) => {
                    entry = Some((key, mark.line(), Vec::new()));
                    continue;
                }
                (Event::Scalar(value, ..), Some((.., values))) => values.push(value),
                (Event::MappingStart(..) | Event::SequenceStart(..), _) => depth += 1,
                (Event::MappingEnd | Event::SequenceEnd, _) => depth -= 1,
                _ => {}
            }
            if depth > MAX_NESTING {
                return Err(Error::new(format!("it is nested more than {MAX_NESTING} deep")).at_line(mark.line()));
            }
            if let Some((key, line, values)) =
                entry.take_if(|_| depth == 1).filter(|(key, ..)| KEYS.contains(&key.as_str()))
                && fields.insert(key.clone(), (line, values)).is_some()
            {
                return Err(Error::new(format!("`{key}` is given twice")).at_line(line));
            }
        }
    }

    fn get<T>(&self, key: &str, expected: &str, read: impl Fn(&[String]) -> Option<T>) -> Result<T> {
        let (line, values) = self.0.get(key).ok_or_else(|| Error::new(format!("a ROS map needs the key `{key}`")))?;
        read(values).ok_or_else(|| {
            Error::new(format!("`{key}` must be {expected}, not {}", quoted(&values.join(", ")))).at_line(*line)
        })
    }

    fn one<T>(&self, key: &str, expected: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.get(key, expected, |values| if let [value] = values { read(value) } else { None })
    }

    fn placement(&self) -> Result<Placement> {
        let resolution = self.one("resolution", "a number from 1e-6 to 1e6", |text| number(text, 1e-6, 1e6))?;
        let three = |values: &[String]| {
            values.iter().map(|text| number(text, -1e9, 1e9)).collect::<Option<Vec<f64>>>()?.try_into().ok()
        };
        let [x, y, yaw] = self.get("origin", "three finite numbers: x, y and yaw", three)?;
        Ok(Placement { origin: [x, y], resolution, yaw })
    }
}

fn number(text: &str, least: f64, most: f64) -> Option<f64> {
    text.trim().parse().ok().filter(|value| (least..=most).contains(value))
}

fn truth(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(true),
        "0" | "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

pub fn read(path: &Path, companions: &mut Companions) -> Result<Grid> {
    let fields = Fields::parse(&companions.read_text(path, MAX_YAML_MIB)?)?;
    let image = fields.one("image", "a file's name", |name| (!name.is_empty()).then(|| name.to_owned()))?;
    let placement = fields.placement()?;
    let threshold = |key: &str| fields.one(key, "a number from 0 to 1", |text| number(text, 0.0, 1.0));
    let (free, occupied) = (threshold("free_thresh")?, threshold("occupied_thresh")?);
    if free > occupied {
        return Err(Error::new("`free_thresh` must not exceed `occupied_thresh`").at_line(fields.0["free_thresh"].0));
    }
    let negate = fields.one("negate", "0, 1, true or false", truth)?;
    let mode = match fields.0.contains_key("mode") {
        true => fields.one("mode", "trinary, scale or raw", |word| keyword::parse(word).ok())?,
        false => Mode::Trinary,
    };
    let classify = |grey: f64, alpha: f64| {
        let occupancy = if negate { grey } else { 255.0 - grey } / 255.0;
        match mode {
            Mode::Raw if grey.round() <= f64::from(OCCUPIED) => grey.round() as u8,
            Mode::Raw => UNKNOWN,
            _ if alpha < 1.0 => UNKNOWN,
            _ if occupancy >= occupied => OCCUPIED,
            _ if occupancy <= free => FREE,
            Mode::Scale => ((occupancy - free) / (occupied - free) * 100.0).round() as u8,
            Mode::Trinary => UNKNOWN,
        }
    };
    let missing =
        |name: &str| Error::new(format!("its image {} is not there", quoted(name))).at_line(fields.0["image"].0);
    let image = companions.find(path, &image).ok_or_else(|| missing(&image))?;
    let (width, cells) = pixels::read(&image, companions, classify)?;
    // The picture's bottom row is row 0.
    Ok(Grid::new(width, cells.rchunks(width).collect::<Vec<_>>().concat(), placement))
}
