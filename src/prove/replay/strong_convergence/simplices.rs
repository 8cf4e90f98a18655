//! Simplices side by side in the lanes, and how they are halved.

use crate::base::lanes::LANES;

/// A number for each lane.
pub(super) type Four = [f64; LANES];

/// All that the sum needs to know of a simplex, for up to four. Each lies in one cylinder, and its
/// corners are scaled to be points (y, 1) of the chart at the start.
#[derive(Clone)]
pub(super) struct Simplices<const D: usize> {
    /// The lanes in use. The others hold simplices too, which are not counted.
    pub(super) count: usize,
    /// Each of the D − 1 coordinates of y, at each corner.
    pub(super) y: [[Four; D]; D],
    /// Each form of the density, at each corner. A value is 0 only if the true one is.
    pub(super) forms: Vec<[Four; D]>,
    /// The first D − 1 columns of the product between the charts: A, and the row b below it.
    pub(super) product: [[Four; D]; D],
    /// The size of the determinant of the corners.
    pub(super) volume: Four,
    /// Rounding has moved A − y·b by less than this in norm.
    pub(super) error: Four,
    pub(super) halvings: [u8; LANES],
}

impl<const D: usize> Simplices<D> {
    /// Room for simplices of a density with so many forms.
    pub(super) fn new(forms: usize) -> Self {
        let zeros = [0.0; LANES];
        Self {
            count: 0,
            y: [[zeros; D]; D],
            forms: vec![[zeros; D]; forms],
            product: [[zeros; D]; D],
            volume: zeros,
            error: zeros,
            halvings: [0; LANES],
        }
    }

    /// The two corners that are furthest apart. Any other choice would be as sound.
    fn longest_edge(&self, lane: usize) -> [usize; 2] {
        let (mut edge, mut longest) = ([0, 1], 0.0);
        for i in 0..D {
            for j in i + 1..D {
                let differences = self.y[..D - 1].iter().map(|y| y[i][lane] - y[j][lane]);
                let square: f64 = differences.map(|difference| difference * difference).sum();
                if square > longest {
                    (edge, longest) = ([i, j], square);
                }
            }
        }
        edge
    }

    /// Puts the two halves of a simplex of `whole` into the next two lanes.
    fn push_halves(&mut self, whole: &Self, lane: usize) {
        let ([i, j], at) = (whole.longest_edge(lane), self.count);
        let both = |new: &mut Four, value: f64| new[at..at + 2].fill(value);
        // y and the forms are affine, so at the midpoint each is the mean of its two values.
        let halve = |new: &mut [Four; D], old: &[Four; D]| {
            new.iter_mut().zip(old).for_each(|(new, old)| both(new, old[lane]));
            let middle = (old[i][lane] + old[j][lane]) / 2.0;
            (new[i][at], new[j][at + 1]) = (middle, middle);
        };
        self.y[..D - 1].iter_mut().zip(&whole.y).for_each(|(new, old)| halve(new, old));
        self.forms.iter_mut().zip(&whole.forms).for_each(|(new, old)| halve(new, old));
        for (new, old) in self.product.iter_mut().zip(&whole.product) {
            new[..D - 1].iter_mut().zip(old).for_each(|(new, old)| both(new, old[lane]));
        }
        both(&mut self.volume, whole.volume[lane] / 2.0);
        both(&mut self.error, whole.error[lane]);
        self.halvings[at..at + 2].fill(whole.halvings[lane] + 1);
        self.count += 2;
    }
}

/// A stack of the halves that have yet to be summed. Only its top may have lanes to spare.
#[derive(Default)]
pub(super) struct Halves<const D: usize>(Vec<Simplices<D>>);

impl<const D: usize> Halves<D> {
    pub(super) fn push(&mut self, whole: &Simplices<D>, lane: usize) {
        if self.0.last().is_none_or(|top| top.count == LANES) {
            self.0.push(Simplices { count: 0, ..whole.clone() });
        }
        self.0.last_mut().expect("it is not empty").push_halves(whole, lane);
    }

    /// The latest that fill all lanes.
    pub(super) fn pop_full(&mut self) -> Option<Simplices<D>> {
        let index = self.0.iter().rposition(|simplices| simplices.count == LANES)?;
        Some(self.0.remove(index))
    }

    pub(super) fn pop(&mut self) -> Option<Simplices<D>> {
        self.0.pop()
    }
}
