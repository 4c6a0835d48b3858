//! Certificates: true proofs are accepted, false claims never are, and files keep their meaning.

mod files;
mod fixtures;
mod forgery;
mod random;
mod rejections;
mod veripb;

use site_diversity::{Certificate, io};

/// A certificate's text up to its `end` line.
fn body(certificate: &Certificate) -> String {
    let mut file = Vec::new();
    io::write_certificate(certificate, &mut file).unwrap();
    let text = String::from_utf8(file).unwrap();
    text[..text.rfind("end ").unwrap()].to_owned()
}

/// The inverse of [`body`].
fn sealed(body: &str) -> Result<Certificate, io::ReadError> {
    io::read_certificate(format!("{body}\nend unchecked\n").as_bytes())
}
