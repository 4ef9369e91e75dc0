//! The grids (`.map`) and query lists (`.scen`) of the Moving AI benchmarks.

use std::path::Path;

use super::{MAX_FILE_MIB, Query, check_size};
use crate::error::{Error, Result};
use crate::scene::Companions;
use crate::scene::companions::file_name;
use crate::words::{counted, grouped, quoted};
use crate::world::grid::{FREE, Grid, OCCUPIED, Placement};

const MAX_QUERIES_MIB: u64 = 64;

/// Lines that are not blank, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The grid, and the queries in the `.scen` beside it. A fault in those matters only if one is asked for.
pub fn read_map(path: &Path, companions: &mut Companions) -> Result<(Grid, Result<Vec<Query>>)> {
    let grid = grid(path, companions)?;
    let name = file_name(path);
    let beside = [format!("{name}.scen"), file_name(&path.with_extension("scen"))]
        .iter()
        .find_map(|name| companions.find(path, name));
    let queries =
        beside.ok_or_else(|| Error::new(format!("there is no {name}.scen beside the map"))).and_then(|file| {
            let rows = companions.read_text(&file, MAX_QUERIES_MIB).and_then(|text| rows(&text));
            rows.and_then(|rows| queries(&rows, &grid)).map_err(|error| error.in_file(file.display()))
        });
    Ok((grid, queries))
}

pub fn read_queries(path: &Path, companions: &mut Companions) -> Result<(Grid, Vec<Query>)> {
    let rows = rows(&companions.read_text(path, MAX_QUERIES_MIB)?)?;
    let missing = || {
        Error::new(format!("its map {} is not there, nor beside this file", quoted(&rows[0].map))).at_line(rows[0].line)
    };
    let grid = grid(&companions.find(path, &rows[0].map).ok_or_else(missing)?, companions)?;
    let queries = queries(&rows, &grid)?;
    Ok((grid, queries))
}

fn grid(path: &Path, companions: &mut Companions) -> Result<Grid> {
    parse_grid(&companions.read_text(path, MAX_FILE_MIB)?).map_err(|error| error.in_file(path.display()))
}

fn parse_grid(text: &str) -> Result<Grid> {
    let mut lines = lines(text);
    let (mut width, mut height) = (None, None);
    for (number, line) in lines.by_ref() {
        let fail = |cause: String| Error::new(cause).at_line(number);
        let size =
            |text: &str| text.parse::<u64>().map_err(|_| fail(format!("{} is not a whole number", quoted(text))));
        match line.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["type", _] => {}
            ["width", value] => width = Some(size(value)?),
            ["height", value] => height = Some(size(value)?),
            ["map"] => break,
            _ => return Err(fail(format!("expected `type`, `height`, `width` or `map`, not {}", quoted(line)))),
        }
    }
    let (width, height) = width.zip(height).ok_or_else(|| Error::new("the header needs a `height` and a `width`"))?;
    check_size(width, height)?;
    let (width, height, mut cells) = (width as usize, height as usize, Vec::new());
    for (number, line) in lines {
        let fail = |cause: String| Err(Error::new(cause).at_line(number));
        for (column, letter) in (1..).zip(line.chars()) {
            cells.push(match letter.to_ascii_uppercase() {
                '.' | 'G' | 'S' => FREE,
                '@' | 'O' | 'T' | 'W' => OCCUPIED,
                _ => {
                    return fail(format!(
                        "column {column} holds {}, which is none of . G S @ O T W",
                        quoted(&letter.to_string())
                    ));
                }
            });
        }
        if line.len() != width {
            return fail(format!("the row has {}, but the width is {}", counted(line.len(), "cell"), grouped(width)));
        }
        if cells.len() > width * height {
            return fail(format!("there are more rows than the height, {}", grouped(height)));
        }
    }
    if cells.len() < width * height {
        return Err(Error::new(format!(
            "the file ends after {}, but the height is {}",
            counted(cells.len() / width, "row"),
            grouped(height)
        )));
    }
    Ok(Grid::new(width, cells, Placement::UNIT))
}

struct Row {
    line: usize,
    map: String,
    /// The map's size, the start's cell and the goal's.
    pairs: [[usize; 2]; 3],
    grid_optimum: f64,
}

/// At least one.
fn rows(text: &str) -> Result<Vec<Row>> {
    let row = |(line, text): (usize, &str)| {
        let fail = |cause: String| Error::new(cause).at_line(line);
        let fields: Vec<&str> = text.split_whitespace().collect();
        // The name may hold spaces, so the numbers are counted from the end.
        let Some(([_bucket, name @ ..], [whole @ .., optimum])) =
            fields.split_last_chunk::<7>().filter(|(head, _)| head.len() >= 2)
        else {
            return Err(fail(format!("a query has 9 columns, and this row has {}", fields.len())));
        };
        let mut pairs = [[0; 2]; 3];
        for (slot, field) in pairs.as_flattened_mut().iter_mut().zip(whole) {
            *slot = field.parse().map_err(|_| fail(format!("{} is not a whole number, 0 or more", quoted(field))))?;
        }
        let grid_optimum =
            optimum.replace(',', ".").parse().map_err(|_| fail(format!("{} is not a number", quoted(optimum))))?;
        Ok(Row { line, map: name.join(" "), pairs, grid_optimum })
    };
    let rows: Vec<Row> = lines(text)
        .skip_while(|(_, line)| line.to_lowercase().starts_with("version"))
        .map(row)
        .collect::<Result<_>>()?;
    if rows.is_empty() { Err(Error::new("there is no query in it")) } else { Ok(rows) }
}

fn queries(rows: &[Row], grid: &Grid) -> Result<Vec<Query>> {
    let query = |row: &Row| {
        let ([[width, height], start, goal], size) = (row.pairs, [grid.width, grid.height]);
        let cause = if row.map != rows[0].map {
            format!(
                "this row names {} and the first {}; keep one map's queries in a file",
                quoted(&row.map),
                quoted(&rows[0].map)
            )
        } else if [width, height] != size {
            format!("the query is for a map of {width} by {height}, but the map is {} by {}", size[0], size[1])
        } else if [start, goal].iter().any(|cell| cell[0] >= width || cell[1] >= height) {
            "the start or the goal is off the map".into()
        } else {
            let center = |cell: [usize; 2]| cell.map(|index| index as f64 + 0.5);
            return Ok(Query { start: center(start), goal: center(goal), grid_optimum: row.grid_optimum });
        };
        Err(Error::new(cause).at_line(row.line))
    };
    rows.iter().map(query).collect()
}
