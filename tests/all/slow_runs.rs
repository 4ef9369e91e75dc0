//! A run that may be slow warns of it, shows progress in a terminal alone, and can be stopped.

use crate::program::{Folder, SCENE};

/// It would take days.
const SLOW: &str = "maze --samples 100000 --radius 100";
const WARNING: &str = "warning: This run may be slow: with a radius of 100";

#[test]
fn every_command_that_plans_warns_once_and_keeps_its_output_clean() {
    let folder = Folder::with_scene(SCENE);
    for command in [
        format!("plan {SLOW} --json --runs 2"),
        format!("replan {SLOW} maze --json"),
        format!("figure {SLOW} --size 64 --hide samples -o a.png"),
        format!("bench {SLOW} --planners bfmt --trials 2 -o out"),
    ] {
        let output = folder.run(&format!("{command} --time-limit 0.001"));
        assert_eq!(output.stderr.matches(WARNING).count(), 1, "{output:?}");
        assert!(!output.stderr.contains('\r') && !output.stdout.contains("slow"), "{output:?}");
    }
    assert_eq!(folder.run("plan scene.toml --samples 5000").assert_done().stderr, "");
}

#[test]
fn every_planner_ends_in_good_order_if_its_time_is_up_while_it_samples() {
    let folder = Folder::with_scene(SCENE);
    for planner in ["bfmt", "fmt", "prm-star", "prm", "bit-star", "bfmt --anytime"] {
        let output =
            folder.run(&format!("plan scene.toml --planner {planner} --samples 5000000 --time-limit 0.002 --json"));
        assert_eq!(output.json()["reason"], "time-limit", "{output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_shows_progress_within_one_expand_until_ctrl_c() {
    use std::fs::File;
    use std::io::Read;
    use std::os::fd::FromRawFd;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;
    use std::ptr::{null, null_mut};

    let folder = Folder::with_scene(SCENE);
    for command in [format!("plan {SLOW} --json"), format!("figure {SLOW} -o a.png")] {
        let (mut screen, mut terminal) = (0, 0);
        // SAFETY: the call fills in two new descriptors, each of which gets one owner.
        let (mut screen, terminal) = unsafe {
            assert_eq!(libc::openpty(&mut screen, &mut terminal, null_mut(), null(), null()), 0);
            (File::from_raw_fd(screen), File::from_raw_fd(terminal))
        };
        let child = folder
            .command(&format!("{command} --time-limit 60"))
            .stdout(Stdio::piped())
            .stderr(terminal)
            .spawn()
            .unwrap();
        let mut shown = String::new();
        while !shown.contains(" of 100,002 nodes") {
            let mut bytes = [0; 256];
            let count = screen.read(&mut bytes).unwrap_or_else(|_| panic!("it ended with no progress: {shown}"));
            shown += &String::from_utf8_lossy(&bytes[..count]);
        }
        assert!(shown.starts_with(WARNING), "{shown}");
        // SAFETY: the child has not been waited for, so the number is still its own.
        assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGINT) }, 0);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.code() == Some(130) || output.status.signal() == Some(libc::SIGINT), "{output:?}");
        assert!(output.stdout.is_empty() && !folder.path("a.png").exists());
    }
}
