//! Files with one state a row: sample files and `.path` files.

mod cells;
mod header;
#[cfg(test)]
mod tests;

use std::path::Path;

use cells::{has_open_quote, is_heading, looks_numeric, number, split, split_at, without_comment};
use header::{Columns, StateFormat};

use super::validate;
use crate::error::{Error, Result};
use crate::platform::files;
use crate::words::{counted, quoted};

pub const MAX_FILE_MIB: u64 = 2048;
/// A header is looked for among this many rows above the first state.
const MAX_HEADINGS: usize = 8;

pub struct States {
    /// The states, laid end to end.
    pub values: Vec<f64>,
    /// The line on which each one stands.
    pub lines: Vec<usize>,
}

impl super::Scene {
    pub(crate) fn read_states(&self, path: &Path) -> Result<States> {
        self.parse_states(&files::read_text(path, MAX_FILE_MIB)?).map_err(|error| error.in_file(path.display()))
    }

    pub(super) fn parse_states(&self, text: &str) -> Result<States> {
        let dimension = self.dimension();
        let format = StateFormat { dimension, state_len: self.start.len(), names: self.robot.state_names(dimension) };
        let mut states = parse(text, format)?;
        for (state, &line) in states.values.chunks_mut(format.state_len).zip(&states.lines) {
            self.robot
                .check_state(state, dimension)
                .map_err(|rule| Error::new(format!("the row {rule}")).at_line(line))?;
        }
        Ok(states)
    }
}

/// One state a line, with every digit, so that it reads back the same.
pub fn format(states: &[Vec<f64>]) -> String {
    states.iter().map(|state| state.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// A row above the first state, which may be a header.
struct Heading {
    line: usize,
    separator: char,
    /// The count of its cells.
    count: usize,
    is_surely_header: bool,
    /// Whether it is all words or surely a header, and not a comment, so that the states must agree with it.
    is_binding: bool,
    columns: std::result::Result<Columns, String>,
}

impl Heading {
    fn new(line: usize, row: &str, format: StateFormat) -> Self {
        // NumPy writes a header as a comment.
        let comment = row.trim_start().strip_prefix('#').filter(|rest| !rest.starts_with([',', ';', '\t']));
        let text = comment.unwrap_or_else(|| row.split(" #").next().unwrap_or(row));
        let separator = cells::separator(text);
        let mut cells = split_at(text, separator, 0);
        // With spaces alone between the names, a unit in brackets belongs to the name before it.
        let joined = text.replace(" (", "(").replace(" [", "[");
        if separator == ' ' {
            cells = split_at(&joined, separator, 0);
        }
        let is_surely_header = header::is_surely_header(&cells, format);
        let is_words = !cells.iter().any(|cell| looks_numeric(cell));
        Self {
            line,
            separator,
            count: cells.len(),
            is_surely_header,
            is_binding: comment.is_none() && (is_words || is_surely_header),
            columns: header::columns(&cells, format),
        }
    }

    /// A row's cells, if there are as many as it has.
    fn cells_of<'a>(&self, row: &'a str) -> Option<Vec<&'a str>> {
        let fitting = |cells: Vec<&'a str>| (cells.len() == self.count).then_some(cells);
        fitting(split_at(without_comment(row), self.separator, self.count))
            .or_else(|| fitting(split(without_comment(row))))
            .or_else(|| fitting(split_at(row, self.separator, self.count)))
    }

    /// Whether `row` is a state under it, whatever words are in its other columns.
    fn has_state(&self, row: &str) -> bool {
        if self.is_surely_header && self.is_binding && has_open_quote(without_comment(row)) {
            return true;
        }
        let Some((columns, cells)) = self.columns.as_ref().ok().zip(self.cells_of(row)) else { return false };
        self.is_surely_header && columns.indices.iter().any(|&index| looks_numeric(cells[index]))
    }

    fn is_in_plain_order(&self) -> bool {
        self.columns
            .as_ref()
            .is_ok_and(|columns| !columns.has_degrees && columns.indices.iter().copied().eq(0..self.count))
    }
}

/// The line of the first state, and the header that says where its numbers are. With none they fill the row, in order.
fn find_header(text: &str, format: StateFormat) -> Result<(usize, Option<Heading>)> {
    let mut headings: Vec<Heading> = Vec::new();
    for (line, row) in (1..).zip(text.lines()).filter(|(_, row)| !row.trim().is_empty()) {
        let cells = split(without_comment(row));
        let heading = Heading::new(line, row, format);
        let is_state = !cells.is_empty()
            && !heading.is_surely_header
            && (headings.iter().any(|heading| heading.has_state(row)) || !is_heading(&cells, format.state_len));
        if is_state {
            return Ok((line, choose_header(headings, row, format)?));
        }
        if headings.len() == MAX_HEADINGS {
            headings.remove(headings.iter().position(|heading| !heading.is_surely_header).unwrap_or(0));
        }
        headings.push(heading);
    }
    Err(Error::new(format!("there is no state in it; each row needs {}", counted(format.state_len, "number"))))
}

/// The nearest heading with as many cells as the first state's row; one that names every coordinate comes first.
fn choose_header(headings: Vec<Heading>, first_row: &str, format: StateFormat) -> Result<Option<Heading>> {
    let fits = |heading: &Heading| heading.cells_of(first_row).is_some();
    let is_plain_state = split(without_comment(first_row)).len() == format.state_len;
    // A sure header binds even a row that does not fit it, unless it is a title that happens to mention x and y.
    let is_header = |heading: &Heading| {
        if heading.is_surely_header {
            fits(heading) || (heading.is_binding && heading.separator != ' ' && !is_plain_state)
        } else {
            fits(heading) && heading.count >= format.state_len && (heading.is_binding || heading.columns.is_ok())
        }
    };
    let nearest =
        headings.into_iter().filter(is_header).max_by_key(|heading| (heading.is_surely_header, heading.is_binding));
    let Some(heading) = nearest else { return Ok(None) };
    if let Err(ambiguity) = &heading.columns {
        return Err(Error::new(ambiguity).at_line(heading.line));
    }
    Ok(Some(heading).filter(|heading| !heading.is_in_plain_order()))
}

/// Reads the rows' numbers, and checks what must be the same in all of them.
#[derive(Default)]
struct Reader {
    /// The first lines with each decimal mark.
    first_point: Option<usize>,
    first_comma: Option<usize>,
    height: Option<f64>,
}

impl Reader {
    fn numbers<'a>(
        &mut self,
        line: usize,
        cells: impl Iterator<Item = &'a str>,
    ) -> std::result::Result<Vec<f64>, String> {
        let mut state = Vec::new();
        for cell in cells {
            if cell.is_empty() {
                return Err("a cell is empty, where a number is needed".into());
            }
            state.push(number(cell).ok_or_else(|| format!("{} is not a number", quoted(cell)))?);
            if cell.contains('.') {
                self.first_point.get_or_insert(line);
            }
            if cell.contains(',') {
                self.first_comma.get_or_insert(line);
            }
        }
        match (self.first_point, self.first_comma) {
            (Some(point), Some(comma)) => Err(format!(
                "line {point} has a decimal point and line {comma} a comma inside a number; use one decimal mark and no thousands separator"
            )),
            _ => Ok(state),
        }
    }

    fn read_row(&mut self, heading: &Heading, line: usize, row: &str) -> std::result::Result<Vec<f64>, String> {
        let columns = heading.columns.as_ref()?;
        if has_open_quote(without_comment(row)) && has_open_quote(row) {
            return Err("a quotation mark is left open; a cell cannot run over several lines".into());
        }
        let cells = heading.cells_of(row).ok_or_else(|| {
            let count = counted(split_at(without_comment(row), heading.separator, 0).len(), "column");
            format!("the row has {count}, but the header on line {} has {}", heading.line, heading.count)
        })?;
        if cells.iter().any(|cell| cell.eq_ignore_ascii_case("total")) {
            return Err("this is a row of totals, not a state; remove it".into());
        }
        if let Some(height) = columns.height.and_then(|index| number(cells[index]))
            && *self.height.get_or_insert(height) != height
        {
            return Err("z changes here, but the scene is 2D; remove that column if it does not matter".into());
        }
        let mut state = self.numbers(line, columns.indices.iter().map(|&index| cells[index]))?;
        if columns.has_degrees {
            state[2] = state[2].to_radians();
        }
        Ok(state)
    }
}

fn parse(text: &str, format: StateFormat) -> Result<States> {
    let (first_line, header) = find_header(text, format)?;
    let mut states = States { values: Vec::new(), lines: Vec::new() };
    let mut reader = Reader::default();
    for (line, row) in (1..).zip(text.lines()).skip(first_line - 1) {
        let cells = split(without_comment(row));
        if cells.is_empty() {
            continue;
        }
        let state = match &header {
            Some(header) => reader.read_row(header, line, row),
            None => reader.numbers(line, cells.into_iter()),
        };
        let state = state.map_err(|cause| Error::new(cause).at_line(line))?;
        validate::point(&state, format.state_len)
            .map_err(|rule| Error::new(format!("the row {rule}")).at_line(line))?;
        states.values.extend(state);
        states.lines.push(line);
    }
    Ok(states)
}
