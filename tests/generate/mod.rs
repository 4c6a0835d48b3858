//! The generators against the distributions that they promise.

mod table;
mod weather;
