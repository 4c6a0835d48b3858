//! The sites and the selection for GIS tools.

use serde_json::{Map, Value, json};

use super::answer::Report;
use super::wording::escaped_json;
use crate::Error;

impl Report<'_> {
    /// Every site as a feature of a GeoJSON collection (RFC 7946), in the problem's order.
    ///
    /// The properties are `name`, `selected`, `required`, `excluded`, `cost`, and for each
    /// satellite its elevation in degrees, as `elevation_19.2E`. A site with no position has a null
    /// geometry. The collection's `format_version` is 1.
    ///
    /// # Errors
    /// If no site has a position.
    pub fn geojson(&self) -> Result<String, Error> {
        let problem = self.problem;
        if problem.positions().iter().all(Option::is_none) {
            return Err(Error::invalid("GeoJSON", "no site has a position"));
        }
        let feature = |(site, name): (usize, &String)| {
            let position = problem.positions()[site];
            let mut properties = Map::new();
            let mut add = |key: &str, value: Value| properties.insert(key.to_owned(), value);
            add("name", json!(name));
            add("selected", json!(self.is_chosen(site)));
            add("required", json!(problem.required().binary_search(&site).is_ok()));
            add("excluded", json!(problem.excluded().binary_search(&site).is_ok()));
            add("cost", json!(problem.cost(&[site])?.to_f64()));
            for satellite in problem.satellites() {
                let elevation = position.map(|position| satellite.elevation(position));
                add(&format!("elevation_{satellite}"), json!(elevation));
            }
            let point =
                position.map(|at| json!({"type": "Point", "coordinates": [at.lon(), at.lat()]}));
            Ok(json!({"type": "Feature", "geometry": point, "properties": properties}).to_string())
        };
        let features = problem.site_names().iter().enumerate().map(feature);
        let features = features.collect::<Result<Vec<_>, Error>>()?.join(",\n");
        let head = r#""type":"FeatureCollection","format_version":1"#;
        Ok(escaped_json(&format!("{{{head},\"features\":[\n{features}\n]}}\n")))
    }
}
