//! Files as released versions wrote them. They must open to the same result in every later one.

use crate::program::Folder;

#[test]
fn version_1_files_still_give_their_results() {
    let folder = Folder::new();
    for entry in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored")).unwrap().map(Result::unwrap)
    {
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    for (name, cost, expansions) in [
        ("flat-1.toml", 17.1771191694, 526),
        ("solid-1.toml", 13.2867332682, 299),
        ("run-1.bfmt", 13.4007647046, 111),
        ("still-1.png", 5.4085685205, 28),
    ] {
        let result = folder.run(&format!("plan {name} --json")).assert_done().json();
        assert!(
            (result["cost"].as_f64().unwrap() - cost).abs() < 1e-9 && result["expansions"] == expansions,
            "{name}: {result}"
        );
        folder.run(&format!("figure {name} -o again.svg")).assert_done();
    }
    assert!(!folder.run("handout lesson-1.lesson -o again.pdf").assert_done().stderr.contains("warning"));
    folder.run("figure figure-1.toml -o again.svg").assert_done();
    assert!(folder.read("again.svg").contains("(b) Saved"));
}
