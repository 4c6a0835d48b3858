//! No table makes the reader panic, and what it reads survives being written and read again.

#![no_main]

use site_diversity::io::{SitesIn, TableReader, Values, write_table};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let with_options =
        TableReader::new().percent(true).values(Values::Availability).sites_in(SitesIn::Columns);
    let _ = with_options.periods(["jan..feb"]).read(data);
    let _ = TableReader::new().read_sites(data).map(|list| list.numbers("lat", &["A".into()]));
    let _ = TableReader::new().round_costs("0.5").read(data).map(|file| file.numbers("#3", &[0]));

    let Ok(file) = TableReader::new().read(data) else { return };
    // Plain names for the periods, since the reader would choose among others anew.
    let periods = (1..=file.table().period_names().len()).map(|period| format!("p{period}"));
    let table = file.table().clone().with_period_names(periods).unwrap();
    let mut text = Vec::new();
    write_table(&table, file.positions(), &mut text).unwrap();
    match TableReader::new().read(&text[..]) {
        Ok(again) => assert_eq!((again.table(), again.positions()), (&table, file.positions())),
        // A name of several lines may look like rows between stray quotes, and a percentage at
        // the limit on exponents passes it as a fraction.
        Err(error) => assert!(
            table.site_names().iter().any(|name| name.contains('\n'))
                || error.cause().contains("exponent"),
            "{error}"
        ),
    }
});
