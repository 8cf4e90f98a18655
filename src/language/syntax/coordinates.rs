//! Reads `x1`, `x_1` and `x_k` as coordinates, unless the spec has declared such a name.

use rustc_hash::FxHashSet;

use super::tree::{Binder, Expression, ExpressionKind as Kind, Statement, StatementKind};

pub(super) fn resolve(statements: &mut [Statement]) {
    let params = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Param(name, _) => Some(name.text.clone()),
        _ => None,
    });
    Declared { params: params.collect(), variables: Vec::new() }.statements(statements);
}

struct Declared {
    params: FxHashSet<String>,
    /// Those of the loops around the current place.
    variables: Vec<String>,
}

impl Declared {
    fn has(&self, name: &str) -> bool {
        self.params.contains(name) || self.variables.iter().any(|variable| variable == name)
    }

    fn statements(&mut self, statements: &mut [Statement]) {
        for statement in statements {
            match &mut statement.kind {
                StatementKind::Domain(cone) | StatementKind::Absorbing(cone) => self.visit(cone),
                StatementKind::Case { when, step } => {
                    when.iter_mut().for_each(|when| self.visit(when));
                    self.visit(step);
                }
                StatementKind::For { binders, body } => {
                    self.within(binders, |declared| declared.statements(body))
                }
                _ => {}
            }
        }
    }

    fn within(&mut self, binders: &mut [Binder], visit: impl FnOnce(&mut Self)) {
        let outer = self.variables.len();
        for binder in binders {
            self.visit(&mut binder.values);
            self.variables.push(binder.name.text.clone());
            binder.guard.iter_mut().for_each(|guard| self.visit(guard));
        }
        visit(self);
        self.variables.truncate(outer);
    }

    fn visit(&mut self, expression: &mut Expression) {
        match &mut expression.kind {
            Kind::Name(name) => {
                if let Some(index) = self.index(name) {
                    let part = |kind| Box::new(Expression { span: expression.span, kind });
                    expression.kind = Kind::Index(part(Kind::Name("x".into())), part(index));
                }
            }
            Kind::Tuple(items) | Kind::Items(items) | Kind::Call(_, items) => {
                items.iter_mut().for_each(|item| self.visit(item))
            }
            Kind::Index(list, index) => [list, index].into_iter().for_each(|part| self.visit(part)),
            Kind::Negate(operand) | Kind::Not(operand) => self.visit(operand),
            Kind::Chain(first, rest) => {
                self.visit(first);
                rest.iter_mut().for_each(|(_, next)| self.visit(next));
            }
            Kind::Comprehension(body, binders) => {
                self.within(binders, |declared| declared.visit(body))
            }
            Kind::Integer(_) | Kind::Decimal(_) | Kind::Broken => {}
        }
    }

    /// The index of the coordinate that `name` stands for.
    fn index(&self, name: &str) -> Option<Kind> {
        let rest = name.strip_prefix('x').filter(|rest| !rest.is_empty() && !self.has(name))?;
        let lowered = rest.strip_prefix('_');
        let number = lowered.unwrap_or(rest).parse().ok().map(Kind::Integer);
        number.or_else(|| lowered.filter(|k| self.has(k)).map(|k| Kind::Name(k.to_owned())))
    }
}
