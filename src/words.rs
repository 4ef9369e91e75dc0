//! Numbers and names as they appear in sentences.

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 node`, `2,000 nodes`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number: u64 = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Four significant digits, and never fewer than the whole part has.
pub fn rounded(value: f64) -> String {
    to_digits(value, 4)
}

/// Six, for a result that is to be compared with another.
pub fn precise(value: f64) -> String {
    to_digits(value, 6)
}

fn to_digits(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.abs().to_string();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-5..9).contains(&magnitude) {
        return format!("{value:.*e}", digits - 1);
    }
    format!("{value:.*}", (digits as i32 - 1 - magnitude).max(0) as usize)
}

/// A round number as an axis shows it: all its digits, and none that arithmetic has added.
pub fn tick(value: f64) -> String {
    match format!("{value:.9e}").parse::<f64>().unwrap_or(value) {
        value if value >= 1000.0 && value.fract() == 0.0 => grouped(value as u64),
        value => (value + 0.0).to_string(),
    }
}

/// A fraction above some reference, as `+3.25%`.
pub fn excess(fraction: f64) -> String {
    format!("{:+.2}%", 100.0 * fraction)
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `value`.
pub fn round_number_below(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32;
    let candidates = [5, 2, 1].into_iter().filter_map(|digit| format!("{digit}e{exponent}").parse::<f64>().ok());
    candidates.into_iter().find(|&candidate| candidate <= value).unwrap_or(value)
}

/// `(0.1, 0.25)`, with every digit.
pub fn tuple(state: &[f64]) -> String {
    let parts: Vec<String> = state.iter().map(f64::to_string).collect();
    format!("({})", parts.join(", "))
}

/// A piece of a user's file, short and safe enough to print on a terminal.
pub fn quoted(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, 40)))
}

/// The first few names, each quoted, as in `` `a`, `b` and `c` ``.
pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const MAX_SHOWN: usize = 16;
    let mut words: Vec<String> = names.map(quoted).collect();
    if words.len() > MAX_SHOWN {
        let rest = format!("{} more", grouped(words.len() - MAX_SHOWN));
        words.splice(MAX_SHOWN.., [rest]);
    }
    match words.split_last() {
        None => "none".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

pub fn shortened(text: &str, max_letters: usize) -> String {
    let shown: String = text.chars().take(max_letters).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}

/// `text` on one line, with no control characters.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The words as a POSIX shell needs them, each to stay one word with nothing expanded.
pub fn shell_command(words: &[String]) -> String {
    let is_plain = |word: &str| {
        !word.is_empty()
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_=.,/%+:".contains(letter))
            && !word.starts_with(['=', '%'])
    };
    let quote =
        |word: &String| if is_plain(word) { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// `name` as a file name that any system takes.
pub fn file_stem(name: &str) -> String {
    let stem: String = name
        .chars()
        .take(60)
        .map(|letter| if letter.is_alphanumeric() || letter == '_' { letter } else { '-' })
        .collect();
    match stem.trim_matches('-') {
        "" => "scene".into(),
        trimmed => trimmed.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(grouped(999), "999");
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(counted(1, "node"), "1 node");
        assert_eq!(counted(2000, "node"), "2,000 nodes");
        assert_eq!(rounded(1.234_56), "1.235");
        assert_eq!(rounded(0.012_345_6), "0.01235");
        assert_eq!(rounded(12_345.6), "12346");
        assert_eq!(rounded(-0.0), "0");
        assert_eq!([13.5, 14.0, 0.1 * 3.0, -0.0, 2000.0].map(tick), ["13.5", "14", "0.3", "0", "2,000"]);
    }
}
