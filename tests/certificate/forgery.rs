//! Proofs that no solver made: full trees, strewn with arbitrary multipliers and dominance steps.
//!
//! Every leaf but those of the selections that refute the claim is closed honestly. So a true
//! claim must be accepted, and a false one is accepted only if some step cuts off too much.

use std::fmt::Write;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use site_diversity::study::evaluate;
use site_diversity::{Certificate, Decimal, Problem, Record, solve};

use super::random::{Case, Rng, feasible, pick};
use super::sealed;

struct Forger<'a> {
    case: &'a Case,
    problem: &'a Problem,
    rng: &'a mut Rng,
    /// Whether dominance steps keep to sites that are dominated.
    honest: bool,
    text: String,
}

impl Forger<'_> {
    fn node(&mut self, chosen: &mut Vec<usize>, free: &[usize]) {
        while self.rng.random_bool(0.4) {
            self.multipliers();
        }
        let mut free = free.to_vec();
        free.shuffle(self.rng);
        if self.problem.record().is_some() && free.len() <= 4 && self.rng.random_bool(0.4) {
            return self.text.push_str("enumerated\n");
        }
        let Some(site) = free.pop() else { return self.leaf(chosen) };
        write!(self.text, "branch {site}").unwrap();
        for other in 0..self.problem.site_names().len() {
            if self.case.dominates(site, other) || (!self.honest && self.rng.random_bool(0.02)) {
                write!(self.text, " {other}").unwrap();
            }
        }
        self.text.push('\n');
        chosen.push(site);
        self.node(chosen, &free);
        chosen.pop();
        self.node(chosen, &free);
    }

    fn multipliers(&mut self) {
        let scale = pick(self.rng, &[-1070, -60, -9, -6, -3, -3, -2, -1, 0, 4, 110, 112, 1000]);
        self.text.push('y');
        for row in 0..self.problem.period_names().len() {
            if self.rng.random_bool(0.7) {
                let mantissa = self.rng.random_range(1..32);
                write!(self.text, " {row}:{mantissa}p{scale}").unwrap();
            }
        }
        self.text.push('\n');
    }

    fn leaf(&mut self, chosen: &[usize]) {
        let evaluation = evaluate(self.problem, chosen).unwrap();
        let step = match evaluation.periods().iter().position(|period| !period.is_met()) {
            Some(period) => format!("{} {period}", pick(self.rng, &["reach", "exact"])),
            None => pick(self.rng, &["bound", "reach 0", "exact 0", "open"]).to_owned(),
        };
        writeln!(self.text, "{step}").unwrap();
    }
}

/// A certificate that claims `selection`, and that nothing costs less than `bound`.
pub(crate) fn forge(
    case: &Case,
    (cost, selection): &(Decimal, Vec<usize>),
    bound: &Decimal,
    honest: bool,
    rng: &mut Rng,
) -> Certificate {
    let problem = &case.problem();
    let (sites, periods) = (problem.site_names().len(), problem.period_names().len());
    let selection: String = selection.iter().map(|site| format!(" {site}")).collect();
    let text = format!(
        "site-diversity-certificate 1\nsites {sites}\nperiods {periods}\n\
         selection{selection}\ncost {cost}\nlower-bound {bound}\n"
    );
    let mut forger = Forger { case, problem, rng, honest, text };
    forger.node(&mut Vec::new(), &Vec::from_iter(0..sites));
    sealed(&forger.text).unwrap()
}

#[test]
fn a_true_claim_survives_any_valid_steps() {
    let mut proved = 0;
    for seed in 0..900 {
        let (case, mut rng) = Case::new(seed, 7);
        let problem = case.problem();
        if let Some(best) = feasible(&problem).first() {
            let verdict = forge(&case, best, &best.0, true, &mut rng).verify(&problem);
            assert_eq!(verdict.map(|v| v.is_optimal()), Ok(true), "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > 500, "only {proved} cases were feasible");
}

#[test]
fn the_second_best_cost_is_never_proved_optimal() {
    let mut refused = 0;
    for seed in 0..1500 {
        let (case, mut rng) = Case::new(seed, 6);
        let (problem, all) = (case.problem(), feasible(&case.problem()));
        if let Some(second) = all.iter().find(|other| other.0 > all[0].0) {
            for honest in [true, true, false] {
                let certificate = forge(&case, second, &second.0, honest, &mut rng);
                assert!(certificate.verify(&problem).is_err(), "seed {seed}");
                refused += 1;
            }
        }
    }
    assert!(refused > 2000, "only {refused} claims were tried");
}

#[test]
fn a_period_is_proved_out_of_reach_exactly_when_it_is() {
    for seed in 0..600 {
        let problem = Case::new(seed, 5).0.problem();
        let (sites, periods) = (problem.site_names().len(), problem.period_names().len());
        let allowed: Vec<_> =
            (0..sites).filter(|site| !problem.excluded().contains(site)).collect();
        for (period, result) in evaluate(&problem, &allowed).unwrap().periods().iter().enumerate() {
            let claim = format!(
                "site-diversity-certificate 1\nsites {sites}\nperiods {periods}\n\
                 infeasible {period}"
            );
            let verdict = sealed(&claim).unwrap().verify(&problem);
            assert_eq!(verdict.is_err(), result.is_met(), "seed {seed}");
        }
    }
}

#[test]
fn one_enumeration_finds_the_solvers_optimum_and_nothing_below() {
    let mut tried = 0;
    for seed in 0..300 {
        let mut rng = Rng::seed_from_u64(seed);
        let (sites, cloud) = (rng.random_range(7..30), pick(&mut rng, &[0.25, 0.35, 0.45]));
        let mut builder = Record::builder((0..sites).map(|k| k.to_string()), ["a", "b"]).unwrap();
        for sample in 0..pick(&mut rng, &[40, 128, 700]) {
            builder.push(sample % 2, (0..sites).map(|_| rng.random_bool(cloud))).unwrap();
        }
        let costs = (0..sites).map(|_| rng.random_range(100..120));
        let problem = builder.build().unwrap().with_costs(costs).unwrap().problem(0.98).unwrap();
        let optimum = solve(&problem).unwrap().objective().map(Decimal::to_f64);
        let Some(optimum) = optimum.filter(|&cost| cost < 500.0) else { continue };
        let all = Vec::from_iter(0..sites);
        let claim = |bound: f64| {
            let selection: String = all.iter().map(|site| format!(" {site}")).collect();
            let text = format!(
                "site-diversity-certificate 1\nsites {sites}\nperiods 2\nselection{selection}\n\
                 cost {}\nlower-bound {bound}\nenumerated",
                problem.cost(&all).unwrap()
            );
            sealed(&text).unwrap().verify(&problem).map_err(|reason| reason.to_string())
        };
        assert!(claim(optimum).is_ok(), "seed {seed}");
        assert!(claim(optimum + 1.0).unwrap_err().ends_with("meets every period"), "seed {seed}");
        tried += 1;
    }
    assert!(tried > 200, "only {tried} records had an optimum of four sites or fewer");
}
