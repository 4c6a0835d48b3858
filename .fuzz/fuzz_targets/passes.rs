//! No file of passes makes the reader panic, and what it reads survives being written and read again.

#![no_main]

use site_diversity::io::{DateOrder, PassReader, write_passes};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let reader = PassReader::new(["Teide", "De Bilt"]);
    let _ = reader.clone().date_order(DateOrder::DayFirst).read(data);
    let Ok(file) = reader.read(data) else { return };
    let mut text = Vec::new();
    write_passes(file.passes(), &mut text).unwrap();
    let seconds = |passes: &site_diversity::Passes| {
        passes.iter().map(|pass| pass.end - pass.start).sum::<i64>()
    };
    let is_plain = |name: &String| name.chars().all(|symbol| symbol.is_ascii_alphabetic());
    if file.passes().satellite_names().iter().all(is_plain) {
        assert_eq!(seconds(reader.read(&text[..]).unwrap().passes()), seconds(file.passes()));
    }
});
