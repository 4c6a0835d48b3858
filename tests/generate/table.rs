use site_diversity::{Error, OutageTable, generate};

fn cells(table: &OutageTable) -> Vec<f64> {
    let periods = table.period_names().len();
    (0..table.site_names().len() * periods)
        .map(|cell| table.outage(cell / periods, cell % periods).unwrap().to_f64())
        .collect()
}

#[test]
fn a_seed_fixes_the_table_and_the_costs() {
    let table = generate::table(3, 2, 0.5, 1).unwrap();
    assert_eq!(cells(&table), [0.5944, 0.1723, 0.4622, 0.2899, 0.9862, 0.6369]);
    assert_eq!(generate::costs(4, 1).collect::<Vec<_>>(), [139, 136, 141, 55]);
    assert_ne!(table, generate::table(3, 2, 0.5, 2).unwrap());
}

#[test]
fn every_table_is_feasible() {
    for (sites, periods, target) in [(10, 12, 0.999), (5, 365, 0.999), (1, 3, 0.9), (40, 1, 0.0)] {
        for seed in 0..3 {
            let table = generate::table(sites, periods, target, seed).unwrap();
            assert_eq!((table.site_names().len(), table.period_names().len()), (sites, periods));
            let all: Vec<_> = (0..sites).collect();
            assert!(table.problem(target).unwrap().is_feasible(&all).unwrap());
        }
    }
}

#[test]
fn outages_and_costs_are_uniform() {
    let outages = cells(&generate::table(1500, 12, 0.999, 3).unwrap());
    assert!(outages.iter().all(|outage| (0.1..=1.0).contains(outage)));
    for tenth in 1..10 {
        let count = outages.iter().filter(|&&outage| (outage * 10.0) as u32 == tenth).count();
        // 2,000 are expected, with a standard deviation of 42.
        assert!(count.abs_diff(2000) < 170, "{count} outages in tenth {tenth}");
    }
    let costs: Vec<_> = generate::costs(10_000, 3).collect();
    assert_eq!((costs.iter().min(), costs.iter().max()), (Some(&50), Some(&150)));
    assert!(costs.iter().sum::<u32>().abs_diff(1_000_000) < 12_000);
}

#[test]
fn an_unreachable_target_is_an_error() {
    for (sites, target) in [(2, 0.999), (3, 0.999), (1000, 1.0)] {
        let error = generate::table(sites, 12, target, 1).unwrap_err();
        assert!(matches!(error, Error::Invalid { .. }), "{error}");
    }
}

#[test]
fn bad_arguments_are_typed_errors() {
    assert_eq!(generate::table(0, 12, 0.9, 1), Err(Error::NoSites));
    assert_eq!(generate::table(5, 0, 0.9, 1), Err(Error::NoPeriods));
    assert!(matches!(generate::table(5, 12, 1.5, 1), Err(Error::Number { .. })));
    assert!(matches!(generate::table(usize::MAX, 12, 0.9, 1), Err(Error::TooLarge { .. })));
}
