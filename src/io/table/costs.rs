//! Rounds costs, or says when their last digits look like the noise of floating-point arithmetic.

use num_bigint::BigUint;

use super::options::TableReader;
use crate::Decimal;
use crate::io::{Note, ReadError};
use crate::model::Fraction;

/// Arithmetic on 64-bit floats leaves this many digits sound. A cost is noisy if they end in a run
/// of zeros or nines, so that no more than [`MEANT_DIGITS`] remain.
const SOUND_DIGITS: usize = 14;
const MEANT_DIGITS: usize = 9;

/// `place` says where the site with an index stands in the file.
pub(super) fn round(
    costs: &mut [Decimal],
    options: &TableReader,
    place: impl Fn(usize) -> String,
    notes: &mut Vec<Note>,
) -> Result<(), ReadError> {
    let refuse = |cause: String| ReadError::new(format!("`round_costs`: {cause}"));
    let step = match &options.cost_step {
        None => {
            notes.extend(remark_on_noise(costs, place));
            return Ok(());
        }
        Some(Err(cause)) => return Err(refuse(cause.to_string())),
        Some(Ok(step)) if step.is_zero() => return Err(refuse("the step is 0".to_owned())),
        Some(Ok(step)) => step,
    };
    let ((mantissa, exponent), mut changed) = (step.parts(), 0);
    for (site, cost) in costs.iter_mut().enumerate() {
        let (above, below) = (&Fraction::from(&*cost) / &Fraction::from(step)).into_parts();
        let steps: BigUint = (above * 2_u8 + &below) / (below * 2_u8);
        let rounded = Decimal::from_parts(steps * &mantissa, exponent);
        if rounded.is_zero() && !cost.is_zero() {
            let cause = format!("the cost {cost} on {} would become 0", place(site));
            return Err(refuse(cause).with_hint("give a smaller step"));
        }
        changed += usize::from(rounded != *cost);
        *cost = rounded;
    }
    let all = costs.len();
    notes.push(Note::remark(format!("rounded {changed} of {all} costs to multiples of {step}")));
    Ok(())
}

fn remark_on_noise(costs: &[Decimal], place: impl Fn(usize) -> String) -> Option<Note> {
    let (site, plain) =
        costs.iter().enumerate().find_map(|(site, cost)| Some((site, without_noise(cost)?)))?;
    let last_place = |cost: &Decimal| without_noise(cost).as_ref().unwrap_or(cost).parts().1;
    let step = Decimal::from_parts(1_u8.into(), costs.iter().map(last_place).min()?.min(0));
    Some(Note::remark(format!(
        "the cost {} on {} looks like {plain} with a float's noise; every digit counts, unless you \
         give `round_costs(\"{step}\")`",
        costs[site],
        place(site)
    )))
}

/// The short decimal behind a long one: 0.3 for 0.30000000000000004, and for 0.30000001192092896,
/// which is a 32-bit float that was widened.
fn without_noise(cost: &Decimal) -> Option<Decimal> {
    let digits = |number: &Decimal| number.parts().0.to_string().len();
    let number = cost.to_f64();
    if number.fract() == 0.0 || digits(cost) <= SOUND_DIGITS {
        return None;
    }
    let sound = format!("{number:.*e}", SOUND_DIGITS - 1).parse().ok();
    let narrow = (f64::from(number as f32) == number).then(|| (number as f32).to_string());
    (sound.filter(|sound| digits(sound) <= MEANT_DIGITS))
        .or_else(|| narrow?.parse().ok().filter(|narrow| digits(narrow) <= f32::DIGITS as usize))
}
