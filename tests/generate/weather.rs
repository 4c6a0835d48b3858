use site_diversity::Error;
use site_diversity::generate::Weather;
use site_diversity::study::{Year, evaluate};

#[test]
fn a_short_record_has_only_its_own_months() {
    let record = Weather::new(2, 4 * 40, 1).interval(6).record().unwrap();
    assert_eq!(record.period_names(), ["jan", "feb"]);
    assert_eq!(record.sample_counts(), [4 * 31, 4 * 9]);
}

#[test]
fn a_seed_fixes_the_record() {
    let weather = Weather::new(3, 500, 1);
    let table = weather.record().unwrap().to_table().unwrap();
    let shares: Vec<_> = (0..3).map(|site| table.outage(site, 0).unwrap().to_f64()).collect();
    assert_eq!(shares, [0.522, 0.274, 0.51]);
    assert_eq!(weather.positions().next(), Some((10.155, 4.93)));
}

#[test]
fn sites_are_blocked_30_to_70_percent_with_a_seasonal_swing() {
    let table = Weather::new(20, 43_800, 2).record().unwrap().to_table().unwrap();
    for site in 0..20 {
        let months = || (0..12).map(|month| table.outage(site, month).unwrap().to_f64());
        let mean = months().sum::<f64>() / 12.0;
        let range = months().fold(0.0, f64::max) - months().fold(1.0, f64::min);
        assert!((0.29..0.71).contains(&mean), "site {site} is blocked {mean} of the time");
        assert!((0.15..0.25).contains(&range), "site {site} swings by {range}");
    }
}

#[test]
fn years_differ_only_when_asked_to() {
    for variability in [0.0, 0.05] {
        let weather = Weather::new(1, 100 * 2920, 3).interval(3).variability(variability);
        let evaluation = evaluate(&weather.record().unwrap().problem(0).unwrap(), &[0]).unwrap();
        let mean =
            |year: &Year| year.periods().iter().map(|month| month.achieved()).sum::<f64>() / 12.0;
        let shares: Vec<_> = evaluation.years().iter().map(mean).collect();
        let centre = shares.iter().sum::<f64>() / 100.0;
        let spread =
            (shares.iter().map(|share| (share - centre).powi(2)).sum::<f64>() / 99.0).sqrt();
        assert!((spread - variability).abs() < 0.012, "{spread} for {variability}");
    }
}

#[test]
fn bad_arguments_are_typed_errors() {
    let weather = || Weather::new(2, 10, 1);
    for bad in [
        Weather::new(2, 0, 1),
        weather().interval(0),
        weather().interval(u32::MAX),
        weather().persistence(-1.0),
        weather().variability(f64::NAN),
        weather().persistence(f64::NAN),
    ] {
        assert!(matches!(bad.record(), Err(Error::Invalid { .. })), "{bad:?}");
    }
    assert_eq!(Weather::new(0, 10, 1).record(), Err(Error::NoSites));
    assert!(matches!(Weather::new(usize::MAX, 1, 1).record(), Err(Error::TooLarge { .. })));
}
