//! No file of elements makes the reader panic, and none that it reads makes the passes do so.

#![no_main]

use site_diversity::io::read_orbits;
use site_diversity::{Position, orbit};

/// The text with the checksum of each TLE's line mended, so that changes reach the elements.
fn mended(text: &str) -> String {
    let mend = |line: &str| match line.get(..68) {
        Some(body) => {
            let worth = |symbol: char| symbol.to_digit(10).unwrap_or(u32::from(symbol == '-'));
            format!("{body}{}\n", body.chars().map(worth).sum::<u32>() % 10)
        }
        None => format!("{line}\n"),
    };
    text.lines().map(mend).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mended = mended(&String::from_utf8_lossy(data));
    let Ok(orbits) = read_orbits(data).or_else(|_| read_orbits(mended.as_bytes())) else { return };
    let span = 1_740_787_200..1_740_797_200;
    let sites = [("Teide", Position::new(28.3, -16.5).unwrap())];
    orbits[0].local_time_drift(span.clone());
    if let Ok(passes) = orbit::passes(&orbits[..1], sites, span.clone(), 10.0) {
        assert!(passes.iter().all(|pass| span.start <= pass.start && pass.end <= span.end));
    }
});
