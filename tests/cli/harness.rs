//! Runs the command in a temporary folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const SITEDIV: &str = env!("CARGO_BIN_EXE_sitediv");

/// Any two of A, B and C reach 90%. A with B has the most room, at 95%.
const SMALL: &str = "site,wet,dry\nA,0.1,0.5\nB,0.5,0.1\nC,0.2,0.2\nD,0.9,0.9\n";

const PRICED: &str = "site,cost,wet,dry\nA,1.5,0.1,0.5\nB,2.25,0.5,0.1\nC,9,0.2,0.2\n";

/// Vertex cover of a triangle.
const TRIANGLE: &str = "\
NAME triangle
ROWS
 N cost
 G ab
 G bc
 G ca
COLUMNS
 a cost 1 ab 1
 a ca 1
 b cost 2 ab 1
 b bc 1
 c cost 3 bc 1
 c ca 1
RHS
 rhs ab 1 bc 1
 rhs ca 1
BOUNDS
 BV bnd a
 BV bnd b
 BV bnd c
ENDATA
";

/// A working folder with the example data, `small.csv`, `priced.csv` and `triangle.mps`.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data");
        for name in [
            "europe-13.csv",
            "us-34.csv",
            "us-34-states.csv",
            "synthetic-record.csv",
            "synthetic-sites.csv",
        ] {
            fs::copy(examples.join(name), desk.path(name)).unwrap();
        }
        desk.write("small.csv", SMALL);
        desk.write("priced.csv", PRICED);
        desk.write("triangle.mps", TRIANGLE);
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs the words of `line`, then those of `more`, which may hold spaces.
    pub(crate) fn run_with(&self, line: &str, more: &[&str]) -> Run {
        self.command(SITEDIV).args(line.split_whitespace()).args(more).output().unwrap().into()
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        self.run_with(line, &[])
    }

    /// The JSON of a run that succeeds.
    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        self.run_with(line, &["--json"]).exits(0).json()
    }

    /// Checks that `line` is bad input, with no answer and an error that has `message`.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, message: &str) {
        let run = self.run(line);
        assert_eq!((run.status, &*run.out), (Some(2), ""), "{line}: {}", run.err);
        run.says(message);
    }

    /// Writes `hard.csv`, whose optimum at 99.999% is far out of reach.
    pub(crate) fn with_hard_table(self) -> Self {
        self.run("generate --sites 600 --periods 100 --costs --output hard.csv").exits(0);
        self
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self
    }

    /// Looks in standard output, where any run of spaces counts as one.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        let words: Vec<_> = self.out.split(' ').filter(|word| !word.is_empty()).collect();
        assert!(words.join(" ").contains(text), "no {text:?} in\n{}", self.out);
        self
    }

    /// Looks in standard error.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in\n{}", self.err);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        let value: Value = serde_json::from_str(&self.out).unwrap();
        assert_eq!(value["format_version"], 1);
        value
    }
}

/// One field of each object in a list.
pub(crate) fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// `--site NAME` for each of a list of names.
pub(crate) fn site_options(names: &Value) -> Vec<&str> {
    names.as_array().unwrap().iter().flat_map(|name| ["--site", name.as_str().unwrap()]).collect()
}

/// A file or folder of the reference data.
pub(crate) fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)
}
