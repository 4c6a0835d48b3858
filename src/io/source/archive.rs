//! The members of a ZIP archive. None is ever written to disk.

use std::io::{self, BufReader};

use zip::{CompressionMethod, ZipArchive};

use super::content::Content;
use super::meter::{Meter, damaged};
use super::span::Span;
use crate::Error;
use crate::io::{ReadError, quoted};
use crate::limits::MAX_FILES;

pub(super) const SIGNATURE: &[u8] = b"PK\x03\x04";

/// The directory's closing records lie within this many bytes of the end.
const TAIL: u64 = 66_000;

pub(super) struct Archive {
    zip: ZipArchive<BufReader<Span>>,
    span: Span,
}

impl Archive {
    /// `None` for a workbook, which is a ZIP archive too.
    pub(super) fn open(span: &Span, meter: &Meter) -> Result<Option<Self>, ReadError> {
        Error::check_limit("files in an archive", declared_members(span)?, MAX_FILES)?;
        let zip = ZipArchive::new(BufReader::new(span.clone())).map_err(|cause| {
            let cause = quoted(&cause.to_string());
            ReadError::new(format!("not a readable .xlsx workbook or ZIP archive ({cause})"))
                .with_hint("it may be damaged or cut short")
        })?;
        let parts = ["xl/workbook.xml", "[Content_Types].xml", "mimetype"];
        if parts.iter().any(|part| zip.index_for_name(part).is_some()) {
            return Ok(None);
        }
        // The declared sizes need not be true, but they allow a refusal before any work.
        meter.check(zip.decompressed_size().map_or(0, |size| size.min(u64::MAX.into()) as u64))?;
        Ok(Some(Self { zip, span: span.clone() }))
    }

    /// The paths of the members that are not folders, in order, each with its index.
    pub(super) fn members(&mut self) -> Result<Vec<(String, usize)>, ReadError> {
        let mut members = Vec::new();
        for index in 0..self.zip.len() {
            let member = self.zip.by_index_raw(index).map_err(damaged)?;
            if !member.is_dir() && !member.is_symlink() {
                members.push((String::from_utf8_lossy(member.name_raw()).into_owned(), index));
            }
        }
        members.sort();
        Ok(members)
    }

    pub(super) fn content(
        &mut self,
        index: usize,
        meter: &Meter,
    ) -> Result<Content<'_>, ReadError> {
        let member = self.zip.by_index(index).map_err(damaged)?;
        match member.data_start().filter(|_| member.compression() == CompressionMethod::Stored) {
            // Stored as it is, the member can be read in place, once its checksum has been seen.
            Some(start) => {
                let length = io::copy(&mut meter.unpacked(member), &mut io::sink())?;
                Ok(Content::Span(self.span.part(start, length)))
            }
            None => Ok(Content::stream(meter.unpacked(member))),
        }
    }
}

/// Only the ZIP64 record can count more than 65,535 members.
fn declared_members(span: &Span) -> io::Result<usize> {
    let tail = span.part(span.len().saturating_sub(TAIL), TAIL).into_bytes()?;
    let record = memchr::memmem::rfind(&tail, b"PK\x06\x06\x2c\0\0\0\0\0\0\0");
    let count = record.and_then(|start| tail.get(start + 32..)?.first_chunk().copied());
    Ok(count.map_or(0, |count| u64::from_le_bytes(count).try_into().unwrap_or(usize::MAX)))
}
