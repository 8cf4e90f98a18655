//! What holds of a map as one node in its own coordinates.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use super::basis::Basis;
use super::cover::lies_in_cone;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::graph::{Letter, LetterSet};
use crate::model::map::Map;
use crate::prove::certificate::lowering::Own;
use crate::prove::replay::Rejection;
use crate::{Property, Status};

/// The most letters for which all sets are tried.
const LETTERS: usize = 16;

/// A piece that takes the loser from the winner. The new `x[k]` is then the old `x[relabelling[k]]`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Subtraction {
    winner: Letter,
    loser: Letter,
    relabelling: Vec<Letter>,
}

impl Subtraction {
    /// Its matrix is that of a permutation, but for one entry −1 in place of a 0.
    fn of(forward: &Matrix) -> Option<Self> {
        let letters = 0..forward.dimension() as Letter;
        let entry = |(row, column): (Letter, Letter)| &forward[(row.into(), column.into())];
        let column_of_one = |row| letters.clone().find(|&column| entry((row, column)).is_one());
        let relabelling: Vec<_> = letters.clone().map(column_of_one).collect::<Option<_>>()?;
        let is_extra = |&(row, column): &(Letter, Letter)| {
            column != relabelling[usize::from(row)] && !entry((row, column)).is_zero()
        };
        let (row, loser) =
            iproduct!(letters.clone(), letters).filter(is_extra).exactly_one().ok()?;
        let fits = *entry((row, loser)) == Rational::NEG_ONE && relabelling.iter().all_unique();
        fits.then(|| Self { winner: relabelling[usize::from(row)], loser, relabelling })
    }
}

/// `pieces` are all that the map has on the cone that `starts` cover.
pub(super) fn replay(
    map: &Map,
    own: &Own,
    pieces: &HashSet<Matrix>,
    starts: &[Basis],
) -> Result<Vec<(Property, Status)>, Rejection> {
    let arrows =
        pieces.iter().map(|piece| Subtraction::of(piece).filter(|_| is_onto(map, piece, starts)));
    let arrows: Option<Vec<_>> = arrows.collect();
    let mut arrows =
        arrows.ok_or_else(|| Rejection::new("the map is not one node in its own coordinates"))?;
    arrows.sort();
    let d = map.dimension;
    let isolated = match own {
        Own::Undecided => Status::Unknown,
        Own::NoIsolatedSet if d <= LETTERS && !has_isolated_set(&arrows, d) => Status::Holds,
        Own::IsolatedSet { letters, walk } if isolates(&arrows, d, letters, walk).is_some() => {
            Status::Fails
        }
        _ => return Err(Rejection::new("the claim about isolated sets of the map is false")),
    };
    let has_loop = arrows.iter().any(|arrow| arrow.relabelling.is_sorted());
    let mut statuses = vec![
        (Property::Connected, Status::Holds),
        (Property::Loop, if has_loop { Status::Holds } else { Status::Fails }),
    ];
    statuses.extend((isolated != Status::Unknown).then_some((Property::NoIsolatedSet, isolated)));
    statuses.extend(
        (isolated == Status::Fails || !has_loop).then_some((Property::RauzyType, Status::Fails)),
    );
    Ok(statuses)
}

/// The preimage of each start lies in the cone, and the map applies this piece there.
fn is_onto(map: &Map, piece: &Matrix, starts: &[Basis]) -> bool {
    let (Some(state), Some(inverse)) = (map.only_state(), piece.inverse()) else { return false };
    starts.iter().map(|start| start.image(&inverse)).all(|source| {
        lies_in_cone(&source, state)
            && source.piece(state).is_some_and(|found| found.forward == *piece)
    })
}

fn is_allowed(arrow: &Subtraction, set: LetterSet) -> bool {
    !set.contains(arrow.winner) || set.contains(arrow.loser)
}

fn isolates(arrows: &[Subtraction], d: usize, letters: &[Letter], walk: &[usize]) -> Option<()> {
    let letter = |number: &Letter| number.checked_sub(1).filter(|&letter| usize::from(letter) < d);
    let start: LetterSet = letters.iter().map(letter).collect::<Option<_>>()?;
    let (mut set, mut won) = (start, LetterSet::default());
    for number in walk {
        let arrow = arrows.get(number.checked_sub(1)?).filter(|arrow| is_allowed(arrow, set))?;
        if set.contains(arrow.winner) {
            won = won.with(arrow.winner);
        }
        (set, won) = (set.relabelled(&arrow.relabelling), won.relabelled(&arrow.relabelling));
    }
    ((2..d).contains(&start.len()) && set == start && won == start).then_some(())
}

/// Whether each letter of some set can come to win without leaving that set's component.
fn has_isolated_set(arrows: &[Subtraction], d: usize) -> bool {
    let sets = || (0..1u64 << d).map(LetterSet);
    let steps = sets().flat_map(|set| {
        let allowed = arrows.iter().filter(move |arrow| is_allowed(arrow, set));
        allowed.map(move |arrow| (set.0 as u32, set.relabelled(&arrow.relabelling).0 as u32, arrow))
    });
    let graph = DiGraph::<(), &Subtraction>::from_edges(steps);
    let mut component = vec![0; 1 << d];
    for (number, nodes) in tarjan_scc(&graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| component[node.index()] = number);
    }
    let mut can_win = vec![LetterSet::default(); 1 << d];
    loop {
        let before = can_win.clone();
        for edge in graph.raw_edges() {
            let (from, to, arrow) = (edge.source().index(), edge.target().index(), edge.weight);
            if component[from] == component[to] {
                let later = can_win[to].iter().map(|place| arrow.relabelling[usize::from(place)]);
                can_win[from].0 |= later.collect::<LetterSet>().with(arrow.winner).0 & from as u64;
            }
        }
        if can_win == before {
            return sets()
                .zip(can_win)
                .any(|(set, wins)| (2..d).contains(&set.len()) && wins == set);
        }
    }
}
