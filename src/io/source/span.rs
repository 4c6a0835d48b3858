//! Bytes that can be read in any order: a file, a part of one, or memory.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

enum Store {
    File(Mutex<File>),
    Memory(Vec<u8>),
}

#[derive(Clone)]
pub(in crate::io) struct Span {
    store: Arc<Store>,
    range: Range<u64>,
    /// Where the next read starts, counted from the start of the range.
    position: u64,
}

impl Span {
    pub(super) fn of_file(file: File, length: u64) -> Self {
        Self { store: Arc::new(Store::File(Mutex::new(file))), range: 0..length, position: 0 }
    }

    pub(super) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self { range: 0..bytes.len() as u64, store: Arc::new(Store::Memory(bytes)), position: 0 }
    }

    pub(in crate::io) fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// The `length` bytes from `start` on, or as many of them as there are.
    pub(in crate::io) fn part(&self, start: u64, length: u64) -> Self {
        let start = start.min(self.len());
        let (start, length) = (self.range.start + start, length.min(self.len() - start));
        Self { store: Arc::clone(&self.store), range: start..start + length, position: 0 }
    }

    pub(in crate::io) fn into_bytes(mut self) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; usize::try_from(self.len()).map_err(io::Error::other)?];
        self.position = 0;
        self.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Read for Span {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Range { start, end } = self.part(self.position, buffer.len() as u64).range;
        let buffer = &mut buffer[..(end - start) as usize];
        match &*self.store {
            Store::Memory(bytes) => buffer.copy_from_slice(&bytes[start as usize..end as usize]),
            Store::File(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(start))?;
                file.read_exact(buffer)?;
            }
        }
        self.position += end - start;
        Ok(buffer.len())
    }
}

impl Seek for Span {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
