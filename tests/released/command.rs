//! The command's flags, exit statuses and JSON.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

use super::{folder, v0_2};

fn sitediv<'a>(folder: &Path, arguments: impl IntoIterator<Item = &'a str>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sitediv"));
    command.args(arguments).current_dir(folder).output().unwrap()
}

/// Whether a later release may give another value, of the same type.
fn may_change(path: &str) -> bool {
    let paper_nodes = path.starts_with("solve-paper") && path.ends_with("/stats/nodes");
    path.contains("/stats/") && !paper_nodes
        || path.ends_with("/warnings")
        || path.ends_with("/reason")
        // 0.2.0 counted a partial year as met.
        || path == "solve-validation/validation/years_met"
}

/// Every field of `old` is in `new`, with the same value.
fn assert_kept(old: &Value, new: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}: {new}");
    match (old, new) {
        _ if may_change(path) => {}
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let path = format!("{path}/{key}");
                assert_kept(value, new.get(key).unwrap_or_else(|| panic!("{path} is gone")), &path);
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(old.len(), new.len(), "{path}");
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_kept(old, new, &format!("{path}/{index}"));
            }
        }
        (Value::Number(old), Value::Number(new)) => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            assert!((old - new).abs() <= 1e-12 * old.abs(), "{path}: {old} became {new}");
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

/// Each line of `commands.txt` has a name, an exit status and the arguments.
fn assert_json_kept(folder: &Path) {
    for line in fs::read_to_string(folder.join("commands.txt")).unwrap().lines() {
        let mut words = line.split(' ');
        let (name, status) = (words.next().unwrap(), words.next().unwrap());
        let output = sitediv(folder, words.chain(["--json"]));
        assert_eq!(output.status.code(), status.parse().ok(), "{name}: {output:?}");
        let old = fs::read(folder.join(format!("json/{name}.json"))).unwrap();
        let old = serde_json::from_slice(&old).unwrap();
        assert_kept(&old, &serde_json::from_slice(&output.stdout).unwrap(), name);
    }
}

/// Each line of `flags.txt` has a subcommand and its flags.
fn assert_flags_kept(folder: &Path) {
    for line in fs::read_to_string(folder.join("flags.txt")).unwrap().lines() {
        let (subcommand, flags) = line.split_once(' ').unwrap();
        let help = String::from_utf8(sitediv(folder, [subcommand, "--help"]).stdout).unwrap();
        for flag in flags.split(' ') {
            assert!(help.split_whitespace().any(|word| word == flag), "{subcommand} {flag}");
        }
    }
}

#[test]
fn each_json_field_keeps_its_value() {
    assert_json_kept(&folder());
}

/// The commands include `verify` for each of the release's certificates.
#[test]
fn each_json_field_of_0_2_keeps_its_value() {
    assert_json_kept(&v0_2::folder());
}

#[test]
fn each_flag_is_still_known() {
    assert_flags_kept(&folder());
    assert_flags_kept(&v0_2::folder());
}
