//! The HTML report. Needs the feature `report`.
