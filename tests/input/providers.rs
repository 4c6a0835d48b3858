//! Made-up weather in the layouts that providers deliver.

use site_diversity::io::{RecordFile, RecordReader, TableReader};

use super::sources::{folder, gzip};
use super::{assert_noted, places, read_oktas, refused, skies, times};

const OPEN_METEO: &str =
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation";

/// Asserts one site that is blocked at midnight on New Year in UTC, and clear an hour later.
#[track_caller]
fn assert_hours(text: &str) -> RecordFile {
    let file = read_oktas(text).unwrap_or_else(|error| panic!("{error} in {text:?}"));
    assert_eq!(times(file.record()), ["2020-01-01T00:00", "2020-01-01T01:00"], "{text}");
    assert_eq!(skies(file.record())[0], "#.", "{text}");
    file
}

#[test]
fn open_meteo_as_csv() {
    let place = format!("{OPEN_METEO}\n35.5,139.5,40,32400,Asia/Tokyo,JST\n\n");
    let hourly =
        "time,temperature_2m (°C),cloud_cover (%)\n2020-01-01T09:00,1,80\n2020-01-01T10:00,9,0\n";
    assert_eq!(places(&assert_hours(&format!("{place}{hourly}"))), [(35.5, 139.5)]);
    assert_hours(&format!("{place}time,cloud_cover (%)\n1577836800,80\n1577840400,0\n"));
    let (current, daily) =
        ("time,is_day ()\n2020-01-05T12:15,1\n\n", "\ntime,rain_sum (mm)\n2020-01-01,0\n");
    assert_noted(
        assert_hours(&format!("{place}{current}{hourly}{daily}")).notes(),
        false,
        "second table",
    );
    assert_hours(&format!("{}{hourly}", place.replacen('\n', "\n°N,°E,m,,,\n", 1)));
    let other = place.replace("35.5", "20");
    refused(read_oktas(format!("{place}{hourly}{other}{hourly}")), &["another file"]);

    let several = assert_hours(&format!(
        "location_id,{OPEN_METEO}\n0,47,11,640,3600,Europe/Berlin,GMT+1\n1,-31,-69,640,-10800,x,GMT-3\n\n\
         location_id,time,cloud_cover (%)\n0,2020-01-01T01:00,80\n0,2020-01-01T02:00,0\n\
         1,2019-12-31T21:00,0\n1,2019-12-31T22:00,0\n"
    ));
    assert_eq!(places(&several), [(47.0, 11.0), (-31.0, -69.0)]);
}

#[test]
fn open_meteo_as_json() {
    let location = r#"{"latitude":35.5,"longitude":139.5,"utc_offset_seconds":32400,"hourly":{
        "time":["2020-01-01T09:00","2020-01-01T10:00"],"rain":[0,9],"cloud_cover":[80,0]}}"#;
    assert_eq!(places(&assert_hours(location)), [(35.5, 139.5)]);
    let gappy = location.replace("32400", "32400.0").replace("80,0", "0,null");
    let several = assert_hours(&format!("\u{feff}[{location},\n{gappy}]"));
    assert_eq!(several.record().site_names(), ["0", "1"]);
    assert_eq!(several.record().missing_values(), 1);

    refused(read_oktas(location.replace("80,0", "80")), &["1 values for 2 times"]);
    refused(read_oktas(format!("[{location}")), &["cut short"]);
    refused(read_oktas(r#"{"error":true,"reason":"Too many"}"#), &["refusal", "Too many"]);
    refused(read_oktas(r#"[{"time":"2020-01-01","cloud":8}]"#), &["Open-Meteo", "CSV"]);
    refused(read_oktas("<html><body>Too many requests</body></html>"), &["web page"]);
}

#[test]
fn nasa_power() {
    let header = "-BEGIN HEADER-\nDates (month/day/year): 01/01/2020 through 01/01/2020 in LST\n\
        Location: Latitude  31.5   Longitude 44.0\nValue for missing data: -999\n-END HEADER-\n";
    let hourly = format!("{header}YEAR,MO,DY,HR,T2M,CLOUD_AMT\n2020,1,1,3,1,80\n2020,1,1,4,9,0\n");
    assert_eq!(places(&assert_hours(&hourly)), [(31.5, 44.0)]);
    let unlabelled = hourly.replace(" in LST", "");
    assert!(assert_hours(&unlabelled).summary().contains("from local solar time"));
    assert_hours(&hourly.replace('\n', ",,,,\n").replace("AMT,,,,", "AMT").replace("0,,,,", "0"));
    let in_utc = RecordReader::new(6).time_zone("UTC").read(unlabelled.as_bytes());
    for file in [in_utc, read_oktas(hourly.replace("LST", "UTC"))] {
        assert_eq!(times(file.unwrap().record())[0], "2020-01-01T03:00");
    }
    let daily =
        read_oktas(format!("{header}YEAR,DOY,CLOUD_AMT\n2020,60,80\n2020,61,-999\n")).unwrap();
    assert_eq!(times(daily.record()), ["2020-02-29T00:00"]);
    assert_hours(
        r#"{"geometry":{"coordinates":[44,31.5,10]},"header":{"time_standard":"LST"},
        "properties":{"parameter":{"CLOUD_AMT":{"2020010103":80.5,"2020010104":0}}}}"#,
    );
}

#[test]
fn station_archives() {
    for (name, text) in [
        (
            "433",
            "STATIONS_ID;MESS_DATUM;QN_8;V_N_I; V_N;eor\n  433;2020010100;  3;  I;  -1;eor\n  \
                 433;2020010101;  3;  I;  0;eor\n  433;2020010102;  3;  I; -999;eor\n",
        ),
        (
            "260",
            "BRON: KNMI\n\nN = Bewolking, in achtsten\n\n# STN,YYYYMMDD,   HH,    T,    N,    U\n\n  \
                 260,20191231,   24,   15,    9,   99\n  260,20200101,    1,   15,    0,   99\n",
        ),
        (
            "DSM",
            "station,valid,tmpf,skyc1,skyc2,skyl1\nDSM,2020-01-01 00:00,M,FEW,OVC,100\n\
                 DSM,2020-01-01 01:00,30,CLR,M,M\n",
        ),
        (
            "LEMD",
            "ESTACION,ANO,MES,DIA,HORA,MINUTO,PARTE\nLEMD,2020,01,01,00,00,METAR LEMD BKN020=\n\
                  LEMD,2020,01,01,01,00,METAR LEMD CAVOK=\n",
        ),
    ] {
        assert_eq!(assert_hours(text).record().site_names(), [name]);
    }
}

#[test]
fn isd_lite_has_a_file_for_each_station_and_year() {
    let line =
        |date, sky| gzip(format!("{date}   -50   -70 10132   270    30 {sky:5}     0 -9999\n"));
    let folder = folder(&[
        ("725030-14732-2019.gz", line("2019 12 31 23", 8)),
        ("725030-14732-2020.gz", line("2020 01 01 00", 11)),
    ]);
    let file = RecordReader::new(6).read_files([folder]).unwrap();
    assert_eq!(file.record().site_names(), ["725030-14732"]);
    assert_eq!(skies(file.record()), ["#."]);
}

#[test]
fn a_grid_from_xarray_has_a_site_in_each_cell() {
    let row = |hour, lon, tcc| {
        format!("2019-12-31 18:00:00,50.0,{lon},0,0.0,2020-01-01 0{hour}:00:00,{tcc}\n")
    };
    let rows = [row(0, 359.75, 8), row(0, 0.0, 0), row(1, 359.75, 0), row(1, 0.0, 0)].concat();
    let file =
        assert_hours(&format!("time,latitude,longitude,number,surface,valid_time,tcc\n{rows}"));
    assert_eq!(file.record().site_names(), ["50N_0.25W", "50N_0E"]);
}

#[test]
fn open_meteo_days_in_unix_time_keep_their_dates() {
    // The midnights that start 1 and 2 June 2022, nine hours east of Greenwich.
    let json = r#"{"utc_offset_seconds":32400,"daily":{"time":[1654009200,1654095600],"cloud_cover_mean":[80,0]}}"#;
    let csv = format!(
        "{OPEN_METEO}\n35,139,4,32400,x,JST\n\ntime,cloud_cover_mean (%)\n1654009200,80\n1654095600,0\n"
    );
    for text in [json, &csv] {
        assert_eq!(
            times(read_oktas(text).unwrap().record()),
            ["2022-06-01T00:00", "2022-06-02T00:00"]
        );
    }
}

#[test]
fn noaa_global_hourly_has_the_total_or_else_the_layers() {
    let row = |hour, layer: &str, total: &str| {
        let total = format!("{total},99,9,99,9,99999,9,99,9,99,9");
        format!("72,2020-01-01T0{hour}:00:00,FM-15,\"{layer},+01372,1,99,9\",\"{total}\"\n")
    };
    let rows = [
        row(0, "02,1", "07,99,1"),
        // A second report of the same minute, of which the cloudier counts.
        row(0, "02,1", "02,99,1"),
        row(1, "04,1", "99,99,9"),
        row(2, "08,1", "99,99,9"),
        row(3, "00,1", "08,99,7"),
        row(4, "99,9", "09,99,1"),
    ];
    let file = read_oktas(format!("STATION,DATE,REPORT_TYPE,GA1,GF1\n{}", rows.concat())).unwrap();
    assert_eq!(skies(file.record()), ["#.#.#"]);
}

#[test]
fn noaa_lcd_is_in_the_standard_time_that_its_reports_show() {
    let lcd = |station, day, hour: u32, remark: &str| {
        format!(
            "STATION,DATE,HourlySkyConditions,REM\n\
             {station},{day}T{hour}:00:00,FEW:02 20 OVC:08s 45,{remark}\n\
             {station},{day}T{hour}:30:00,41,SYN05299900 32966 82407=\n\
             {station},{day}T{}:00:00,CLR:00,\n",
            hour + 1
        )
    };
    let read = |reader: RecordReader, remark| {
        let files = [
            ("e.csv", lcd(1, "2019-12-31", 19, remark)),
            ("w.csv", lcd(2, "2019-12-31", 16, remark)),
        ];
        reader.read_files([folder(&files)])
    };
    let file =
        read(RecordReader::new(6), "MET09012/31/19 METAR KZZA 010000Z OVC045 12/04").unwrap();
    assert_eq!(times(file.record()), ["2020-01-01T00:00", "2020-01-01T01:00"]);
    assert_eq!(skies(file.record()), ["#.", "#."]);
    let ignoring = read(RecordReader::new(6).ignore_column("REM"), "METAR KZZA 010000Z OVC045");
    assert_eq!(ignoring.unwrap().record(), file.record());
    refused(read(RecordReader::new(6), ""), &["local", "`time_zone`"]);
    let given = read(RecordReader::new(6).time_zone("-05:00"), "").unwrap();
    assert_eq!(times(given.record())[0], "2019-12-31T21:00");
}

#[test]
fn local_times_are_compared_only_within_a_zone() {
    let two = |lon: i32| {
        format!(
            "local time,site,lat,lon,cloud\n2020-01-01 06:00,A,0,0,8\n2020-01-01 06:00,B,0,{lon},0\n"
        )
    };
    refused(read_oktas(two(40)), &["local", "utc_offset"]);
    assert_noted(read_oktas(two(5)).unwrap().notes(), true, "taken to share one");
    let wide = read_oktas("time (CST),A,B\n2020-01-01 06:00,8,0\n").unwrap();
    assert!(wide.summary().contains("are local"));
    let zoned = |zone: &str, text: &str| RecordReader::new(6).time_zone(zone).read(text.as_bytes());
    refused(zoned("Mars", &two(5)), &["\"Mars\" is unknown"]);
    refused(zoned("CET", "time,A\n2020-01-01 06:00Z,8\n"), &["`time_zone` does not apply"]);
}

#[test]
fn ecad_has_a_file_for_each_station_and_a_list_among_them() {
    let series = |cloud| {
        format!("01-06 SOUID: source\n\n SOUID,    DATE,   CC, Q_CC\n7,20110201,{cloud},0\n")
    };
    let stations =
        "STAID,STANAME,CN,LAT,LON\n5,A,ZZ,+40:15:00,+006:30:00\n6,B,ZZ,+41:00:00,-006:30:00\n";
    let files = [
        ("CC_STAID000005.txt", series(8)),
        ("CC_STAID000006.txt", series(1)),
        ("stations.txt", stations.into()),
    ];
    let list = TableReader::new().read_sites(stations.as_bytes()).unwrap();
    let file = RecordReader::new(6).sites(list).read_files([folder(&files)]).unwrap();
    assert_eq!(skies(file.record()), ["#", "."]);
    assert_eq!(places(&file), [(40.25, 6.5), (41.0, -6.5)]);
}

#[test]
fn layouts_that_are_not_read_are_named() {
    let epw =
        "LOCATION,A,-,ZZZ,AMY,999000,41.5,15.0,1.0,95.0\nDATA PERIODS,1\n2019,3,4,1,0,?9,8.4\n";
    refused(read_oktas(epw), &["EnergyPlus"]);
    let jma = "ダウンロードした時刻：2024/02/03\n\n,甲,甲\n年月日時,雲量,雲量\n,,品質情報\n2018/4/2 3:00:00,0+,8\n";
    refused(read_oktas(jma), &["Japan Meteorological Agency"]);
}
