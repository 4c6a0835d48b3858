//! Certificates of format 2 as files. `commands.txt` has the problem that each is verified against.

use std::collections::BTreeSet;
use std::fs;

use site_diversity::io;

use super::folder;

/// The first word of each kind of line in format 2.
const KEYWORDS: &str = "bound branch cost dominated end enumerated exact fewest infeasible limit \
    lower-bound open part periods qed reach room selection sieve sift site-diversity-certificate \
    sites y";

#[test]
fn every_kind_of_step_is_read_and_written_back_unchanged() {
    let mut keywords = BTreeSet::new();
    for entry in fs::read_dir(folder()).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|ending| ending == "cert") {
            let (text, mut copy) = (fs::read_to_string(&path).unwrap(), Vec::new());
            io::write_certificate(&io::read_certificate(text.as_bytes()).unwrap(), &mut copy)
                .unwrap();
            assert!(copy == text.as_bytes(), "{} has changed", path.display());
            keywords.extend(text.lines().flat_map(|line| line.split(' ').next().map(String::from)));
        }
    }
    assert_eq!(Vec::from_iter(keywords).join(" "), KEYWORDS);
}
