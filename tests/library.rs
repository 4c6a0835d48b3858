//! The library, through its public API. Each folder is a module of this one program, because every
//! further program would have to be compiled and linked on its own.

mod certificate;
mod correlation;
mod exchange;
mod generate;
mod input;
mod mission;
mod paper;
mod released;
mod rules;
mod solver;
mod stored;
mod study;
