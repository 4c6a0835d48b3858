//! What differs between the providers of text files. A file that none of them claims is read by its
//! headings alone.

use std::collections::HashSet;

use crate::io::ReadError;
use crate::io::cell::heading::{is_among, words};
use crate::io::cell::number::is_whole;
use crate::io::grid::Grid;

pub(super) struct Provider {
    mark: Mark,
    /// The columns with an amount of cloud in oktas, of which the cloudiest counts. Headings are
    /// given in lower case, without spaces or punctuation.
    pub(super) cloud: &'static str,
    /// The oktas that a cell in one of those columns stands for; empty if it is missing.
    pub(super) oktas: fn(&str) -> &str,
    /// Whether the columns are the variables of one station, even if no list knows their names.
    pub(super) has_variables: bool,
    /// Whether a station may send two different reports at one time.
    pub(super) repeats: bool,
    pub(super) times: Times,
}

/// How a provider's file is told.
enum Mark {
    /// It has a heading out of each of these lists.
    Headings(&'static [&'static str]),
    /// A line above its header starts so.
    Title(&'static str),
    /// It has the twelve fields of ISD-Lite, and no header.
    IsdLite,
}

/// What times mean where the file does not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Times {
    Utc,
    /// Local solar time.
    Solar,
    /// Each station's standard time, which the METARs beside it give away.
    Standard,
}

const ANY: Provider = Provider {
    mark: Mark::Headings(&[]),
    cloud: "",
    oktas: |cell| cell,
    has_variables: false,
    repeats: false,
    times: Times::Utc,
};

const PROVIDERS: &[Provider] = &[
    // NOAA's ISD-Lite.
    Provider { mark: Mark::IsdLite, cloud: "skycover", oktas: isd_code, ..ANY },
    // NOAA's global-hourly CSV: the total cover, and the layers where a report has no total.
    Provider {
        mark: Mark::Headings(&["station", "date", "gf1|ga1"]),
        cloud: "gf1|ga1|ga2|ga3|ga4|ga5|ga6",
        oktas: isd_group,
        repeats: true,
        ..ANY
    },
    // NOAA's Local Climatological Data.
    Provider {
        mark: Mark::Headings(&["date", "hourlyskyconditions"]),
        cloud: "hourlyskyconditions",
        oktas: lcd_layers,
        repeats: true,
        times: Times::Standard,
        ..ANY
    },
    // NASA POWER.
    Provider { mark: Mark::Title("-BEGIN HEADER-"), times: Times::Solar, ..ANY },
    // DWD, where -1 is a sky that fog or snow hides.
    Provider {
        mark: Mark::Headings(&["messdatum|stationsid"]),
        cloud: "vn",
        oktas: |cell| if matches!(cell, "-1" | "-1.0") { "8" } else { cell },
        ..ANY
    },
    // ECA&D.
    Provider { mark: Mark::Headings(&["souid|staid"]), cloud: "cc", has_variables: true, ..ANY },
];

/// Layouts that are not read: how their files start, what they are, and what to do.
const FOREIGN: [(&[&[u8]], &str, &str); 2] = [
    (
        &[b"LOCATION,"],
        "an EnergyPlus weather file (EPW), whose typical year need not be the same days at any two \
         sites",
        "use the observations that it was made from",
    ),
    (
        // The same words in UTF-8 and in Shift JIS.
        &["ダウンロードした時刻".as_bytes(), b"\x83\x5f\x83\x45\x83\x93\x83\x8d\x81\x5b\x83\x68"],
        "a download from the Japan Meteorological Agency, with several header rows",
        "keep one row of headings and one column a site, with 0 for 0+ and 10 for 10-",
    ),
];

impl Provider {
    pub(super) fn of(grid: &Grid) -> &'static Self {
        let headings: HashSet<_> = grid.header.cells().map(compact).collect();
        let has = |list: &&str| list.split('|').any(|heading| headings.contains(heading));
        let claims = |provider: &&Self| match provider.mark {
            Mark::Headings(lists) => lists.iter().all(has),
            Mark::Title(start) => {
                grid.above.iter().any(|line| line.trim_matches('"').starts_with(start))
            }
            Mark::IsdLite => grid.is_isd_lite,
        };
        PROVIDERS.iter().find(claims).unwrap_or(&ANY)
    }

    /// Where a heading stands among the [`cloud`](Self::cloud) columns.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        self.cloud.split_terminator('|').position(|cloud| cloud == compact(heading))
    }
}

/// Says what a file that could not be read is, if its first bytes tell.
pub(super) fn name_foreign(start: &[u8], error: ReadError) -> ReadError {
    let start = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start);
    let found = FOREIGN.iter().find(|layout| layout.0.iter().any(|mark| start.starts_with(mark)));
    match found.filter(|_| error.io_error().is_none()) {
        Some((_, what, hint)) => {
            ReadError::new(format!("{}; this looks like {what}", error.cause())).with_hint(hint)
        }
        None => error,
    }
}

/// Whether a file of this name, in a folder, may be a provider's list of stations and no record.
pub(super) fn may_be_companion(stem: &str) -> bool {
    let is_one = |word: &String| is_among(word, "stations|stationen|sites|sources|elements");
    words(stem).last().is_some_and(is_one)
}

fn compact(heading: &str) -> String {
    words(heading).concat()
}

/// ISD's codes from 11 on are thin, plain and dark kinds of scattered, broken and overcast.
fn isd_code(code: &str) -> &str {
    match code {
        "11" | "12" | "13" => "4",
        "14" | "15" | "16" => "7",
        "17" | "18" | "19" => "8",
        "99" => "",
        _ => code,
    }
}

/// A group such as `07,99,1,...` starts with the code. The quality codes 3 and 7 mark an error, and
/// come second in a layer's six fields, and third in the total's.
fn isd_group(group: &str) -> &str {
    let fields = || group.split(',');
    match fields().nth(if fields().count() == 6 { 1 } else { 2 }) {
        Some("3" | "7") => "",
        _ => isd_code(fields().next().unwrap_or(group)),
    }
}

/// Layers such as `FEW:02 20 OVC:08 45` give their oktas after the colon. A number alone is the
/// height of the cloud, and says nothing of its amount.
fn lcd_layers(layers: &str) -> &str {
    let amounts = layers.split(':').skip(1).filter_map(|rest| rest.get(..2));
    let words = layers.starts_with(char::is_alphabetic).then_some(layers);
    let cloudiest = amounts.filter(|amount| is_whole(amount)).map(isd_code);
    cloudiest.max_by_key(|amount| amount.parse().unwrap_or(0_u8)).or(words).unwrap_or_default()
}
