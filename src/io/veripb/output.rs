//! A proof as it is written.

use std::io::{self, ErrorKind, Write};

use super::near_ties::NearTies;
use super::opb::Opb;

pub(super) struct Output<'a, 'n, W> {
    pub(super) model: &'a Opb<'a>,
    pub(super) near_ties: Option<&'a mut NearTies<'n>>,
    pub(super) text: &'a mut W,
    /// The number of the latest constraint.
    pub(super) last: usize,
}

impl<W: Write> Output<'_, '_, W> {
    /// Ends a line that adds a constraint, and gives that constraint's number.
    pub(super) fn end(&mut self) -> io::Result<usize> {
        writeln!(self.text, ";")?;
        self.last += 1;
        Ok(self.last)
    }

    /// Deletes the constraints from `first` up to, but not including, the latest.
    pub(super) fn delete_from(&mut self, first: usize) -> io::Result<()> {
        if first < self.last {
            writeln!(self.text, "del range {first} {};", self.last)?;
        }
        Ok(())
    }
}

pub(super) fn rejected(rejection: crate::certificate::Rejection) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, rejection)
}

/// The certificate is sound, but VeriPB has no short way to say one of its steps.
pub(super) fn untranslatable() -> io::Error {
    io::Error::new(ErrorKind::Unsupported, "this certificate has no form in VeriPB")
}
