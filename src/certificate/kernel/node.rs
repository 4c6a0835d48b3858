//! A set of selections: some sites are chosen, some are out, and the rest are free.

use crate::Problem;

/// The node being checked. It narrows in place, and widens again to a [`Mark`].
#[derive(Debug)]
pub(crate) struct Node<'a> {
    /// Every site's cost, in the common unit.
    pub(crate) costs: &'a [u128],
    /// The free sites, then the fixed ones from the latest to the earliest.
    order: Vec<usize>,
    /// Each site's place in `order`.
    place: Vec<usize>,
    free: usize,
    /// How each site that is not free was fixed.
    fixed: Vec<Fixed>,
    chosen: Vec<usize>,
    cost: u128,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fixed {
    Out,
    /// Required, or chosen by a branch.
    Chosen,
    /// Chosen because no wanted selection of the node at that time lacked it.
    Inferred,
}

/// A node on the way to the present one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mark {
    free: usize,
    chosen: usize,
    cost: u128,
}

impl<'a> Node<'a> {
    /// Every selection.
    pub(crate) fn free_of(problem: &'a Problem) -> Self {
        let costs = &problem.sites().units;
        let order: Vec<_> = (0..costs.len()).collect();
        let (place, free) = (order.clone(), order.len());
        Self {
            costs,
            order,
            place,
            free,
            fixed: vec![Fixed::Out; free],
            chosen: Vec::new(),
            cost: 0,
        }
    }

    /// Every selection with the required sites and without the excluded ones.
    pub(crate) fn root(problem: &'a Problem) -> Self {
        let mut node = Self::free_of(problem);
        problem.required().iter().for_each(|&site| node.choose(site));
        problem.excluded().iter().for_each(|&site| node.leave_out(site));
        node
    }

    pub(crate) fn free(&self) -> &[usize] {
        &self.order[..self.free]
    }

    pub(crate) fn is_free(&self, site: usize) -> bool {
        self.place[site] < self.free
    }

    /// A free site's position in [`free`](Self::free).
    pub(super) fn place(&self, site: usize) -> Option<usize> {
        self.is_free(site).then_some(self.place[site])
    }

    pub(crate) fn is_chosen(&self, site: usize) -> bool {
        !self.is_free(site) && self.fixed[site] != Fixed::Out
    }

    pub(super) fn is_inferred(&self, site: usize) -> bool {
        !self.is_free(site) && self.fixed[site] == Fixed::Inferred
    }

    /// In the order of choice.
    pub(crate) fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// What the chosen sites cost.
    pub(super) fn cost(&self) -> u128 {
        self.cost
    }

    /// The chosen and the free sites, by rising index.
    pub(crate) fn possible(&self) -> Vec<usize> {
        let mut sites = [self.chosen(), self.free()].concat();
        sites.sort_unstable();
        sites
    }

    /// `site` must be free.
    pub(super) fn choose(&mut self, site: usize) {
        self.leave_out(site);
        self.chosen.push(site);
        self.cost += self.costs[site];
        self.fixed[site] = Fixed::Chosen;
    }

    /// Chooses a free site that every wanted selection of the node holds.
    pub(super) fn infer(&mut self, site: usize) {
        self.choose(site);
        self.fixed[site] = Fixed::Inferred;
    }

    /// `site` must be free. It changes places with the last free site.
    pub(super) fn leave_out(&mut self, site: usize) {
        self.free -= 1;
        self.fixed[site] = Fixed::Out;
        let last = self.order[self.free];
        self.order.swap(self.place[site], self.free);
        self.place.swap(site, last);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { free: self.free, chosen: self.chosen.len(), cost: self.cost }
    }

    /// The sites that were chosen since `mark`, and all that were fixed either way.
    #[cfg(feature = "io")]
    pub(crate) fn since(&self, mark: Mark) -> (&[usize], &[usize]) {
        (&self.chosen[mark.chosen..], &self.order[self.free..mark.free])
    }

    /// Frees every site that was fixed since `mark`.
    pub(super) fn return_to(&mut self, mark: Mark) {
        self.chosen.truncate(mark.chosen);
        (self.free, self.cost) = (mark.free, mark.cost);
    }
}
