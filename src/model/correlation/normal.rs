//! The standard normal distribution, with the same bits on every machine.
//!
//! A certificate speaks of a sample that its checker draws again, perhaps years later. So the
//! generator is fixed here, where no dependency can change it, and the functions come from `libm`.

use std::f64::consts::FRAC_1_SQRT_2;

use libm::{erfc, log};

/// Beyond this, the chance of a higher value is zero in an `f64`.
const FARTHEST: f64 = 40.0;

/// The chance that a standard normal value is above `level`.
pub(super) fn chance_above(level: f64) -> f64 {
    0.5 * erfc(level * FRAC_1_SQRT_2)
}

/// The level that a standard normal value is above with this chance.
pub(super) fn level_of(chance: f64) -> f64 {
    let (mut low, mut high) = (-FARTHEST, FARTHEST);
    if chance >= 1.0 {
        return low;
    }
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if chance_above(middle) >= chance { low = middle } else { high = middle }
    }
    low
}

/// Steele, Lea and Flood's SplitMix64.
#[derive(Debug)]
pub(super) struct Generator {
    state: u64,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        // Neighbouring seeds start far apart.
        Self { state: Self { state: seed }.bits() }
    }

    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Strictly between 0 and 1.
    fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Two independent standard normal values, by Marsaglia's polar method.
    pub(super) fn normals(&mut self) -> [f64; 2] {
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square < 1.0 {
                let scale = (-2.0 * log(square) / square).sqrt();
                return [x * scale, y * scale];
            }
        }
    }

    /// A standard normal value, given that it is above `level`.
    pub(super) fn normal_above(&mut self, level: f64) -> f64 {
        loop {
            // Either way, at least three tries in ten succeed.
            let value = if level < 0.5 {
                self.normals().into_iter().find(|&value| value > level)
            } else {
                // Marsaglia's method for the tail.
                let value = (level * level - 2.0 * log(self.uniform())).sqrt();
                (self.uniform() * value < level).then_some(value)
            };
            if let Some(value) = value {
                return value;
            }
        }
    }
}
