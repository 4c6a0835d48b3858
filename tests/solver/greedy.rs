//! `CfGreedy` is the paper's Algorithm 1.

use site_diversity::{BranchAndBound, Settings, generate};

/// Algorithm 1 as the paper prints it, with the reduction taken per unit of cost.
fn algorithm_1(gains: &[Vec<f64>], costs: &[f64], mut demands: Vec<f64>) -> Vec<usize> {
    let mut chosen = Vec::new();
    while demands.iter().any(|&demand| demand > 0.0) {
        let reduction = |site: usize| {
            let met =
                demands.iter().zip(&gains[site]).map(|(demand, gain)| demand.clamp(0.0, *gain));
            met.sum::<f64>() / costs[site]
        };
        let left = (0..gains.len()).filter(|site| !chosen.contains(site));
        let best = left.min_by(|&a, &b| reduction(b).total_cmp(&reduction(a))).unwrap();
        demands.iter_mut().zip(&gains[best]).for_each(|(demand, gain)| *demand -= gain);
        chosen.push(best);
    }
    chosen.sort_unstable();
    chosen
}

#[test]
fn the_first_iteration_gives_the_greedy_selection() {
    let targets = [0.999, 0.99, 0.9999, 0.95].repeat(3);
    for seed in 0..40 {
        let costs: Vec<_> = generate::costs(40, seed)
            .map(|cost| if seed < 20 { 1.0 } else { cost.into() })
            .collect();
        let table = generate::table(40, 12, 0.9999, seed).unwrap().with_costs(&costs).unwrap();
        let gain = |site, period| -table.outage(site, period).unwrap().to_f64().ln();
        let gains: Vec<_> =
            (0..40).map(|site| (0..12).map(|at| gain(site, at)).collect()).collect();
        let demands = targets.iter().map(|target: &f64| -(1.0 - target).ln()).collect();

        let mut solver = BranchAndBound::paper().with_settings(Settings::new().node_limit(1));
        let solution = solver.solve(&table.problem_per_period(&targets).unwrap()).unwrap();
        assert_eq!(solution.selected(), algorithm_1(&gains, &costs, demands), "seed {seed}");
    }
}
