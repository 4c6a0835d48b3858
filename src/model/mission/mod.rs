//! Satellites that move: their passes, their data, and the time in which each site has a link.

mod downlink;
mod passes;
mod sun;
mod time;
mod units;

pub use downlink::Downlink;
pub(crate) use passes::PassCollector;
pub use passes::{Pass, Passes};
#[cfg(feature = "orbit")]
pub(crate) use sun::{mean_sun_longitude, sidereal_time};
pub(crate) use time::{DAY, Moment, check_span, first_second};
pub use units::{DataRate, DataVolume};
