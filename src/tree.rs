//! The search tree: what became of each node, and a drawing of it.

use std::collections::HashMap;
use std::fmt::{self, Write};

use crate::Progress;
use crate::error::shortened;

pub use crate::node::{Decision, Fate, NodeEvent};

/// Records the nodes that an observer hears of, and writes them as Graphviz DOT.
///
/// [`Settings::node_events`](crate::Settings::node_events) turns the events on, and sets how many
/// nodes the tree may have. Each takes about 80 bytes.
///
/// ```
/// use std::ops::ControlFlow;
/// use site_diversity::tree::Tree;
/// use site_diversity::{BranchAndBound, OutageTable, Settings};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.2, 0.2])])?;
/// let mut solver = BranchAndBound::paper().with_settings(Settings::new().node_events(1000));
/// let mut tree = Tree::new();
/// let solution = solver.solve_observed(&table.problem(0.96)?, |progress| {
///     tree.record(progress);
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(tree.to_dot().matches(" -> ").count() as u64, solution.stats().nodes - 1);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Tree {
    nodes: Vec<NodeEvent>,
    /// The names of the sites that were branched on.
    names: HashMap<usize, String>,
    /// The cost that counts as 1 in the events.
    unit: f64,
    searched: u64,
}

impl Tree {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the new nodes. Call it at every call of the observer; a new solve starts a new tree.
    pub fn record(&mut self, progress: &Progress<'_>) {
        if progress.nodes() == 0 {
            *self = Self::new();
        }
        let names = progress.problem.site_names();
        for site in progress.events().iter().filter_map(NodeEvent::decision).map(|to| to.site()) {
            self.names.entry(site).or_insert_with(|| shortened(&names[site]));
        }
        self.nodes.extend(progress.events());
        (self.unit, self.searched) = (progress.cost_unit().to_f64(), progress.nodes());
    }

    /// The recorded nodes, each after its parent. On one thread, that is the order of the search.
    pub fn nodes(&self) -> &[NodeEvent] {
        &self.nodes
    }

    /// Whether it has every node that the search took from its queue.
    pub fn is_complete(&self) -> bool {
        self.nodes.len() as u64 == self.searched
    }

    /// The tree in the DOT language, for `dot -Tsvg`.
    ///
    /// A node shows its number, its bound, the cost of a better selection found there, and why it
    /// closed. An edge shows the site that is chosen or, dashed, left out. Nodes that still waited
    /// when the search stopped are not drawn. A caption says if the tree was cut short.
    pub fn to_dot(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        self.write_dot(&mut text).ok();
        text
    }

    fn write_dot(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "digraph search {{")?;
        if !self.is_complete() {
            let (shown, all) = (self.nodes.len(), self.searched);
            writeln!(out, "  label=\"the first {shown} of {all} nodes\"; labelloc=t;")?;
        }
        writeln!(out, "  node [shape=box, style=\"rounded,filled\", fontname=\"sans-serif\"];")?;
        writeln!(out, "  edge [fontname=\"sans-serif\"];")?;
        let mut numbers = HashMap::new();
        for (number, node) in (1..).zip(&self.nodes) {
            numbers.insert(node.id(), number);
            write!(out, "  n{number} [label=\"{number}: bound {}", self.cost(node.bound(), 2))?;
            if let Some(cost) = node.found() {
                write!(out, "\\nfound {}", self.cost(cost, 0))?;
            }
            if node.fate() != Fate::Branched {
                write!(out, "\\n{}", node.fate())?;
            }
            writeln!(out, "\", fillcolor={}];", colour(node))?;
            let parent = node.parent_id().and_then(|id| numbers.get(&id));
            if let Some((parent, decision)) = parent.zip(node.decision()) {
                let name = escaped(&self.names[&decision.site()]);
                let (word, style) =
                    if decision.is_chosen() { ("with", "solid") } else { ("without", "dashed") };
                writeln!(
                    out,
                    "  n{parent} -> n{number} [label=\"{word} {name}\", style={style}];"
                )?;
            }
        }
        writeln!(out, "}}")
    }

    /// A cost in the problem's terms, to so many places past those of the unit.
    fn cost(&self, units: f64, places: usize) -> String {
        let of_unit = self.unit.to_string().split_once('.').map_or(0, |parts| parts.1.len());
        format!("{:.*}", of_unit + places, units * self.unit)
    }
}

fn colour(node: &NodeEvent) -> &'static str {
    match node.fate() {
        _ if node.found().is_some() => "palegreen",
        Fate::Branched => "white",
        Fate::Infeasible => "mistyrose",
        Fate::Interrupted => "khaki",
        _ => "gainsboro",
    }
}

/// A name inside a DOT string. Graphviz reads entities there, and `->` is kept for edges alone.
fn escaped(name: &str) -> String {
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('>', "&gt;")
}
