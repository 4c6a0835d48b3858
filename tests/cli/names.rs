//! Names that a terminal would obey, and names that would fill it.

use serde_json::json;

use crate::harness::Desk;

const NAME: &str = "A\u{202e}\u{200f}\u{61c}\u{2067}B";

fn assert_printable(text: &str) {
    let is_raw = |c: char| (c.is_control() && c != '\n') || (!c.is_ascii() && NAME.contains(c));
    assert!(!text.contains(is_raw), "{text:?}");
}

#[test]
fn no_output_has_a_raw_direction_character() {
    let desk = Desk::new();
    let table = format!("site,kind,lat,lon,{NAME}\n{NAME},{NAME},1,2,0.1\nC,{NAME},1,2,0.1\n");
    desk.write("names.csv", table);
    desk.write("record.csv", format!("time,{NAME},C\n2020-01-01,0,1\n2020-01-02,1,0\n"));
    let problem = "names.csv --availability 99%";
    for line in [
        format!("solve {problem} --certificate proof"),
        format!("solve {problem} --at-most 1 kind"),
        format!("solve {problem} --require AB"),
        format!("verify {problem} proof"),
        format!("evaluate {problem} --site {NAME} --at-most 0 kind"),
        format!("alternatives {problem}"),
        format!("importance {problem}"),
        "frontier names.csv".to_owned(),
        format!("solve {problem} --satellite {NAME}"),
    ] {
        for run in [desk.run(&line), desk.run_with(&line, &["--json"])] {
            assert_printable(&(run.out + &run.err));
        }
    }
    desk.run(&format!("solve {problem} --report page --geojson map")).prints("A\\u{202e}");
    assert_printable(&(desk.read("page") + &desk.read("map")));
    assert_printable(&desk.run(&format!("export {problem}")).exits(0).out);
    assert_eq!(desk.json(&format!("solve {problem}"))["selected"], json!([NAME, "C"]));
}

#[test]
fn messages_cut_long_names_short() {
    let desk = Desk::new();
    let long = "x".repeat(900);
    desk.write("long.csv", format!("site,{long}\n{long},0.5\n"));
    let missed = desk.run("solve long.csv --availability 99%").exits(1);
    assert!(missed.out.lines().next().unwrap().len() < 200, "{}", missed.out);
    let line = format!("solve long.csv --availability 10% --require {long} --exclude {long}");
    let refusal = desk.run(&line).exits(2).says("both required and excluded");
    assert!(refusal.err.len() < 400, "{}", refusal.err);
}

#[test]
fn the_page_does_not_name_the_inputs_folder() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("private")).unwrap();
    desk.write("private/sites.csv", "site,country,all\nA,X,0.1\n");
    desk.run("solve private/sites.csv --availability 90% --report page").says("private/sites.csv");
    let page = desk.read("page");
    assert!(page.contains("sites.csv: ") && !page.contains("private"));
}
