//! The lambdas of library(yall) and library(lambda).

use super::*;
use crate::syntax::{Atom, Span, TermId};

impl Normaliser<'_> {
    /// `Free/[X1,...]>>Body`, called with `arguments`.
    pub(super) fn lambda(&mut self, parameters: TermId, body: TermId, arguments: &[TermId], module: Atom) {
        let (free, list) = match self.terms.functor(self.unaliased(parameters)) {
            Some((Atom::SLASH, &[free, list])) => (free, list),
            _ => (self.opaque(&[]), parameters),
        };
        if self.list_items(list).is_none() {
            let lambda = self.opaque(&[parameters, body]);
            return self.unknown_goal(lambda, arguments);
        }
        let lambda = self.terms.compound(Atom::CURLY, &[free, list, body], Span::default());
        // Called as a term it is copied. Compiled, it has its own variables but for the free ones.
        // A directive that runs a lambda loads the library that compiles them.
        let ways: &[bool] = if self.program.compiles_lambdas || self.survey().runs_lambda_while_loading {
            &[false, true]
        } else {
            &[false]
        };
        self.any_of(ways, &|this, is_compiled| {
            let copy = this.copy(lambda, is_compiled);
            let &[copied_free, list, body] = this.terms.arguments(copy) else {
                unreachable!("a copy has its original's shape")
            };
            this.unify_variables(copied_free, free);
            let parameters = this.list_items(list).unwrap_or_default();
            parameters.iter().zip(arguments).for_each(|(&parameter, &argument)| this.unify(parameter, argument));
            this.call(body, arguments.get(parameters.len()..).unwrap_or_default(), module);
        });
    }

    /// Unifies a copy with its original, one variable at a time.
    fn unify_variables(&mut self, copy: TermId, original: TermId) {
        let [copy, original] = [copy, original].map(|term| {
            let mut occurrences = Vec::new();
            self.each_variable(term, |_, variable| occurrences.push(variable));
            occurrences
        });
        for pair in copy.into_iter().zip(original) {
            let [copy, original] =
                <[u32; 2]>::from(pair).map(|v| self.terms.add(crate::syntax::Node::Var(v), Span::default()));
            self.unify(copy, original);
        }
    }

    /// The arguments of `\Closure`, or of `X^Body` with an argument for `X`.
    pub(super) fn hat_lambda(&mut self, arguments: &[TermId], module: Atom, copies: bool) {
        match arguments {
            [closure, extra @ ..] if copies => {
                let copy = self.copy(*closure, false);
                self.call(copy, extra, module);
            }
            [parameter, body, argument, extra @ ..] => {
                self.unify(*parameter, *argument);
                self.call(*body, extra, module);
            }
            _ => self.fail(),
        }
    }
}
