//! `undefined-predicate`.

use ahash::{HashMap, HashSet};

use crate::builtins::Flag;
use crate::check::checker::Checker;
use crate::check::closures::Closures;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::suggestion::{self, Suggestion};
use crate::check::unit::{Catch, Unit};
use crate::check::unseen::{Doubt, Unseen, is_named_after_library};
use crate::check::{Finding, Rule};
use crate::program::{Callee, Goal, GoalKind, Key, Program};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;

pub const RULE: Rule = Rule {
    code: "undefined-predicate",
    severity: Severity::Error,
    summary: "A goal calls a predicate that nothing defines.",
    harm: "The goal raises an existence error, often in a branch that no test runs.",
    remedy: "Mend the name or the arguments, or import the predicate. If it gets its clauses at run time, declare it `dynamic`.",
    details: "\
The predicate is not in the program, and the Prolog system neither has it nor autoloads it. Closures and nested goals count, \
as do functions on dicts and `\\Rule` in HTML terms. The hint names another arity, a missing import or a name that is near.

It is a warning if the program loads or asserts unknown code at run time, or if a `catch/3` may hide the error. Where a \
missing file or library, foreign code or an expansion may define it, it is a warning too, and is reported only if it looks \
like a slip: there is such a hint, or just one predicate calls it and its own module lacks nothing. It is not \
reported after a test such as `current_predicate/1`, as the whole goal of a `catch/3` that ignores the error, or under an \
undecided `:- if`.

With `--possible`: those calls too.",
};

pub fn find<'a>(
    checker: &Checker<'_>,
    unseen: &dyn Fn() -> &'a Unseen,
    closures: &Closures,
    findings: &mut Vec<Finding>,
) {
    let program = checker.program;
    let (mut known, mut callers) =
        (HashMap::<Key, (Doubt, Option<Suggestion>)>::default(), HashMap::<_, HashSet<_>>::default());
    for site in checker.own_units().flat_map(Unit::sites).filter(|site| site.callee == Callee::Undefined) {
        callers.entry(site.functor(&program.terms)).or_default().insert(site.unit.clause.map(|it| it.1.predicate));
    }
    for site in checker.sites() {
        findings.extend(dict_function(checker, site));
        let hidden = closures.hidden_in(site);
        let goals = hidden.iter().flat_map(|body| &body.goals).map(|goal| (goal, true));
        for (goal, is_hidden) in goals.chain([(&*site, false)]).filter(|it| it.0.callee == Callee::Undefined) {
            let Some((name, arity)) = goal.functor(&program.terms) else { continue };
            let key = (goal.module, name, arity);
            if goal.module == Atom::OPAQUE
                || program.resolve(goal.module, name, arity).is_some()
                || is_declared(program, key)
            {
                continue;
            }
            let (doubt, suggestion) = known.entry(key).or_insert_with(|| match unseen().doubt(program, key) {
                Doubt::Exists => (Doubt::Exists, None),
                // Foreign code often has the names of its wrappers.
                Doubt::Unread if unseen().has_foreign_code(goal.module) => (Doubt::Unread, None),
                doubt => (doubt, suggestion::for_predicate(program, key)),
            });
            // A name that several predicates call is less likely a slip.
            let is_lone = callers.get(&Some((name, arity))).is_none_or(|all| all.len() == 1);
            let Some(certainty) = certainty(site, goal, *doubt, suggestion.as_ref(), is_lone) else { continue };
            let certainty = if is_hidden { certainty.max(Certainty::Likely) } else { certainty };
            let verb = if certainty <= Certainty::Likely { "is not" } else { "may not be" };
            let mut message = format!("{} {verb} defined", program.functor_text(name, arity as usize));
            let mut hint = suggestion
                .as_ref()
                .map_or("define it, load the file that does, or declare it dynamic".into(), |it| it.hint.clone());
            let location = program.locate(goal.term, site.unit.location);
            let mut fix = suggestion.as_ref().and_then(|it| it.fix(program, key, location));
            if is_hidden && goal.module != site.module && program.resolve(site.module, name, arity).is_some() {
                message += &format!(" in {}, where {} calls it", program.text(goal.module), site.indicator());
                hint = format!("give {} a `meta_predicate` declaration", site.indicator());
                fix = None;
            }
            findings.push(Finding {
                location,
                related: suggestion.iter().filter_map(|it| it.place(program)).collect(),
                needs_agreement: true,
                is_about_user: goal.module == Atom::USER,
                ..checker.finding_at(&RULE, certainty, site, message).with_hint(hint).with_fixes(fix)
            });
        }
    }
}

/// Whether it is exported or imported. Then it is in code that we have not read, or that declaration is what is reported.
fn is_declared(program: &Program, key: Key) -> bool {
    let exports = |&(module, name, arity): &Key| {
        program.modules.get(&module).is_some_and(|it| it.exports.contains(&(name, arity)))
    };
    let parent = program.modules.get(&key.0).and_then(|it| it.parent);
    let mut homes = [key.0, Atom::USER].into_iter().chain(parent).map(|home| (home, key.1, key.2));
    homes.any(|key| exports(&key) || !program.import_sources(key).is_empty())
}

fn certainty(
    site: Site<'_>,
    goal: &Goal,
    doubt: Doubt,
    suggestion: Option<&Suggestion>,
    is_lone: bool,
) -> Option<Certainty> {
    let (unit, setting) = (site.unit, site.setting());
    // Portable code asks what there is before it calls it, or just tries.
    let is_asked = unit.sites().any(|other| other.id < site.id && other.has(Flag::Asks));
    let is_tried = setting.catch == Catch::Expects && site.before().all(|it| it.setting().catch != Catch::Expects);
    // `open/1 :- open/2` wraps a predicate of a library.
    let wraps = |id| {
        unit.clause.is_some_and(|it| it.1.predicate == id)
            && unit.head_arguments().iter().all(|&it| unit.program.is_variable(it))
    };
    let is_librarys = || goal.functor(&unit.program.terms).is_some_and(|it| is_named_after_library(unit.program, it.0));
    let is_slip = suggestion.is_some_and(|it| (it.is_close || is_lone) && it.predicate.is_none_or(|id| !wraps(id)));
    Some(match doubt {
        Doubt::Exists => return None,
        _ if unit.may_be_absent || setting.is_uncertain || is_asked || is_tried => Certainty::Unproved,
        Doubt::Unread | Doubt::Inherited if is_librarys() => Certainty::Unproved,
        Doubt::Unread if is_slip && unit.program.modules.contains_key(&goal.module) => Certainty::Likely,
        // Foreign code may define a predicate in any module, and its callers then name that.
        Doubt::Inherited if is_slip || is_lone && goal.written == goal.term => Certainty::Likely,
        Doubt::Unread | Doubt::Inherited => Certainty::Unproved,
        Doubt::None if setting.catch != Catch::Expects && !unit.is_doubtful => Certainty::Proved,
        Doubt::None | Doubt::RunTime => Certainty::Likely,
    })
}

/// `Dict.name(...)`, where that is neither built in nor defined for any tag.
fn dict_function(checker: &Checker<'_>, site: Site<'_>) -> Option<Finding> {
    let (program, terms) = (checker.program, &checker.program.terms);
    // The goal that evaluates it comes just before the goal that it is written in.
    let added = site.unit.body.goals.raw[..site.id.index()].iter().rev().take_while(|it| it.kind == GoalKind::Added);
    let mut calls = added.filter_map(|goal| match terms.functor(goal.term)? {
        (Atom::DOT, &[_, call, _]) => {
            terms.functor(call).filter(|it| !it.1.is_empty()).map(|it| (call, it.0, it.1.len()))
        }
        _ => None,
    });
    let (call, name, arity) = calls.find(|&(_, name, arity)| {
        !matches!((program.text(name), arity), ("get" | "put", 1 | 2))
            && program.definitions(name, arity as u32 + 2).is_empty()
    })?;
    let message = format!("no dict has the function {}", program.functor_text(name, arity));
    let finding =
        checker.finding_at(&RULE, Certainty::Likely, site, message).with_hint("the built-in functions are get and put");
    Some(Finding { location: program.locate(call, site.unit.location), ..finding })
}
