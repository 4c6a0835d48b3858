//! The steps of a proof, packed in memory.

/// The most sites that a proof may choose by branching.
pub(crate) const MAX_DEPTH: usize = 64;

/// A site that passes a [`Sift`] may leave room for this many more.
pub(crate) const MAX_ENUMERATED: u64 = 3;

/// The most lost sites that the sieve allows for.
pub(crate) const MAX_LOSSES: usize = 2;

/// Chosen sites that count as lost.
pub(crate) type Lost = [Option<u32>; MAX_LOSSES];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Leaves out `site`, as `better` costs no more and is clear whenever it is.
    Dominated { site: u32, better: u32 },
    /// The subtree with this site follows, and then the subtree without it.
    Branch(u32),
    /// A leaf. Any completion holds a site that passes, and each such site is tried.
    Sift(Sift),
}

/// A test of the free sites, on the first `count` samples of a row that are short of at least
/// `shortfall` clear sites without those `lost`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sift {
    pub(crate) row: u32,
    pub(crate) shortfall: u32,
    pub(crate) count: u32,
    pub(crate) share: Share,
    pub(crate) lost: Lost,
}

/// How much of the need a site must clear to pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Share {
    /// The share that its cost is of the room.
    Cost,
    /// One over the size of the largest completion that it fits in.
    Count,
}

/// Each step is a few numbers, seven bits to a byte. The first has the kind in its last three bits.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Steps(Vec<u8>);

/// Added to the kind of a sift that goes on with its lost sites, counted from 1.
const WITH_LOSSES: u64 = 4;

impl Steps {
    pub(crate) fn bytes(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    pub(crate) fn push(&mut self, step: Step) {
        let (kind, first, rest): (u64, _, &[u32]) = match step {
            Step::Dominated { site, better } => (0, site, &[better]),
            Step::Branch(site) => (1, site, &[]),
            Step::Sift(Sift { row, shortfall, count, share, lost }) => {
                let kind = 2 + u64::from(share == Share::Count);
                match lost.map(|site| site.map_or(0, |site| site + 1)) {
                    [0, 0] => (kind, row, &[shortfall, count]),
                    [one, other] => (kind + WITH_LOSSES, row, &[shortfall, count, one, other]),
                }
            }
        };
        let rest = rest.iter().map(|&number| u64::from(number));
        for mut number in [u64::from(first) << 3 | kind].into_iter().chain(rest) {
            while number >= 128 {
                self.0.push(number as u8 | 128);
                number >>= 7;
            }
            self.0.push(number as u8);
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Step> {
        let value =
            |bytes: &[u8]| bytes.iter().rfold(0, |sum, byte| sum << 7 | u64::from(byte & 127));
        let mut numbers = self.0.split_inclusive(|&byte| byte < 128).map(value);
        std::iter::from_fn(move || {
            let head = numbers.next()?;
            let (first, mut next) = ((head >> 3) as u32, || numbers.next().map(|n| n as u32));
            Some(match head & 3 {
                0 => Step::Dominated { site: first, better: next()? },
                1 => Step::Branch(first),
                kind => {
                    let share = if kind == 2 { Share::Cost } else { Share::Count };
                    let (shortfall, count) = (next()?, next()?);
                    let lost = if head & WITH_LOSSES == 0 { [0, 0] } else { [next()?, next()?] };
                    Step::Sift(Sift {
                        row: first,
                        shortfall,
                        count,
                        share,
                        lost: lost.map(|site| site.checked_sub(1)),
                    })
                }
            })
        })
    }
}
