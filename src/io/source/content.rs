//! The bytes of one file, as a stream or open to reading in any order.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::meter::Meter;
use super::span::Span;
use crate::io::ReadError;
use crate::limits::MAX_HELD_BYTES;

const GZIP: &[u8] = b"\x1f\x8b";

/// Bytes by which the kind of a file is told.
const PROBE: u64 = 512;

pub(in crate::io) enum Content<'a> {
    Stream(Box<dyn Read + 'a>),
    Span(Span),
}

impl<'a> Content<'a> {
    pub(super) fn stream(source: impl Read + 'a) -> Self {
        Self::Stream(Box::new(source))
    }

    /// The first bytes, and the content still whole.
    pub(in crate::io) fn peek(self) -> io::Result<(Vec<u8>, Self)> {
        match self {
            Self::Span(span) => Ok((span.part(0, PROBE).into_bytes()?, Self::Span(span))),
            Self::Stream(mut stream) => {
                let mut start = Vec::new();
                stream.by_ref().take(PROBE).read_to_end(&mut start)?;
                Ok((start.clone(), Self::stream(Cursor::new(start).chain(stream))))
            }
        }
    }

    /// As [`peek`](Self::peek), once gzip is undone. A browser may have added a second layer.
    pub(super) fn gunzip(self, meter: &Meter) -> io::Result<(Vec<u8>, Self)> {
        let mut found = self.peek()?;
        for _ in 0..2 {
            if found.0.starts_with(GZIP) {
                let decoder = MultiGzDecoder::new(found.1.into_stream());
                found = Self::stream(meter.unpacked(decoder)).peek()?;
            }
        }
        Ok(found)
    }

    pub(in crate::io) fn into_stream(self) -> Box<dyn Read + 'a> {
        match self {
            Self::Stream(stream) => stream,
            Self::Span(span) => Box::new(span),
        }
    }

    /// A stream has to be held in memory for this.
    pub(in crate::io) fn into_span(self) -> Result<Span, ReadError> {
        let mut stream = match self {
            Self::Span(span) => return Ok(span),
            Self::Stream(stream) => stream,
        };
        let mut bytes = Vec::new();
        stream.by_ref().take(MAX_HELD_BYTES as u64).read_to_end(&mut bytes)?;
        if stream.read(&mut [0])? > 0 {
            let cause = format!(
                "it has to be held in memory, and passes the limit of {MAX_HELD_BYTES} bytes"
            );
            return Err(ReadError::new(cause).with_hint("unpack it, and give it as a file"));
        }
        Ok(Span::of_bytes(bytes))
    }
}
