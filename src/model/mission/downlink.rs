//! How a satellite's data arises, waits and comes down.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{DAY, DataRate, DataVolume};
use crate::model::decimal::pow10;
use crate::{Decimal, Error};

/// Data arises at a steady rate, leaves at the link's rate while there is a link, and waits in a
/// buffer meanwhile. What overflows the buffer is lost.
///
/// ```
/// use site_diversity::Downlink;
///
/// let downlink = Downlink::new("12Tb".parse()?, "10Gb/s".parse()?, "2.3Tb".parse()?)?;
/// assert_eq!(downlink.buffer().to_string(), "2.3 Tb");
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Downlink {
    data_per_day: DataVolume,
    link_rate: DataRate,
    buffer: DataVolume,
}

impl Downlink {
    /// The downlink of a satellite that gathers `data_per_day`.
    ///
    /// # Errors
    /// If there is no data, or the link is slower than the data arises.
    pub fn new(
        data_per_day: DataVolume,
        link_rate: DataRate,
        buffer: DataVolume,
    ) -> Result<Self, Error> {
        if data_per_day.bits().is_zero() {
            return Err(Error::invalid("data per day", "it must be more than zero"));
        }
        let downlink = Self { data_per_day, link_rate, buffer };
        let [arising, leaving, _] = downlink.whole_numbers();
        if leaving < arising {
            let Self { data_per_day, link_rate, .. } = &downlink;
            let needed = DataRate::from_bits_per_second(data_per_day.bits().to_f64() / DAY as f64)?;
            let reason = format!(
                "a link of {link_rate} is slower than the data, since {data_per_day} a day is \
                 {needed:.1}"
            );
            return Err(Error::invalid("link rate", reason));
        }
        Ok(downlink)
    }

    /// The data that arises in a day.
    pub fn data_per_day(&self) -> &DataVolume {
        &self.data_per_day
    }

    /// The rate at which data leaves during a link.
    pub fn link_rate(&self) -> &DataRate {
        &self.link_rate
    }

    /// The most data that can wait.
    pub fn buffer(&self) -> &DataVolume {
        &self.buffer
    }

    /// The data that arises in a second, that which can leave in a second, and the buffer, in the
    /// largest unit that makes all three whole.
    pub(super) fn whole_numbers(&self) -> [BigUint; 3] {
        let parts =
            [self.data_per_day.bits(), self.link_rate.bits_per_second(), self.buffer.bits()]
                .map(Decimal::parts);
        let least = parts.iter().map(|part| part.1).min().unwrap_or(0);
        let [daily, rate, buffer] =
            parts.map(|(mantissa, exponent)| mantissa * pow10(exponent.abs_diff(least)));
        let whole = [daily, rate * DAY as u64, buffer * DAY as u64];
        let unit = whole[0].gcd(&whole[1]).gcd(&whole[2]);
        whole.map(|number| number / &unit)
    }
}
