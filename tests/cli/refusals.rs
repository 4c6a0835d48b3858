//! Bad arguments, and the help that prevents them.

use crate::harness::Desk;

#[test]
fn a_bad_value_is_named() {
    let desk = Desk::new();
    for (options, message) in [
        ("", "--availability"),
        ("--availability 101", "above 100%"),
        ("--availability -0.5", "negative"),
        ("--availability 99,9", "write 99.9"),
        ("--availability 0.9,0.9,0.9", "3 values and the input has 2 periods"),
        ("--availability 0.9 --time-limit -1", "negative"),
        ("--availability 0.9 --time-limit nan", "not a finite number"),
        ("--availability 0.9 --node-limit -1", "--node-limit"),
        ("--availability 0.9 --gap 1", "0.01 or 1%"),
        ("--availability 0.9 --method best", "possible values"),
        ("--availability 0.9 --certificate -", "needs a file name"),
        ("--availability 0.9 --require A --exclude A", "both required and excluded"),
    ] {
        desk.refuses(&format!("solve small.csv {options}"), message);
    }
}

#[test]
fn a_misspelt_site_gets_a_hint() {
    let desk = Desk::new();
    for line in ["solve --require", "alternatives --exclude", "evaluate --site"] {
        desk.refuses(&format!("{line} Bassel europe-13.csv --availability 99"), "mean \"Basel\"");
    }
}

#[test]
fn a_bad_file_is_named() {
    let desk = Desk::new();
    desk.write("bad.csv", "site,wet,dry\nA,0.1,0.2\nB,0.1,cloudy\n");
    desk.refuses("solve bad.csv --availability 99%", "line 3, column 3");
    desk.refuses("solve absent.csv --availability 99%", "absent.csv");
    desk.refuses("solve --availability 99%", "--record");
}

#[test]
fn a_flag_that_does_not_apply_is_refused() {
    let desk = Desk::new();
    for (line, flag) in [
        ("solve triangle.mps", "--availability 99%"),
        ("solve triangle.mps", "--best-margin"),
        ("solve small.csv --availability 0.9", "--validate-from 2003-01-01"),
        ("solve small.csv --availability 0.9", "--blocked-from 3"),
        ("solve small.csv --availability 0.9", "--period season"),
        ("solve small.csv --availability 0.9 --method greedy", "--certificate proof"),
        ("solve small.csv --availability 0.9 --method exhaustive", "--veripb proof"),
        ("solve small.csv --availability 0.9 --method cha", "--threads 2"),
        ("solve small.csv --availability 0.9 --method gha", "--best-margin"),
        ("solve small.csv --availability 0.9 --method gha", "--gap 1%"),
        ("solve small.csv --availability 0.9 --best-margin", "--gap 1%"),
        ("frontier small.csv", "--availability 0.9"),
        ("evaluate small.csv --site A", "--require B"),
        ("generate --sites 20", "--interval 6"),
        ("generate --sites 20 --samples 100", "--periods 4"),
    ] {
        desk.run(line).exits(0);
        desk.refuses(&format!("{line} {flag}"), flag.split(' ').next().unwrap());
    }
    desk.refuses("frontier triangle.mps", "covering program");
    desk.refuses("table small.csv", "--record");
}

#[test]
fn every_command_has_help_with_examples() {
    let desk = Desk::new();
    let help = desk.run("--help").exits(0).prints("Examples:").prints("Exit status").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let commands: Vec<_> =
        listed.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"solve"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        desk.run_with(command, &["--help"]).exits(0).prints("Examples:\n sitediv ");
    }
}

#[test]
fn completions_know_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        desk.run_with("completions", &[shell]).exits(0).prints("blocked-from");
    }
    desk.refuses("completions cmd", "possible values");
}
