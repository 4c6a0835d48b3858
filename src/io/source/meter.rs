//! Holds what an archive unpacks to against its own size.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Read};
use std::rc::Rc;

use crate::io::{ReadError, quoted};
use crate::limits::{FREELY_UNPACKED_BYTES, MAX_UNPACKING_RATIO};

/// The bytes of one file, and of all that has come out of it, at any depth.
#[derive(Clone, Default)]
pub(super) struct Meter {
    packed: Rc<Cell<u64>>,
    unpacked: Rc<Cell<u64>>,
}

impl Meter {
    pub(super) fn of_length(length: u64) -> Self {
        Self { packed: Rc::new(Cell::new(length)), ..Self::default() }
    }

    /// Refuses if `more` bytes would pass the limit.
    pub(super) fn check(&self, more: u64) -> Result<(), ReadError> {
        let limit = self.packed.get().saturating_mul(MAX_UNPACKING_RATIO);
        if self.unpacked.get().saturating_add(more) <= limit.max(FREELY_UNPACKED_BYTES) {
            return Ok(());
        }
        let cause =
            format!("unpacked, it passes the limit of {MAX_UNPACKING_RATIO} times its size");
        Err(ReadError::new(cause).with_hint("unpack it first, if you trust it"))
    }

    /// Counts a file whose length is not known beforehand.
    pub(super) fn packed<R: Read>(&self, source: R) -> impl Read + use<R> {
        let packed = Rc::clone(&self.packed);
        Watched(source, move |result: io::Result<usize>| {
            result.inspect(|&count| packed.set(packed.get() + count as u64))
        })
    }

    /// Counts what a decoder gives.
    pub(super) fn unpacked<R: Read>(&self, decoder: R) -> impl Read + use<R> {
        let meter = self.clone();
        Watched(decoder, move |result: io::Result<usize>| {
            let count = result.map_err(|error| match error.downcast::<ReadError>() {
                Ok(known) => io::Error::other(known),
                Err(error) if error.raw_os_error().is_some() => error,
                Err(error) => io::Error::other(damaged(error)),
            })?;
            meter.check(count as u64).map_err(io::Error::other)?;
            meter.unpacked.set(meter.unpacked.get() + count as u64);
            Ok(count)
        })
    }
}

pub(super) fn damaged(cause: impl Display) -> ReadError {
    ReadError::new(format!("the archive cannot be unpacked ({})", quoted(&cause.to_string())))
        .with_hint("it may be damaged or cut short: download it again, or unpack it first")
}

/// A reader whose every result passes through a function.
struct Watched<R, F>(R, F);

impl<R: Read, F: FnMut(io::Result<usize>) -> io::Result<usize>> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1(self.0.read(buffer))
    }
}
