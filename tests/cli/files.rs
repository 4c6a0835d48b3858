//! The files that the command writes.

use serde_json::json;

use crate::harness::Desk;

#[test]
fn a_generated_table_is_feasible_and_follows_its_seed() {
    let desk = Desk::new();
    let table = |seed| desk.run(&format!("generate --sites 10 --seed {seed}")).exits(0).out;
    assert_eq!(table(7), table(7));
    assert_ne!(table(7), table(8));
    desk.write("ten.csv", table(7));
    desk.run("solve ten.csv --availability 99.9%").exits(0).prints("of 10 sites");
    desk.refuses("generate --sites 2", "more sites");
}

#[test]
fn a_generated_record_reads_back_as_the_librarys() {
    let desk = Desk::new();
    let options = "--sites 5 --samples 2000 --interval 5 --persistence 9 --seed 4 --costs";
    desk.run(&format!("generate {options} --output r.csv --positions s.csv")).exits(0);
    let weather = site_diversity::generate::Weather::new(5, 2000, 4).interval(5).persistence(9.0);
    let file = std::fs::File::open(desk.path("r.csv")).unwrap();
    assert_eq!(site_diversity::io::read_record(file, 1).unwrap(), weather.record().unwrap());
    let network = desk.json("evaluate --record r.csv --blocked-from 1 --sites s.csv --site S1");
    assert_eq!(network["objective"], site_diversity::generate::costs(5, 4).next().unwrap());
}

#[test]
fn the_example_record_is_what_its_recipe_makes() {
    let desk = Desk::new();
    let recipe = include_str!("../../examples/data/README.md").split("\nsitediv ").nth(1).unwrap();
    let files = || ["synthetic-record.csv", "synthetic-sites.csv"].map(|name| desk.read(name));
    let shipped = files();
    desk.write("synthetic-record.csv", "");
    desk.write("synthetic-sites.csv", "");
    desk.run(&recipe.split("```").next().unwrap().replace('\\', "")).exits(0);
    assert!(files() == shipped);
}

#[test]
fn an_exported_model_has_the_same_optimum() {
    let desk = Desk::new();
    let export = "export europe-13.csv --availability 99%";
    assert_eq!(desk.run(&format!("{export} --output model.mps")).exits(0).out, "");
    assert_eq!(desk.json("solve model.mps")["objective"], json!(9));
    assert_eq!(desk.run(export).out, desk.read("model.mps"));
    desk.run(&format!("{export} --output model.LP")).exits(0);
    assert_eq!(
        desk.run(&format!("{export} --to lp")).prints("Minimize").out,
        desk.read("model.LP")
    );
    desk.refuses(&format!("{export} --output model.txt"), "neither .mps nor .lp");
    desk.refuses(&format!("{export} --output model.lp --to mps"), "contradicts");
}

#[test]
fn a_report_is_written_beside_the_answer() {
    let desk = Desk::new();
    let answer = desk.json("solve europe-13.csv --availability 99% --report page.html");
    let page = desk.read("page.html");
    for site in answer["selected"].as_array().unwrap() {
        assert!(page.contains(site.as_str().unwrap()), "{site}");
    }
    desk.run("solve europe-13.csv --availability 99.9% --report page.html").exits(1);
    assert_ne!(desk.read("page.html"), page);
}

#[test]
fn a_bad_path_still_prints_the_answer_and_the_other_files() {
    let desk = Desk::new();
    let line = "solve small.csv --availability 90%";
    for flag in ["--certificate", "--veripb", "--report"] {
        let run = desk.run(&format!("{line} {flag} nowhere/file")).exits(2);
        run.prints("Optimal: 2 of 4 sites").says("cannot write nowhere/file");
    }
    desk.run(&format!("{line} --certificate . --report page.html")).exits(2);
    assert!(desk.path("page.html").exists());
}

#[test]
fn an_output_never_overwrites_an_input_or_another_output() {
    let desk = Desk::new();
    desk.write("table.opb", desk.read("small.csv"));
    let record = "--record synthetic-record.csv --blocked-from 1 --sites synthetic-sites.csv";
    for (line, input) in [
        ("solve small.csv --availability 90% --certificate ./small.csv", "small.csv"),
        ("solve small.csv --availability 90% --report small.csv", "small.csv"),
        ("solve table.opb --availability 90% --veripb table", "table.opb"),
        ("export triangle.mps --output triangle.mps", "triangle.mps"),
        (&format!("table {record} --output synthetic-record.csv"), "synthetic-record.csv"),
        (&format!("table {record} --output synthetic-sites.csv"), "synthetic-sites.csv"),
    ] {
        let before = desk.read(input);
        desk.refuses(line, "is an input");
        assert!(desk.read(input) == before, "{line}");
    }
    desk.refuses("solve small.csv --availability 90% --report x --certificate ./x", "two outputs");
}
