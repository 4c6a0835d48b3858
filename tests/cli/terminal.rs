//! Live progress and Ctrl-C, on a real terminal.

use std::thread::sleep;
use std::time::Duration;

use crate::harness::{Desk, Run, SITEDIV};

/// A tmux server of its own, with its socket on the desk.
struct Terminal<'a>(&'a Desk);

impl<'a> Terminal<'a> {
    fn start(desk: &'a Desk, line: &str) -> Self {
        let terminal = Self(desk);
        // The trap keeps the shell alive through Ctrl-C, to show the exit status.
        let script = format!("trap : INT; \"$0\" {line}; echo \"exit $?\"; read line");
        terminal.tmux(&["new-session", "-d", "-x", "100", "sh", "-c", &script, SITEDIV]).exits(0);
        terminal
    }

    fn tmux(&self, args: &[&str]) -> Run {
        let mut command = self.0.command("tmux");
        command.args(["-f", "/dev/null", "-S"]).arg(self.0.path("tmux")).args(args);
        command.output().expect("tmux must be installed").into()
    }

    /// Everything on the screen and above it, once that has `text`.
    fn wait_for(&self, text: &str) -> String {
        let mut screen = String::new();
        for _ in 0..1200 {
            screen = self.tmux(&["capture-pane", "-p", "-S", "-"]).exits(0).out;
            if screen.contains(text) {
                return screen;
            }
            sleep(Duration::from_millis(50));
        }
        panic!("no {text:?} in\n{screen}");
    }

    fn interrupt(&self) -> String {
        self.tmux(&["send-keys", "C-c"]).exits(0);
        self.wait_for("exit ")
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_long_solve_shows_progress_and_ctrl_c_prints_the_best_so_far() {
    let desk = Desk::new().with_hard_table();
    let problem = "hard.csv --availability 99.999%";
    let terminal = Terminal::start(&desk, &format!("solve {problem} --certificate proof"));
    let live = terminal.wait_for("incumbent");
    assert!(live.contains("bound") && live.contains("nodes"), "{live}");
    let screen = terminal.interrupt();
    for text in ["Feasible: ", "stopped by Ctrl-C", "Proven lower bound", "exit 0"] {
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
    }
    assert_eq!(desk.json(&format!("verify {problem} proof"))["status"], "feasible");
}

#[test]
#[ignore = "needs tmux"]
fn a_long_study_does_the_same() {
    let desk = Desk::new().with_hard_table();
    let terminal = Terminal::start(&desk, "frontier hard.csv");
    terminal.wait_for("so far");
    let screen = terminal.interrupt();
    assert!(
        screen.contains("Frontier, stopped by Ctrl-C") && screen.contains("exit 0"),
        "{screen}"
    );
}

#[test]
#[ignore = "needs tmux"]
fn progress_leaves_no_trace() {
    let desk = Desk::new().with_hard_table();
    let terminal = Terminal::start(&desk, "solve hard.csv --availability 99.999% --time-limit 1");
    let screen = terminal.wait_for("exit 0");
    assert!(screen.starts_with("Feasible: ") && !screen.contains("incumbent"), "{screen}");
}
