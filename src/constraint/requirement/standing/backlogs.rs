//! A mission's rows, which are counted anew whenever a site is chosen.

use super::{Buffers, Context, Finding, RowScale, Standing};
use crate::constraint::requirement::backlog::{Backlogs, enumerate};
use crate::model::mission::Backlog;
use crate::residual::Residual;

impl Standing for Backlogs<'_> {
    fn load(&self, root: &mut Residual, scales: &mut [RowScale], context: &Context<'_>) -> bool {
        scales.iter_mut().for_each(|scale| scale.largest = (1 << Backlog::ROW_BITS) as f64);
        self.write_rows(root, context)
    }

    fn recounts(&self) -> bool {
        true
    }

    fn recount(
        &self,
        child: &mut Residual,
        _: &Residual,
        ones: &[usize],
        context: &Context<'_>,
    ) -> bool {
        ones.is_empty() || self.write_rows(child, context)
    }

    fn inspect(
        &self,
        node: &mut Residual,
        room: u128,
        buffers: &mut Buffers,
        context: &Context<'_>,
    ) -> Finding {
        match context.reductions {
            true => enumerate::run(self, node, room, &mut buffers.mission, context),
            false => Finding::Undecided,
        }
    }

    fn branches_on_the_best(&self) -> bool {
        true
    }
}
