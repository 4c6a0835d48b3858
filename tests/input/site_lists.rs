//! Lists of sites in the forms that others keep them in.

use site_diversity::io::{ReadError, SiteList, TableReader};

use super::refused;

fn read(text: impl AsRef<[u8]>) -> Result<SiteList, ReadError> {
    TableReader::new().read_sites(text.as_ref())
}

fn place(list: &SiteList, site: &str) -> Option<(f64, f64)> {
    list.positions(&[site.to_owned()]).unwrap()[0].map(|at| (at.lat(), at.lon()))
}

#[test]
fn geojson_points_are_sites_and_their_properties_columns() {
    let feature = |geometry: &str, properties: &str| {
        format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{{{properties}}}}}"#)
    };
    let point = r#"{"type":"Point","coordinates":[-16.5,28.3,2390]}"#;
    let teide = feature(point, r#""bands":["S","X"],"cost":1.200,"id":7,"name":"Teide, \"OGS\"""#);
    let nemea = feature("null", r#""name":"Nemea","cost":2,"owner":"NOA""#);
    let all = |features: &str| format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#);
    let name = "Teide, \"OGS\"";
    for text in [all(&format!("{teide},{nemea}")), format!("[{teide},{nemea}]")] {
        let list = read(text).unwrap();
        assert_eq!((place(&list, name), place(&list, "Nemea")), (Some((28.3, -16.5)), None));
        assert_eq!(list.numbers("cost", &[name.into()]).unwrap(), ["1.2".parse().unwrap()]);
        assert_eq!(list.column("owner", &["Nemea".into(), name.into()]).unwrap(), ["NOA", ""]);
    }
    assert!(place(&read(&teide).unwrap(), name).is_some());
    refused(
        read(all(&format!("{nemea},{}", teide.replace("28.3", "128")))),
        &["feature 2", "latitude"],
    );
    refused(
        read(all(&teide.replace("[-16.5,28.3,2390]", "[[0,0],[1,1]]"))),
        &["feature 1 is no point"],
    );
    refused(read(all(&feature(point, r#""cost":1"#))), &["no names"]);
    refused(read(r#"{"features":3}"#), &["GeoJSON"]);
}

#[test]
fn dwd_lists_its_stations_by_number_and_name() {
    let list = read(
        b"Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland Abgabe\r\n\
          ----------- --------- --------- ------------- --------- --------- ------------ ---------- ------\r\n\
          00061 20040901 20240101             -2     40.2500    6.5000 Bad S\xfcd, Kamp         Nord Mark     Frei\r\n\
          00174 20040901 20240101            204     43.2500    8.5000 Alt                   Nordmark          \r\n",
    );
    let list = list.unwrap();
    for site in ["61", "00061", "Bad Süd, Kamp"] {
        assert_eq!(place(&list, site), Some((40.25, 6.5)));
    }
    assert_eq!(
        list.column("Bundesland", &["61".into(), "174".into()]).unwrap(),
        ["Nord Mark", "Nordmark"]
    );
}

#[test]
fn a_legend_may_stand_above_the_header_and_angles_may_be_radians() {
    let legend = "Nobody, A.B. and Others, 2001. Series\nJ. of Examples, 12, 100-110.\n 01- 05 STAID: number\n";
    let list = read(format!(
        "{legend}\nSTAID,STANAME  ,CN, LAT, LON\n\n 9,A B ,ZZ,+40:15:00,-006:30:00\n"
    ));
    assert_eq!(place(&list.unwrap(), "9"), Some((40.25, -6.5)));
    let list = read("site,lat (rad),lon_rad\nA,0.78539816,-1.57079633\n").unwrap();
    assert_eq!(place(&list, "A"), Some((45.0, -90.0)));
}
