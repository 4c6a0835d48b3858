//! The commands of the guide, run as they are written.

use std::path::Path;

use crate::harness::{Desk, Run, SITEDIV};

const GUIDE: &str = include_str!("../../docs/guide.md");

/// Parts what one block of commands prints from the next.
const MARK: &str = "== end of block ==";

#[test]
fn each_command_runs_and_prints_what_the_guide_shows() {
    let blocks =
        |kind: &'static str| GUIDE.split("```").filter_map(move |block| block.strip_prefix(kind));
    let script: String = blocks("sh\n").map(|block| format!("{block}echo {MARK}\n")).collect();
    let desk = Desk::new();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    std::os::unix::fs::symlink(examples, desk.path("examples")).unwrap();
    let mut shell = desk.command("/bin/sh");
    shell.env("PATH", Path::new(SITEDIV).parent().unwrap()).args(["-ec", &script]);
    let run = Run::from(shell.output().unwrap()).exits(0);

    let printed: Vec<_> = run.out.split_terminator(&format!("{MARK}\n")).collect();
    assert_eq!((printed.len(), blocks("text\n").count()), (5, 5));
    for (printed, shown) in printed.into_iter().zip(blocks("text\n")) {
        for line in shown.lines() {
            assert!(printed.contains(line.trim_end_matches("...")), "no {line:?} in\n{printed}");
        }
    }
    assert!(
        desk.read("feeder.html").contains("<svg") && desk.read("mission.html").contains("<svg")
    );
}
