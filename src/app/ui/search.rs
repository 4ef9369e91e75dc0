//! Matches what is typed into the palette or the gallery.

/// Lower is better. `texts` are an entry's name and then what else is said of it, the most telling first.
/// `None` unless every word of the query is somewhere in them.
pub fn rank(query: &str, texts: &[&str]) -> Option<usize> {
    let query = query.trim().to_lowercase();
    let name = texts.first()?.to_lowercase();
    let has_every_word = |count: usize| {
        let text = texts[..count].join(" ").to_lowercase();
        query.split_whitespace().all(|word| text.contains(word))
    };
    let mut tests = [name == query, name.starts_with(&query)].into_iter().chain((1..=texts.len()).map(has_every_word));
    tests.position(|passes| passes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_match_in_the_name_comes_before_one_in_the_later_texts() {
        let texts = ["se2-maze", "Rigid bodies", "A dart turns."];
        let ranks = ["SE2-maze ", "se2", "maze se2", "rigid maze", "dart", "maze car"].map(|query| rank(query, &texts));
        assert_eq!(ranks, [Some(0), Some(1), Some(2), Some(3), Some(4), None]);
    }
}
