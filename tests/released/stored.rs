//! Certificates and serde files.

use serde_json::{Value, from_value};
use site_diversity::{
    Certificate, CoveringProgram, Decimal, OutageTable, PeriodResult, Problem, Record, Solution,
    Stats, Status, StopReason, io,
};

use super::{Outcome, cover, decimal, fixture, priced, priced_record, record, table};

fn fixed() -> Problem {
    priced().require("S1").unwrap().exclude("S2").unwrap()
}

#[test]
fn certificates_verify() -> Outcome {
    for (name, problem, lower_bound, cost) in [
        ("table", priced(), "697", "697"),
        ("paper", priced(), "697", "697"),
        ("stopped", priced(), "622", "697"),
        ("fixed", fixed(), "790", "790"),
        ("threads", table("table.csv").problem(0.9999)?, "1014", "1014"),
        ("dominance", table("dominance.csv").problem(0.9999)?, "849", "849"),
        ("near-tie", table("near-tie.csv").problem(0.99)?, "2.5", "2.5"),
        ("cover", cover(), "21.7", "21.7"),
        ("record", record().problem(0.95)?, "4", "4"),
        ("paper-record", priced_record().problem(0.95)?, "248", "248"),
        ("priced-record", priced_record().problem(0.98)?, "377", "377"),
        ("stopped-record", priced_record().problem(0.98)?, "121", "428"),
    ] {
        let certificate = io::read_certificate(fixture(&format!("{name}.cert")))?;
        let verified = certificate.verify(&problem).map_err(|why| format!("{name}: {why}"))?;
        assert_eq!(verified.lower_bound(), Some(&decimal(lower_bound)), "{name}");
        assert_eq!(verified.objective(), Some(&decimal(cost)), "{name}");

        let mut copy = Vec::new();
        io::write_certificate(&certificate, &mut copy)?;
        assert_eq!(io::read_certificate(&copy[..])?, certificate, "{name}");
        assert!(copy.starts_with(b"site-diversity-certificate 1\n"), "{name}");
    }
    let infeasible = io::read_certificate(fixture("infeasible.cert"))?;
    assert!(infeasible.verify(&table("table.csv").problem(1)?)?.is_infeasible());
    assert!(infeasible.verify(&priced()).is_err());
    Ok(())
}

#[test]
fn serde_files_load() -> Outcome {
    let file: Value = serde_json::from_reader(fixture("serde.json"))?;
    let part = |key: &str| file[key].clone();
    assert_eq!(from_value::<OutageTable>(part("table"))?, table("near-tie.csv"));
    assert_eq!(from_value::<Record>(part("record"))?, priced_record());
    assert_eq!(Some(&from_value::<CoveringProgram>(part("program"))?), cover().program());
    assert_eq!(from_value::<Problem>(part("table_problem"))?, fixed());
    assert_eq!(from_value::<Problem>(part("record_problem"))?, record().problem(0.95)?);
    assert_eq!(from_value::<Problem>(part("program_problem"))?, cover());
    assert_eq!(from_value::<Decimal>(part("decimal"))?, decimal("0.10000000000000000001"));
    assert_eq!(from_value::<Status>(part("status"))?, Status::Feasible);
    assert_eq!(from_value::<StopReason>(part("stop_reason"))?, StopReason::NodeLimit);
    assert_eq!(from_value::<Stats>(part("stats"))?.nodes, 3);
    assert_eq!(from_value::<PeriodResult>(part("period"))?.name(), "p1");
    assert!(!from_value::<Certificate>(part("certificate"))?.verify(&priced())?.is_optimal());

    for (key, problem, status, cost) in [
        ("optimal", cover(), Status::Optimal, Some("21.7")),
        ("on_record", record().problem(0.95)?, Status::Optimal, Some("4")),
        ("stopped", priced(), Status::Feasible, Some("697")),
        ("infeasible", table("table.csv").problem(1)?, Status::Infeasible, None),
    ] {
        let solution: Solution = from_value(part(key))?;
        assert_eq!(solution.status(), status);
        assert_eq!(solution.objective(), cost.map(decimal).as_ref());
        assert_eq!(solution.periods().len(), problem.period_names().len());
        let verified = solution.certificate().unwrap().verify(&problem)?;
        assert_eq!(verified.selected(), solution.selected());
        assert_eq!(verified.lower_bound(), solution.lower_bound());
        assert_eq!(from_value::<Solution>(serde_json::to_value(&solution)?)?, solution);
    }
    Ok(())
}
