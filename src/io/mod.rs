//! Files: tables, weather records, MPS models and certificates. Needs the feature `io`.
//!
//! Every reader takes UTF-8 with or without a byte-order mark, UTF-16 and Windows-1252, with any
//! line ending. Tables, records and models may come in gzip or ZIP. What is ambiguous is refused
//! with a [`ReadError`] that says where and why.

mod atomic;
mod cell;
mod certificate;
mod error;
mod escape;
mod export;
mod grid;
mod guard;
mod lines;
mod mps;
mod note;
#[cfg(feature = "orbit")]
mod orbits;
mod passes;
mod record;
mod source;
mod table;
mod veripb;

pub use crate::Period;
pub use atomic::{abandon_writes, write_atomically};
pub use cell::number::DecimalMark;
pub use cell::position::Position;
pub use cell::time::DateOrder;
pub use certificate::{read_certificate, write_certificate};
pub use error::ReadError;
pub(crate) use error::quoted;
pub use export::{write_lp, write_mps};
pub use grid::Dialect;
pub(crate) use lines::Lines;
pub use mps::read_mps;
pub use note::Note;
#[cfg(feature = "orbit")]
pub use orbits::read_orbits;
pub use passes::{PassFile, PassReader, write_passes};
pub use record::{Block, RecordFile, RecordReader, read_record, write_record};
pub use source::unpack;
pub use table::{
    SiteList, SitesIn, TableFile, TableReader, Values, read_table, write_sites, write_table,
};
pub use veripb::{check_veripb, write_veripb};
