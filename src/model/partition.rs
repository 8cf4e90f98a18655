//! Cuts a cone into the parts on which an algorithm takes one branch.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use crate::Algorithm;
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::branch::Branch;
use crate::model::cone::{Cone, fractions, joined, negated};
use crate::model::graph::{NodeId, Side};
use crate::model::map::{Oracle, Outcome};

/// The points that take one branch.
#[derive(Clone, Debug)]
pub(crate) struct Cylinder<'a> {
    pub(crate) branch: Branch<'a>,
    /// Where they go: cones with disjoint interiors, and just one if that is possible.
    pub(crate) images: Vec<Cone>,
    /// The result of [`Cylinder::induction`], kept where it is costly to compute.
    inverse: Option<Arc<(Matrix, Rational)>>,
}

impl Cylinder<'_> {
    /// The induction matrix, and the size of its determinant.
    pub(crate) fn induction(&self) -> (Matrix, Rational) {
        let of_arrow = || Some((self.branch.induction(self.images[0].dimension())?, Rational::ONE));
        self.inverse.as_deref().cloned().or_else(of_arrow).expect("an arrow has a matrix")
    }
}

/// A region, cut by what the algorithm does next.
#[derive(Debug, Default)]
pub(crate) struct Partition<'a> {
    pub(crate) cylinders: Vec<Cylinder<'a>>,
    /// Where it takes no step.
    pub(crate) holes: Vec<Cone>,
    /// Whether points are left out for their large quotients.
    pub(crate) truncated: bool,
    /// The points that are left out.
    pub(crate) tails: Vec<Tail>,
    /// The rest of the region, in cones on which every comparison and quotient has one answer.
    pub(crate) cells: Vec<Cone>,
}

/// A cone on which a quotient is larger than those wanted, by the floor of `excess` / `divisor`.
/// Both forms are positive there.
#[derive(Debug)]
pub(crate) struct Tail {
    pub(crate) cone: Cone,
    pub(crate) excess: Vec<Rational>,
    pub(crate) divisor: Vec<Rational>,
}

impl Algorithm {
    /// Cuts the cones of `region` by the branches of `state` with quotients up to `largest`. With no
    /// such bound there may be infinitely many, and the budget is spent.
    ///
    /// If the cones are solid, so are their parts.
    pub(crate) fn partition(
        &self,
        state: NodeId,
        region: &[Cone],
        largest: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Partition<'_>, Spent> {
        let d = self.dimension();
        let mut partition = Partition::default();
        // Each arrow is onto, which spares a large graph all geometry.
        if let (Self::Graph(graph), [whole]) = (self, region)
            && whole.is_positive()
        {
            let branches = Side::BOTH.map(|side| Branch::Arrow(graph.arrow(state, side)));
            let onto = |branch| Cylinder { branch, images: region.to_vec(), inverse: None };
            partition.cylinders.extend(branches.map(onto));
            return budget.spend(d * d).map(|()| partition);
        }
        let is_solid = region.iter().all(Cone::is_solid);
        let (mut parts, mut places) = (Vec::<(Branch, Vec<Cone>)>::new(), FxHashMap::default());
        let mut open = region.to_vec();
        while let Some(cone) = open.pop() {
            let Some(mut generic) = Generic::new(&cone, is_solid, largest, budget)? else {
                continue;
            };
            let outcome = self.branch(state, &mut generic);
            partition.cells.extend(outcome.is_ok().then(|| generic.cone.clone()));
            match (outcome, generic.cone) {
                (Ok(Outcome::Piece(branch)), cone) => {
                    let place = *places.entry(branch.clone()).or_insert(parts.len());
                    parts.extend((place == parts.len()).then_some((branch, Vec::new())));
                    parts[place].1.push(cone);
                }
                (Ok(_), cone) => partition.holes.push(cone),
                (Err(Doubt::Cuts(row)), cone) => {
                    open.extend([cone.cut(&[row.iter().map(|c| -c).collect()]), cone.cut(&[row])]);
                }
                (Err(Doubt::Beyond([excess, divisor])), cone) => {
                    partition.truncated = true;
                    partition.tails.push(Tail { cone, excess, divisor });
                }
                (Err(Doubt::Spent), _) => return Err(Spent),
            }
        }
        for (branch, cones) in parts {
            // The order of the questions makes cuts that the algorithm itself does not have.
            let cones = if is_solid { joined(cones, budget)? } else { cones };
            budget.spend(8 * d * d * cones.iter().map(|cone| cone.rows().len()).sum::<usize>())?;
            let backward = branch.induction(d).expect("validation finds a singular piece");
            let (forward, jacobian) = (branch.forward(d), backward.determinant().abs());
            let images = cones.iter().map(|cone| cone.image(&forward, &backward)).collect();
            let inverse = Some(Arc::new((backward, jacobian)));
            partition.cylinders.push(Cylinder { branch, images, inverse });
        }
        Ok(partition)
    }
}

/// Why a cone has no single answer.
enum Doubt {
    /// This row takes both signs.
    Cuts(Vec<Rational>),
    /// The quotient is larger than those wanted.
    Beyond([Vec<Rational>; 2]),
    Spent,
}

/// Answers for almost every point of a cone.
struct Generic<'a> {
    cone: Cone,
    /// A point in the interior of the cone.
    point: Vec<Rational>,
    largest: Option<Integer>,
    budget: &'a mut Budget,
}

impl<'a> Generic<'a> {
    /// `None` if the cone has no interior.
    fn new(
        cone: &Cone,
        solid: bool,
        largest: Option<usize>,
        budget: &'a mut Budget,
    ) -> Result<Option<Self>, Spent> {
        let Some(cone) = (if solid { cone.solid(budget)? } else { Some(cone.clone()) }) else {
            return Ok(None);
        };
        let centre = |k| cone.rays().iter().map(|ray: &Vec<Integer>| &ray[k]).sum();
        let point = match cone.is_solid() {
            true => Some((0..cone.dimension()).map(centre).collect()),
            false => cone.interior_point(budget)?,
        };
        let largest = largest.map(Integer::from);
        Ok(point.map(|point| Self { cone, point: fractions(&point), largest, budget }))
    }

    /// Whether ⟨row, x⟩ has both signs, given its `sign` at the point.
    fn is_cut(&mut self, row: &[Rational], sign: Ordering) -> Result<bool, Spent> {
        let row = primitive(row);
        if self.cone.is_solid() {
            self.budget.spend(row.len() * self.cone.rays().len())?;
            return Ok(self.cone.signs(&row) == (Ordering::Less, Ordering::Greater));
        }
        let against = fractions(&if sign.is_gt() { negated(&row) } else { row });
        Ok(self.cone.cut(&[against]).interior_point(self.budget)?.is_some())
    }
}

impl Oracle for Generic<'_> {
    type Doubt = Doubt;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Doubt> {
        let sign = dot(row, &self.point).cmp(&Rational::ZERO);
        let is_zero = row.iter().all(Rational::is_zero);
        match !is_zero && self.is_cut(row, sign).map_err(|Spent| Doubt::Spent)? {
            true => Err(Doubt::Cuts(row.to_vec())),
            false => Ok(sign),
        }
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, Doubt> {
        if self.sign(b)?.is_eq() {
            return Ok(None);
        }
        let quotient = (dot(a, &self.point) / dot(b, &self.point)).floor();
        let rest = |bound: &Integer| {
            let mut rest = a.to_vec();
            add_multiple(&mut rest, &(-bound).into(), b);
            rest
        };
        let beyond = match &self.largest {
            Some(largest) if quotient > *largest => largest + 1,
            Some(largest) if quotient < -largest => -largest,
            _ => {
                self.sign(&rest(&quotient))?;
                self.sign(&rest(&(&quotient + 1)))?;
                return Ok(Some(quotient));
            }
        };
        let mut forms = [rest(&beyond), b.to_vec()];
        for form in &mut forms {
            if self.sign(form)?.is_lt() {
                form.iter_mut().for_each(|entry| *entry = -&*entry);
            }
        }
        Err(Doubt::Beyond(forms))
    }
}
