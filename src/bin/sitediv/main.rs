//! The `sitediv` command: arguments and printing around the library.

#[allow(dead_code)]
mod availability;
#[allow(dead_code)]
#[allow(dead_code)]
mod input;
mod output;
#[allow(dead_code)]
mod percent;
#[allow(dead_code, unused_imports)]
mod report;
#[allow(dead_code)]
mod text;

/// An error here is bad input: it is printed, and the command exits with status 2.
#[allow(dead_code)]
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() {}
