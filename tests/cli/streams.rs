//! Pipes, redirections and failing writes.

use std::{fs, io};

use crate::harness::{Desk, Run, SITEDIV};

/// Runs a shell script in which `$0` is the command.
fn shell(desk: &Desk, script: &str) -> Run {
    desk.command("sh").args(["-c", script, SITEDIV]).output().unwrap().into()
}

#[test]
fn a_table_can_come_through_a_pipe() {
    let script = r#""$0" generate --sites 20 --seed 1 | "$0" solve - --availability 99.9%"#;
    shell(&Desk::new(), script).exits(0).prints("of 20 sites");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    for line in [
        "solve europe-13.csv --availability 99% --certificate proof",
        "solve europe-13.csv --availability 99% --json",
        "frontier us-34.csv --max-cost 3",
        "generate --sites 2000",
        "export us-34.csv --availability 99%",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let output = desk.command(SITEDIV).args(line.split(' ')).stdout(writer).output().unwrap();
        assert_eq!(Run::from(output).exits(0).err, "", "{line}");
    }
    desk.run("verify europe-13.csv proof --availability 99%").exits(0);
}

#[test]
fn a_write_that_fails_leaves_the_earlier_file() {
    let desk = Desk::new();
    let earlier = ["out", "out.opb", "out.pbp"];
    earlier.iter().for_each(|name| desk.write(name, "earlier"));
    let count = || fs::read_dir(desk.path(".")).unwrap().count();
    let files = count();
    // With no room for any file to grow, writes fail as they do on a full disk.
    let full = |line: &str| shell(&desk, &format!("trap '' XFSZ; ulimit -f 0; \"$0\" {line}"));
    for flag in ["--certificate", "--veripb", "--report"] {
        let run = full(&format!("solve small.csv --availability 90% {flag} out")).exits(2);
        run.prints("Optimal: 2 of 4 sites").says("cannot write out");
    }
    full("generate --sites 20 --output out").exits(2).says("cannot write out");
    assert_eq!(earlier.map(|name| desk.read(name)), ["earlier"; 3]);
    assert_eq!(count(), files);

    full("solve small.csv --availability 90% > answer").exits(2).says("standard output");
    full("solve small.csv --availability 90% 2> notes").exits(0).prints("Optimal");
}

#[test]
fn an_input_is_safe_under_another_name() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("small.csv", desk.path("link")).unwrap();
    desk.refuses("solve small.csv --availability 90% --certificate link", "is an input");
    if cfg!(target_os = "linux") {
        let script = r#""$0" solve - --availability 90% --report small.csv < small.csv"#;
        shell(&desk, script).exits(2).says("is an input");
    }
}
