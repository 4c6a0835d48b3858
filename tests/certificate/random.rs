//! Small seeded problems of all three models, rich in ties, and their answers by enumeration.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::certificate::Verified;
use site_diversity::{CoveringProgram, Decimal, OutageTable, Problem, Record};

pub(crate) type Rng = ChaCha8Rng;

const OUTAGES: [&str; 14] = [
    "0.1",
    "0.1",
    "0.1",
    "0.2",
    "0.5",
    "0.05",
    "0.37",
    "0.10000000000000000001",
    "0.09999999999999999999",
    "0.999999999999999999999",
    "1e-400",
    "0",
    "1",
    "0.8125",
];
const TARGETS: [&str; 9] = ["0.9", "0.99", "0.99", "0.999", "0.999", "0.95", "1", "0", "1e-21"];
const GAINS: [&str; 9] =
    ["0", "1", "1", "2", "0.5", "0.99999999999999999999", "3", "1e-30", "1e200"];
const DEMANDS: [&str; 6] = ["1", "2", "3", "3", "4.5", "0"];
const COSTS: [&[&str]; 5] = [
    &["1"],
    &["1", "2", "3"],
    &["0", "50", "100", "250"],
    &["1.25", "0.99", "2", "1.01"],
    &["1", "1e34", "20000000000000000000000000000000001", "3e34"],
];

/// A problem as plain data, so that it can be changed.
#[derive(Debug, Clone)]
pub(crate) struct Case {
    kind: u64,
    /// By site and period. On a record, by site and sample, with "1" for blocked.
    pub(crate) cells: Vec<Vec<&'static str>>,
    targets: Vec<&'static str>,
    costs: Vec<&'static str>,
    /// By site: required, excluded or neither.
    fixed: Vec<Option<bool>>,
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    *values.choose(rng).unwrap()
}

impl Case {
    pub(crate) fn new(seed: u64, most_sites: usize) -> (Self, Rng) {
        let mut rng = Rng::seed_from_u64(seed);
        let (sites, periods) = (rng.random_range(2..=most_sites), rng.random_range(1..=3));
        let mut case =
            Self { kind: seed % 3, cells: vec![], targets: vec![], costs: vec![], fixed: vec![] };
        let width = periods * if case.kind == 2 { pick(&mut rng, &[5, 20, 64, 300]) } else { 1 };
        let prices = pick(&mut rng, &COSTS);
        for site in 0..sites {
            // A copy of an earlier site, spoilt here and there, makes for dominance.
            let mut row = (0..width).map(|_| case.cell(&mut rng)).collect::<Vec<_>>();
            if site > 0 && rng.random_bool(0.25) {
                row.clone_from(&case.cells[rng.random_range(0..site)]);
                row[rng.random_range(0..width)] = case.cell(&mut rng);
            }
            case.cells.push(row);
            case.costs.push(pick(&mut rng, prices));
            case.fixed.push(rng.random_bool(0.1).then(|| rng.random()));
        }
        case.targets = (0..periods).map(|_| case.target(&mut rng)).collect();
        (case, rng)
    }

    fn cell(&self, rng: &mut Rng) -> &'static str {
        pick(rng, [&OUTAGES[..], &GAINS, &["0", "1"]][self.kind as usize])
    }

    fn target(&self, rng: &mut Rng) -> &'static str {
        let shares = ["0.6", "0.75", "0.8", "0.9", "0.95", "0"];
        pick(rng, [&TARGETS[..], &DEMANDS, &shares][self.kind as usize])
    }

    /// The same case but for one number or one fixed site.
    pub(crate) fn changed(&self, rng: &mut Rng) -> Self {
        let (mut case, site) = (self.clone(), rng.random_range(0..self.cells.len()));
        match rng.random_range(0..4) {
            0 => case.cells[site][rng.random_range(0..self.cells[0].len())] = self.cell(rng),
            1 => case.targets[rng.random_range(0..self.targets.len())] = self.target(rng),
            2 => case.costs[site] = pick(rng, &["0", self.costs[0], self.costs[1]]),
            _ => case.fixed[site] = pick(rng, &[None, Some(true), Some(false)]),
        }
        case
    }

    pub(crate) fn problem(&self) -> Problem {
        let names: Vec<_> = (0..self.cells.len()).map(|site| format!("s{site}")).collect();
        let periods = self.targets.len();
        let mut problem = match self.kind {
            0 => OutageTable::from_rows(names.iter().zip(&self.cells))
                .and_then(|table| table.with_costs(&self.costs))
                .and_then(|table| table.problem_per_period(&self.targets)),
            1 => {
                let mut program = CoveringProgram::new(&names).unwrap();
                for (row, demand) in self.targets.iter().enumerate() {
                    let gains = self.cells.iter().map(|cells| cells[row]).enumerate();
                    program = program.with_row(format!("r{row}"), gains, demand).unwrap();
                }
                program.with_costs(&self.costs).map(Problem::from)
            }
            _ => {
                let mut builder = Record::builder(&names, &["a", "b", "c"][..periods]).unwrap();
                for sample in 0..self.cells[0].len() {
                    let blocked = self.cells.iter().map(|cells| cells[sample] == "1");
                    builder.push(sample % periods, blocked).unwrap();
                }
                (builder.build().and_then(|record| record.with_costs(&self.costs)))
                    .and_then(|record| record.problem_per_period(&self.targets))
            }
        }
        .unwrap();
        for (name, fixed) in names.iter().zip(&self.fixed) {
            problem = match fixed {
                Some(true) => problem.require(name).unwrap(),
                Some(false) => problem.exclude(name).unwrap(),
                None => problem,
            };
        }
        problem
    }

    pub(crate) fn dominates(&self, better: usize, worse: usize) -> bool {
        let number = |text: &str| text.parse::<Decimal>().unwrap();
        let (lower, higher) = if self.kind == 1 { (worse, better) } else { (better, worse) };
        let mut cells = self.cells[lower].iter().zip(&self.cells[higher]);
        number(self.costs[better]) <= number(self.costs[worse])
            && cells.all(|(low, high)| number(low) <= number(high))
    }
}

/// Every feasible selection with its cost, cheapest first.
pub(crate) fn feasible(problem: &Problem) -> Vec<(Decimal, Vec<usize>)> {
    let sites = problem.site_names().len();
    let subset = |bits: u32| (0..sites).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>();
    let mut all: Vec<_> = ((0..1 << sites).map(subset))
        .filter(|selection| problem.is_feasible(selection).unwrap())
        .map(|selection| (problem.cost(&selection).unwrap(), selection))
        .collect();
    all.sort();
    all
}

/// Whether what was verified is so, given the result of [`feasible`].
pub(crate) fn is_true(verified: &Verified, feasible: &[(Decimal, Vec<usize>)]) -> bool {
    match (verified.objective(), verified.lower_bound()) {
        (Some(cost), Some(bound)) => {
            feasible.contains(&(cost.clone(), verified.selected().to_vec()))
                && *bound <= feasible[0].0
        }
        _ => feasible.is_empty(),
    }
}

/// A problem of ordinary numbers, which takes a real search.
pub(crate) fn wide(seed: u64, sites: usize) -> Problem {
    let mut rng = Rng::seed_from_u64(seed);
    let names: Vec<_> = (0..sites).map(|site| format!("s{site}")).collect();
    let costs: Vec<u32> = (0..sites).map(|_| rng.random_range(50..=150)).collect();
    let costs = if seed % 4 < 2 { costs } else { vec![1; sites] };
    match seed % 3 {
        0 => {
            let mut row = || [(); 8].map(|()| rng.random_range(0.1..1.0));
            (OutageTable::from_rows(names.iter().map(|name| (name, row()))))
                .and_then(|table| table.with_costs(costs))
                .and_then(|table| table.problem(if sites < 20 { 0.95 } else { 0.999 }))
        }
        1 => (0..6)
            .try_fold(CoveringProgram::new(&names).unwrap(), |program, row| {
                let gains = (0..sites).map(|site| (site, rng.random_range(0..100)));
                program.with_row(format!("r{row}"), gains, 15 * sites)
            })
            .and_then(|program| program.with_costs(costs))
            .map(Problem::from),
        _ => {
            let mut builder = Record::builder(&names, ["a", "b", "c"]).unwrap();
            for sample in 0..1500 {
                let cloud = rng.random_range(0.3..0.65);
                builder.push(sample % 3, (0..sites).map(|_| rng.random_bool(cloud))).unwrap();
            }
            builder.build().and_then(|record| record.with_costs(costs)?.problem(0.985))
        }
    }
    .unwrap()
}
