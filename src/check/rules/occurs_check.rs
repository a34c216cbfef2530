//! `occurs-check`.

use crate::builtins::{Binds, Primitive, Role};
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::state::CallState;
use crate::check::unifier::{Side, Unifier};
use crate::check::{Finding, Rule};
use crate::domains::{Facts, VarSet};
use crate::program::Callee;
use crate::report::diagnostic::Severity;
use crate::syntax::{Arena, Node, TermId};

/// How many earlier goals, or clauses of the callee, are looked at.
const REACH: usize = 64;
/// The built-ins that have a model or take code, and yet unify none of their arguments' variables with a compound that has any.
const BINDING_NOTHING: &str = "unify_with_occurs_check atom number integer float rational string blob callable is_callable \
    is_list is_dict attvar simple print write_term portray_clause format debug print_message must_be is_of_type";

pub const RULE: Rule = Rule {
    code: "occurs-check",
    severity: Severity::Warning,
    summary: "A unification surely builds a cyclic term.",
    harm: "Prolog has no occurs check, so this does not fail. Most predicates then loop on the term.",
    remedy: "Use a new variable for the new term, or `unify_with_occurs_check/2` if this should fail.",
    details: "\
A variable is unified with a term that contains it, by `=/2` or by the head of a called clause. Nothing is reported \
for a program that turns the `occurs_check` flag on.

With `--possible`: each `=/2`, clause head and built-in that is not proved safe without the occurs check. A \
unification is safe if one side is ground, or if the sides share nothing and one is linear. If none is reported and \
the analysis gives no warning, no run from the entries builds a cyclic term.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    if checker.program.asks_for_occurs_check {
        return;
    }
    // The goal that takes a closure answers for it.
    for site in checker.sites().filter(|site| site.extra == 0) {
        let cycle = if site.is(Primitive::Unify) { cyclic_equation } else { cyclic_call };
        let mut reached = checker.states(site).filter(|state| checker.is_reached(state.run.activation));
        let proved = reached.find_map(|state| cycle(checker, state)).filter(|_| !site.unit.is_doubtful);
        let possible = || {
            let state = checker.states(site).find(|&state| !is_safe(checker, state))?;
            let message = format!("{} is not proved safe without the occurs check", site.quote(site.term));
            Some(checker.finding(&RULE, Certainty::Unproved, state, message))
        };
        findings.extend(proved.or_else(|| checker.settings.possible.then(possible)?));
    }
    if checker.settings.possible {
        unsafe_heads(checker, findings);
    }
}

fn cyclic_equation(checker: &Checker<'_>, state: CallState<'_>) -> Option<Finding> {
    let mut unifier = Unifier::new(&checker.program.terms);
    let mut unifies = true;
    for equation in state.site.before().take(REACH).filter(|site| site.is(Primitive::Unify)).chain([state.site]) {
        unifier.cycle = None;
        unifies = unifier.unify((equation.arguments()[0], Side::Caller), (equation.arguments()[1], Side::Caller));
    }
    let (variable, _) = unifier.cycle.filter(|&(variable, _)| unifies && !state.is_ground(variable))?;
    let message = format!("this builds a cyclic term: {} would contain itself", state.site.quote(variable));
    Some(finding(checker, state, message))
}

fn cyclic_call(checker: &Checker<'_>, state: CallState<'_>) -> Option<Finding> {
    let (program, terms, id) = (checker.program, &checker.program.terms, state.site.predicate()?);
    let mut seen = VarSet::default();
    if terms.variables(state.site.term).all(|variable| seen.insert(variable))
        || !seen.iter().all(|variable| state.is_free_variable(variable))
    {
        return None;
    }
    // Only the first clause that fits is surely tried.
    let (clause, body, unifier) = program.predicates[id].clauses.iter().take(REACH).find_map(|&id| {
        let (clause, mut unifier) = (&program.clauses[id], Unifier::new(terms));
        unifier.unify_call(state.site.term, clause.head).then(|| (clause, program.body(id), unifier))
    })?;
    // A guard may yet turn the clause down.
    let is_guarded = body.goals.iter().any(|goal| goal.cuts_clause);
    if is_guarded
        || unifier.cycle.is_none()
        || unifier.is_unsure
        || clause.single_sided
        || checker.callees(state).next().is_none()
    {
        return None;
    }
    let message = format!("this call builds a cyclic term with a head of {}", state.site.indicator());
    let related = vec![(program.locate(clause.head, clause.location), "the head is here".into())];
    Some(Finding { related, ..finding(checker, state, message) })
}

fn finding(checker: &Checker<'_>, state: CallState<'_>, mut message: String) -> Finding {
    if checker.program.sets_occurs_check {
        message += ", unless the occurs_check flag is on";
    }
    let hint = Some("use a new variable for the new term, or unify_with_occurs_check/2 if this should fail".into());
    Finding { hint, ..checker.finding(&RULE, Certainty::Proved, state, message) }
}

fn is_safe(checker: &Checker<'_>, state: CallState<'_>) -> bool {
    let (program, site) = (checker.program, state.site);
    let is_linear = |terms: &[TermId]| state.is_linear(&state.open_variables(terms));
    let is_checked =
        |inner: Site<'_>| inner.extra == 0 && CallState::before(checker.activations, state.run, inner).is_some();
    match site.callee {
        // The heads that are written are looked at apart.
        Callee::Predicate(id) if !program.predicates[id].dynamic && !program.predicates[id].open => true,
        _ if site.is(Primitive::Unify) || site.is(Primitive::NotUnifiable) => {
            let [left, right] = [0, 1].map(|side| state.open_variables(&site.arguments()[side..=side]));
            left.iter().all(|&x| right.iter().all(|&y| !state.may_share(x, y)))
                && (state.is_linear(&left) || state.is_linear(&right))
        }
        Callee::Builtin(builtin) if !site.nested.is_empty() && site.within().all(is_checked) => {
            let variables: VarSet = state.open_variables(&[site.term]).into_iter().collect();
            // Answers that are grouped are unified with one another.
            is_linear(&site.data_arguments(&program.terms).collect::<Vec<_>>())
                && (!builtin.roles.contains(&Role::Existential)
                    || state.is_linear(&variables.iter().collect::<Vec<_>>()))
        }
        Callee::Builtin(builtin) => {
            let binds_to_new_terms =
                builtin.model.is_none() && !builtin.takes_code() && !builtin.binds.contains(&Binds::Any);
            let binds_nothing =
                builtin.roles == [Role::Asserted] || BINDING_NOTHING.split(' ').any(|name| name == builtin.name);
            binds_to_new_terms || binds_nothing || is_linear(&[site.term])
        }
        _ => is_linear(&[site.term]),
    }
}

fn unsafe_heads(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let (program, terms) = (checker.program, &checker.program.terms);
    let mut reported = VarSet::default();
    for (index, activation) in checker.activations.all.iter_enumerated() {
        for &id in activation.runs.iter().flat_map(|run| &run.clauses) {
            let clause = &program.clauses[id];
            if !clause.single_sided
                && program.is_own(clause.location.file)
                && !is_safe_head(terms, clause.head, &activation.pattern.call)
                && reported.insert(id.raw())
            {
                let message = "this head is not proved safe without the occurs check".into();
                let chain = checker.chain(index, &[]);
                findings.push(Finding {
                    chain,
                    ..Finding::new(&RULE, Certainty::Unproved, program.locate(clause.head, clause.location), message)
                });
            }
        }
    }
}

/// A head shares nothing with its call, so one of them must be linear once the ground arguments are unified.
/// An argument that is a variable found nowhere else in the head takes no part.
fn is_safe_head(terms: &Arena, head: TermId, call: &Facts) -> bool {
    let arguments = || terms.arguments(head).iter().copied().zip(0..);
    let is_single = |argument| matches!(terms.node(argument), Node::Var(x) if terms.variables(head).filter(|&y| x == y).count() == 1);
    let ground: VarSet = arguments().filter(|a| call.is_ground(a.1)).flat_map(|a| terms.variables(a.0)).collect();
    let open: Vec<_> = arguments().filter(|&(argument, at)| !call.is_ground(at) && !is_single(argument)).collect();
    let mut seen = VarSet::default();
    open.iter().flat_map(|a| terms.variables(a.0)).all(|x| ground.contains(x) || seen.insert(x))
        || open.iter().all(|&(_, x)| call.is_linear(x) && open.iter().all(|&(_, y)| x == y || !call.may_share(x, y)))
}
