//! The report's markup. `browser.rs` checks what a reader sees.

use crate::harness::{Desk, number};

/// The time limit lifts the studies' own, which a busy machine might reach.
fn page(desk: &Desk, options: &str, status: i32) -> String {
    desk.run(&format!("solve {options} --time-limit 600 --report page.html")).exits(status);
    desk.read("page.html")
}

/// All but the notes, which depend on the reader.
fn sections(page: &str) -> Vec<&str> {
    let ids = page.split("<section id=\"").skip(1).filter_map(|rest| rest.split('"').next());
    ids.filter(|&id| id != "notes").collect()
}

#[test]
fn each_kind_of_result_gets_the_sections_that_apply() {
    let desk = Desk::new();
    let record = "--record synthetic-record.csv --blocked-from 1 --availability 90%";
    let all = [
        "answer",
        "assumptions",
        "periods",
        "years",
        "frontier",
        "importance",
        "positions",
        "outages",
        "search",
        "proof",
    ];
    for (options, status, absent) in [
        ("us-34.csv --availability 99.9%", 0, &[][..]),
        ("us-34.csv --availability 99.9% --method gha", 0, &[]),
        ("europe-13.csv --availability 99.9%", 1, &["importance", "positions"]),
        ("small.csv --availability 0", 0, &["importance", "positions"]),
        ("priced.csv --availability 90%,80% --best-margin", 0, &["positions"]),
        (record, 0, &["positions"]),
        (&format!("{record} --sites synthetic-sites.csv"), 0, &[]),
        ("triangle.mps", 0, &["frontier", "positions", "outages"]),
    ] {
        let page = page(&desk, options, status);
        let expected: Vec<_> = all
            .into_iter()
            .filter(|id| !absent.contains(id))
            .filter(|&id| id != "years" || options.contains("--record"))
            .collect();
        assert_eq!(sections(&page), expected, "{options}");
        for fault in ["NaN", "could not be drawn", "REJECTED", "ended early"] {
            assert!(!page.contains(fault), "{options}: {fault}");
        }
    }
}

#[test]
fn the_first_sentence_is_the_answer() {
    let desk = Desk::new();
    for (options, status, sentence) in [
        (
            "small.csv --availability 80%",
            0,
            "1 site meets 80% availability in every period, and no",
        ),
        ("priced.csv --availability 90%", 0, "2 sites at a cost of 3.75 meet 90% availability"),
        (
            "small.csv --availability 90%,100%",
            1,
            "No selection meets the target of every period: all the sites together fall short in dry.",
        ),
    ] {
        assert!(page(&desk, options, status).contains(&format!("<h1>{sentence}")), "{options}");
    }
}

#[test]
fn a_stopped_solve_claims_no_more_than_it_proved() {
    let desk = Desk::new().with_hard_table();
    let page = page(&desk, "hard.csv --availability 99.999% --node-limit 1", 0);
    assert!(page.contains("Not proved optimal") && !page.contains("Proved optimal"));
    assert_eq!(page.matches("This study ended early (node limit)").count(), 2);
}

#[test]
fn names_stay_text() {
    let desk = Desk::new();
    let table = "site,lat,lon,<i>wet,dry&amp;\n<script>a()</script>,1,2,0.1,0.5\n</svg><img src=x>,3,4,0.5,0.1\n";
    desk.write("names.csv", table);
    let page = page(&desk, "names.csv --availability 95%", 0);
    for markup in ["<script", "<img", "<i>wet", "dry&amp;<"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert!(page.contains("<li>&lt;script&gt;a()&lt;/script&gt;</li>"));
}

#[test]
fn a_given_network_gets_a_page_with_no_claim_of_proof() {
    let desk = Desk::new();
    for (options, status, sentence) in [
        ("", 0, "2 sites reach 95.00% in the worst period."),
        ("--availability 90%", 0, "2 sites meet 90% availability in every period."),
        ("--availability 90%,99%", 1, "2 sites miss the target in 1 of 2 periods: dry."),
        (
            "--max-sites 1",
            1,
            "2 sites reach 95.00% in the worst period. The network breaks 1 rule.",
        ),
    ] {
        let line = format!("evaluate small.csv --site A --site B {options} --report page.html");
        desk.run(&line).exits(status);
        let page = desk.read("page.html");
        assert!(page.contains(&format!("<h1>{sentence}</h1>")), "{options}");
        assert_eq!(sections(&page), ["answer", "assumptions", "periods", "outages"]);
        assert!(!page.contains("roved"), "{options}");
    }
}

#[test]
fn the_library_makes_the_same_text_and_a_fragment() {
    use site_diversity::report::Report;

    let desk = Desk::new();
    let table = site_diversity::io::read_table(desk.read("small.csv").as_bytes()).unwrap();
    let problem = table.problem(0.9).unwrap();
    let solution = site_diversity::solve(&problem).unwrap();
    let report = Report::new(&problem, &solution).unwrap();
    let printed = desk.run("solve small.csv --availability 90%").out;
    assert!(printed.starts_with(report.to_string().trim_end()), "{printed}");
    let fragment = report.html_fragment();
    assert_eq!(sections(&fragment), ["answer", "periods"]);
    assert!(fragment.starts_with("<div") && !fragment.contains("body {"));

    let other = table.with_site_names(["a", "b", "c", "d"]).unwrap().problem(0.9).unwrap();
    assert!(Report::new(&other, &solution).is_err());
    assert!(report.geojson().is_err());
}

const RECORD: &str = "--record synthetic-record.csv --blocked-from 1";

#[track_caller]
fn assert_has(page: &str, texts: &[&str]) {
    for text in texts {
        assert!(page.contains(text), "no {text:?} in\n{}", page.split("<svg").next().unwrap());
    }
}

#[test]
fn the_page_has_its_title_and_assumptions() {
    let desk = Desk::new();
    let page = page(&desk, &format!("{RECORD} --availability 90% --title A<B"), 0);
    assert_has(
        &page,
        &[
            "<title>A&lt;B</title>",
            "<h1 class=\"title\">A&lt;B</h1>",
            "synthetic-record.csv, a record of 4,380 samples at 16 sites, from 2001-01-01 to 2003-12-31",
            "blocked when its value is 1 or more",
            "months are pooled over 3 years",
            "<dt>Missing values</dt><dd>None",
            "<dt>Model</dt>",
            "<details><summary>The best cost and the lower bound",
        ],
    );
    desk.refuses("solve small.csv --availability 90% --title A", "--report");
}

#[test]
fn chosen_sites_show_their_costs_in_the_unit_of_the_column() {
    let desk = Desk::new();
    for (heading, sign, unit) in
        [("cost (k€)", "", "k€"), ("cost_MUSD", "", "MUSD"), ("cost", "£", "£")]
    {
        desk.write("units.csv", format!("site,{heading},all\nA,{sign}1500,0.1\nB,{sign}20,0.1\n"));
        let page = page(&desk, "units.csv --availability 99% --require A", 0);
        assert_has(
            &page,
            &[
                &format!("2 sites at a cost of 1,520 {unit} meet"),
                &format!(">Cost ({unit})</th>"),
                "<td>A</td><td class=\"number\">1,500</td><td>required</td>",
                "<td>B</td><td class=\"number\">20</td><td>chosen</td>",
            ],
        );
    }
}

#[test]
fn a_failed_validation_stands_beside_the_proof() {
    let desk = Desk::new();
    let options = |target| format!("{RECORD} --availability {target} --validate-from 2003-01-01");
    let badge = "<span class=\"badge bad\">Failed validation</span>";
    assert_has(&page(&desk, &options("97%"), 0), &["Proved optimal", badge]);
    assert!(!page(&desk, &options("5%"), 0).contains(badge));
}

#[test]
fn a_design_for_other_years_keeps_site_importance() {
    let page = page(&Desk::new(), &format!("{RECORD} --availability 90% --confidence 80%"), 0);
    assert_has(&page, &["Availability if it fails", "Plain optimum without it"]);
}

#[test]
fn close_sites_on_a_table_draw_a_warning() {
    let desk = Desk::new();
    // A degree of latitude is 111 km.
    desk.write("near.csv", "site,lat,lon,all\nA,40,0,0.1\nB,42.6,0,0.1\nC,45.4,0,0.1\n");
    let run = desk.run("solve near.csv --availability 99.9% --report page.html").exits(0);
    let run = run.says(": A and B (289 km); ").says("--correlation").says("--min-distance");
    assert_eq!(run.err.matches("within 300 km").count(), 1);
    assert_has(&desk.read("page.html"), &["Sites share weather"]);
    assert_eq!(desk.json("evaluate near.csv --site B --site C")["warnings"], serde_json::json!([]));
}

#[test]
fn a_solve_says_that_months_are_pooled_and_counts_only_whole_years() {
    let desk = Desk::new();
    // Two years, and January of the third.
    let record = desk.read("synthetic-record.csv");
    let lines = record.lines().take_while(|line| !line.starts_with("2003-02"));
    desk.write("part.csv", lines.collect::<Vec<_>>().join("\n"));
    let options = "--record part.csv --blocked-from 1 --availability 5%";
    let sentence = "The months are pooled over 3 years; the target held in 2 of 2 whole years.";
    desk.run(&format!("solve {options}")).prints(sentence).prints("Yearly availability: ");
    assert_has(&page(&desk, options, 0), &[&format!("{sentence}</h1>"), "Yearly availability"]);

    let answer = desk.json(&format!("solve {options}"));
    assert_eq!([&answer["years_met"], &answer["whole_years"]], [2, 2]);
    assert_eq!(answer["pooled"], true);
    let periods = answer["periods"].as_array().unwrap().iter();
    let up: f64 = periods.map(|it| number(&it["availability"]) * number(&it["samples"])).sum();
    let yearly = up / number(&answer["record"]["samples"]);
    assert!((number(&answer["yearly_availability"]) - yearly).abs() < 1e-12);
    assert_eq!(desk.json(&format!("solve {options} --period each-month"))["pooled"], false);
}

#[test]
fn the_terms_of_a_contract_are_shown() {
    let desk = Desk::new();
    let table = "site,gbps,power,wet,dry\nA,10,1.5,0.1,0.1\nB,20,-1,0.2,0.1\nC,10,2,0.5,0.1\n";
    desk.write("terms.csv", table);
    let options = "terms.csv --availability 90% --availability all=94% --survive 1 --demand 10 \
        --capacity-column gbps --sum-at-most 3 power --needs A B";
    let shown = [
        "leaves 90.00% in wet, of 99.00% with no loss",
        "40 with every site clear",
        "2.5",
        "both are chosen",
    ];
    for command in ["solve", "evaluate --site A --site B --site C"] {
        let run = desk.run(&format!("{command} {options} --report page.html")).exits(0);
        shown.iter().fold(run.prints("Worst loss: A,").prints("all 94.50% 94%"), |run, text| {
            run.prints(text)
        });
        let page = desk.read("page.html");
        assert_has(&page, &shown);
        let goal = "90% availability in every period and 94% in all periods together after the loss of any one site";
        assert_has(&page, &[goal, ">Capacity</th>", "capacities add up to 10 or more"]);
        let answer = desk.json(&format!("{command} {options}"));
        assert_eq!(answer["worst_loss"]["sites"], serde_json::json!(["A"]));
        assert_eq!(answer["periods"][2]["kind"], "all");
    }
    let options = format!("{RECORD} --availability year=50% --max-outage 1d");
    desk.run(&format!("solve {options}")).exits(0).prints("no outage longer than");
    assert_has(
        &page(&desk, &options, 0),
        &["50% availability in every year", "no outage longer than"],
    );
}
