//! What every certificate starts and ends with.

pub(super) const MAGIC: &str = "site-diversity-certificate";

/// FNV-1a of 64 bits. It finds accidents; against intent there is the checker.
#[derive(Debug)]
pub(super) struct Checksum(pub(super) u64);

impl Checksum {
    pub(super) const START: Self = Self(0xcbf2_9ce4_8422_2325);

    pub(super) fn add(&mut self, text: &str) {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.0 = text.bytes().fold(self.0, mix);
    }
}
