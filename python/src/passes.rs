//! The passes of an orbit over a list of sites.

use pyo3::prelude::*;

use crate::error::{detached, reading};
use crate::mission::Scene;
use crate::options::Options;
use crate::table::SiteList;

/// A satellite, a site, a start and an end.
type PassRow = (String, String, i64, i64);

/// With the warnings.
#[pyfunction]
pub(crate) fn passes(
    py: Python<'_>,
    list: &SiteList,
    span: (i64, i64),
    mut options: Options,
) -> PyResult<(Vec<PassRow>, Vec<String>)> {
    detached(py, || {
        let (names, mut origin) = (list.list.site_names(), list.origin.clone());
        let positions = &list.list.positions(names).map_err(reading(None))?;
        let scene = Scene { names, positions, span: span.0..span.1 };
        let passes = scene.passes(&mut options, &mut origin)?;
        options.finish()?;
        let rows = passes.iter().map(|it| (it.satellite.into(), it.site.into(), it.start, it.end));
        Ok((rows.collect(), origin.warnings))
    })
}
