//! What each type implements, the constants, variants and fields, and the traits' methods. It need
//! only compile.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{FusedIterator, Sum};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use site_diversity::{
    BranchAndBound, CancelToken, Certificate, CoveringProgram, Decimal, Error, Group, Method,
    NumberError, OutageTable, PeriodResult, Place, Position, Problem, Progress, Record,
    RecordBuilder, Rule, Satellite, Settings, Solution, Stats, Status, StopReason, Subproblem,
    ToDecimal, Violation, branch, certificate, compare, generate, heuristic, io, limits, lp, queue,
    report, study, testing, tree,
};

use crate::released::traits::{Shared, implements};

implements! {
    [Shared + Default]: BranchAndBound, CancelToken, Settings, tree::Tree;
    [Shared + DeserializeOwned + Eq + PartialEq + Serialize]: Certificate;
    [Shared + DeserializeOwned + PartialEq + Serialize]: CoveringProgram, OutageTable, Record;
    [Shared + Default + DeserializeOwned + Display + Eq + From<u64> + FromStr + Hash + Ord +
        PartialEq + PartialOrd + Serialize + Sum<&'static Decimal> + ToDecimal + TryFrom<f64>]:
        Decimal;
    [Shared + Display + Eq + PartialEq + std::error::Error]: Error, NumberError,
        certificate::Rejection;
    [Shared + Eq + PartialEq]: Group, io::RecordReader, io::SiteList;
    [Shared + Copy + Default + Display + Eq + FromStr + PartialEq]: Method;
    [Shared + DeserializeOwned + Display + PartialEq + Serialize]: PeriodResult, Rule, Solution,
        Violation, study::Answer, study::BestAvailability, study::Conflict, study::Estimate,
        study::Evaluation, study::Frontier, study::HeldOut, study::Importance, study::Margin,
        study::Point, study::Shortfall, study::SiteImportance, study::Year;
    [Shared + Display + Eq + PartialEq]: Place, certificate::Verified, io::Note;
    [Shared + Copy + DeserializeOwned + PartialEq + Serialize]: Position;
    [Shared + DeserializeOwned + From<CoveringProgram> + PartialEq + Serialize]: Problem;
    [Shared + Copy]: Progress<'static>;
    [Shared]: RecordBuilder;
    [Shared + Copy + DeserializeOwned + Display + FromStr + PartialEq + Serialize]: Satellite;
    [Shared + Copy + Default + DeserializeOwned + Eq + PartialEq + Serialize]: Stats;
    [Shared + Copy + DeserializeOwned + Display + Eq + Hash + PartialEq + Serialize]: Status,
        StopReason;
    [Clone + Copy + Debug + Unpin]: Subproblem<'static>;
    [Shared + Copy + PartialEq]: branch::Candidate, compare::Run, queue::Node, tree::Decision,
        tree::NodeEvent;
    [Shared + Copy + Default + branch::BranchRule]: branch::ClosestToHalf, branch::HighestImpact,
        branch::StrongBranching;
    [Shared + Default + branch::BranchRule]: branch::PseudoCost;
    [Debug + Default + Unpin]: compare::Comparison<'static>;
    [Shared + Copy + Eq + Hash + PartialEq]: compare::Measure, io::DateOrder, io::DecimalMark,
        io::SitesIn, io::Values, lp::LpStatus;
    [Shared + PartialEq]: compare::Profile, compare::Runs, generate::Weather, io::RecordFile,
        io::TableFile;
    [Shared + Display + PartialEq]: compare::Results;
    [Shared + Default + heuristic::UpperBoundHeuristic]: heuristic::CfGreedy,
        heuristic::LocalSearch;
    [Shared + Copy + Default + heuristic::UpperBoundHeuristic]: heuristic::NoHeuristic;
    [Shared + DeserializeOwned + Serialize]: io::Block;
    [Shared + Default + Eq + PartialEq]: io::Dialect, io::TableReader;
    [Shared + Copy + Default + Eq + Hash + PartialEq]: io::Period;
    [Debug + Display + From<Error> + From<std::io::Error> + Send + Sync + Unpin +
        std::error::Error]: io::ReadError;
    [Shared + Default + lp::LpRelaxation]: lp::DenseSimplex, lp::RevisedSimplex;
    [Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe]: lp::LpSolution;
    [Shared + Default + queue::NodeQueue]: queue::BestBound, queue::DepthFirst, queue::Fifo;
    [Shared + Default + DeserializeOwned + Serialize]: report::History;
    [Shared + Display]: report::Report<'static>;
    [Debug + FusedIterator + Iterator + Send + Unpin]: study::Alternatives<'static>;
    [Debug + From<&'static Settings> + Send + Unpin]: study::Control<'static>;
    [Shared + Copy + DeserializeOwned + Eq + PartialEq + Serialize]: study::Outage;
    [Shared + Copy + Default + Display + Eq + PartialEq]: study::Progress;
    [Shared + Default + PartialEq]: study::Question;
    [Shared + Copy + Default + Eq + PartialEq]: testing::Checked;
    [Shared + Display + std::error::Error]: testing::Failure;
    [Debug + Unpin]: testing::TestNode<'static>;
    [Shared + Copy + Display + Eq + Hash + PartialEq]: tree::Fate;
}

const _: Decimal = Decimal::ZERO;
const _: Decimal = Decimal::ONE;
const _: u64 = limits::FREELY_UNPACKED_BYTES;
const _: usize = limits::MAX_CELLS;
const _: usize = limits::MAX_COLUMNS;
const _: u32 = limits::MAX_COST_DIGITS;
const _: usize = limits::MAX_DIGITS;
const _: i32 = limits::MAX_EXPONENT;
const _: usize = limits::MAX_FILES;
const _: usize = limits::MAX_HELD_BYTES;
const _: usize = limits::MAX_JSON_BYTES;
const _: usize = limits::MAX_LINE_BYTES;
const _: usize = limits::MAX_NESTING;
const _: usize = limits::MAX_NETCDF_CHUNK_BYTES;
const _: usize = limits::MAX_NETCDF_COORDINATES;
const _: usize = limits::MAX_NETCDF_HEADER_BYTES;
const _: u64 = limits::MAX_NETCDF_VALUES_A_BYTE;
const _: usize = limits::MAX_PERIODS;
const _: usize = limits::MAX_RECORD_CELLS;
const _: usize = limits::MAX_SAMPLES;
const _: usize = limits::MAX_SITES;
const _: usize = limits::MAX_SYNTHETIC_SITES;
const _: usize = limits::MAX_TABLE_BYTES;
const _: u64 = limits::MAX_UNPACKING_RATIO;
const _: usize = limits::MAX_WORKBOOK_BYTES;
const _: i32 = limits::MIN_EXPONENT;

/// Matches each variant or struct, and holds each field to its type.
macro_rules! fields {
    ($($kind:ty { $($pattern:pat $(=> [$($name:ident: $field:ty),*])?,)* })*) => {$($(
        const _: fn($kind) = |value| {
            #[allow(irrefutable_let_patterns, clippy::all, reason = "one form serves all types")]
            if let $pattern = value {
                $($(let _: $field = $name;)*)?
            }
        };
    )*)*};
}

fields! {
    Error {
        Error::NoSites | Error::NoPeriods,
        Error::Number { place, cause, .. } => [place: Place, cause: NumberError],
        Error::Length { place, expected, found, .. } => [place: Place, expected: usize, found:
            usize],
        Error::EmptyPeriod { name, .. } => [name: String],
        Error::RepeatedSite { name, first, second, .. } => [name: String, first: usize, second:
            usize],
        Error::RepeatedPeriod { name, first, second, .. } => [name: String, first: usize, second:
            usize],
        Error::UnknownSite { name, nearest, .. } => [name: String, nearest: Option<String>],
        Error::Index { place, index, count, .. } => [place: Place, index: usize, count: usize],
        Error::Conflict { name, .. } => [name: String],
        Error::TooLarge { what, limit, .. } => [what: &'static str, limit: usize],
        Error::Invalid { place, reason, .. } => [place: Place, reason: String],
        Error::FaultyPart { part, reason, .. } => [part: &'static str, reason: String],
    }
    NumberError {
        NumberError::Syntax | NumberError::NotFinite | NumberError::Negative | NumberError::AboveOne
            | NumberError::TooManyDigits | NumberError::Exponent,
    }
    Place {
        Place::Cell { site, period, .. } => [site: String, period: usize],
        Place::Site(a) => [a: String],
        Place::Cost(a) => [a: String],
        Place::Period(a) => [a: String],
        Place::Sample(a) => [a: usize],
        Place::Argument(a) => [a: &'static str],
    }
    Rule {
        Rule::AtMost(a, b) => [a: usize, b: Group],
        Rule::AtLeast(a, b) => [a: usize, b: Group],
        Rule::MaxSites(a) => [a: usize],
        Rule::MinDistance(a) => [a: f64],
        Rule::Satellite(a) => [a: Satellite],
        Rule::MinClear(a) => [a: usize],
    }
    Status {
        Status::Optimal | Status::Feasible | Status::Infeasible | Status::Unknown,
    }
    StopReason {
        StopReason::TimeLimit | StopReason::NodeLimit | StopReason::GapLimit |
            StopReason::MemoryLimit | StopReason::Cancelled | StopReason::Observer,
    }
    certificate::Rejection {
        certificate::Rejection::Index | certificate::Rejection::BoundAboveCost,
        certificate::Rejection::Size { certificate, problem, .. } => [certificate: (usize, usize),
            problem: (usize, usize)],
        certificate::Rejection::RequiredSite { site, .. } => [site: String],
        certificate::Rejection::ExcludedSite { site, .. } => [site: String],
        certificate::Rejection::PeriodMissed { period, .. } => [period: String],
        certificate::Rejection::RuleBroken { rule, .. } => [rule: String],
        certificate::Rejection::Cost { claimed, actual, .. } => [claimed: Decimal, actual: Decimal],
        certificate::Rejection::PeriodInReach { period, .. } => [period: String],
        certificate::Rejection::Step { step, reason, .. } => [step: u64, reason: String],
        certificate::Rejection::Lemma { lemma, reason, .. } => [lemma: usize, reason: String],
    }
    compare::Measure {
        compare::Measure::Nodes | compare::Measure::LpIterations | compare::Measure::Seconds,
    }
    io::DateOrder {
        io::DateOrder::DayFirst | io::DateOrder::MonthFirst | io::DateOrder::YearFirst,
    }
    io::DecimalMark {
        io::DecimalMark::Point | io::DecimalMark::Comma,
    }
    io::Period {
        io::Period::Month | io::Period::Season | io::Period::Year | io::Period::All,
    }
    io::SitesIn {
        io::SitesIn::Rows | io::SitesIn::Columns,
    }
    io::Values {
        io::Values::Outage | io::Values::Availability,
    }
    lp::LpStatus {
        lp::LpStatus::Optimal | lp::LpStatus::CutOff | lp::LpStatus::Infeasible |
            lp::LpStatus::Unfinished,
    }
    study::Question {
        study::Question::Cheapest | study::Question::BestMargin,
        study::Question::Confidence(a) => [a: f64],
        study::Question::MaxCost(a) => [a: Decimal],
    }
    tree::Fate {
        tree::Fate::Branched | tree::Fate::Bounded | tree::Fate::Pruned | tree::Fate::Integral |
            tree::Fate::Infeasible | tree::Fate::Enumerated | tree::Fate::Interrupted,
    }
    Stats {
        Stats { nodes, nodes_to_best, lp_iterations, threads, .. } => [nodes: u64, nodes_to_best:
            u64, lp_iterations: u64, threads: usize],
    }
    compare::Run {
        compare::Run { status, stats, time, .. } => [status: Status, stats: Stats, time: Duration],
    }
    testing::Checked {
        testing::Checked { problems, infeasible, nodes, proposals, feasible_proposals, .. } =>
            [problems: usize, infeasible: usize, nodes: u64, proposals: u64, feasible_proposals:
            u64],
    }
}

/// Implements only the methods that each trait requires.
struct Least;

/// Implements every method.
struct Most;

const _: (Least, Most) = (Least, Most);

impl ToDecimal for Least {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        unimplemented!()
    }
}

impl ToDecimal for Most {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        unimplemented!()
    }
    fn to_probability(&self) -> Result<Decimal, NumberError> {
        unimplemented!()
    }
}

impl branch::BranchRule for Least {
    fn choose(&mut self, _: &Subproblem<'_>, _: &[branch::Candidate]) -> usize {
        unimplemented!()
    }
}

impl branch::BranchRule for Most {
    fn choose(&mut self, _: &Subproblem<'_>, _: &[branch::Candidate]) -> usize {
        unimplemented!()
    }
    fn learn(&mut self, _: &tree::NodeEvent) {
        unimplemented!()
    }
    fn begin_solve(&mut self, _: &Problem) {
        unimplemented!()
    }
    fn fork(&self) -> Option<Box<dyn branch::BranchRule + Send>> {
        unimplemented!()
    }
}

impl heuristic::UpperBoundHeuristic for Least {
    fn propose(&mut self, _: &Subproblem<'_>, _: &lp::LpSolution) -> Option<Vec<usize>> {
        unimplemented!()
    }
}

impl heuristic::UpperBoundHeuristic for Most {
    fn propose(&mut self, _: &Subproblem<'_>, _: &lp::LpSolution) -> Option<Vec<usize>> {
        unimplemented!()
    }
    fn begin_solve(&mut self, _: &Problem) {
        unimplemented!()
    }
    fn fork(&self) -> Option<Box<dyn heuristic::UpperBoundHeuristic + Send>> {
        unimplemented!()
    }
}

impl lp::LpRelaxation for Least {
    fn solve(&mut self, _: &Subproblem<'_>, _: &mut lp::LpSolution) -> lp::LpStatus {
        unimplemented!()
    }
}

impl lp::LpRelaxation for Most {
    fn solve(&mut self, _: &Subproblem<'_>, _: &mut lp::LpSolution) -> lp::LpStatus {
        unimplemented!()
    }
    fn begin_solve(&mut self, _: &Problem) {
        unimplemented!()
    }
    fn fork(&self) -> Option<Box<dyn lp::LpRelaxation + Send>> {
        unimplemented!()
    }
}

impl queue::NodeQueue for Least {
    fn push(&mut self, _: queue::Node) {
        unimplemented!()
    }
    fn pop(&mut self) -> Option<queue::Node> {
        unimplemented!()
    }
    fn clear(&mut self) {
        unimplemented!()
    }
}

impl queue::NodeQueue for Most {
    fn push(&mut self, _: queue::Node) {
        unimplemented!()
    }
    fn push_children(&mut self, _: [queue::Node; 2], _: &Subproblem<'_>, _: &[branch::Candidate]) {
        unimplemented!()
    }
    fn pop(&mut self) -> Option<queue::Node> {
        unimplemented!()
    }
    fn clear(&mut self) {
        unimplemented!()
    }
    fn begin_solve(&mut self, _: &Problem) {
        unimplemented!()
    }
    fn fork(&self) -> Option<Box<dyn queue::NodeQueue + Send>> {
        unimplemented!()
    }
}

implements! {
    [Sized]: Box<dyn ToDecimal>, Box<dyn branch::BranchRule>, Box<dyn
        heuristic::UpperBoundHeuristic>, Box<dyn lp::LpRelaxation>, Box<dyn queue::NodeQueue>;
}
