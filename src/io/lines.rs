//! The text front end of every reader: bytes in any usual encoding become numbered lines.

use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadError;
use crate::limits::MAX_LINE_BYTES;

/// Bytes asked of the source at a time.
const CHUNK: usize = 1 << 16;

/// Bytes looked at to tell the encoding.
const PROBE: usize = 512;

const ENCODING_HINT: &str =
    "save the file as UTF-8; for a table or a record, `encoding` can name another";

const WEB_PAGE: &str = "a web page, perhaps a server's refusal; download the data again";

/// How files that are not text begin, and what to say of them.
const SIGNATURES: [(&[u8], &str); 12] = [
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"BZh91AY", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"PK\x03\x04", "a zip archive or a workbook, not text"),
    (b"\xd0\xcf\x11\xe0", "an .xls or password-protected workbook; save it as plain .xlsx or CSV"),
    (b"%PDF-", "a PDF document, not text"),
    (b"<!DOCTYPE html", WEB_PAGE),
    (b"<html", WEB_PAGE),
    (b"PAR1\x15", "Parquet; export it as CSV"),
    (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32; save it as UTF-8"),
];

/// What is known of the bytes in the buffer.
#[derive(Clone, Copy, PartialEq)]
enum Charset {
    /// Only ASCII so far.
    Open,
    Utf8,
    /// Taken for Windows-1252, since this line was not UTF-8.
    Legacy(usize),
}

/// Streams the lines of a text, holding one at a time.
pub(crate) struct Lines<R> {
    source: R,
    declared: Option<&'static Encoding>,
    /// Turns the source into UTF-8 before it is split, when its encoding is known to be another.
    decoder: Option<Decoder>,
    charset: Charset,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    started: bool,
    ended: bool,
    /// The source goes on after `buffer` with bytes that cannot be decoded.
    malformed: bool,
    after_return: bool,
    number: usize,
    recoded: String,
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(source: R) -> Self {
        Self::with_encoding(source, None)
    }

    /// A byte-order mark overrides `declared`.
    pub(crate) fn with_encoding(source: R, declared: Option<&'static Encoding>) -> Self {
        Self {
            source,
            declared,
            decoder: None,
            charset: Charset::Open,
            buffer: Vec::new(),
            start: 0,
            started: false,
            ended: false,
            malformed: false,
            after_return: false,
            number: 0,
            recoded: String::new(),
        }
    }

    /// The number of the line returned last, counted from 1.
    pub(crate) fn number(&self) -> usize {
        self.number
    }

    /// The line that made the text be taken for Windows-1252, if one did.
    pub(crate) fn legacy_line(&self) -> Option<usize> {
        if let Charset::Legacy(line) = self.charset { Some(line) } else { None }
    }

    /// The next line without its ending, which may be LF, CR LF or CR.
    pub(crate) fn next_line(&mut self) -> Result<Option<&str>, ReadError> {
        if !self.started {
            self.begin()?;
        }
        let mut searched = 0;
        let length = loop {
            if self.after_return && self.start < self.buffer.len() {
                self.start += usize::from(self.buffer[self.start] == b'\n');
                self.after_return = false;
            }
            let pending = &self.buffer[self.start..];
            let found = memchr::memchr3(b'\n', b'\r', 0, &pending[searched..]);
            searched = found.map_or(pending.len(), |offset| searched + offset);
            let refuse = |cause: &str| ReadError::new(cause).at_line(self.number + 1);
            if searched > MAX_LINE_BYTES {
                return Err(refuse(&format!(
                    "the line passes the limit of {MAX_LINE_BYTES} bytes"
                )));
            } else if pending.get(searched) == Some(&0) {
                return Err(refuse("a NUL byte: the file is damaged or is not text"));
            } else if found.is_some() {
                break searched;
            } else if self.malformed {
                let name = self.decoder.as_ref().map_or("text", |d| d.encoding().name());
                return Err(refuse(&format!("not valid {name}")).with_hint(ENCODING_HINT));
            } else if !self.ended {
                self.fill()?;
            } else if searched > 0 {
                break searched;
            } else {
                return Ok(None);
            }
        };
        let (start, end) = (self.start, self.start + length);
        self.after_return = self.buffer.get(end) == Some(&b'\r');
        self.start = self.buffer.len().min(end + 1);
        self.number += 1;
        // Joined files repeat their byte-order marks, and DOS ends a file with Ctrl-Z.
        let line = self.decode(start, end)?;
        Ok(Some(line.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')))
    }

    fn decode(&mut self, start: usize, end: usize) -> Result<&str, ReadError> {
        let bytes = &self.buffer[start..end];
        let refuse =
            |cause: &str| Err(ReadError::new(cause).at_line(self.number).with_hint(ENCODING_HINT));
        match (str::from_utf8(bytes), self.charset) {
            (Ok(text), Charset::Utf8) => Ok(text),
            (Ok(text), _) if text.is_ascii() => Ok(text),
            (Ok(text), Charset::Open) => {
                self.charset = Charset::Utf8;
                Ok(text)
            }
            (Ok(_), Charset::Legacy(first)) => {
                refuse(&format!("this line is UTF-8, but line {first} is not"))
            }
            (Err(_), Charset::Utf8) => refuse("not valid UTF-8, unlike the text before it"),
            (Err(_), charset) => {
                if charset == Charset::Open {
                    self.charset = Charset::Legacy(self.number);
                }
                self.recoded = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
                Ok(&self.recoded)
            }
        }
    }

    /// Settles the encoding, as far as the first bytes can.
    fn begin(&mut self) -> Result<(), ReadError> {
        self.started = true;
        let mut probe = Vec::new();
        self.source.by_ref().take(PROBE as u64).read_to_end(&mut probe)?;
        if let Some(what) = binary_kind(&probe) {
            return Err(ReadError::new(format!("the file is {what}")));
        }
        let (encoding, mark) = match Encoding::for_bom(&probe) {
            Some((encoding, mark)) => (Some(encoding), mark),
            None => (self.declared.or_else(|| unmarked_utf16(&probe)), 0),
        };
        if let Some(encoding) = encoding {
            self.charset = Charset::Utf8;
            self.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        self.ended = probe.len() < PROBE;
        self.buffer = probe.split_off(mark);
        self.transcode(0);
        Ok(())
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let kept = self.buffer.len();
        self.buffer.resize(kept + CHUNK, 0);
        let result = loop {
            match self.source.read(&mut self.buffer[kept..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        self.buffer.truncate(kept + result.as_ref().map_or(0, |&count| count));
        self.ended = result? == 0;
        self.transcode(kept);
        Ok(())
    }

    /// Turns the end of the buffer into UTF-8.
    fn transcode(&mut self, from: usize) {
        let Some(decoder) = &mut self.decoder else { return };
        let raw = self.buffer.split_off(from);
        let room = decoder.max_utf8_buffer_length_without_replacement(raw.len()).unwrap_or(0);
        self.buffer.resize(from + room, 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&raw, &mut self.buffer[from..], self.ended);
        self.buffer.truncate(from + written);
        self.malformed = result != DecoderResult::InputEmpty;
    }
}

pub(super) fn is_netcdf(start: &[u8]) -> bool {
    matches!(start, [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..])
}

pub(super) fn is_json(start: &[u8]) -> bool {
    let text = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start);
    let mut symbols = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (symbols.next(), symbols.next()),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b']'))
    )
}

fn binary_kind(probe: &[u8]) -> Option<&'static str> {
    if is_netcdf(probe) && cfg!(feature = "netcdf") {
        Some("NetCDF, which holds a weather record; read it with `RecordReader`")
    } else if is_netcdf(probe) {
        Some("NetCDF, which needs the crate's feature netcdf")
    } else if matches!(probe, [b'G', b'R', b'I', b'B', _, _, _, 1 | 2, ..]) {
        Some("GRIB; download it as NetCDF, or convert it with grib_to_netcdf or cdo -f nc copy")
    } else if probe.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ")
        && probe.contains(&0)
    {
        Some("a tar archive; unpack it first")
    } else {
        SIGNATURES.iter().find(|(start, _)| probe.starts_with(start)).map(|known| known.1)
    }
}

/// UTF-16 without a mark shows in its digits and separators, every other byte of which is zero.
fn unmarked_utf16(probe: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| probe.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |high: usize, low: usize| high * 8 > probe.len() && low * 8 <= high;
    match (zeros(0), zeros(1)) {
        (even, odd) if mostly(odd, even) => Some(UTF_16LE),
        (even, odd) if mostly(even, odd) => Some(UTF_16BE),
        _ => None,
    }
}
