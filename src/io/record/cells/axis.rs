//! One axis of a grid, and how far each of its cells reaches.

/// The width in degrees of a lone cell, if the other axis does not tell.
const LONE_WIDTH: f64 = 0.25;

/// Values further apart than this many degrees are of separate places, unless they are even.
const WIDEST: f64 = 5.0;

/// A gap this many times the one beside it is a hole in the grid, or its outside.
const HOLE: f64 = 4.0;

/// The rows of a Gaussian grid are not quite evenly spaced.
pub(super) const HALF: f64 = 0.51;

/// Angles in degrees, which are taken to lie on a circle.
pub(in crate::io::record) struct Axis {
    pub(super) values: Vec<f64>,
    /// Each value from 0 to 360 with its index, rising.
    sorted: Vec<(f64, usize)>,
    /// Two edges for each value, if the file gives them.
    edges: Option<Vec<f64>>,
}

/// Degrees from one angle to another, the short way round.
pub(super) fn turn(from: f64, to: f64) -> f64 {
    (to - from + 180.0).rem_euclid(360.0) - 180.0
}

impl Axis {
    pub(in crate::io::record) fn new(values: Vec<f64>, edges: Option<Vec<f64>>) -> Self {
        let angles = values.iter().map(|value| value.rem_euclid(360.0));
        let mut sorted: Vec<_> = angles.zip(0..).filter(|entry| entry.0.is_finite()).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A global grid may repeat its first column at its end.
        sorted.dedup_by(|a, b| a.0 == b.0);
        Self { edges: edges.filter(|edges| edges.len() == 2 * values.len()), values, sorted }
    }

    /// The gap from a place in `sorted` up to the next, round the circle.
    fn gap(&self, at: usize) -> f64 {
        let angle = |at: usize| self.sorted[at % self.sorted.len()].0;
        360.0 - (angle(at) - angle(at + 1)).rem_euclid(360.0)
    }

    /// The median gap, and the widest that may lie between two cells.
    pub(super) fn spacing(&self) -> (Option<f64>, f64) {
        let mut gaps: Vec<_> = (0..self.sorted.len()).map(|at| self.gap(at)).collect();
        gaps.sort_by(f64::total_cmp);
        gaps.pop();
        let widest = match gaps[..] {
            [least, .., most] if most <= 1.1 * least => most.max(WIDEST),
            _ => WIDEST,
        };
        (gaps.get(gaps.len().saturating_sub(1) / 2).copied(), widest)
    }

    /// The index of the cell that holds an angle. `across` is the other axis's usual gap.
    pub(super) fn cell(&self, wanted: f64, across: Option<f64>, widest: f64) -> Option<usize> {
        let count = self.sorted.len();
        let above = self.sorted.partition_point(|entry| entry.0 < wanted.rem_euclid(360.0));
        let away = |at: &usize| turn(self.sorted[*at].0, wanted);
        let holds = |at: &usize| {
            let (centre, index) = self.sorted[*at];
            if let Some(edges) = &self.edges {
                let [a, b] = [0, 1].map(|side| turn(centre, edges[2 * index + side]));
                if a != b {
                    return (a.min(b) - 1e-6..=a.max(b) + 1e-6).contains(&away(at));
                }
            }
            let (up, down) = (self.gap(*at), self.gap(at + count - 1));
            let (towards, behind) = if away(at) >= 0.0 { (up, down) } else { (down, up) };
            let width = match count {
                1 => across.unwrap_or(LONE_WIDTH),
                _ if towards > HOLE * behind || towards > widest => behind.min(towards),
                _ => towards,
            };
            away(at).abs() <= HALF * width.min(widest)
        };
        let around = [above, (above + count).checked_sub(1)?].map(|at| at % count);
        let nearest =
            around.into_iter().filter(holds).min_by(|a, b| away(a).abs().total_cmp(&away(b).abs()));
        nearest.map(|at| self.sorted[at].1)
    }
}
