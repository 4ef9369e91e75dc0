//! Files with one state a row: sample files and `.path` files.

use std::path::Path;

use super::validate;
use crate::error::{Error, Result};
use crate::files;
use crate::words::{counted, quoted};

pub const MAX_FILE_MIB: u64 = 2048;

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
        let mut states = parse(text, self.start.len())?;
        for (state, &line) in states.values.chunks_mut(self.start.len()).zip(&states.lines).filter(|_| self.is_rigid())
        {
            crate::space::rigid::normalize(state)
                .map_err(|rule| Error::new(format!("the row {rule}")).at_line(line))?;
        }
        Ok(states)
    }
}

/// One state a line, with every digit, so that it reads back the same.
pub fn format(states: &[Vec<f64>]) -> String {
    states.iter().map(|state| state.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn parse(text: &str, width: usize) -> Result<States> {
    let mut states = States { values: Vec::new(), lines: Vec::new() };
    let (mut first_point, mut first_comma) = (None, None);
    for (line, row) in (1..).zip(text.lines()) {
        let (fields, fail) = (split(without_comment(row)), |cause: String| Error::new(cause).at_line(line));
        if fields.is_empty() || (states.lines.is_empty() && is_heading(&fields, width)) {
            let axes: Vec<String> = fields
                .iter()
                .map(|field| field.to_lowercase())
                .filter(|field| ["x", "y", "z"].contains(&field.as_str()))
                .collect();
            if !axes.is_sorted() {
                return Err(fail(format!(
                    "the columns are headed {}, but are read by position; put them in the order x, y, z",
                    axes.join(", ")
                )));
            }
            continue;
        }
        let mut state = Vec::with_capacity(width);
        for field in fields {
            state.push(number(field).ok_or_else(|| fail(format!("{} is not a number", quoted(field))))?);
            first_point = first_point.or(field.contains('.').then_some(line));
            first_comma = first_comma.or(field.contains(',').then_some(line));
        }
        if let (Some(point), Some(comma)) = (first_point, first_comma) {
            return Err(fail(format!(
                "line {point} has a decimal point and line {comma} a comma inside a number; use one decimal mark and no thousands separator"
            )));
        }
        validate::point(&state, width).map_err(|rule| fail(format!("the row {rule}")))?;
        states.values.extend(state);
        states.lines.push(line);
    }
    if states.lines.is_empty() {
        return Err(Error::new(format!("there is no state in it; each row needs {}", counted(width, "number"))));
    }
    Ok(states)
}

/// A spreadsheet's `#N/A` or `#DIV/0!` is a broken value, not a comment.
fn without_comment(row: &str) -> &str {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"];
    row.split_once('#')
        .filter(|(_, rest)| !ERRORS.iter().any(|error| rest.starts_with(error)))
        .map_or(row, |(kept, _)| kept)
}

/// A comma separates only where nothing else does; otherwise it is a decimal mark.
fn split(row: &str) -> Vec<&str> {
    fn unquote(field: &str) -> &str {
        field.trim().trim_matches(['"', '\'']).trim()
    }
    let row = row.trim();
    let by_comma = || row.split(',').map(unquote);
    let mut fields: Vec<&str> = if row.contains(';') {
        row.split(';').map(unquote).collect()
    } else if row.contains("\",\"") {
        row.split("\",\"").map(unquote).collect()
    } else if row.contains(',') && !by_comma().any(|field| field.contains(char::is_whitespace)) {
        by_comma().collect()
    } else {
        row.split_whitespace().map(unquote).collect()
    };
    // Spreadsheets pad rows with empty cells.
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

fn number(field: &str) -> Option<f64> {
    field.parse().or_else(|_| field.replace(',', ".").replace('\u{2212}', "-").parse()).ok()
}

/// A title or header, as opposed to a first state with a slip in it.
fn is_heading(fields: &[&str], width: usize) -> bool {
    let looks_numeric = |field: &&str| {
        number(field).is_some() || field.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    let has_word =
        fields.iter().any(|field| number(field).is_none() && field.chars().filter(|c| c.is_alphabetic()).count() > 2);
    let has_fraction =
        fields.iter().any(|field| looks_numeric(field) && field.trim_end_matches([',', '.']).contains([',', '.']));
    let is_title = has_word && !has_fraction && !fields[0].starts_with('#');
    !fields.iter().any(looks_numeric) || (is_title && (fields.len() != width || !looks_numeric(&fields[0])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_as_people_save_them() {
        for text in [
            "0.5,1\n-2,0.25",
            "x,y\n0.5, 1\n\n-2, 0.25\n\n",
            "Samples for run 3\n\nx\ty\n0.5\t1\n-2\t0.25\n",
            "sep=;\nx1;x2\n0,5;1\n;\n-2;0,25;;\n",
            "  0.5   1 # first\n\u{2212}2 2.5e-1\n",
            "0,5\t1\n-2\t0,25\n",
            "\"0,5\",\"1\"\n\"-2\",\"0,25\"\n",
            "\"0.5\",1,\n-2,0.25,\n",
        ] {
            assert_eq!(parse(text, 2).unwrap().values, [0.5, 1.0, -2.0, 0.25], "{text}");
        }
    }

    #[test]
    fn a_doubtful_row_is_refused_with_its_line() {
        for (text, message) in [
            ("O.5,1\n2,3", "line 1: `O.5` is not a number"),
            ("1,2\nx,y", "line 2: `x` is not a number"),
            ("nan,1", "line 1: the row holds NaN"),
            ("1,2\n\n1,2,3", "line 3: the row has 3 numbers, but this scene needs 2"),
            ("1,,2", "line 1: `` is not a number"),
            ("0.5;1\n1,234;2", "line 2: line 1 has a decimal point and line 2 a comma"),
            ("1,2\n#DIV/0!,1", "line 2: `#DIV/0!` is not a number"),
            ("about 0.5,1\n2,3", "line 1: `about` is not a number"),
            ("Y,X\n1,2", "line 1: the columns are headed y, x"),
            ("x,y\n", "there is no state"),
        ] {
            let error = parse(text, 2).err().unwrap().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
