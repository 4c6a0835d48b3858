//! The search of a large record by its hardest samples.
