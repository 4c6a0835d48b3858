//! Names beside dots, placed so that none covers another.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::chart::{Canvas, Drawn, INK, Pixel, SOFT, text_width};
use crate::report::wording::shortened;

const FAINT: RGBColor = RGBColor(0x6b, 0x78, 0x86);

/// Half the height of a line of text, and the room kept around a dot.
const HALF_LINE: i32 = 8;

/// Lines above and below its dot in which a name may stand.
const MAX_LINES_AWAY: i32 = 12;

/// Left, top, right and bottom.
type Patch = [i32; 4];

fn overlap(a: &Patch, b: &Patch) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

/// Each dot is a site and its pixel. The `main` ones get the nearest free place, with a line to it
/// if that is far. The `minor` ones are named only where there is room right beside them.
pub(crate) fn draw(
    names: &[String],
    main: &[(usize, Pixel)],
    minor: &[(usize, Pixel)],
    canvas: &Canvas<'_>,
) -> Drawn {
    let [(left, top), (right, bottom)] = canvas.corners();
    let around =
        |&(_, (x, y)): &(usize, Pixel), reach| [x - reach, y - reach, x + reach, y + reach];
    let mut taken: Vec<Patch> = main.iter().map(|dot| around(dot, HALF_LINE)).collect();
    let middle = main.iter().map(|(_, (x, _))| x).sum::<i32>() / main.len().max(1) as i32;

    let mut labels = Vec::new();
    for (index, &(site, (x, y))) in main.iter().chain(minor).enumerate() {
        if index == main.len() {
            taken.extend(minor.iter().map(|dot| around(dot, 2)));
        }
        // Names that point away from the middle seldom cross each other's lines.
        let outwards = if index < main.len() && x < middle { -1 } else { 1 };
        let (lines, length, colour) =
            if index < main.len() { (MAX_LINES_AWAY, 28, INK) } else { (0, 16, FAINT) };
        let label = shortened(&names[site], length);
        let width = text_width(&label);
        let patch = |(across, down): Pixel| {
            let start = if across > 0 { x + across } else { x + across - width };
            [start, y + down - HALF_LINE, start + width, y + down + HALF_LINE]
        };
        let is_free = |offset: &Pixel| {
            let own = patch(*offset);
            let is_inside = own[0] > left && own[1] > top && own[2] < right && own[3] < bottom;
            is_inside && !taken.iter().any(|other| overlap(&own, other))
        };
        let mut offsets = (0..=lines).flat_map(|line| {
            let (across, down) = (outwards * (HALF_LINE + 1 + 5 * line), 2 * HALF_LINE * line);
            [(across, -down), (across, down), (-across, -down), (-across, down)]
        });
        let Some((across, down)) = offsets.find(is_free) else { continue };
        taken.push(patch((across, down)));
        if down != 0 {
            let end = (x + across - 2 * across.signum(), y + down);
            canvas.line(vec![(x, y), end], 1, SOFT.mix(0.8))?;
        }
        let anchor = if across > 0 { HPos::Left } else { HPos::Right };
        labels.push((label, (x + across, y + down), anchor, colour));
    }
    labels
        .into_iter()
        .try_for_each(|(label, at, anchor, colour)| canvas.text(&label, at, anchor, colour))
}
