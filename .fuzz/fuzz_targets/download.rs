//! No archive, JSON or NetCDF file makes the readers panic, and a step never adds a sample.

#![no_main]

use std::io;

use site_diversity::io::{Period, RecordReader, TableReader, unpack};

const SITES: &[u8] = b"site,lat,lon\nA,50,0\nB,49.8,-0.2\n";

/// The readers catch the panics of the crates that they use, so only their own end the run here.
/// One that gets past them ends it all the same.
fn allow_caught_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| place.file().contains("src/io/")) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |data: &[u8]| {
    let _ = unpack(data).map(|mut plain| io::copy(&mut plain, &mut io::sink()));
    let reader = RecordReader::new(0.5).period(Period::All);
    let _ = reader.clone().sites(TableReader::new().read_sites(SITES).unwrap()).read(data);

    let Ok(whole) = reader.read(data) else { return };
    let stepped = reader.step("6h").read(data).unwrap();
    assert_eq!(stepped.record().site_names(), whole.record().site_names());
    assert!(stepped.record().sample_counts() <= whole.record().sample_counts());
});
