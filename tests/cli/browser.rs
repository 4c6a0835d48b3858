//! The report as headless Chromium lays it out, against the JSON of the same command.

use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{Desk, Run, column, number};

const BLUE: &str = "#1F63B0";

/// Marks and ticks are each rounded to a pixel, and a scale is read off two ticks.
const PIXELS: f64 = 3.0;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --window-size=1100,900 --dump-dom";

/// Solves, and returns the JSON and what `probe.js` saw of the page.
fn open(desk: &Desk, input: &str, options: &str) -> (Value, Value) {
    let answer = desk.json(&format!("solve {input} {options} --time-limit 600 --report page.html"));
    // Ahead of the page's policy, which would refuse it.
    let probe = format!("<head><script>{}</script>", include_str!("probe.js"));
    desk.write("probed.html", desk.read("page.html").replacen("<head>", &probe, 1));

    let mut chromium = desk.command("chromium");
    chromium.args(FLAGS.split_whitespace());
    chromium.arg(format!("--user-data-dir={}", desk.path("profile").display()));
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&desk.path("page.html").metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let run = chromium.arg(desk.path("probed.html")).output().expect("chromium must be on PATH");
    let dump = Run::from(run).exits(0).out;
    let encoded =
        dump.split(['>', '<']).find(|part| part.starts_with("%7B")).expect("a probed page");
    let mut bytes = Vec::new();
    for (code, plain) in encoded.split('%').skip(1).map(|part| part.split_at(2)) {
        bytes.push(u8::from_str_radix(code, 16).unwrap());
        bytes.extend(plain.bytes());
    }
    (answer, serde_json::from_slice(&bytes).unwrap())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn words(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn percentage(text: &str) -> Option<f64> {
    Some(text.strip_suffix('%')?.parse::<f64>().ok()? / 100.0)
}

fn amount(cell: &Value) -> f64 {
    words(cell).split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

/// The cell is the figure, rounded down in its last digit.
#[track_caller]
fn assert_shows(cell: &Value, figure: &Value) {
    let decimals = words(cell).split_once('.').map_or(0, |(_, rest)| rest.len() - 1);
    let lost = number(figure) - percentage(words(cell)).unwrap();
    assert!(
        (-1e-15..=0.1f64.powi(decimals as i32 + 2) + 1e-15).contains(&lost),
        "{cell} for {figure}"
    );
}

fn marks<'a>(section: &'a Value, kind: &'a str) -> impl Iterator<Item = &'a Value> {
    list(&section["marks"]).iter().filter(move |mark| mark["kind"] == kind)
}

fn blue<'a>(section: &'a Value, kind: &'a str) -> Vec<&'a Value> {
    marks(section, kind).filter(|mark| mark["colour"] == BLUE && mark["opaque"] == true).collect()
}

/// Reads each mark's height off the chart's own labelled scale, and compares it with an outage.
#[track_caller]
fn assert_heights(section: &Value, drawn: &[&Value], outages: &Value) {
    let nines = |label: &str| match label.strip_suffix(" nines") {
        Some(count) => count.parse().ok(),
        None => percentage(label).map(|availability| -(1.0 - availability).log10()),
    };
    let leftmost = drawn.iter().map(|mark| number(&mark["left"])).fold(f64::MAX, f64::min);
    let mut ticks: Vec<_> = marks(section, "text")
        .filter(|label| number(&label["right"]) < leftmost)
        .filter_map(|label| Some((nines(words(&label["text"]))?, number(&label["anchor"]["y"]))))
        .collect();
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let perfect = ticks.pop_if(|tick| tick.0.is_infinite());
    let (low, high) = (ticks[0], ticks[ticks.len() - 1]);
    assert_eq!(drawn.len(), list(outages).len());
    for (mark, outage) in drawn.iter().zip(list(outages)) {
        let expected = match -number(outage).log10() {
            f64::INFINITY => perfect.unwrap().1,
            nines => low.1 + (nines - low.0) / (high.0 - low.0) * (high.1 - low.1),
        };
        let height = number(&mark["top"]).midpoint(number(&mark["bottom"]));
        assert!((height - expected).abs() <= PIXELS, "{mark} for an outage of {outage}");
    }
}

/// `input` names the table or record, and `options` the target.
fn check(desk: &Desk, input: &str, options: &str) -> (Value, Value) {
    let (answer, seen) = open(desk, input, options);
    assert_eq!(
        [&seen["scripts"], &seen["links"], &seen["overflow"]],
        [&json!(1), &json!(0), &json!(false)]
    );
    assert!(number(&seen["elements"]) < 12_000.0);
    let sections = &seen["sections"];
    for section in sections.as_object().unwrap().values() {
        for label in marks(section, "text") {
            let edge = |of: &Value, side: &str| number(&of[side]);
            let inside = edge(label, "left") >= edge(&section["chart"], "left")
                && edge(label, "right") <= edge(&section["chart"], "right");
            assert!(inside || label["text"] == "", "{label} is cut off");
        }
    }

    let listed = match sections["answer"]["tables"].get(0) {
        Some(table) => list(table).iter().map(|row| row[0].clone()).collect(),
        None => sections["answer"]["items"].clone(),
    };
    assert_eq!(listed, answer["selected"]);
    assert_eq!(
        amount(&sections["answer"]["tiles"]["Proved lower bound"]),
        number(&answer["lower_bound"])
    );
    assert!(words(&sections["proof"]["text"]).contains("so this one is optimal"));
    assert!(!blue(&sections["search"], "circle").is_empty());

    let (section, periods) = (&sections["periods"], list(&answer["periods"]));
    assert_eq!(list(&section["tables"][0]).len(), periods.len());
    for (row, period) in list(&section["tables"][0]).iter().zip(periods) {
        assert_eq!(row[0], period["name"]);
        assert_shows(&row[1], &period["availability"]);
        assert_shows(&row[2], &period["target"]);
        if let Some(predicted) = period.get("independent_availability") {
            assert_shows(&row[4], predicted);
        }
    }
    assert_heights(section, &blue(section, "rect"), &column(&answer["periods"], "outage"));

    let study = desk.json(&format!("importance {input} {options}"));
    let rows = list(&sections["importance"]["tables"][0]);
    assert_eq!(rows.len(), list(&answer["selected"]).len());
    for site in list(&study["sites"]) {
        let row = rows.iter().find(|row| row[0] == site["name"]).unwrap();
        assert_shows(&row[1], &site["availability_if_failed"]);
        match site["optimum_without"]["objective"].as_f64() {
            Some(optimum) => assert_eq!(amount(&row[3]), optimum),
            None => assert_eq!(row[3], "infeasible"),
        }
    }

    let section = &sections["frontier"];
    let rows = list(&section["tables"][0]);
    let reach = amount(&rows[rows.len() - 1][0]);
    let points = &desk.json(&format!("frontier {input} --max-cost {reach}"))["points"];
    assert_eq!(rows.len(), list(points).len());
    for (row, point) in rows.iter().zip(list(points)) {
        assert_eq!((amount(&row[0]), words(&row[2])), (number(&point["cost"]), "proved"));
        assert_shows(&row[1], &point["availability"]);
    }
    assert_heights(section, &blue(section, "circle"), &column(points, "outage"));

    let chosen = list(&answer["selected"]).len();
    assert_eq!(blue(&sections["outages"], "circle").len(), chosen);
    if let Some(map) = sections.get("positions") {
        assert_eq!(blue(map, "circle").len(), chosen);
    }
    (answer, seen)
}

#[test]
#[ignore = "needs Chromium"]
fn the_example_tables() {
    let desk = Desk::new();
    let (_, seen) = check(&desk, "us-34.csv", "--availability 99.9%");
    assert!(seen["sections"].get("positions").is_some());

    let (_, seen) = check(&desk, "europe-13.csv", "--availability 99%");
    let labels: Vec<_> = marks(&seen["sections"]["outages"], "text").collect();
    for line in desk.read("europe-13.csv").lines().skip(1) {
        let (name, outages) = line.split_once(',').unwrap();
        let height = |label: &Value| number(&label["anchor"]["y"]);
        let row = height(labels.iter().find(|label| label["text"] == name).unwrap());
        let cells = labels.iter().filter(|label| (height(label) - row).abs() <= PIXELS).skip(1);
        let shown: Vec<_> = cells.map(|cell| amount(&cell["text"])).collect();
        assert_eq!(shown.len(), 12);
        for (shown, outage) in shown.iter().zip(outages.split(',')) {
            assert!((shown - 100.0 * outage.parse::<f64>().unwrap()).abs() < 0.501, "{name}");
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn names_read_as_written() {
    let desk = Desk::new();
    desk.write(
        "names.csv",
        "site,lat,lon,wet,dry\n<script>a()</script>,1,2,0.1,0.5\nZürich &amp; <b>,3,4,0.5,0.1\n",
    );
    let (answer, _) = check(&desk, "names.csv", "--availability 95%");
    assert_eq!(answer["selected"], json!(["<script>a()</script>", "Zürich &amp; <b>"]));
}

#[test]
#[ignore = "needs Chromium"]
fn the_map_puts_sites_on_land_within_their_circles_and_horizons() {
    let desk = Desk::new();
    // Inland places, but for one in the Pacific. 175E is not seen from the last four.
    let around_the_date_line = "Alice Springs,-23.7,133.9\nChukotka,67,-178\nPacific,0,-170";
    let far_apart = "\nMali,18,-2\nBrazil,-10,-52\nTibet,33,88\nAntarctica,-87,100";
    let seen_on_land = json!(["land", "distance", "horizon"]);
    let mut expected = vec![seen_on_land.clone(), seen_on_land, json!(["distance", "horizon"])];
    for places in [around_the_date_line.to_owned(), [around_the_date_line, far_apart].concat()] {
        let rows: Vec<_> = places.lines().map(|place| format!("{place},one,0.1\n")).collect();
        desk.write("map.csv", format!("site,lat,lon,kind,all\n{}", rows.concat()));
        let rules = format!("--satellite 175E --min-distance 900 --at-least {} kind", rows.len());
        let (_, seen) = open(&desk, "map.csv --availability 99%", &rules);
        expected.resize(rows.len(), json!(["land", "distance"]));
        // Each chosen site is two dots, a blue on a white.
        let under: Vec<_> =
            list(&seen["sections"]["positions"]["under"]).iter().step_by(2).collect();
        assert_eq!(json!(under), json!(expected));
    }
}

#[test]
#[ignore = "needs Chromium and ../shared"]
fn a_real_record_and_the_largest_table() {
    let desk = Desk::new();
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    for (folder, name) in [
        ("records", "us-34-6hourly.csv"),
        ("records", "us-34-sites.csv"),
        ("tables", "world-22396.csv"),
    ] {
        std::fs::copy(data.join(folder).join(name), desk.path(name)).unwrap();
    }
    let record = "--record us-34-6hourly.csv --blocked-from 3 --sites us-34-sites.csv";
    let (answer, seen) = check(&desk, record, "--availability 99%");
    let handovers = &seen["sections"]["periods"]["tiles"]["Fewest handovers"];
    assert_eq!(amount(handovers), number(&answer["record"]["handovers"]));
    assert!(seen["sections"].get("positions").is_some());

    check(&desk, "world-22396.csv", "--availability 99.9%");
    assert!(desk.read("page.html").len() < 1 << 20);
}
