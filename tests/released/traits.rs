//! The traits that each type implements, and the variants of each enum. It need only compile.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::{FusedIterator, Sum};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use site_diversity::branch::{BranchRule, Candidate, ClosestToHalf, HighestImpact};
use site_diversity::certificate::{Rejection, Verified};
use site_diversity::heuristic::{CfGreedy, LocalSearch, NoHeuristic, UpperBoundHeuristic};
use site_diversity::io::{
    DateOrder, DecimalMark, Dialect, Note, Period, Position, ReadError, RecordFile, RecordReader,
    SiteList, SitesIn, TableFile, TableReader, Values,
};
use site_diversity::lp::{DenseSimplex, LpRelaxation, LpSolution, LpStatus, RevisedSimplex};
use site_diversity::queue::{BestBound, DepthFirst, Fifo, Node, NodeQueue};
use site_diversity::study::{
    Alternatives, Control, Evaluation, Frontier, Importance, Margin, Outage, Point, SiteImportance,
};
use site_diversity::{
    BranchAndBound, CancelToken, Certificate, CoveringProgram, Decimal, Error, NumberError,
    OutageTable, PeriodResult, Place, Problem, Progress, Record, RecordBuilder, Settings, Solution,
    Stats, Status, StopReason, Subproblem, ToDecimal, generate, study,
};

macro_rules! implements {
    ($([$($bounds:tt)*]: $($kind:ty),+;)*) => {$(
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$kind>();)+
        };
    )*};
}
pub(super) use implements;

pub(super) trait Shared:
    Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
{
}
impl<T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Shared for T {}

implements! {
    [Shared]: RecordBuilder;
    [Shared + PartialEq]: OutageTable, Record, CoveringProgram, Problem, PeriodResult, Solution,
        Evaluation, Frontier, Point, Importance, SiteImportance, Margin, generate::Weather,
        RecordFile, TableFile, SiteList;
    [Shared + Eq]: Certificate, Verified, Rejection, Error, Place, NumberError, Note, Dialect,
        RecordReader, TableReader;
    [Shared + Copy + PartialEq]: Candidate, Node, Position;
    [Shared + Copy + Eq]: Stats, study::Progress, Outage;
    [Shared + Copy + Eq + Hash]: Status, StopReason, LpStatus, DateOrder, DecimalMark, Period,
        SitesIn, Values;
    [Shared + Default]: Settings, CancelToken, Stats, study::Progress, Dialect, TableReader, Period,
        BranchAndBound, BranchAndBound<RevisedSimplex>;
    [Shared + Default + Ord + Hash + FromStr<Err = NumberError> + From<u64>]: Decimal;
    [TryFrom<f64, Error = NumberError> + for<'a> Sum<&'a Decimal>]: Decimal;
    [Shared]: BranchAndBound<DenseSimplex, CfGreedy, ClosestToHalf, Fifo>;
    [Shared + Default + LpRelaxation]: RevisedSimplex, DenseSimplex, DenseSimplex<f32>;
    [Shared + Default + UpperBoundHeuristic]: CfGreedy, LocalSearch, NoHeuristic;
    [Shared + Default + BranchRule + Copy]: ClosestToHalf, HighestImpact;
    [Shared + Default + NodeQueue]: Fifo, DepthFirst, BestBound;
    [Copy]: NoHeuristic;
    [LpRelaxation]: Box<dyn LpRelaxation>, &mut dyn LpRelaxation;
    [UpperBoundHeuristic]: Box<dyn UpperBoundHeuristic>, &mut dyn UpperBoundHeuristic;
    [BranchRule]: Box<dyn BranchRule>, &mut dyn BranchRule;
    [NodeQueue]: Box<dyn NodeQueue>, &mut dyn NodeQueue;
    [Debug + Default + Send + Sync]: LpSolution;
    [Debug + Copy + Send + Sync]: Progress<'_>;
    [Debug + Copy]: Subproblem<'_>;
    [Debug + Send + for<'a> From<&'a Settings>]: Control<'_>;
    [Debug + Send + FusedIterator<Item = Result<Vec<usize>, Error>>]: Alternatives<'_>;
    [Display]: Decimal, Status, StopReason, Place, Verified, Note;
    [StdError + Send + Sync + 'static]: Error, NumberError, Rejection, ReadError;
    [From<std::io::Error> + From<Error>]: ReadError;
    [From<CoveringProgram>]: Problem;
    [ToDecimal]: Decimal, &Decimal, &str, String, f32, f64, i32, i64, u32, u64, usize,
        &dyn ToDecimal;
    [Serialize + DeserializeOwned]: Decimal, OutageTable, Record, CoveringProgram, Problem,
        PeriodResult, Solution, Certificate, Status, StopReason, Stats;
}

const _: fn(
    BranchAndBound,
) -> BranchAndBound<RevisedSimplex, LocalSearch, HighestImpact, DepthFirst> = |solver| solver;
const _: fn(DenseSimplex) -> DenseSimplex<f64> = |simplex| simplex;

const _: fn(Error) -> Option<(Place, String)> = |error| match error {
    Error::Number { place, cause, .. } => Some((place, NumberError::to_string(&cause))),
    Error::Length { place, expected: a, found: b, .. }
    | Error::Index { place, index: a, count: b, .. } => Some((place, usize::max(a, b).to_string())),
    Error::Invalid { place, reason, .. } => Some((place, reason)),
    Error::EmptyPeriod { name, .. } | Error::Conflict { name, .. } => {
        Some((Place::Period(name), String::new()))
    }
    Error::RepeatedSite { name, first, second, .. }
    | Error::RepeatedPeriod { name, first, second, .. } => {
        Some((Place::Sample(usize::max(first, second)), name))
    }
    Error::UnknownSite { name, nearest, .. } => Some((Place::Site(name), nearest?)),
    Error::TooLarge { what, limit, .. } => Some((Place::Argument(what), usize::to_string(&limit))),
    Error::FaultyPart { part, reason, .. } => Some((Place::Argument(part), reason)),
    Error::NoSites | Error::NoPeriods => Some((Place::Cost(String::new()), String::new())),
    _ => None,
};

const _: fn(Rejection) -> Option<String> = |rejection| match rejection {
    Rejection::Size { certificate, problem, .. } => {
        Some(format!("{:?}", <(usize, usize)>::max(certificate, problem)))
    }
    Rejection::Index | Rejection::BoundAboveCost => Some(String::new()),
    Rejection::RequiredSite { site, .. } | Rejection::ExcludedSite { site, .. } => Some(site),
    Rejection::PeriodMissed { period, .. } | Rejection::PeriodInReach { period, .. } => {
        Some(period)
    }
    Rejection::Cost { claimed, actual, .. } => Some(Decimal::max(claimed, actual).to_string()),
    Rejection::Step { step, reason, .. } => Some(reason + &u64::to_string(&step)),
    _ => None,
};

const _: [NumberError; 6] = {
    use NumberError::{AboveOne, Exponent, Negative, NotFinite, Syntax, TooManyDigits};
    [Syntax, NotFinite, Negative, AboveOne, TooManyDigits, Exponent]
};
const _: [StopReason; 6] = {
    use StopReason::{Cancelled, GapLimit, MemoryLimit, NodeLimit, Observer, TimeLimit};
    [TimeLimit, NodeLimit, GapLimit, MemoryLimit, Cancelled, Observer]
};
const _: [LpStatus; 4] =
    [LpStatus::Optimal, LpStatus::CutOff, LpStatus::Infeasible, LpStatus::Unfinished];
const _: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
const _: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
const _: [Period; 4] = [Period::Month, Period::Season, Period::Year, Period::All];
const _: [SitesIn; 2] = [SitesIn::Rows, SitesIn::Columns];
const _: [Values; 2] = [Values::Outage, Values::Availability];

const _: ([usize; 11], [i32; 2], u32) = {
    use site_diversity::limits::*;
    let sizes = [
        MAX_SITES,
        MAX_PERIODS,
        MAX_CELLS,
        MAX_SAMPLES,
        MAX_RECORD_CELLS,
        MAX_DIGITS,
        MAX_SYNTHETIC_SITES,
        MAX_LINE_BYTES,
        MAX_COLUMNS,
        MAX_TABLE_BYTES,
        MAX_WORKBOOK_BYTES,
    ];
    (sizes, [MIN_EXPONENT, MAX_EXPONENT], MAX_COST_DIGITS)
};
