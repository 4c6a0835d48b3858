//! The choice of the method and its parts, and the drawing of its tree.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use site_diversity::tree::Tree;
use site_diversity::{Error, Method};

use crate::{Outcome, output};

/// The most nodes that `--tree` writes, about 12 MB.
const TREE_NODES: u64 = 100_000;

#[derive(Debug, clap::Args)]
pub(super) struct MethodArgs {
    /// How to solve
    #[arg(long, default_value = "default", value_parser = choices(Method::names()))]
    #[arg(help_heading = "Search")]
    method: String,

    /// Swap the method's branching rule
    #[arg(long, value_name = "RULE", value_parser = choices(Method::branch_rules()))]
    #[arg(help_heading = "Search")]
    branch: Option<String>,

    /// Swap the order in which it takes up nodes
    #[arg(long, value_parser = choices(Method::queues()))]
    #[arg(help_heading = "Search")]
    queue: Option<String>,

    /// Swap the heuristic that it runs at its nodes
    #[arg(long, value_parser = choices(Method::heuristics()))]
    #[arg(help_heading = "Search")]
    heuristic: Option<String>,

    /// Swap its LP solver
    #[arg(long, value_name = "SOLVER", value_parser = choices(Method::lps()))]
    #[arg(help_heading = "Search")]
    lp: Option<String>,

    /// Whether a hard problem may be split, searched in passes, or sieved. On for the default method
    /// with its own parts, and otherwise off, which can be hundreds of times slower
    #[arg(long, value_parser = ["on", "off"], help_heading = "Search")]
    strategies: Option<String>,

    /// Write the first 100,000 nodes of the search tree as Graphviz DOT. Turns the strategies off
    #[arg(long, value_name = "FILE", value_parser = output::file, help_heading = "Output")]
    pub(super) tree: Option<PathBuf>,
}

type Swap = fn(Method, &str) -> Result<Method, Error>;

impl MethodArgs {
    /// Refuses a flag that the method, or the `study` asked for, would ignore.
    pub(super) fn method(&self, study: Option<&str>) -> Outcome<Method> {
        let mut method: Method = self.method.parse()?;
        let parts: [(_, _, Swap); 4] = [
            ("--branch", &self.branch, Method::with_branch_rule),
            ("--queue", &self.queue, Method::with_queue),
            ("--heuristic", &self.heuristic, Method::with_heuristic),
            ("--lp", &self.lp, Method::with_lp),
        ];
        let given = parts.iter().find(|part| part.1.is_some()).map(|part| part.0);
        let given = given.or(self.strategies.as_ref().map(|_| "--strategies"));
        if let Some(flag) = given.or(self.tree.as_ref().map(|_| "--tree")) {
            let baseline = (!method.branches()).then(|| format!("--method {method}"));
            if let Some(other) = baseline.as_deref().or(study) {
                return Err(format!("{flag} does not apply to {other}").into());
            }
        }
        for (_, name, swap) in parts {
            method = name.iter().try_fold(method, |method, name| swap(method, name))?;
        }
        match self.strategies.as_ref().map(|value| value == "on") {
            Some(true) if self.tree.is_some() => {
                Err("--tree draws one tree, and so does not go with --strategies on".into())
            }
            Some(on) => Ok(method.with_strategies(on)?),
            None => Ok(method),
        }
    }

    /// Says so if the drawing of the tree turns off strategies that would have been on.
    pub(super) fn note_tree(&self, method: Method) {
        if self.tree.is_some() && method == Method::default() {
            output::note("--tree turns the strategies off, so a hard problem can take far longer");
        }
    }

    /// The nodes that the observer must hear of.
    pub(super) fn node_events(&self) -> u64 {
        if self.tree.is_some() { TREE_NODES } else { 0 }
    }
}

fn choices(names: impl Iterator<Item = (&'static str, &'static str)>) -> PossibleValuesParser {
    PossibleValuesParser::new(names.map(|(name, help)| PossibleValue::new(name).help(help)))
}

pub(super) fn save_tree(path: &Path, tree: &Tree) -> Outcome<()> {
    output::save(path, |out| out.write_all(tree.to_dot().as_bytes()))?;
    if !tree.is_complete() {
        output::note(format!("{} has only the first {} nodes", path.display(), tree.nodes().len()));
    }
    Ok(())
}
