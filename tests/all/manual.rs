//! The manual is true: the tutorial's commands print what it shows, and every link leads somewhere.

use std::path::{Path, PathBuf};

use crate::program::Folder;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn read(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap().replace('\r', "")
}

/// The page's code blocks in this language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let code = page.split("```").skip(1).step_by(2);
    code.filter_map(|block| block.strip_prefix(language)).collect()
}

/// The page without its code blocks.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-' || letter == '_').collect()
}

#[test]
fn the_tutorials_commands_print_what_it_shows() {
    let page = read(&Path::new(PROJECT).join("docs/tutorial.md"));
    let folder = Folder::new();
    folder.write("room.toml", blocks(&page, "toml")[0].trim_start());
    let commands: Vec<&str> =
        blocks(&page, "console").into_iter().flat_map(|block| block.split("\n$ bfmt ").skip(1)).collect();
    assert!(commands.len() >= 8);
    for text in commands {
        let (arguments, shown) = text.split_once('\n').unwrap();
        let output = folder.run(arguments);
        assert_eq!(output.status, Some(i32::from(shown.starts_with("blocked"))), "{arguments}: {output:?}");
        let mut printed = output.stdout.lines().chain(output.stderr.lines());
        for line in shown.lines().filter(|&line| line != "...") {
            assert!(printed.any(|other| other == line), "{arguments} does not print `{line}`: {output:?}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let docs = Path::new(PROJECT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> = docs.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect();
    pages.push(Path::new(PROJECT).join("README.md"));
    let mut count = 0;
    for page in &pages {
        let text = prose(page);
        for rest in text.split("](").skip(1).chain(text.split("src=\"").skip(1)) {
            let link = rest.split([')', '"']).next().unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{}: there is no {link}", page.display());
            if !heading.is_empty() {
                let is_found = prose(&target).lines().any(|line| line.starts_with('#') && anchor(line) == heading);
                assert!(is_found, "{}: there is no heading {link}", page.display());
            }
            count += 1;
        }
    }
    assert!(count > 100);
}
