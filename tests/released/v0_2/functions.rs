//! Every public function, with its signature. It need only compile.

use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use site_diversity::{
    BranchAndBound, CancelToken, Certificate, CoveringProgram, Decimal, Error, Group, Method,
    OutageTable, PeriodResult, Position, Problem, Progress, Record, RecordBuilder, Rule, Satellite,
    Settings, Solution, Stats, Status, StopReason, Subproblem, ToDecimal, Violation, branch,
    certificate, compare, generate, heuristic, io, lp, nalgebra, queue, report, solve, study,
    testing, tree,
};

/// Defines a function with each signature, which hands its arguments to the library's.
macro_rules! callable {
    ($(
        $([$($generics:tt)*])? $($path:ident)::+ ($($name:ident: $kind:ty),*) $(-> $result:ty)?
        $(where [$($bounds:tt)*])?;
    )*) => {$(
        const _: () = {
            #[allow(dead_code, clippy::all, reason = "it states a signature, and is never called")]
            fn call<$($($generics)*)?>($($name: $kind),*) $(-> $result)? $(where $($bounds)*)? {
                $($path)::+($($name),*)
            }
        };
    )*};
}

callable! {
    BranchAndBound::new() -> BranchAndBound;
    BranchAndBound::paper() -> BranchAndBound<lp::DenseSimplex, heuristic::CfGreedy,
        branch::ClosestToHalf, queue::Fifo>;
    [L, H, B, Q, T: lp::LpRelaxation] BranchAndBound::with_lp(it: BranchAndBound<L, H, B, Q>, lp: T)
        -> BranchAndBound<T, H, B, Q>;
    [L, H, B, Q, T: heuristic::UpperBoundHeuristic] BranchAndBound::with_heuristic(it:
        BranchAndBound<L, H, B, Q>, heuristic: T) -> BranchAndBound<L, T, B, Q>;
    [L, H, B, Q, T: branch::BranchRule] BranchAndBound::with_branch_rule(it: BranchAndBound<L, H, B,
        Q>, rule: T) -> BranchAndBound<L, H, T, Q>;
    [L, H, B, Q, T: queue::NodeQueue] BranchAndBound::with_queue(it: BranchAndBound<L, H, B, Q>,
        queue: T) -> BranchAndBound<L, H, B, T>;
    [L, H, B, Q] BranchAndBound::with_settings(it: BranchAndBound<L, H, B, Q>, settings: Settings)
        -> BranchAndBound<L, H, B, Q>;
    [L, H, B, Q] BranchAndBound::set_settings(it: &mut BranchAndBound<L, H, B, Q>, settings:
        Settings);
    [L, H, B, Q] BranchAndBound::with_reductions(it: BranchAndBound<L, H, B, Q>, reductions: bool)
        -> BranchAndBound<L, H, B, Q>;
    [L, H, B, Q] BranchAndBound::solve(it: &mut BranchAndBound<L, H, B, Q>, problem: &Problem) ->
        Result<Solution, Error> where [L: lp::LpRelaxation, H: heuristic::UpperBoundHeuristic, B:
        branch::BranchRule, Q: queue::NodeQueue];
    [L, H, B, Q] BranchAndBound::solve_observed(it: &mut BranchAndBound<L, H, B, Q>, problem:
        &Problem, observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>) -> Result<Solution, Error>
        where [L: lp::LpRelaxation, H: heuristic::UpperBoundHeuristic, B: branch::BranchRule, Q:
        queue::NodeQueue];
    CancelToken::new() -> CancelToken;
    CancelToken::cancel(it: &CancelToken);
    CancelToken::is_cancelled(it: &CancelToken) -> bool;
    Certificate::verify(it: &Certificate, problem: &Problem) -> Result<certificate::Verified,
        certificate::Rejection>;
    CoveringProgram::new(variables: impl IntoIterator<Item = impl AsRef<str>>) ->
        Result<CoveringProgram, Error>;
    CoveringProgram::with_costs(it: CoveringProgram, costs: impl IntoIterator<Item = impl
        ToDecimal>) -> Result<CoveringProgram, Error>;
    CoveringProgram::with_row(it: CoveringProgram, name: impl AsRef<str>, gains: impl
        IntoIterator<Item = (usize, impl ToDecimal)>, demand: impl ToDecimal) ->
        Result<CoveringProgram, Error>;
    CoveringProgram::gains(it: &CoveringProgram, row: usize) -> Option<impl Iterator<Item = (usize,
        Decimal)>>;
    CoveringProgram::demand(it: &CoveringProgram, row: usize) -> Option<Decimal>;
    Decimal::to_f64(it: &Decimal) -> f64;
    Decimal::complement(it: &Decimal) -> Option<Decimal>;
    Group::new(name: impl AsRef<str>, sites: impl IntoIterator<Item = usize>) -> Group;
    Group::name(it: &Group) -> &str;
    Group::sites(it: &Group) -> &[usize];
    Method::names() -> impl Iterator<Item = (&'static str, &'static str)>;
    Method::branch_rules() -> impl Iterator<Item = (&'static str, &'static str)>;
    Method::queues() -> impl Iterator<Item = (&'static str, &'static str)>;
    Method::heuristics() -> impl Iterator<Item = (&'static str, &'static str)>;
    Method::lps() -> impl Iterator<Item = (&'static str, &'static str)>;
    Method::with_branch_rule(it: Method, name: &str) -> Result<Method, Error>;
    Method::with_queue(it: Method, name: &str) -> Result<Method, Error>;
    Method::with_heuristic(it: Method, name: &str) -> Result<Method, Error>;
    Method::with_lp(it: Method, name: &str) -> Result<Method, Error>;
    Method::branches(it: Method) -> bool;
    Method::is_exact(it: Method) -> bool;
    Method::solve(it: Method, problem: &Problem, settings: Settings, observer: impl
        FnMut(&Progress<'_>) -> ControlFlow<()>) -> Result<Solution, Error>;
    OutageTable::from_rows(rows: impl IntoIterator<Item = (impl AsRef<str>, impl IntoIterator<Item =
        impl ToDecimal>)>) -> Result<OutageTable, Error>;
    OutageTable::from_matrix(outages: &nalgebra::DMatrix<f64>) -> Result<OutageTable, Error>;
    OutageTable::with_site_names(it: OutageTable, names: impl IntoIterator<Item = impl AsRef<str>>)
        -> Result<OutageTable, Error>;
    OutageTable::with_period_names(it: OutageTable, names: impl IntoIterator<Item = impl
        AsRef<str>>) -> Result<OutageTable, Error>;
    OutageTable::with_costs(it: OutageTable, costs: impl IntoIterator<Item = impl ToDecimal>) ->
        Result<OutageTable, Error>;
    OutageTable::problem(it: &OutageTable, availability: impl ToDecimal) -> Result<Problem, Error>;
    OutageTable::problem_per_period(it: &OutageTable, availabilities: impl IntoIterator<Item = impl
        ToDecimal>) -> Result<Problem, Error>;
    OutageTable::site_names(it: &OutageTable) -> &[String];
    OutageTable::period_names(it: &OutageTable) -> &[String];
    OutageTable::outage(it: &OutageTable, site: usize, period: usize) -> Option<Decimal>;
    PeriodResult::name(it: &PeriodResult) -> &str;
    PeriodResult::satellite(it: &PeriodResult) -> Option<Satellite>;
    PeriodResult::achieved(it: &PeriodResult) -> f64;
    PeriodResult::target(it: &PeriodResult) -> f64;
    PeriodResult::outage(it: &PeriodResult) -> Option<f64>;
    PeriodResult::load(it: &PeriodResult) -> f64;
    PeriodResult::is_met(it: &PeriodResult) -> bool;
    Position::new(lat: f64, lon: f64) -> Option<Position>;
    Position::lat(it: Position) -> f64;
    Position::lon(it: Position) -> f64;
    Position::distance_km(it: Position, other: Position) -> f64;
    Problem::is_feasible(it: &Problem, selection: &[usize]) -> Result<bool, Error>;
    Problem::broken_rules(it: &Problem, selection: &[usize]) -> Result<Vec<Violation>, Error>;
    Problem::require(it: Problem, name: impl AsRef<str>) -> Result<Problem, Error>;
    Problem::exclude(it: Problem, name: impl AsRef<str>) -> Result<Problem, Error>;
    Problem::require_all(it: Problem, sites: impl IntoIterator<Item = usize>) -> Result<Problem,
        Error>;
    Problem::exclude_all(it: Problem, sites: impl IntoIterator<Item = usize>) -> Result<Problem,
        Error>;
    Problem::required(it: &Problem) -> &[usize];
    Problem::excluded(it: &Problem) -> &[usize];
    Problem::site_names(it: &Problem) -> &[String];
    Problem::site_index(it: &Problem, name: impl AsRef<str>) -> Result<usize, Error>;
    Problem::period_names(it: &Problem) -> &[String];
    Problem::target(it: &Problem, period: usize) -> Option<Decimal>;
    Problem::has_costs(it: &Problem) -> bool;
    Problem::table(it: &Problem) -> Option<&OutageTable>;
    Problem::record(it: &Problem) -> Option<&Record>;
    Problem::program(it: &Problem) -> Option<&CoveringProgram>;
    Problem::cost(it: &Problem, selection: &[usize]) -> Result<Decimal, Error>;
    Problem::unresolved_periods(it: &Problem) -> Vec<usize>;
    Problem::with_positions(it: Problem, positions: impl IntoIterator<Item = impl
        Into<Option<Position>>>) -> Result<Problem, Error>;
    Problem::positions(it: &Problem) -> &[Option<Position>];
    Problem::with_rule(it: Problem, rule: Rule) -> Result<Problem, Error>;
    Problem::with_rules(it: Problem, rules: impl IntoIterator<Item = Rule>) -> Result<Problem,
        Error>;
    Problem::rules(it: &Problem) -> &[Rule];
    Problem::satellites(it: &Problem) -> &[Satellite];
    Problem::min_clear(it: &Problem) -> usize;
    Problem::groups(it: &Problem, column: impl AsRef<str>, values: impl IntoIterator<Item = impl
        AsRef<str>>) -> Result<Vec<Group>, Error>;
    Problem::group(it: &Problem, column: impl AsRef<str>, values: impl IntoIterator<Item = impl
        AsRef<str>>, value: impl AsRef<str>) -> Result<Group, Error>;
    ['t, 's] Progress::selected(it: &'s Progress<'t>) -> &'s [usize];
    ['t] Progress::objective(it: &Progress<'t>) -> Option<Decimal>;
    ['t] Progress::lower_bound(it: &Progress<'t>) -> Decimal;
    ['t] Progress::nodes(it: &Progress<'t>) -> u64;
    ['t] Progress::open_nodes(it: &Progress<'t>) -> usize;
    ['t, 's] Progress::events(it: &'s Progress<'t>) -> &'s [tree::NodeEvent];
    ['t] Progress::cost_unit(it: &Progress<'t>) -> Decimal;
    Record::builder(sites: impl IntoIterator<Item = impl AsRef<str>>, periods: impl
        IntoIterator<Item = impl AsRef<str>>) -> Result<RecordBuilder, Error>;
    Record::with_costs(it: Record, costs: impl IntoIterator<Item = impl ToDecimal>) ->
        Result<Record, Error>;
    Record::problem(it: &Record, availability: impl ToDecimal) -> Result<Problem, Error>;
    Record::problem_per_period(it: &Record, availabilities: impl IntoIterator<Item = impl
        ToDecimal>) -> Result<Problem, Error>;
    Record::site_names(it: &Record) -> &[String];
    Record::period_names(it: &Record) -> &[String];
    Record::sample_counts(it: &Record) -> &[usize];
    Record::missing_values(it: &Record) -> u64;
    Record::dropped_samples(it: &Record) -> u64;
    Record::to_table(it: &Record) -> Result<OutageTable, Error>;
    RecordBuilder::drop_incomplete(it: RecordBuilder, drop: bool) -> RecordBuilder;
    RecordBuilder::push(it: &mut RecordBuilder, period: usize, blocked: impl IntoIterator<Item =
        impl Into<Option<bool>>>) -> Result<(), Error>;
    RecordBuilder::push_at(it: &mut RecordBuilder, time: i64, period: usize, blocked: impl
        IntoIterator<Item = impl Into<Option<bool>>>) -> Result<(), Error>;
    RecordBuilder::build(it: RecordBuilder) -> Result<Record, Error>;
    Satellite::new(longitude: f64) -> Result<Satellite, Error>;
    Satellite::with_min_elevation(it: Satellite, degrees: f64) -> Result<Satellite, Error>;
    Satellite::longitude(it: Satellite) -> f64;
    Satellite::min_elevation(it: Satellite) -> f64;
    Satellite::elevation(it: Satellite, from: Position) -> f64;
    Satellite::is_seen_from(it: Satellite, position: Position) -> bool;
    Settings::new() -> Settings;
    Settings::time_limit(it: Settings, limit: Duration) -> Settings;
    Settings::node_limit(it: Settings, nodes: u64) -> Settings;
    Settings::gap_limit(it: Settings, gap: f64) -> Settings;
    Settings::cancel_token(it: Settings, token: CancelToken) -> Settings;
    Settings::start(it: Settings, selection: impl IntoIterator<Item = usize>) -> Settings;
    Settings::threads(it: Settings, threads: usize) -> Settings;
    Settings::certificate(it: Settings, record: bool) -> Settings;
    Settings::proof_budget(it: Settings, bytes: usize) -> Settings;
    Settings::queue_budget(it: Settings, bytes: usize) -> Settings;
    Settings::progress_interval(it: Settings, nodes: u64) -> Settings;
    Settings::node_events(it: Settings, nodes: u64) -> Settings;
    Solution::status(it: &Solution) -> Status;
    Solution::stop_reason(it: &Solution) -> Option<StopReason>;
    Solution::selected(it: &Solution) -> &[usize];
    Solution::selected_names(it: &Solution) -> &[String];
    Solution::objective(it: &Solution) -> Option<&Decimal>;
    Solution::lower_bound(it: &Solution) -> Option<&Decimal>;
    Solution::gap(it: &Solution) -> Option<f64>;
    Solution::periods(it: &Solution) -> &[PeriodResult];
    Solution::tightest_period(it: &Solution) -> Option<&PeriodResult>;
    Solution::stats(it: &Solution) -> Stats;
    Solution::certificate(it: &Solution) -> Option<&Certificate>;
    Solution::without_certificate(it: Solution) -> Solution;
    Solution::rounding_hint(it: &Solution) -> Option<&str>;
    Solution::proof_dropped(it: &Solution) -> bool;
    ['a] Subproblem::problem(it: &Subproblem<'a>) -> &'a Problem;
    ['a] Subproblem::rows(it: &Subproblem<'a>) -> usize;
    ['a] Subproblem::limits(it: &Subproblem<'a>) -> usize;
    ['a] Subproblem::usage(it: &Subproblem<'a>, limit: usize, column: usize) -> f64;
    ['a] Subproblem::capacity(it: &Subproblem<'a>, limit: usize) -> f64;
    ['a] Subproblem::columns(it: &Subproblem<'a>) -> usize;
    ['a] Subproblem::site(it: &Subproblem<'a>, column: usize) -> usize;
    ['a] Subproblem::cost(it: &Subproblem<'a>, column: usize) -> f64;
    ['a] Subproblem::gain(it: &Subproblem<'a>, row: usize, column: usize) -> f64;
    ['a] Subproblem::demand(it: &Subproblem<'a>, row: usize) -> f64;
    ['a] Subproblem::chosen(it: &Subproblem<'a>) -> &'a [usize];
    ['a] Subproblem::incumbent(it: &Subproblem<'a>) -> Option<&'a [usize]>;
    ['a] Subproblem::incumbent_cost(it: &Subproblem<'a>) -> Option<f64>;
    ['a] Subproblem::chosen_cost(it: &Subproblem<'a>) -> f64;
    ['a] Subproblem::cutoff(it: &Subproblem<'a>) -> f64;
    ['a] Subproblem::bound(it: &Subproblem<'a>) -> f64;
    ['a] Subproblem::value(it: &Subproblem<'a>, column: usize) -> f64;
    ['a] Subproblem::multiplier(it: &Subproblem<'a>, row: usize) -> f64;
    ['a] Subproblem::limit_multiplier(it: &Subproblem<'a>, limit: usize) -> f64;
    ['a] Subproblem::reduced_cost(it: &Subproblem<'a>, column: usize) -> f64;
    ['a] Subproblem::probe(it: &Subproblem<'a>, column: usize, chosen: bool) -> f64;
    ['a] Subproblem::depth(it: &Subproblem<'a>) -> usize;
    ['a] Subproblem::decision(it: &Subproblem<'a>) -> Option<tree::Decision>;
    ['a] Subproblem::id(it: &Subproblem<'a>) -> u64;
    ['a] Subproblem::parent_id(it: &Subproblem<'a>) -> Option<u64>;
    ['a] Subproblem::should_stop(it: &Subproblem<'a>) -> bool;
    Violation::rule(it: &Violation) -> &Rule;
    Violation::sites(it: &Violation) -> &[usize];
    branch::Candidate::site(it: &branch::Candidate) -> usize;
    branch::Candidate::column(it: &branch::Candidate) -> usize;
    branch::Candidate::value(it: &branch::Candidate) -> f64;
    branch::ClosestToHalf::new() -> branch::ClosestToHalf;
    branch::HighestImpact::new() -> branch::HighestImpact;
    branch::PseudoCost::new() -> branch::PseudoCost;
    branch::PseudoCost::rate(it: &branch::PseudoCost, site: usize, chosen: bool) -> f64;
    branch::StrongBranching::new() -> branch::StrongBranching;
    branch::StrongBranching::with_candidates(it: branch::StrongBranching, limit: usize) ->
        branch::StrongBranching;
    certificate::Verified::is_optimal(it: &certificate::Verified) -> bool;
    certificate::Verified::is_infeasible(it: &certificate::Verified) -> bool;
    certificate::Verified::selected(it: &certificate::Verified) -> &[usize];
    certificate::Verified::selected_names(it: &certificate::Verified) -> &[String];
    certificate::Verified::objective(it: &certificate::Verified) -> Option<&Decimal>;
    certificate::Verified::lower_bound(it: &certificate::Verified) -> Option<&Decimal>;
    certificate::Verified::infeasible_period(it: &certificate::Verified) -> Option<&str>;
    ['a] compare::Comparison::new() -> compare::Comparison<'a>;
    ['a, L, H, B, Q] compare::Comparison::with(it: compare::Comparison<'a>, name: impl Into<String>,
        solver: BranchAndBound<L, H, B, Q>) -> compare::Comparison<'a> where [L: lp::LpRelaxation +
        'a, H: heuristic::UpperBoundHeuristic + 'a, B: branch::BranchRule + 'a, Q: queue::NodeQueue
        + 'a];
    ['a] compare::Comparison::with_fn(it: compare::Comparison<'a>, name: impl Into<String>, solve:
        impl FnMut(&Problem) -> Result<Solution, Error> + 'a) -> compare::Comparison<'a>;
    ['a, 'p] compare::Comparison::run(it: &mut compare::Comparison<'a>, problems: impl
        IntoIterator<Item = &'p Problem>) -> Result<compare::Results, Error>;
    compare::Profile::share_within(it: &compare::Profile, factor: f64) -> f64;
    compare::Profile::steps(it: &compare::Profile) -> impl Iterator<Item = (f64, f64)>;
    compare::Results::solvers(it: &compare::Results) -> &[compare::Runs];
    compare::Results::profiles(it: &compare::Results, measure: compare::Measure) ->
        Vec<compare::Profile>;
    compare::Run::is_solved(it: &compare::Run) -> bool;
    compare::Runs::name(it: &compare::Runs) -> &str;
    compare::Runs::runs(it: &compare::Runs) -> &[compare::Run];
    compare::Runs::solved(it: &compare::Runs) -> usize;
    compare::Runs::mean(it: &compare::Runs, measure: compare::Measure) -> f64;
    compare::Runs::shifted_mean(it: &compare::Runs, measure: compare::Measure, shift: f64) -> f64;
    generate::Weather::new(sites: usize, samples: usize, seed: u64) -> generate::Weather;
    generate::Weather::interval(it: generate::Weather, hours: u32) -> generate::Weather;
    generate::Weather::persistence(it: generate::Weather, hours: f64) -> generate::Weather;
    generate::Weather::variability(it: generate::Weather, share: f64) -> generate::Weather;
    generate::Weather::positions(it: &generate::Weather) -> impl Iterator<Item = (f64, f64)>;
    generate::Weather::record(it: &generate::Weather) -> Result<Record, Error>;
    generate::costs(sites: usize, seed: u64) -> impl Iterator<Item = u32>;
    generate::table(sites: usize, periods: usize, availability: impl ToDecimal, seed: u64) ->
        Result<OutageTable, Error>;
    heuristic::CfGreedy::new() -> heuristic::CfGreedy;
    heuristic::LocalSearch::new() -> heuristic::LocalSearch;
    heuristic::NoHeuristic::new() -> heuristic::NoHeuristic;
    io::Dialect::new() -> io::Dialect;
    io::Dialect::encoding(it: io::Dialect, label: impl Into<String>) -> io::Dialect;
    io::Dialect::delimiter(it: io::Dialect, delimiter: char) -> io::Dialect;
    io::Dialect::decimal(it: io::Dialect, mark: io::DecimalMark) -> io::Dialect;
    io::Dialect::sheet(it: io::Dialect, name: impl Into<String>) -> io::Dialect;
    io::Dialect::header_line(it: io::Dialect, line: usize) -> io::Dialect;
    io::Note::is_warning(it: &io::Note) -> bool;
    io::ReadError::file(it: &io::ReadError) -> Option<&str>;
    io::ReadError::line(it: &io::ReadError) -> Option<usize>;
    io::ReadError::column(it: &io::ReadError) -> Option<usize>;
    io::ReadError::cause(it: &io::ReadError) -> &str;
    io::ReadError::hint(it: &io::ReadError) -> Option<&str>;
    io::ReadError::io_error(it: &io::ReadError) -> Option<&std::io::Error>;
    io::RecordFile::record(it: &io::RecordFile) -> &Record;
    io::RecordFile::validation(it: &io::RecordFile) -> Option<&Record>;
    io::RecordFile::positions(it: &io::RecordFile) -> &[Option<Position>];
    io::RecordFile::notes(it: &io::RecordFile) -> &[io::Note];
    [T: Copy + Into<f64> + FromStr + ToString + ToDecimal] io::RecordReader::judge(it:
        &io::RecordReader, sites: &[impl AsRef<str>], rows: impl IntoIterator<Item = (i64, impl
        AsRef<[T]>)>) -> Result<io::Block, io::ReadError>;
    io::RecordReader::read_blocks(it: &io::RecordReader, blocks: impl IntoIterator<Item =
        io::Block>) -> Result<io::RecordFile, io::ReadError>;
    io::RecordReader::new(blocked_from: impl ToDecimal) -> io::RecordReader;
    io::RecordReader::dialect(it: io::RecordReader, dialect: io::Dialect) -> io::RecordReader;
    io::RecordReader::period(it: io::RecordReader, period: io::Period) -> io::RecordReader;
    io::RecordReader::drop_incomplete(it: io::RecordReader, drop: bool) -> io::RecordReader;
    io::RecordReader::validate_from(it: io::RecordReader, date: impl Into<String>) ->
        io::RecordReader;
    io::RecordReader::date_order(it: io::RecordReader, order: io::DateOrder) -> io::RecordReader;
    io::RecordReader::time_column(it: io::RecordReader, heading: impl Into<String>) ->
        io::RecordReader;
    io::RecordReader::site_column(it: io::RecordReader, heading: impl Into<String>) ->
        io::RecordReader;
    io::RecordReader::value_column(it: io::RecordReader, heading: impl Into<String>) ->
        io::RecordReader;
    io::RecordReader::ignore_column(it: io::RecordReader, heading: impl Into<String>) ->
        io::RecordReader;
    io::RecordReader::missing(it: io::RecordReader, marker: impl Into<String>) -> io::RecordReader;
    io::RecordReader::step(it: io::RecordReader, step: impl Into<String>) -> io::RecordReader;
    io::RecordReader::exclude(it: io::RecordReader, site: impl Into<String>) -> io::RecordReader;
    io::RecordReader::sites(it: io::RecordReader, list: io::SiteList) -> io::RecordReader;
    io::RecordReader::read(it: &io::RecordReader, source: impl Read) -> Result<io::RecordFile,
        io::ReadError>;
    io::RecordReader::read_files(it: &io::RecordReader, paths: impl IntoIterator<Item = impl
        AsRef<Path>>) -> Result<io::RecordFile, io::ReadError>;
    io::SiteList::price(it: &io::SiteList, record: Record) -> Result<Record, io::ReadError>;
    io::SiteList::positions(it: &io::SiteList, sites: &[String]) -> Result<Vec<Option<Position>>,
        io::ReadError>;
    ['s] io::SiteList::column(it: &'s io::SiteList, heading: &str, sites: &[String]) ->
        Result<Vec<&'s str>, io::ReadError>;
    io::SiteList::notes(it: &io::SiteList) -> &[io::Note];
    io::TableFile::table(it: &io::TableFile) -> &OutageTable;
    io::TableFile::positions(it: &io::TableFile) -> &[Option<Position>];
    ['s] io::TableFile::column(it: &'s io::TableFile, heading: &str) -> Result<Vec<&'s str>,
        io::ReadError>;
    io::TableFile::notes(it: &io::TableFile) -> &[io::Note];
    io::TableReader::new() -> io::TableReader;
    io::TableReader::dialect(it: io::TableReader, dialect: io::Dialect) -> io::TableReader;
    io::TableReader::periods(it: io::TableReader, headings: impl IntoIterator<Item = impl
        Into<String>>) -> io::TableReader;
    io::TableReader::percent(it: io::TableReader, percent: bool) -> io::TableReader;
    io::TableReader::values(it: io::TableReader, values: io::Values) -> io::TableReader;
    io::TableReader::sites_in(it: io::TableReader, sites_in: io::SitesIn) -> io::TableReader;
    io::TableReader::site_column(it: io::TableReader, heading: impl Into<String>) ->
        io::TableReader;
    io::TableReader::cost_column(it: io::TableReader, heading: impl Into<String>) ->
        io::TableReader;
    io::TableReader::value_column(it: io::TableReader, heading: impl Into<String>) ->
        io::TableReader;
    io::TableReader::ignore_column(it: io::TableReader, heading: impl Into<String>) ->
        io::TableReader;
    io::TableReader::group_column(it: io::TableReader, heading: impl Into<String>) ->
        io::TableReader;
    io::TableReader::read(it: &io::TableReader, source: impl Read) -> Result<io::TableFile,
        io::ReadError>;
    io::TableReader::read_sites(it: &io::TableReader, source: impl Read) -> Result<io::SiteList,
        io::ReadError>;
    io::read_certificate(reader: impl Read) -> Result<Certificate, io::ReadError>;
    io::read_mps(reader: impl Read) -> Result<Problem, io::ReadError>;
    io::read_record(source: impl Read, blocked_from: impl ToDecimal) -> Result<Record,
        io::ReadError>;
    io::read_table(source: impl Read) -> Result<OutageTable, io::ReadError>;
    ['a] io::unpack(source: impl Read + 'a) -> Result<Box<dyn Read + 'a>, io::ReadError>;
    io::write_atomically(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) ->
        std::io::Result<()>) -> std::io::Result<()>;
    io::write_certificate(certificate: &Certificate, writer: impl Write) -> std::io::Result<()>;
    io::write_lp(problem: &Problem, writer: impl Write) -> std::io::Result<()>;
    io::write_mps(problem: &Problem, writer: impl Write) -> std::io::Result<()>;
    io::write_record(record: &Record, out: impl Write) -> std::io::Result<()>;
    io::write_sites(record: &Record, positions: &[Option<Position>], out: impl Write) ->
        std::io::Result<()>;
    io::write_table(table: &OutageTable, positions: &[Option<Position>], out: impl Write) ->
        std::io::Result<()>;
    io::write_veripb(problem: &Problem, certificate: &Certificate, model: impl Write, proof: impl
        Write) -> std::io::Result<()>;
    lp::DenseSimplex::new() -> lp::DenseSimplex;
    lp::LpSolution::new(node: &Subproblem<'_>) -> lp::LpSolution;
    lp::LpSolution::values(it: &lp::LpSolution) -> &[f64];
    lp::LpSolution::values_mut(it: &mut lp::LpSolution) -> &mut [f64];
    lp::LpSolution::multipliers(it: &lp::LpSolution) -> &[f64];
    lp::LpSolution::multipliers_mut(it: &mut lp::LpSolution) -> &mut [f64];
    lp::LpSolution::limit_multipliers(it: &lp::LpSolution) -> &[f64];
    lp::LpSolution::limit_multipliers_mut(it: &mut lp::LpSolution) -> &mut [f64];
    lp::LpSolution::add_iterations(it: &mut lp::LpSolution, iterations: u64);
    lp::RevisedSimplex::new() -> lp::RevisedSimplex;
    queue::BestBound::new() -> queue::BestBound;
    queue::DepthFirst::new() -> queue::DepthFirst;
    queue::Fifo::new() -> queue::Fifo;
    queue::Node::bound(it: &queue::Node) -> f64;
    queue::Node::depth(it: &queue::Node) -> usize;
    queue::Node::decision(it: &queue::Node) -> Option<tree::Decision>;
    queue::Node::parent_id(it: &queue::Node) -> Option<u64>;
    queue::Node::sequence(it: &queue::Node) -> u64;
    report::History::new() -> report::History;
    report::History::record(it: &mut report::History, progress: &Progress<'_>);
    ['a] report::Report::new(problem: &'a Problem, solution: &'a Solution) ->
        Result<report::Report<'a>, Error>;
    ['a] report::Report::of_answer(problem: &'a Problem, answer: &'a study::Answer) ->
        Result<report::Report<'a>, Error>;
    ['a] report::Report::of_selection(problem: &'a Problem, selection: &[usize]) ->
        Result<report::Report<'a>, Error>;
    ['a] report::Report::name(it: report::Report<'a>, name: impl Into<String>) ->
        report::Report<'a>;
    ['a] report::Report::method(it: report::Report<'a>, method: impl Into<String>) ->
        report::Report<'a>;
    ['a] report::Report::elapsed(it: report::Report<'a>, elapsed: Duration) -> report::Report<'a>;
    ['a] report::Report::notes(it: report::Report<'a>, notes: impl IntoIterator<Item = impl
        ToString>) -> report::Report<'a>;
    ['a] report::Report::history(it: report::Report<'a>, history: &'a report::History) ->
        report::Report<'a>;
    ['a] report::Report::targeted(it: report::Report<'a>, targeted: bool) -> report::Report<'a>;
    ['a] report::Report::validation(it: report::Report<'a>, from: impl Into<String>, problem: &'a
        Problem) -> Result<report::Report<'a>, Error>;
    ['a] report::Report::fitted(it: &report::Report<'a>) -> Option<String>;
    ['a] report::Report::status(it: &report::Report<'a>) -> Status;
    ['t] report::Report::geojson(it: &report::Report<'t>) -> Result<String, Error>;
    ['t] report::Report::json(it: &report::Report<'t>, warnings: &[String]) -> String;
    ['t] report::Report::html(it: &report::Report<'t>, settings: &Settings) -> Result<String,
        Error>;
    ['t] report::Report::html_fragment(it: &report::Report<'t>) -> String;
    report::json::alternatives(problem: &Problem, selections: &[Vec<usize>], cost: Option<&Decimal>,
        complete: bool, stop: Option<StopReason>, warnings: &[String]) -> Result<String, Error>;
    report::json::frontier(frontier: &study::Frontier, warnings: &[String]) -> String;
    report::json::importance(network: &report::Report<'_>, importance: &study::Importance, warnings:
        &[String]) -> String;
    report::json::verdict(verdict: &Result<certificate::Verified, certificate::Rejection>, warnings:
        &[String]) -> String;
    report::text::alternatives(problem: &Problem, selections: &[Vec<usize>], complete: bool,
        stop_reason: Option<StopReason>) -> Result<String, Error>;
    report::text::census(record: &Record) -> String;
    report::text::coincident(problem: &Problem, selection: &[usize]) -> Result<Option<String>,
        Error>;
    report::text::escaped(text: &str) -> String;
    report::text::escaped_json(json: &str) -> String;
    report::text::frontier(problem: &Problem, frontier: &study::Frontier) -> String;
    report::text::importance(network: &report::Report<'_>, importance: &study::Importance) ->
        String;
    report::text::unresolved(problem: &Problem) -> Option<String>;
    report::text::verified(problem: &Problem, verified: &certificate::Verified) -> Result<String,
        Error>;
    solve(problem: &Problem) -> Result<Solution, Error>;
    ['t] study::Alternatives::cost(it: &study::Alternatives<'t>) -> Option<Decimal>;
    ['t] study::Alternatives::is_complete(it: &mut study::Alternatives<'t>) -> bool;
    ['t] study::Alternatives::stop_reason(it: &study::Alternatives<'t>) -> Option<StopReason>;
    study::Answer::status(it: &study::Answer) -> Status;
    study::Answer::network(it: &study::Answer) -> Option<&Solution>;
    study::Answer::solution(it: &study::Answer) -> Option<&Solution>;
    ['a] study::Answer::posed(it: &'a study::Answer, asked: &'a Problem) -> &'a Problem;
    study::Answer::stop_reason(it: &study::Answer) -> Option<StopReason>;
    study::Answer::conflict(it: &study::Answer) -> Option<&study::Conflict>;
    study::Answer::margin(it: &study::Answer) -> Option<&study::Margin>;
    study::Answer::held_out(it: &study::Answer) -> Option<&study::HeldOut>;
    study::Answer::best_availability(it: &study::Answer) -> Option<&study::BestAvailability>;
    study::BestAvailability::solution(it: &study::BestAvailability) -> Option<&Solution>;
    study::BestAvailability::problem(it: &study::BestAvailability) -> Option<&Problem>;
    study::BestAvailability::target(it: &study::BestAvailability) -> Option<&Decimal>;
    study::BestAvailability::availability(it: &study::BestAvailability) -> Option<f64>;
    study::BestAvailability::is_proven(it: &study::BestAvailability) -> bool;
    study::BestAvailability::stop_reason(it: &study::BestAvailability) -> Option<StopReason>;
    study::Conflict::rules(it: &study::Conflict) -> &[Rule];
    study::Conflict::required(it: &study::Conflict) -> &[usize];
    study::Conflict::excluded(it: &study::Conflict) -> &[usize];
    study::Conflict::descriptions(it: &study::Conflict) -> &[String];
    study::Conflict::is_minimal(it: &study::Conflict) -> bool;
    study::Conflict::stop_reason(it: &study::Conflict) -> Option<StopReason>;
    ['a] study::Control::new(settings: &Settings) -> study::Control<'a>;
    ['a] study::Control::with_observer(it: study::Control<'a>, observer: impl
        FnMut(&study::Progress) -> ControlFlow<()> + Send + 'a) -> study::Control<'a>;
    study::Estimate::name(it: &study::Estimate) -> &str;
    study::Estimate::satellite(it: &study::Estimate) -> Option<Satellite>;
    study::Estimate::target(it: &study::Estimate) -> f64;
    study::Estimate::expected(it: &study::Estimate) -> f64;
    study::Estimate::lower_bound(it: &study::Estimate) -> f64;
    study::Estimate::samples(it: &study::Estimate) -> usize;
    study::Estimate::is_supported(it: &study::Estimate) -> bool;
    study::Evaluation::selected(it: &study::Evaluation) -> &[usize];
    study::Evaluation::selected_names(it: &study::Evaluation) -> &[String];
    study::Evaluation::cost(it: &study::Evaluation) -> &Decimal;
    study::Evaluation::periods(it: &study::Evaluation) -> &[PeriodResult];
    study::Evaluation::tightest_period(it: &study::Evaluation) -> Option<&PeriodResult>;
    study::Evaluation::is_met(it: &study::Evaluation) -> bool;
    study::Evaluation::broken_rules(it: &study::Evaluation) -> &[Violation];
    study::Evaluation::is_feasible(it: &study::Evaluation) -> bool;
    study::Evaluation::years(it: &study::Evaluation) -> &[study::Year];
    study::Evaluation::independent_outages(it: &study::Evaluation) -> Option<&[f64]>;
    study::Evaluation::longest_outage(it: &study::Evaluation) -> Option<study::Outage>;
    study::Evaluation::handovers(it: &study::Evaluation) -> Option<usize>;
    study::Evaluation::gaps(it: &study::Evaluation) -> Option<usize>;
    study::Frontier::points(it: &study::Frontier) -> &[study::Point];
    study::Frontier::is_complete(it: &study::Frontier) -> bool;
    study::Frontier::stop_reason(it: &study::Frontier) -> Option<StopReason>;
    study::HeldOut::is_supported(it: &study::HeldOut) -> bool;
    study::HeldOut::confidence(it: &study::HeldOut) -> f64;
    study::HeldOut::years(it: &study::HeldOut) -> &[i32];
    study::HeldOut::solution(it: &study::HeldOut) -> Option<&Solution>;
    study::HeldOut::plain_cost(it: &study::HeldOut) -> Option<&Decimal>;
    study::HeldOut::extra_cost(it: &study::HeldOut) -> Option<&Decimal>;
    study::HeldOut::periods(it: &study::HeldOut) -> &[study::Estimate];
    study::HeldOut::shortfall(it: &study::HeldOut) -> Option<&study::Shortfall>;
    study::HeldOut::stop_reason(it: &study::HeldOut) -> Option<StopReason>;
    study::Importance::sites(it: &study::Importance) -> &[study::SiteImportance];
    study::Importance::is_complete(it: &study::Importance) -> bool;
    study::Importance::stop_reason(it: &study::Importance) -> Option<StopReason>;
    study::Margin::solution(it: &study::Margin) -> &Solution;
    study::Margin::into_solution(it: study::Margin) -> Solution;
    study::Margin::is_proven(it: &study::Margin) -> bool;
    study::Margin::stop_reason(it: &study::Margin) -> Option<StopReason>;
    study::Outage::samples(it: &study::Outage) -> usize;
    study::Outage::start(it: &study::Outage) -> Option<i64>;
    study::Outage::duration(it: &study::Outage) -> Option<Duration>;
    study::Point::cost(it: &study::Point) -> &Decimal;
    study::Point::availability(it: &study::Point) -> f64;
    study::Point::outage(it: &study::Point) -> f64;
    study::Point::selected(it: &study::Point) -> &[usize];
    study::Point::selected_names(it: &study::Point) -> &[String];
    study::Point::is_proven(it: &study::Point) -> bool;
    study::Progress::results(it: &study::Progress) -> usize;
    study::Progress::solves(it: &study::Progress) -> u64;
    study::Progress::nodes(it: &study::Progress) -> u64;
    study::Question::check(it: &study::Question, problem: &Problem) -> Result<(), Error>;
    study::Shortfall::is_record_too_short(it: &study::Shortfall) -> bool;
    study::Shortfall::has_too_few_sites(it: &study::Shortfall) -> bool;
    study::Shortfall::supported_target(it: &study::Shortfall) -> Option<&Decimal>;
    study::SiteImportance::site(it: &study::SiteImportance) -> usize;
    study::SiteImportance::name(it: &study::SiteImportance) -> &str;
    study::SiteImportance::periods_if_failed(it: &study::SiteImportance) -> &[PeriodResult];
    study::SiteImportance::availability_if_failed(it: &study::SiteImportance) -> Option<f64>;
    study::SiteImportance::optimum_without(it: &study::SiteImportance) -> Option<&Solution>;
    study::Year::year(it: &study::Year) -> i32;
    study::Year::samples(it: &study::Year) -> usize;
    study::Year::is_partial(it: &study::Year) -> bool;
    study::Year::periods(it: &study::Year) -> &[PeriodResult];
    study::Year::tightest_period(it: &study::Year) -> Option<&PeriodResult>;
    study::Year::is_met(it: &study::Year) -> bool;
    ['a] study::alternatives(problem: &Problem, control: impl Into<study::Control<'a>>) ->
        Result<study::Alternatives<'a>, Error>;
    ['a] study::answer(problem: &Problem, question: &study::Question, control: impl
        Into<study::Control<'a>>, solve: impl FnOnce(&Problem, Settings) -> Result<Solution, Error>)
        -> Result<study::Answer, Error>;
    study::baseline::cha(problem: &Problem, settings: &Settings) -> Result<Solution, Error>;
    study::baseline::exhaustive(problem: &Problem, settings: &Settings) -> Result<Solution, Error>;
    study::baseline::exhaustive_observed(problem: &Problem, settings: &Settings, observer: impl
        FnMut(&Progress<'_>) -> ControlFlow<()>) -> Result<Solution, Error>;
    study::baseline::gha(problem: &Problem, settings: &Settings) -> Result<Solution, Error>;
    study::baseline::greedy(problem: &Problem, settings: &Settings) -> Result<Solution, Error>;
    ['a] study::best_availability(problem: &Problem, max_cost: &Decimal, control: impl
        Into<study::Control<'a>>) -> Result<study::BestAvailability, Error>;
    ['a] study::best_margin(problem: &Problem, solution: &Solution, control: impl
        Into<study::Control<'a>>) -> Result<study::Margin, Error>;
    ['a] study::conflict(problem: &Problem, control: impl Into<study::Control<'a>>) ->
        Result<Option<study::Conflict>, Error>;
    study::evaluate(problem: &Problem, selection: &[usize]) -> Result<study::Evaluation, Error>;
    ['a] study::frontier(problem: &Problem, max_cost: Option<&Decimal>, control: impl
        Into<study::Control<'a>>) -> Result<study::Frontier, Error>;
    ['a] study::held_out(problem: &Problem, plain: &Solution, confidence: f64, control: impl
        Into<study::Control<'a>>) -> Result<study::HeldOut, Error>;
    study::held_out_years(problem: &Problem) -> Result<Vec<i32>, Error>;
    ['a] study::site_importance(problem: &Problem, selection: &[usize], control: impl
        Into<study::Control<'a>>) -> Result<study::Importance, Error>;
    study::validation(design: &Problem, record: &Record) -> Result<Problem, Error>;
    testing::Failure::seed(it: &testing::Failure) -> u64;
    testing::Failure::problem(it: &testing::Failure) -> &Problem;
    ['a] testing::TestNode::new(problem: &'a Problem, chosen: &[usize], left_out: &[usize]) ->
        Result<testing::TestNode<'a>, Error>;
    ['a] testing::TestNode::with_incumbent(it: testing::TestNode<'a>, selection: &[usize]) ->
        Result<testing::TestNode<'a>, Error>;
    ['a, 's] testing::TestNode::subproblem(it: &'s testing::TestNode<'a>) -> Subproblem<'s>;
    ['a] testing::TestNode::lp_status(it: &testing::TestNode<'a>) -> lp::LpStatus;
    ['a, 's] testing::TestNode::lp(it: &'s testing::TestNode<'a>) -> &'s lp::LpSolution;
    ['a, 's] testing::TestNode::candidates(it: &'s testing::TestNode<'a>) -> &'s
        [branch::Candidate];
    [L, H, B, Q] testing::check(solver: BranchAndBound<L, H, B, Q>, seeds: impl IntoIterator<Item =
        u64>) -> Result<testing::Checked, testing::Failure> where [L: lp::LpRelaxation, H:
        heuristic::UpperBoundHeuristic, B: branch::BranchRule, Q: queue::NodeQueue];
    tree::Decision::site(it: &tree::Decision) -> usize;
    tree::Decision::is_chosen(it: &tree::Decision) -> bool;
    tree::Decision::value(it: &tree::Decision) -> f64;
    tree::Decision::distance(it: &tree::Decision) -> f64;
    tree::NodeEvent::id(it: &tree::NodeEvent) -> u64;
    tree::NodeEvent::parent_id(it: &tree::NodeEvent) -> Option<u64>;
    tree::NodeEvent::decision(it: &tree::NodeEvent) -> Option<tree::Decision>;
    tree::NodeEvent::depth(it: &tree::NodeEvent) -> usize;
    tree::NodeEvent::bound(it: &tree::NodeEvent) -> f64;
    tree::NodeEvent::gain(it: &tree::NodeEvent) -> Option<f64>;
    tree::NodeEvent::found(it: &tree::NodeEvent) -> Option<f64>;
    tree::NodeEvent::fate(it: &tree::NodeEvent) -> tree::Fate;
    tree::Tree::new() -> tree::Tree;
    tree::Tree::record(it: &mut tree::Tree, progress: &Progress<'_>);
    tree::Tree::nodes(it: &tree::Tree) -> &[tree::NodeEvent];
    tree::Tree::is_complete(it: &tree::Tree) -> bool;
    tree::Tree::to_dot(it: &tree::Tree) -> String;
}
