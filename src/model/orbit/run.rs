//! A whole orbit, with its induction matrix.

use dashu_base::BitTest;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::approximation::{Approximation, approximations, reference};
use super::exact_point::ExactPoint;
use super::period::{Period, period};
use super::product::{InductionProduct, cost};
use super::start::{Start, StartError};
use super::step::{Choice, Point, Stop, choose, follow};
use super::substitution::Substitution;
use super::word::Word;
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::base::numbering::Numbering;
use crate::model::graph::NodeId;
use crate::model::map::Spelling;
use crate::{Algorithm, Control};

/// The most that [`RunOptions::precision`] can be: over 300,000 digits.
pub const MOST_PRECISION: usize = 1 << 20;

/// How far [`run`] goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The most steps to take.
    pub steps: u64,
    /// The most bits after the point with which real numbers are compared.
    pub precision: usize,
    /// The most megabytes that the orbit may take. Long numbers, and the matrices of a map, count
    /// for more than their size, so that this bounds the time too.
    pub budget: u64,
    /// How many letters of the S-adic word to spell out, if any.
    pub word: Option<usize>,
    /// Counts steps, and can stop the run.
    pub control: Control,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            steps: 100,
            precision: 1 << 15,
            budget: 384,
            word: None,
            control: Control::default(),
        }
    }
}

impl RunOptions {
    /// The defaults, with at most `steps` steps.
    pub fn steps(steps: u64) -> Self {
        Self { steps, ..Self::default() }
    }
}

/// An orbit and what its matrix says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The points, the start first. Irrational coordinates are rounded, and right to 20 digits.
    pub orbit: Vec<Point>,
    /// The way that each step went.
    pub choices: Vec<Choice>,
    /// The quotients of each step, in the order in which the spec writes them.
    pub digits: Vec<Vec<Integer>>,
    /// The first exact repetition of state and direction. An orbit that ends at a fixed point of a
    /// chart or a signed domain has a period of length 1, which starts at its last point.
    pub period: Option<Period>,
    /// The induction matrix, which takes the last point back to the first. It is always exact.
    pub matrix: Matrix,
    /// Why the orbit ends.
    pub stop: Stop,
    /// The bits of precision that a real start came to need. `None` for a rational one.
    pub precision: Option<usize>,
    /// The coordinate by which the approximations divide, unless the start is 0.
    pub reference: Option<usize>,
    /// The approximations of the start that the columns of the matrix give.
    pub approximations: Vec<Approximation>,
    /// The S-adic word, if it was asked for and every step has a substitution.
    pub word: Option<Word>,
    pub(super) word_wanted: bool,
    /// The name of each node or state on the orbit.
    pub(super) state_names: FxHashMap<NodeId, String>,
    /// What the spec calls its states.
    pub(super) state_heading: &'static str,
    pub(super) spelling: Spelling,
    /// The absolute value of the determinant, where it gives a [measure](Self::measure).
    pub(super) determinant: Option<Rational>,
}

impl Run {
    /// The least β for which the matrix is β-balanced: the largest column sum over the smallest.
    /// `None` if the matrix has a negative entry.
    pub fn balance(&self) -> Option<Rational> {
        let sums = self.positive_column_sums()?;
        Some(sums.iter().max()? / sums.iter().min()?)
    }

    /// The share of the simplex inside the cone that the columns span: |det| over the product of
    /// the column sums. For a graph this is the measure of the starts that take the same path.
    /// `None` if the matrix has a negative entry, and in a chart, a signed domain or a domain with
    /// equations, whose points are not those of the simplex.
    pub fn measure(&self) -> Option<Rational> {
        let (determinant, sums) = (self.determinant.as_ref()?, self.positive_column_sums()?);
        Some(determinant / sums.iter().fold(Rational::ONE, |product, sum| product * sum))
    }

    fn positive_column_sums(&self) -> Option<Vec<Rational>> {
        let positive = self.matrix.rows().iter().flatten().all(|entry| *entry >= Rational::ZERO);
        positive.then(|| self.matrix.column_sums())
    }
}

/// Iterates an algorithm exactly. It always returns: see [`Stop`] for the reasons.
///
/// ```
/// use mcfc::exact::{RunOptions, Start, Stop, run};
///
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// let gcd = run(&euclid, &Start::parse("12, 18")?, &RunOptions::default())?;
/// assert_eq!((gcd.orbit[3].x[1].to_string(), gcd.stop), ("6".into(), Stop::Zero));
///
/// let golden = run(&euclid, &Start::parse("1, (1 + sqrt(5)) / 2")?, &RunOptions::steps(10))?;
/// assert_eq!(golden.approximations[1].vector, [55.into(), 89.into()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run(algorithm: &Algorithm, start: &Start, options: &RunOptions) -> Result<Run, StartError> {
    // Only then do the columns of the matrix cut a part out of the space of the points.
    let fills_simplex = algorithm.lies_in_positive_cone()
        && algorithm.dimension() == algorithm.as_written().dimension();
    let (algorithm, spelling) = (algorithm.as_written(), algorithm.spelling().clone());
    let mut exact = start.exact_point(algorithm, options.precision.min(MOST_PRECISION))?;
    let (first, origin) = (exact.parts.clone(), exact.coordinates()?);
    let mut so_far = RunInProgress {
        orbit: vec![Point { node: start.node, x: spelling.shown(&origin) }],
        choices: Vec::new(),
        digits: Vec::new(),
        product: InductionProduct::identity(algorithm.dimension()),
        fixed_point: None,
        substitutions: Numbering::default(),
        directive: Vec::new(),
        spent: 0,
        exact,
        options,
    };
    options.control.expect(options.steps);
    let Err(stop) = so_far.iterate(algorithm);
    let RunInProgress { orbit, choices, digits, product, substitutions, directive, .. } = so_far;
    let mut exact = ExactPoint { parts: first, ..so_far.exact };
    let determinant = fills_simplex.then(|| product.determinant.clone());
    let matrix = product.into_matrix();
    let reference = if spelling.chart { Some(origin.len() - 1) } else { reference(&origin) };
    let approximations = reference.map_or(Vec::new(), |r| approximations(&matrix, &mut exact, r));
    let word = options.word.and_then(|wanted| {
        let substitutions = substitutions.items.into_iter().collect::<Option<_>>()?;
        Some(Word::new(substitutions, directive, &matrix.column_sums(), &origin, wanted))
    });
    let visited = orbit.iter().map(|point| point.node).unique();
    let state_names =
        visited.filter_map(|node| Some((node, algorithm.name(node)?.into()))).collect();
    let precision = exact.basis.bits();
    Ok(Run {
        period: so_far.fixed_point.or_else(|| period(algorithm, &orbit, exact, &options.control)),
        precision,
        digits,
        spelling,
        word_wanted: options.word.is_some(),
        orbit,
        choices,
        matrix,
        stop,
        reference,
        approximations,
        word,
        state_names,
        state_heading: if algorithm.as_graph().is_some() { "node" } else { "state" },
        determinant,
    })
}

struct RunInProgress<'a> {
    options: &'a RunOptions,
    /// The last point of `orbit`, not rounded.
    exact: ExactPoint,
    orbit: Vec<Point>,
    choices: Vec<Choice>,
    digits: Vec<Vec<Integer>>,
    product: InductionProduct,
    /// Set if the orbit ends at one, in a chart or a signed domain.
    fixed_point: Option<Period>,
    /// Kept only when a word is wanted.
    substitutions: Numbering<Option<Substitution>>,
    directive: Vec<usize>,
    /// How much of the budget is used, in bytes.
    spent: u64,
}

impl RunInProgress<'_> {
    /// Takes steps until there is a reason to stop.
    fn iterate(&mut self, algorithm: &Algorithm) -> Result<std::convert::Infallible, Stop> {
        let (d, mut state) = (algorithm.dimension(), self.orbit[0].node);
        let cases = algorithm.as_map().map_or(0, |map| map.cases().count() / map.states.len());
        let mut known = FxHashMap::default();
        loop {
            self.check_limits()?;
            let branch = choose(algorithm, state, &mut self.exact)?;
            let digits = algorithm.digits(state, &branch, &mut self.exact)?;
            let outcome = follow(algorithm, state, &branch, &mut self.exact);
            // The zero vector has no direction that could repeat.
            if outcome == Err(Stop::Zero)
                && !algorithm.lies_in_positive_cone()
                && self.exact.zeros()? < d
            {
                let period = |matrix| Period { start: self.choices.len(), length: 1, matrix };
                self.fixed_point = branch.induction(d).map(period);
            }
            outcome?;
            let x = algorithm.spelling().shown(&self.exact.coordinates()?);
            self.spent += self.product.multiply(&branch).ok_or(Stop::Outside)?;
            self.spent += digits.iter().map(|digit| 24 + digit.bit_len() as u64 / 8).sum::<u64>();
            self.digits.push(digits);
            state = branch.next();
            self.record(Point { node: state, x }, Choice::of(&branch));
            self.spent += (cases * d) as u64;
            if self.options.word.is_some() {
                let before = self.substitutions.items.len();
                let new = |branch: &_| self.substitutions.number(Substitution::of(branch, d));
                self.directive.push(*known.entry(branch).or_insert_with_key(new) as usize);
                self.spent += (128 * d * (self.substitutions.items.len() - before)) as u64;
            }
        }
    }

    fn check_limits(&self) -> Result<(), Stop> {
        if self.choices.len() as u64 >= self.options.steps {
            Err(Stop::Steps)
        } else if self.options.control.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.spent >> 20 >= self.options.budget {
            Err(Stop::Budget)
        } else {
            Ok(())
        }
    }

    fn record(&mut self, point: Point, choice: Choice) {
        // Each question about a real point multiplies its coefficients by long enclosures.
        let real_work = self.exact.basis.bits().map_or(0, |bits| bits / 2048 + point.x.len() / 16);
        self.spent += 64 + cost(&self.exact.parts) * (1 + real_work as u64);
        self.orbit.push(point);
        self.choices.push(choice);
        self.options.control.advance(1);
    }
}
