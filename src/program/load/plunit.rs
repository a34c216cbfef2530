//! The goals that library(plunit) runs around a test, which its options name.

use super::rule::{Rule, conjoin, conjunction};
use crate::program::Program;
use crate::syntax::{Atom, TermId};

/// The goals of the options that have one of these names.
fn goals(program: &Program, options: TermId, names: &[&str]) -> Vec<TermId> {
    let goal = |option| match program.parts(option) {
        (name, &[goal]) if names.contains(&name) => Some(goal),
        _ => None,
    };
    program.items(options).into_iter().filter_map(goal).collect()
}

/// The goals in the options of `begin_tests/2`, each with a bound on its variables.
pub fn unit_goals(program: &Program, options: TermId) -> Vec<(TermId, u32)> {
    let count = program.terms.variables(options).max().map_or(0, |last| last + 1);
    goals(program, options, &["condition", "setup", "cleanup"]).into_iter().map(|goal| (goal, count)).collect()
}

/// Adds the goals in the options of `test(Name, Options)` to its body, at no program point of their own.
pub fn add_options(program: &mut Program, rule: &mut Rule) {
    let is_unit = || program.modules.get(&rule.head_module).is_some_and(|module| module.parent.is_some());
    let ("test", &[_, options]) = program.parts(rule.head) else { return };
    if !is_unit() {
        return;
    }
    let before = ["forall", "condition", "setup"].map(|name| goals(program, options, &[name])).concat();
    let (cleanups, checks) = (goals(program, options, &["cleanup"]), goals(program, options, &["true"]));
    let (span, terms) = (program.terms.span(options), program.terms_mut().0);
    // A clean-up runs however the test ends. The head's variables may be anything, which covers all of that.
    let [fail, skip] = [Atom::FAIL, Atom::TRUE].map(|name| terms.callable(name, &[], span));
    let mut tried = |goals| {
        let failing = conjunction(terms, goals, Some(fail)).filter(|&goal| goal != fail)?;
        Some(terms.compound(Atom::SEMICOLON, &[failing, skip], span))
    };
    let (cleanup, check) = (tried(cleanups), tried(checks));
    let before = conjunction(terms, cleanup.into_iter().chain(before).collect(), None);
    let [before, after] = [before, check].map(|goal| Some(terms.compound(Atom::SILENT, &[goal?], span)));
    let body = conjoin(terms, rule.body, after);
    rule.body = conjoin(terms, before, body);
}
