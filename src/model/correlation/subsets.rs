//! The subsets of one size, numbered by the combinatorial number system.

/// How many subsets of this size so many items have, or `usize::MAX` if there are very many.
pub(super) fn binomial(items: usize, size: usize) -> usize {
    let Some(others) = items.checked_sub(size) else { return 0 };
    let grow = |count: usize, step: usize| Some(count.checked_mul(items - step)? / (step + 1));
    (0..size.min(others)).try_fold(1, grow).unwrap_or(usize::MAX)
}

#[derive(Debug)]
pub(super) struct Subsets {
    /// By size, then by the number of items.
    binomials: Vec<Vec<usize>>,
}

impl Subsets {
    /// For subsets of `0..items`, up to the `largest` size.
    pub(super) fn new(items: usize, largest: usize) -> Self {
        let row = |size| (0..=items).map(|items| binomial(items, size)).collect();
        Self { binomials: (0..=largest).map(row).collect() }
    }

    /// Visits each subset of the rising `items` that has this size, with its number and its items in
    /// falling order. The subsets of all the items come in the order of their numbers, from zero.
    pub(super) fn each(
        &self,
        items: &[usize],
        size: usize,
        visit: &mut impl FnMut(usize, &[usize]),
    ) {
        self.extend(items, size, 0, &mut Vec::with_capacity(size), visit);
    }

    fn extend(
        &self,
        items: &[usize],
        lacking: usize,
        number: usize,
        subset: &mut Vec<usize>,
        visit: &mut impl FnMut(usize, &[usize]),
    ) {
        if lacking == 0 {
            return visit(number, subset);
        }
        for last in lacking - 1..items.len() {
            subset.push(items[last]);
            let number = number.saturating_add(self.binomials[lacking][items[last]]);
            self.extend(&items[..last], lacking - 1, number, subset, visit);
            subset.pop();
        }
    }
}
