//! The `sitediv` command, run as a user runs it.

mod browser;
mod cases;
mod certificates;
mod files;
#[cfg(unix)]
mod guide;
mod harness;
mod missing;
mod missions;
mod names;
mod orbits;
mod parts;
mod rain;
mod reading;
mod records;
mod refusals;
mod report;
mod rules;
#[cfg(unix)]
mod signals;
mod solve;
#[cfg(unix)]
mod streams;
mod studies;
#[cfg(unix)]
mod terminal;
mod terms;
mod years;
