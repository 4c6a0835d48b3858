//! No record makes the reader panic, and no option loses a sample without counting it.

#![no_main]

use site_diversity::Record;
use site_diversity::io::{DateOrder, Period, RecordReader, TableReader};

const SITES: &[u8] = b"site,lat,lon,limit\nA,50,0,4\nB,49.8,-0.2,6.5\n";

fn samples(record: &Record) -> u64 {
    record.sample_counts().iter().sum::<usize>() as u64 + record.dropped_samples()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = RecordReader::new(0.5).date_order(DateOrder::YearFirst).missing("99").read(data);
    let _ = RecordReader::clear_from(1).time_zone("Europe/Berlin").min_reporting(0.5).read(data);
    let list = TableReader::new().number_column("limit").read_sites(SITES).unwrap();
    let _ = RecordReader::blocked_from_column(list, "limit").period(Period::EachMonth).read(data);

    let Ok(whole) = RecordReader::new(6).read(data) else { return };
    let reader = RecordReader::new(6).period(Period::Year).drop_incomplete(true);
    if let Ok(split) = reader.validate_from("2020-01-01").read(data) {
        let parts = samples(split.record()) + samples(split.validation().unwrap());
        assert_eq!(parts, samples(whole.record()));
    }
});
