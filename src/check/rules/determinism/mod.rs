//! `determinism`: [`choice_points`] and [`missing_cases`] each have one way to break the declaration.

mod choice_points;
mod missing_cases;

use crate::check::checker::Checker;
use crate::check::{Finding, Rule};
use crate::program::{Location, PredicateId, Program};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "determinism",
    severity: Severity::Warning,
    summary: "A predicate that is declared `det` or `semidet` leaves a choice point, or has no clause for a case of its input.",
    harm: "A left-over choice point keeps memory alive and gives wrong answers on backtracking. A missing case fails without a word. \
Under `:- det`, both raise an error.",
    remedy: "Add a cut or use if-then-else, add the missing clause, or correct the declaration.",
    details: "\
The declaration is `:- det`, or `is det` or `is semidet` on each of the predicate's PlDoc lines.

A clause leaves a choice point if it can succeed without a cut, and no indexing can tell a later clause's head from its own. \
The first such clause of a predicate is reported. The predicates that a `det` one calls count too, unless a cut follows the call or they have a declaration of their own.

A `det` predicate lacks a case if its declared type, or a term that the program passes to it, has a functor that no head has \
in that argument.",
};

/// That a predicate is `det` or `semidet`.
#[derive(Clone, Copy)]
struct Promise {
    predicate: PredicateId,
    word: &'static str,
    location: Location,
}

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let promises = promises(checker.program);
    choice_points::find(checker, &promises, findings);
    promises.iter().filter(|it| it.word == "det").for_each(|&it| findings.extend(missing_cases::find(checker, it)));
}

fn promises(program: &Program) -> Vec<Promise> {
    let mut all = Vec::new();
    for declaration in program.declarations.iter().filter(|it| program.is_own(it.location.file)) {
        let ("det", &[list]) = program.parts(declaration.term) else { continue };
        let keys = program.members(declaration.module, list).into_iter().filter_map(|it| program.indicated(it.0, it.1));
        let declared = keys.filter_map(|key| program.resolve(key.0, key.1, key.2));
        all.extend(declared.map(|predicate| Promise { predicate, word: "det", location: declaration.location }));
    }
    for (predicate, it) in program.predicates.iter_enumerated() {
        let lines = || it.pldoc_lines();
        // The weaker word comes later in the alphabet.
        if let Some(line) = lines().max_by_key(|it| it.determinism)
            && lines().all(|it| matches!(it.determinism, Some("det" | "semidet")))
        {
            all.extend(line.determinism.map(|word| Promise { predicate, word, location: line.location }));
        }
    }
    all.sort_by_key(|it| it.predicate);
    all.dedup_by_key(|it| it.predicate);
    all
}

impl Promise {
    fn related(self, program: &Program) -> (Location, String) {
        (self.location, format!("{} is declared {} here", program.indicator(self.predicate), self.word))
    }
}
