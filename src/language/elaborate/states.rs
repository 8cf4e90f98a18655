//! A map from its states: first their names, then their cones, then their cases.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cases::Cases;
use super::domain;
use super::fault::{Evaluated, Fault, fail};
use super::header::Header;
use super::origins::{Origins, StateOrigin};
use super::scope::{Bindings, Scope};
use super::signs::CaseRegion;
use crate::base::source::Span;
use crate::base::{limits, spelling};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expression, Statement, StatementKind as Kind};
use crate::model::graph::NodeId;
use crate::model::map::Map;

/// A state as it is written, in one round of the loops around it.
struct Block<'a> {
    name: Option<String>,
    head: Span,
    body: &'a [Statement],
    /// The domain and the absorbing cone.
    cones: [Option<&'a Expression>; 2],
    bindings: Bindings<'a>,
}

pub(super) fn map<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    header: &Header<'a>,
    dimension: usize,
    origins: &mut Origins,
) -> Evaluated<Map> {
    scope.bound(statements, limits::CASES, "cases")?;
    let outside = scope.bindings.clone();
    scope.coordinates = Some(dimension - usize::from(scope.spelling.chart));
    scope.is_signed = header.signed || scope.spelling.chart;
    let map = read(scope, statements, header, dimension, origins);
    (scope.coordinates, scope.region, scope.bindings) = (None, None, outside);
    map
}

fn read<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    header: &Header<'a>,
    dimension: usize,
    origins: &mut Origins,
) -> Evaluated<Map> {
    let (blocks, names) = blocks(scope, statements, header, origins.whole)?;
    let (mut states, mut frames) = (Vec::new(), Vec::new());
    for block in &blocks {
        scope.bindings = block.bindings.clone();
        let state = domain::state(scope, block.cones, dimension, block.head);
        let (mut state, frame) = match scope.keep(state) {
            Some(found) => found,
            // With the positive cone in place of the bad domain, the cases can still be checked.
            None if blocks.len() == 1 && !scope.is_signed => {
                domain::state(scope, [None; 2], dimension, block.head)?
            }
            None => return Err(Fault::Reported),
        };
        state.name = block.name.clone();
        states.push(state);
        frames.push(Arc::new(frame));
    }
    if let Some(odd) = frames.iter().position(|frame| frame.dimension != frames[0].dimension) {
        let draft =
            Draft::error(Code::BadDimension, "the domains of two states differ in dimension");
        return Err(draft
            .at(blocks[odd].head)
            .label(blocks[0].head, "it has other equations than this")
            .into());
    }
    let mut read = Vec::new();
    for (id, block) in blocks.iter().enumerate() {
        scope.bindings = block.bindings.clone();
        scope.region = Some(CaseRegion::new(&states[id], frames[id].clone()));
        let mut cases = Cases::new(id as NodeId, &states, &frames, &names, &mut origins.cases);
        scope.unroll(block.body, &mut |scope, statement| cases.read(scope, statement));
        let (cases, operations) = (cases.list, std::mem::take(&mut scope.operations));
        if cases.is_empty() && !scope.log.has_errors() && (id == 0 || !header.partial) {
            let whole = if block.name.is_some() { "a state" } else { "a map" };
            return fail(
                Code::Missing,
                block.head,
                format!("{whole} needs at least one case with a `step`"),
            );
        }
        let [domain, absorbing] = block.cones.map(|cone| cone.map(|cone| cone.span));
        origins.states.push(StateOrigin {
            head: block.head,
            domain,
            absorbing,
            operations: operations.spans,
        });
        read.push((cases, operations.list));
    }
    if scope.log.has_errors() {
        return Err(Fault::Reported);
    }
    states.iter_mut().zip(read).for_each(|(state, own)| (state.cases, state.operations) = own);
    Ok(Map { spelling: scope.spelling.clone(), ..Map::new(states, header.partial) }.framed(frames))
}

/// The states, and their numbers by name. A spec that names none is one.
fn blocks<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    header: &Header<'a>,
    whole: Span,
) -> Evaluated<(Vec<Block<'a>>, FxHashMap<String, NodeId>)> {
    let (mut blocks, mut names, mut stray) = (Vec::<Block>::new(), FxHashMap::default(), None);
    let shared = [header.domain, header.absorbing];
    let is_whole = !has_states(statements)
        || scope.unroll(statements, &mut |scope, statement| {
            let Kind::State { name: written, body } = &statement.kind else {
                stray = stray.or(Some(statement.span));
                return Ok(());
            };
            let (mut name, head) = (String::new(), written.span);
            scope.spell_name(written, &mut name)?;
            if let Some(first) =
                names.insert(spelling::composed(&name).into_owned(), blocks.len() as NodeId)
            {
                let draft =
                    Draft::error(Code::Duplicate, format!("the state `{name}` is declared twice"))
                        .at(head);
                return Err(draft.label(blocks[first as usize].head, "first declared here").into());
            }
            let mut own = [None; 2];
            let bindings = scope.within(body, |scope| scope.bindings.clone());
            for statement in body {
                let (slot, cone) = match &statement.kind {
                    Kind::Domain(cone) => (&mut own[0], cone),
                    Kind::Absorbing(cone) => (&mut own[1], cone),
                    _ => continue,
                };
                if slot.replace(cone).is_some() {
                    scope.log.push(
                        Draft::error(Code::Duplicate, "this cone is given twice")
                            .at(statement.span),
                    );
                }
            }
            blocks.push(Block {
                name: Some(name),
                head,
                body,
                cones: [0, 1].map(|k| own[k].or(shared[k])),
                bindings,
            });
            Ok(())
        });
    match stray {
        _ if !is_whole => return Err(Fault::Reported),
        Some(case) if !blocks.is_empty() => {
            return fail(Code::Misplaced, case, "in a map with states, each case is inside one");
        }
        _ if blocks.is_empty() => {
            blocks.push(Block {
                name: None,
                head: whole,
                body: statements,
                cones: shared,
                bindings: scope.bindings.clone(),
            });
        }
        _ => {}
    }
    Ok((blocks, names))
}

fn has_states(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        Kind::For { body, .. } => has_states(body),
        kind => matches!(kind, Kind::State { .. }),
    })
}
