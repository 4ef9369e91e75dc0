//! Writes the scene file.

use std::path::{Path, PathBuf};

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value, value};

use super::{FORMAT_VERSION, Scene};
use crate::error::Result;
use crate::world::Shape;

fn numbers(values: &[f64]) -> Value {
    values.iter().copied().collect::<Array>().into()
}

fn table(entries: impl IntoIterator<Item = (&'static str, Value)>) -> Table {
    entries.into_iter().collect()
}

fn shape_table(shape: &Shape) -> Table {
    let turn = |degrees: &[f64; 3], dimension: usize| {
        (*degrees != [0.0; 3])
            .then(|| ("rotation_degrees", if dimension == 2 { degrees[2].into() } else { numbers(degrees) }))
    };
    let mut entries = vec![("shape", shape.keyword().into())];
    match shape {
        Shape::Box { extent, degrees } => {
            entries.extend([("min", numbers(&extent.min)), ("max", numbers(&extent.max))]);
            entries.extend(turn(degrees, extent.dimension()));
        }
        Shape::Ball { center, radius } => entries.extend([("center", numbers(center)), ("radius", (*radius).into())]),
        Shape::Polygon { points } => entries.push(("points", points.iter().map(|point| numbers(point)).collect())),
        Shape::Hull { points } => entries.push(("points", points.iter().map(|point| numbers(point)).collect())),
        Shape::Cylinder { center, radius, height, degrees } => {
            entries.extend([("center", numbers(center)), ("radius", (*radius).into()), ("height", (*height).into())]);
            entries.extend(turn(degrees, 3));
        }
    }
    table(entries)
}

impl Scene {
    /// `refer` gives the path to write for a file that the scene refers to.
    pub(crate) fn to_toml(&self, refer: &dyn Fn(&Path) -> PathBuf) -> Result<String> {
        let mut document = DocumentMut::new();
        document["version"] = value(FORMAT_VERSION);
        document["name"] = value(&self.name);
        if !self.description.is_empty() {
            document["description"] = value(&self.description);
        }
        document["start"] = value(numbers(&self.start));
        document["goal"] = value(numbers(&self.goal));
        document["bounds"] = table([("min", numbers(&self.bounds.min)), ("max", numbers(&self.bounds.max))]).into();
        // A TOML integer has 63 bits, so a larger seed goes as text.
        let large_seed = self.options.seed.filter(|&seed| i64::try_from(seed).is_err());
        let seed = self.options.seed.filter(|_| large_seed.is_none());
        let options = super::Options {
            seed,
            sample_file: self.options.sample_file.as_deref().map(refer),
            ..self.options.clone()
        };
        let mut options = toml::to_string(&options).map_err(|error| self.error(error))?;
        options.extend(large_seed.map(|seed| format!("seed = \"{seed}\"")));
        let options: DocumentMut = options.parse().map_err(|error| self.error(error))?;
        if !options.is_empty() {
            document["planner"] = Item::Table(options.iter().map(|(key, item)| (key, item.clone())).collect());
        }
        document["obstacles"] = self.obstacles.iter().map(shape_table).collect::<ArrayOfTables>().into();
        Ok(document.to_string())
    }
}
