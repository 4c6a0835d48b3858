//! Proofs on a record by its hardest samples.
