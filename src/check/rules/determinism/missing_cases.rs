//! The cases of its input for which a `det` predicate has no clause.

use super::{Promise, RULE};
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::{Finding, declared};
use crate::program::ClauseId;
use crate::types::{Kinds, Symbol, Type};
use crate::typing::{TypeList, root_of};

pub(super) fn find(checker: &Checker<'_>, promise: Promise) -> Option<Finding> {
    let (program, id) = (checker.program, promise.predicate);
    let predicate = &program.predicates[id];
    if !program.predicates[id].runs_as_written() || predicate.clauses.iter().any(|&it| program.clauses[it].is_uncertain)
    {
        return None;
    }
    let lines = predicate.pldoc_lines();
    let declared = lines.clone().map(|usage| {
        let types = declared::types(checker, usage).into_iter().zip(&usage.arguments);
        (
            types.map(|(of, argument)| if argument.0.starts_with('+') { of } else { Type::ANY }).collect::<TypeList>(),
            true,
        )
    });
    let reached = checker.invocations_of(id).filter(|it| checker.is_reached(it.0));
    let inputs = Vec::from_iter(declared.chain(reached.filter_map(|it| Some((it.1?.1.input.clone(), false)))));

    let is_output = |position: usize| lines.clone().any(|it| it.arguments[position].0.starts_with('-'));
    (0..predicate.arity as usize).filter(|&it| !is_output(it)).find_map(|position| {
        let root = |&clause: &ClauseId| {
            root_of(program, program.terms.node(program.terms.arguments(program.clauses[clause].head)[position]))
        };
        let taken: Vec<Symbol> = predicate.clauses.iter().map(root).collect::<Option<_>>()?;
        let (missing, is_declared) = inputs.iter().find_map(|(types, is_declared)| {
            let all = roots(checker, types[position]);
            // Widening takes any list for one that may be empty, and mixes up the parts of lists.
            let is_exact = *is_declared || !all.contains(&Symbol::CONS);
            Some((all.into_iter().find(|it| is_exact && !taken.contains(it))?, *is_declared))
        })?;
        let case = checker.types().with_root(missing);
        let (name, case) = (program.indicator(id), checker.type_text(case));
        let source = if is_declared { "which its declared type allows" } else { "which the program passes" };
        let message =
            format!("{name} is declared det, but has no clause for {case} in argument {}, {source}", position + 1);
        let finding = Finding::new(&RULE, Certainty::Likely, program.head_location(predicate.clauses[0]), message);
        Some(Finding {
            related: vec![promise.related(program)],
            ..finding.with_hint("add that clause, or declare it semidet")
        })
    })
}

/// Those that the type lists. One that has whole kinds is too coarse to go by.
fn roots(checker: &Checker<'_>, of: Type) -> Vec<Symbol> {
    let rule = &checker.types()[of];
    let nil = rule.kinds.contains(Kinds::NIL).then_some(Symbol::NIL);
    nil.into_iter().chain(rule.symbols().iter().copied()).filter(|_| (rule.kinds - Kinds::NIL).is_empty()).collect()
}
