//! Ctrl-C and SIGTERM, as other programs send them.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::harness::{Desk, Run, SITEDIV};

fn start(desk: &Desk, line: &str) -> Child {
    let mut command = desk.command(SITEDIV);
    command.args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn send(desk: &Desk, signal: &str, child: Child) -> Run {
    let script = format!("kill -{signal} {}", child.id());
    assert!(desk.command("sh").args(["-c", &script]).status().unwrap().success());
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_signal_stops_a_search_and_the_files_are_written() {
    let desk = Desk::new().with_hard_table();
    let problem = "hard.csv --availability 99.999%";
    for signal in ["INT", "TERM"] {
        // A signal that comes before the search ends the command, so wait longer each time.
        let attempt = |doublings: u32| {
            let child = start(&desk, &format!("solve {problem} --json --certificate {signal}"));
            sleep(Duration::from_millis(400 << doublings));
            Some(send(&desk, signal, child)).filter(|run| run.status == Some(0))
        };
        let run = (0..6).find_map(attempt).expect("a stop with an answer");
        assert_eq!(run.json()["stop_reason"], "cancelled");
        assert_eq!(desk.json(&format!("verify {problem} {signal}"))["status"], "feasible");
    }
}

#[test]
fn a_signal_during_a_write_leaves_no_partial_file() {
    let desk = Desk::new();
    desk.write("out", "earlier");
    let count = || fs::read_dir(desk.path(".")).unwrap().count();
    let files = count();
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let mut child = start(&desk, "generate --sites 20000 --periods 200 --output out");
        while count() == files {
            assert_eq!(child.try_wait().unwrap(), None, "the write was too quick to interrupt");
            sleep(Duration::from_millis(1));
        }
        send(&desk, signal, child).exits(status);
        assert_eq!((count(), desk.read("out").as_str()), (files, "earlier"));
    }
}

#[test]
fn a_signal_during_a_write_after_a_search_ends_the_command() {
    let desk = Desk::new();
    desk.write("proof.opb", "earlier");
    // Nothing reads the pipe, so the second file of the pair never opens.
    assert!(desk.command("mkfifo").arg("proof.pbp").status().unwrap().success());
    let count = || fs::read_dir(desk.path(".")).unwrap().count();
    let files = count();
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let mut child = start(&desk, "solve triangle.mps --veripb proof");
        while count() == files {
            assert_eq!(child.try_wait().unwrap(), None, "the command ended before it wrote");
            sleep(Duration::from_millis(1));
        }
        send(&desk, signal, child).exits(status);
        assert_eq!((count(), desk.read("proof.opb").as_str()), (files, "earlier"));
    }
}
