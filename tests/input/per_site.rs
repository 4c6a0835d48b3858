//! What each site has of its own: a threshold, numbers for the rules, and a name in several forms.

use site_diversity::Signed;
use site_diversity::io::{Period, RecordReader, SiteList, TableReader};

use super::{assert_noted, read, read_oktas, refused, skies};

fn list(text: &str) -> SiteList {
    TableReader::new().number_column("limit").read_sites(text.as_bytes()).unwrap()
}

fn signed<const N: usize>(texts: [&str; N]) -> [Signed; N] {
    texts.map(|text| text.parse().unwrap())
}

#[test]
fn each_site_is_judged_by_its_own_threshold_in_every_layout() {
    let sites = list("site,lat,lon,limit\nA,10,20,4\nB,10,21,6.5\nSpare,10,20.9,\n");
    let reader = RecordReader::blocked_from_column(sites, "limit").exclude("Spare");
    let wide = "date,A,B\n2020-01-01,4,6\n2020-01-02,3.9,6.5\n";
    let long =
        "date,site,cloud\n2020-01-01,A,4\n2020-01-01,B,6\n2020-01-02,A,3.9\n2020-01-02,B,6.5\n";
    let grid = long.replace("site", "lat,lon").replace('A', "10,20").replace('B', "10,21");
    for text in [wide, long, &grid] {
        assert_eq!(skies(reader.read(text.as_bytes()).unwrap().record())[..2], ["#.", ".#"]);
    }
    let reader = RecordReader::per_site([("A", "0.7"), ("B", "0.8")]);
    let block = reader.judge(&["A", "B"], [(0, [0.7_f32, 0.7])]).unwrap();
    assert_eq!(skies(reader.read_blocks([block]).unwrap().record()), ["#", "."]);
}

#[test]
fn a_site_without_a_threshold_is_refused() {
    let record = "date,A,B\n2020-01-01,4,6\n".as_bytes();
    let read = |text, heading| RecordReader::blocked_from_column(list(text), heading).read(record);
    refused(read("site,limit\nA,4\nB,\n", "limit"), &["line 3, column 2", "empty"]);
    refused(read("site,limit\nA,4\nB,-1\n", "limit"), &["\"B\"", "negative"]);
    refused(read("site,limit\nA,4\nB,4\n", "limits"), &["no heading \"limits\""]);
    refused(RecordReader::per_site([("A", 4)]).read(record), &["\"B\" has no threshold"]);
    refused(RecordReader::per_site([("A", 4), ("A", 5)]).read(record), &["twice"]);
    let sites = list("site,lat,lon,limit\nA,10,20,4\nB,10,20.1,6\n");
    let grid = "date,lat,lon,cloud\n2020-01-01,10,20,5\n2020-01-01,10,21,5\n".as_bytes();
    refused(RecordReader::blocked_from_column(sites, "limit").read(grid), &["shares its values"]);
}

#[test]
fn samples_with_too_few_reports_are_left_out() {
    let text = "date,A,B,C,D\n2020-01-01,0,,,\n2020-01-02,0,0,,\n2020-01-03,0,0,0,\n".as_bytes();
    let kept =
        |reader: RecordReader| reader.read(text).map(|file| file.record().sample_counts()[0]);
    let asking = |share| RecordReader::new(6).min_reporting(share);
    for (share, count) in [("0", 3), ("25%", 3), ("0.5", 2), ("50%", 2), ("50.01%", 1)] {
        assert_eq!(kept(asking(share)).unwrap(), count, "{share}");
    }
    assert_eq!(kept(asking("100%").exclude("D")).unwrap(), 1);
    refused(kept(asking("1")), &["fewer than the 4 sites"]);
    for share in ["50", "-1", "half"] {
        refused(kept(asking(share)), &["`min_reporting`", "50% or 0.5"]);
    }
}

#[test]
fn a_sliver_of_a_year_or_a_month_is_no_period() {
    let days: String = (21..=31).map(|day| format!("2019-12-{day},0\n")).collect();
    let text = format!("date,A\n{days}2020-01-01,8\n");
    for (period, name) in [(Period::Year, "2019"), (Period::EachMonth, "2019-12")] {
        let file = RecordReader::new(6).period(period).read(text.as_bytes()).unwrap();
        assert_eq!(file.record().period_names(), [name]);
        assert_noted(file.notes(), false, "under a tenth");
        let tenth = text.replace("2019-12-21,0\n", "");
        let file = RecordReader::new(6).period(period).read(tenth.as_bytes()).unwrap();
        assert_eq!(file.record().sample_counts(), [10, 1]);
    }
}

#[test]
fn a_column_of_numbers_is_exact_signed_and_no_period() {
    let text = "site;price;volume;wet;dry\nA;2;-0,5;0,1;0,2\nB;3;1.200;0,1;0,2\nC;4;n/a;0,1;0,2\n";
    let reader = TableReader::new().cost_column("price").number_column("volume");
    let file = reader.number_column("cost").read(text.as_bytes()).unwrap();
    assert_eq!(file.table().period_names(), ["wet", "dry"]);
    assert!(file.notes().iter().all(|note| !note.to_string().contains("volume")));
    assert_eq!(file.numbers("volume", &[1, 0]).unwrap(), signed(["1200", "-0.5"]));
    assert_eq!(file.numbers("cost", &[2]).unwrap(), signed(["4"]));
    refused(file.numbers("volume", &[2]), &["line 4, column 3", "n/a"]);
    refused(file.numbers("weight", &[0]), &["no heading \"weight\""]);
    let months = "site,jan,feb\nA,0.1,0.2\n".as_bytes();
    refused(TableReader::new().number_column("jan").read(months), &["looks like a period"]);
    let sites = list("site,limit\nA,\nB,−3\n");
    assert_eq!(sites.numbers("limit", &["B".into()]).unwrap(), signed(["-3"]));
}

#[test]
fn noisy_costs_are_named_and_can_be_rounded() {
    let table = |cost: &str| format!("site,cost,p1\nA,0.3,0.1\nB,{cost},0.1\n");
    for cost in ["0.30000000000000004", "0.29999999999999993", "0.30000001192092896", "0.25"] {
        let text = table(cost);
        if cost != "0.25" {
            assert_noted(read(&text).unwrap().notes(), false, "`round_costs(\"0.1\")`");
        }
        let file = TableReader::new().round_costs("0.1").read(text.as_bytes()).unwrap();
        assert_eq!(file.numbers("cost", &[0, 1]).unwrap(), signed(["0.3", "0.3"]));
    }
    for cost in ["0.3333333333333333", "1234567.89", "100000000000000001"] {
        assert_eq!(read(table(cost)).unwrap().notes(), []);
    }
    refused(TableReader::new().round_costs(1).read(table("2").as_bytes()), &["line 2", "become 0"]);
    refused(TableReader::new().round_costs(0).read(table("2").as_bytes()), &["step is 0"]);
}

#[test]
fn spellings_of_one_name_or_group_are_one() {
    let text =
        "date,site,cloud\n2020-01-01,Mürren,0\n2020-01-02,Mu\u{308}rren,8\n2020-01-01,61,0\n";
    let file = read_oktas(text).unwrap();
    assert_eq!(file.record().site_names(), ["Mürren", "61"]);
    let sites = list("site,limit\n00061,1\nMU\u{308}RREN,2\n");
    assert_eq!(sites.numbers("limit", file.record().site_names()).unwrap(), signed(["2", "1"]));
    refused(read("site,p1\nMürren,0\nMu\u{308}rren,0\n"), &["repeated"]);

    let problem = file.record().problem(0).unwrap();
    assert_eq!(problem.site_index("Mu\u{308}rren").unwrap(), 0);
    let groups = problem.groups("country", ["España", "espan\u{303}a"]).unwrap();
    assert_eq!((groups.len(), groups[0].name()), (1, "country=España"));
    assert_eq!(problem.group("link", ["", "B"], "b").unwrap().sites(), [1]);
}
