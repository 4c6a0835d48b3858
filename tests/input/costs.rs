//! Costs are read rightly or refused.

use site_diversity::io::{DecimalMark, Dialect, ReadError, TableReader, read_record};

use super::{read, refused};

/// The first of `costs`, in a table whose outage is written as `outage`.
fn cost_with(dialect: Dialect, costs: &[&str], outage: &str) -> Result<String, ReadError> {
    let rows = costs.iter().enumerate().map(|(site, cost)| format!("S{site};{cost};{outage}\n"));
    let text = format!("site;Cost (EUR);p1\n{}", rows.collect::<String>());
    let file = TableReader::new().dialect(dialect).read(text.as_bytes())?;
    Ok(file.table().problem(0)?.cost(&[0])?.to_string())
}

fn cost(costs: &[&str], outage: &str) -> Result<String, ReadError> {
    cost_with(Dialect::new(), costs, outage)
}

#[test]
fn amounts_with_one_reading_are_read() {
    for text in [
        "1200000",
        "1,200,000",
        "1.200.000",
        "1 200 000",
        "1\u{202f}200\u{202f}000",
        "1'200'000",
        "€1.2e6",
        "1,2E+06",
        "$1,200,000.00",
        "1.200.000,00 €",
        "EUR 1200000",
        "1 200 000,0",
    ] {
        for outage in ["0.5", "0,5"] {
            assert_eq!(cost(&[text], outage).unwrap(), "1200000", "{text}");
        }
    }
    assert_eq!(cost(&["0,125"], "0.5").unwrap(), "0.125");
    assert_eq!(cost(&["1234.567"], "0,5").unwrap(), "1234.567");
}

#[test]
fn one_mark_before_three_digits_follows_the_file() {
    for (text, outage, value) in [
        ("1,200", "0.5", "1200"),
        ("1.200", "0.5", "1.2"),
        ("1,200", "0,5", "1.2"),
        ("1.200", "0,5", "1200"),
        ("$1,200", "0.5", "1200"),
    ] {
        assert_eq!(cost(&[text], outage).unwrap(), value, "{text} beside {outage}");
    }
    assert_eq!(cost(&["1.200", "2.000.000"], "1").unwrap(), "1200");
}

#[test]
fn one_mark_before_three_digits_is_refused_without_evidence() {
    for (costs, outage) in
        [(&["1,200"][..], "1"), (&["1.200", "2.000.000"], "0.5"), (&["€1.200"], "0.5")]
    {
        refused(cost(costs, outage), &["line 2, column 2", "`decimal"]);
        let thousands =
            if costs[0].contains(',') { DecimalMark::Point } else { DecimalMark::Comma };
        assert_eq!(cost_with(Dialect::new().decimal(thousands), costs, outage).unwrap(), "1200");
    }
}

#[test]
fn other_amounts_are_refused() {
    for text in
        ["1.2M", "120k", "12,00,000", "1,20,0", "1 2", "(500)", "-5", "5%", "tbd", "", "1-2"]
    {
        refused(cost(&[text, "1"], "0.5"), &["line 2, column 2"]);
    }
    refused(cost(&["€5", "6", "$7"], "0.5"), &["line 4, column 2", "currency"]);
    refused(read("site,cost,p1\nA,1,200,000,0.5\n"), &["line 2", "comma"]);
}

#[test]
fn costs_under_another_heading_are_not_dropped() {
    let text = "site,CAPEX,jan\nA,7,0.5\n";
    refused(read(text), &["column 2", "`cost_column(\"CAPEX\")`"]);
    let problem = |reader: TableReader| reader.read(text.as_bytes()).unwrap().table().problem(0);
    let priced = problem(TableReader::new().cost_column("capex")).unwrap();
    assert_eq!(priced.cost(&[0]).unwrap(), 7.into());
    assert!(!problem(TableReader::new().ignore_column("capex")).unwrap().has_costs());
}

#[test]
fn a_list_of_sites_is_matched_by_name() {
    let record = read_record("date,Teide,Nemea\n2020-01-01,0,8\n".as_bytes(), 6).unwrap();
    let list = |text: &str| TableReader::new().read_sites(text.as_bytes());
    let costs = list("name;country;cost\nRoma;IT;9\nNEMEA;GR;2,5\nTeide;ES;4\n").unwrap();
    let problem = costs.price(record.clone()).unwrap().problem(0).unwrap();
    assert_eq!([0, 1].map(|site| problem.cost(&[site]).unwrap().to_f64()), [4.0, 2.5]);
    assert_eq!(costs.positions(record.site_names()).unwrap(), []);

    let misspelt = list("site,lat,lon\nTeide,28,-16\nNemae,37,22\n").unwrap();
    refused(misspelt.positions(record.site_names()), &["\"Nemea\"", "did you mean \"Nemae\""]);
    refused(list("site,height\nTeide,2400\n"), &["neither costs nor positions"]);
}
