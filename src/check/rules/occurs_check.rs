//! `occurs-check`.

use crate::builtins::Outcome;
use crate::check::body::{Callee, is_cut};
use crate::check::checker::Checker;
use crate::check::moment::Moment;
use crate::check::unifier::{Side, Unifier};
use crate::check::{Finding, Rule};
use crate::domains::{Facts, VarSet};
use crate::program::{Clause, Control, Location};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, Node, TermId, Terms};

/// How many earlier goals, or clauses of the callee, are looked at.
const REACH: usize = 64;

pub const RULE: Rule = Rule {
    code: "occurs-check",
    severity: Severity::Warning,
    summary: "A unification surely builds a cyclic term.",
    explanation: "\
A variable is unified with a term that contains it, by `=/2` or by the head of a called clause. Prolog has no occurs \
check, so this does not fail. Nothing is reported for a program that sets the `occurs_check` flag.

With `--possible`: each `=/2`, clause head and built-in that is not proved safe without the occurs check. A \
unification is safe if one side is ground, or if the sides share nothing and one is linear. If none is reported and \
the analysis gives no warning, no run from the entries builds a cyclic term.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    if checker.program.sets_occurs_check {
        return;
    }
    for (body, goal, visits) in checker.goals() {
        let mut reached = checker.moments(body, goal, visits).filter(|m| checker.calls.is_reached(m.visit.activation));
        let proved = match goal.callee {
            _ if checker.is_doubtful(body) => None,
            Callee::Other("=", 2) => reached.find_map(|moment| cyclic_equation(checker, moment)),
            Callee::Predicate(_) => reached.find_map(|moment| cyclic_call(checker, moment)),
            _ => None,
        };
        let possible = || {
            let moment = checker.moments(body, goal, visits).find(|&moment| !is_safe(checker, moment))?;
            let message = format!("{} is not proved safe without the occurs check", checker.quote(body, goal.term));
            let chain = checker.chain(moment.visit.activation, &[]);
            Some(Finding { chain, ..Finding::new(&RULE, false, checker.location(body, goal.term), message) })
        };
        findings.extend(proved.or_else(|| checker.settings.possible.then(possible)?));
    }
    if checker.settings.possible {
        unsafe_heads(checker, findings);
    }
}

/// A unifier that has made the unifications before the moment's goal.
fn earlier_equations<'a>(terms: &'a Terms, moment: Moment<'_>) -> Unifier<'a> {
    let mut unifier = Unifier::new(terms);
    for goal in moment.body.before(moment.goal).take(REACH).filter(|goal| goal.is("=", 2)) {
        let sides = terms.arguments(goal.term);
        unifier.unify((sides[0], Side::Caller), (sides[1], Side::Caller));
    }
    unifier.cycle = None;
    unifier
}

fn cyclic_equation(checker: &Checker<'_>, moment: Moment<'_>) -> Option<Finding> {
    let terms = &checker.program.terms;
    let sides = terms.arguments(moment.goal.term);
    let mut unifier = earlier_equations(terms, moment);
    let unifies = unifier.unify((sides[0], Side::Caller), (sides[1], Side::Caller));
    let (variable, _) = unifier.cycle.filter(|&(variable, _)| unifies && !moment.is_ground(variable))?;
    let message = format!("this builds a cyclic term: {} would contain itself", checker.quote(moment.body, variable));
    Some(finding(checker, moment, message))
}

fn cyclic_call(checker: &Checker<'_>, moment: Moment<'_>) -> Option<Finding> {
    let (program, terms) = (checker.program, &checker.program.terms);
    let Callee::Predicate(id) = moment.goal.callee else { return None };
    let mut seen = VarSet::default();
    if terms.variables(moment.goal.term).all(|variable| seen.insert(variable))
        || !seen.iter().all(|variable| moment.is_free_variable(variable))
    {
        return None;
    }
    // Only the first clause that fits is surely tried.
    let (clause, unifier) = program.predicate(id).clauses.iter().take(REACH).find_map(|&clause| {
        let (clause, mut unifier) = (program.clause(clause), Unifier::new(terms));
        unifier.unify_call(moment.goal.term, clause.head).then_some((clause, unifier))
    })?;
    // A guard may yet turn the clause down.
    let is_guarded =
        clause.body.is_some_and(|body| Control::goals(terms, body).iter().any(|&goal| is_cut(program, goal)));
    if is_guarded
        || unifier.cycle.is_none()
        || unifier.is_unsure
        || clause.single_sided
        || checker.callees(moment).next().is_none()
    {
        return None;
    }
    let message = format!("this call builds a cyclic term with a head of {}", checker.indicator(moment.goal.term));
    let related = vec![(head_location(terms, clause), "the head is here".into())];
    Some(Finding { related, ..finding(checker, moment, message) })
}

fn finding(checker: &Checker<'_>, moment: Moment<'_>, message: String) -> Finding {
    Finding {
        chain: checker.chain(moment.visit.activation, &[]),
        hint: Some("use a new variable for the new term, or unify_with_occurs_check/2 if this should fail".into()),
        ..Finding::new(&RULE, true, checker.location(moment.body, moment.goal.term), message)
    }
}

fn head_location(terms: &Terms, clause: &Clause) -> Location {
    Location { span: terms.span(clause.head), ..clause.location }
}

fn is_safe(checker: &Checker<'_>, moment: Moment<'_>) -> bool {
    let (program, goal) = (checker.program, moment.goal);
    let arguments = program.terms.arguments(goal.term);
    let is_linear = |terms: &[TermId]| moment.is_linear(&moment.open_variables(terms));
    match goal.callee {
        // The heads that are written are looked at apart.
        Callee::Predicate(id) if !program.predicate(id).dynamic && !program.predicate(id).open => true,
        Callee::Other("=" | "\\=", 2) => {
            let [left, right] = [0, 1].map(|side| moment.open_variables(&arguments[side..=side]));
            left.iter().all(|&x| right.iter().all(|&y| !moment.may_share(x, y)))
                && (moment.is_linear(&left) || moment.is_linear(&right))
        }
        Callee::Other("unify_with_occurs_check", 2) | Callee::Other("assert" | "asserta" | "assertz", 1) => true,
        Callee::Other("write" | "writeq" | "writeln" | "print" | "write_canonical" | "throw", _) => true,
        Callee::Other(name, _) if !goal.called_arguments.is_empty() => {
            let others = (0..arguments.len()).filter(|position| !goal.called_arguments.contains(position));
            let mut variables = moment.open_variables(&[goal.term]);
            variables.sort_unstable();
            variables.dedup();
            let groups_answers = matches!(name, "bagof" | "setof" | "aggregate");
            is_linear(&others.map(|position| arguments[position]).collect::<Vec<_>>())
                && (!groups_answers || moment.is_linear(&variables))
        }
        _ if is_cut(program, goal.term) && !arguments.is_empty() => is_linear(&[goal.term]),
        _ => only_binds_to_new_terms(checker, moment) || is_linear(&[goal.term]),
    }
}

fn only_binds_to_new_terms(checker: &Checker<'_>, moment: Moment<'_>) -> bool {
    let Some((name, arguments)) = checker.program.terms.functor(moment.goal.term) else { return false };
    let calls =
        name == Atom::CALL || name == Atom::PHRASE || matches!(moment.goal.callee, Callee::Other(">>" | "\\", _));
    !calls
        && checker.program.model(name, arguments.len() as u32).is_none()
        && moment.goal.row().is_some_and(|row| !row.outcomes.contains(&Outcome::Any))
}

fn unsafe_heads(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let (program, terms) = (checker.program, &checker.program.terms);
    let mut reported = VarSet::default();
    for (index, activation) in checker.outcome.activations.iter().enumerate() {
        for &id in activation.runs.iter().flat_map(|run| &run.clauses) {
            let clause = program.clause(id);
            if !clause.single_sided
                && checker.is_own(clause.location.file)
                && !is_safe_head(terms, clause.head, &activation.pattern.call)
                && reported.insert(id.0)
            {
                let message = "this head is not proved safe without the occurs check".into();
                let chain = checker.chain(index, &[]);
                findings.push(Finding { chain, ..Finding::new(&RULE, false, head_location(terms, clause), message) });
            }
        }
    }
}

/// A head shares nothing with its call, so one of them must be linear once the ground arguments are unified.
/// An argument that is a variable found nowhere else in the head takes no part.
fn is_safe_head(terms: &Terms, head: TermId, call: &Facts) -> bool {
    let arguments = || terms.arguments(head).iter().copied().zip(0..);
    let is_single = |argument| matches!(terms.node(argument), Node::Var(x) if terms.variables(head).filter(|&y| x == y).count() == 1);
    let ground: VarSet = arguments().filter(|a| call.is_ground(a.1)).flat_map(|a| terms.variables(a.0)).collect();
    let open: Vec<_> = arguments().filter(|&(argument, at)| !call.is_ground(at) && !is_single(argument)).collect();
    let mut seen = VarSet::default();
    open.iter().flat_map(|a| terms.variables(a.0)).all(|x| ground.contains(x) || seen.insert(x))
        || open.iter().all(|&(_, x)| call.is_linear(x) && open.iter().all(|&(_, y)| x == y || !call.may_share(x, y)))
}
