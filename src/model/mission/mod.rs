//! Satellites that move: their passes, their data, and the time in which each site has a link.

mod backlog;
mod clear;
mod downlink;
mod passes;
mod statement;
mod sun;
mod time;
mod timeline;
mod units;

pub(crate) use backlog::{Backlog, Flow};
pub use downlink::Downlink;
#[cfg(any(feature = "io", feature = "orbit", feature = "serde"))]
pub(crate) use passes::PassCollector;
pub(crate) use passes::merge;
pub use passes::{Pass, Passes};
pub(crate) use statement::Flight;
pub use statement::Mission;
#[cfg(feature = "orbit")]
pub(crate) use sun::{mean_sun_longitude, sidereal_time};
pub(crate) use time::{DAY, Moment, check_span, first_second};
pub(crate) use timeline::{Timeline, Window};
pub use units::{DataRate, DataVolume};
