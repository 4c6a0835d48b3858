//! Proofs that no solver made, strewn with arbitrary limits, multipliers, dominance and lemmas.
//! None may prove what is false.

use std::fmt::Write;

use rand::RngExt;
use rand::seq::SliceRandom;
use site_diversity::{Problem, io, solve};

use super::case::{Case, Rng, pick};
use super::text;

struct Forger<'a> {
    problem: &'a Problem,
    rng: &'a mut Rng,
    rows: usize,
    text: String,
}

impl Forger<'_> {
    fn accepts(&self, text: &str) -> Result<(), String> {
        let certificate =
            io::read_certificate(format!("{text}end unchecked\n").as_bytes()).unwrap();
        certificate.verify(self.problem).map(drop).map_err(|reason| reason.to_string())
    }

    /// Adds a step if the checker lets it pass, and says whether it did.
    fn attempt(&mut self, step: &str) -> bool {
        let verdict = self.accepts(&format!("{}{step}\n", self.text));
        let passed = verdict.is_ok() || verdict.is_err_and(|reason| reason.contains("ends before"));
        if passed {
            writeln!(self.text, "{step}").unwrap();
        }
        passed
    }

    fn some_sites(&mut self, chance: f64) -> String {
        let sites = 0..self.problem.site_names().len();
        sites.filter(|_| self.rng.random_bool(chance)).map(|site| format!(" {site}")).collect()
    }

    /// Whether it could close a node with whatever steps the checker takes.
    fn node(&mut self, free: &[usize]) -> bool {
        for _ in 0..3 {
            let (slot, most, sites) =
                (self.rng.random_range(0..2), self.rng.random_range(0..3), self.some_sites(0.5));
            self.attempt(&format!("limit {slot} {most}{sites}"));
            let row = self.rng.random_range(0..self.rows);
            self.attempt(&format!("room {row}"));
            let (scale, mut step) = (pick(self.rng, &[-6, -3, -1, 0, 3, 60]), "y".to_owned());
            for row in 0..self.rows + 2 {
                if self.rng.random_bool(0.4) {
                    write!(step, " {row}:{}p{scale}", self.rng.random_range(1..32)).unwrap();
                }
            }
            self.attempt(&step);
        }
        let leaves = (0..self.rows).map(|row| format!("reach {row}"));
        if leaves.chain(["bound".into(), "enumerated".into()]).any(|leaf| self.attempt(&leaf)) {
            return true;
        }
        let mut free = free.to_vec();
        free.shuffle(self.rng);
        let Some(site) = free.pop() else { return false };
        let worse = self.some_sites(0.3);
        assert!(
            self.attempt(&format!("branch {site}{worse}"))
                || self.attempt(&format!("branch {site}"))
        );
        self.node(&free) && self.node(&free)
    }
}

#[test]
fn the_checker_lets_no_step_cut_off_the_optimum() {
    let (mut proved, mut limits) = (0, 0);
    for seed in 0..240 {
        let (case, mut rng) = Case::new(seed, 3..=5);
        let (problem, feasible) = (case.problem(), case.feasible());
        let Some(&(best, _)) = feasible.first() else { continue };
        let sites = Vec::from_iter(0..problem.site_names().len());
        let periods = problem.period_names().len() * problem.satellites().len().max(1);
        let minimums = case.rules.iter().filter(|rule| {
            rule.to_string().ends_with("in g") && rule.to_string().starts_with("at least")
        });
        let rows = periods + minimums.count();
        for bound in [best, best + 1].into_iter().filter(|&bound| bound > 0) {
            let text = format!(
                "site-diversity-certificate 2\nsites {}\nperiods {periods}\nlower-bound {bound}\n",
                sites.len()
            );
            let mut forger = Forger { problem: &problem, rng: &mut rng, rows, text };
            let closed = forger.node(&sites) && forger.accepts(&forger.text).is_ok();
            assert_eq!(closed, bound == best, "seed {seed}:\n{}", forger.text);
            proved += usize::from(closed);
            limits += forger.text.matches("limit").count();
        }
    }
    assert!(proved > 50 && limits > 100, "{proved} proofs with {limits} limits");
}

#[test]
fn a_lemma_holds_only_as_far_as_it_is_true() {
    let (mut parts, mut counts) = (0, 0);
    for seed in 0..300 {
        let (case, mut rng) = Case::new(seed, 3..=6);
        let (problem, feasible) = (case.problem(), case.feasible());
        let Some(fewest) = feasible.iter().map(|entry| entry.1.len()).min() else { continue };
        let whole = text(solve(&problem).unwrap().certificate().unwrap());
        let (head, rest) = whole.split_at(whole.find("selection").unwrap());
        let head = head.replace("certificate 1", "certificate 2");
        let (claim, steps) = rest.split_at(rest.match_indices('\n').nth(2).unwrap().0 + 1);
        let steps = &steps[..steps.rfind("end").unwrap()];
        let verdict = |text: String| {
            let certificate =
                io::read_certificate(format!("{head}{text}end unchecked\n").as_bytes());
            certificate.unwrap().verify(&problem).map_err(|reason| reason.to_string())
        };
        if fewest > 0 {
            let wrong = verdict(format!("{claim}fewest {}\n{steps}qed\n{steps}", fewest + 1));
            assert!(
                feasible[0].0 == 0 || wrong.is_err_and(|reason| reason.starts_with("in lemma 1")),
                "seed {seed}"
            );
            counts += 1;
        }
        // The same part twice would count its cost twice.
        let fixed = [problem.required(), problem.excluded()].concat();
        let open = (0..problem.site_names().len()).filter(|site| !fixed.contains(site));
        let open: String =
            open.filter(|_| rng.random_bool(0.8)).map(|site| format!(" {site}")).collect();
        let twice = verdict(format!("lower-bound 1e9\npart 0{open}\nqed\npart 0{open}\nqed\n"));
        assert!(twice.is_err_and(|reason| reason.contains("be in no other part")), "seed {seed}");
        parts += usize::from(!open.is_empty());
    }
    assert!(parts > 80 && counts > 80, "{parts} parts and {counts} counts");
}
