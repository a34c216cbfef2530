//! What a goal whose name the text does not show may be.

use super::code::Reflection;
use super::flows::{Guess, Spelling};
use super::procedures::Reach;
use super::writer::Writer;
use crate::builtins::Role;
use crate::program::{Builtin, Callee, PredicateId, Program, is_stock_name};
use crate::syntax::Atom;

/// The predicates that a made-up name may call, with that name. A predicate of the installed library counts only if
/// the program adds a clause to it, and a generated one only if its name occurs in data.
fn nameable<'p>(out: &Writer<'p>) -> impl Iterator<Item = (Atom, PredicateId)> + use<'p> {
    let (program, survey) = (out.program, out.survey());
    let is_possible = move |&id: &PredicateId| match program.is_installed(id) {
        true => program.has_own_clause(id),
        false => !program.is_model(id) && (!program.is_generated(id) || survey.mentions(program.predicates[id].name)),
    };
    let is_skipped = move |id: PredicateId| {
        let mut files = program.predicates[id].clauses.iter().map(|&clause| program.clauses[clause].location.file);
        program.skips_hidden && program.has_own_clause(id) && !files.any(|file| program.is_shown(file))
    };
    let own = program.predicates.indices().filter(is_possible).filter(move |&id| !is_skipped(id));
    let all = own.map(|id| (program.predicates[id].name, id)).chain(program.renamed_imports());
    all.filter(|it| program.predicates[it.1].is_defined())
}

fn modelled(program: &Program, name: Atom) -> impl Iterator<Item = &Builtin> {
    program.builtins_named(name).iter().filter(|it| !it.is_private() && it.model.is_some())
}

/// What a goal may call if nothing is known of where it comes from.
pub fn possible_callees(out: &Writer<'_>, reach: Reach) -> Vec<PredicateId> {
    let (program, survey) = (out.program, out.survey());
    let is_made_elsewhere = reach == Reach::MadeElsewhere && survey.calls_unknown_predicates;
    let may_spell =
        |name| reach == Reach::All || !out.settings.trusts_meta_calls && (survey.may_spell(name) || is_made_elsewhere);
    let is_possible = |&name: &Atom| {
        reach == Reach::All || survey.mentions(name) || program.text(name) == "assert" && may_spell(name)
    };
    let builtins = program.atoms.all().filter(is_possible).flat_map(|name| modelled(program, name));
    let own = nameable(out).filter(|it| may_spell(it.0)).map(|it| it.1);
    let mut callees: Vec<_> = builtins.filter_map(|it| it.model).chain(own).collect();
    let instead = program.atoms.get(Program::FOREIGN_STORES).filter(|_| program.skips_hidden);
    callees.extend(instead.and_then(|name| program.builtin(name, 0)?.model));
    callees.sort_unstable_by_key(|&id| (!program.is_model(id), id));
    callees.dedup();
    callees
}

/// The built-ins that run a closure with other arguments than their caller's, and have no model to say so.
const COMBINATORS: [&str; 4] = ["call", ">>", "\\", "phrase"];
const CONTROLS: [&str; 7] = [",", ";", "|", "->", "*->", "\\+", "{}"];

/// Whether the guess may be a lambda, a grammar body or the like, whose goals get arguments of their own.
pub fn may_nest_goals(out: &Writer<'_>, Guess { reflection, spelling, arity, .. }: Guess) -> bool {
    let (program, survey) = (out.program, out.survey());
    let writes =
        |name: &&str| program.atoms.get(name).is_some_and(|it| survey.writes(it) && is_spelt(out, spelling, it));
    let is_any = matches!(spelling, Spelling::Any | Spelling::Outside);
    let lacks_arguments = |name: &&str| {
        let whole = if *name == "\\+" { 1 } else { 2 };
        let own = u32::checked_sub(whole, reflection.extra()).zip(program.atoms.get(name));
        own.is_some_and(|(own, name)| survey.has_functor(name, own))
    };
    match reflection {
        // The body of a rule is called too.
        _ if matches!(spelling, Spelling::Promised(_)) => reflection == Reflection::Assert,
        // Each goal in it is then the same guess.
        Reflection::Call(0) if is_any => writes(&"phrase"),
        Reflection::Call(0) => COMBINATORS.iter().any(writes),
        Reflection::Call(_) | Reflection::Phrase if is_any && arity.is_none_or(|it| it == 2) => true,
        Reflection::Call(_) => {
            COMBINATORS.iter().any(writes) || CONTROLS.iter().any(|it| writes(it) && lacks_arguments(it))
        }
        Reflection::Phrase => COMBINATORS.iter().chain(&CONTROLS).any(writes),
        _ => false,
    }
}

/// Whether a goal that is nested in a guess may be a grammar rule, which gets lists that are new.
pub fn may_nest_rules(out: &Writer<'_>, guess: Guess) -> bool {
    !matches!(guess.reflection, Reflection::Call(_))
        || out.program.atoms.get("phrase").is_some_and(|it| out.survey().writes(it))
}

fn is_spelt(out: &Writer<'_>, spelling: Spelling, name: Atom) -> bool {
    let (program, survey) = (out.program, out.survey());
    match spelling {
        Spelling::Any | Spelling::Promised(_) => true,
        Spelling::Outside => survey.may_spell(name),
        Spelling::Written | Spelling::Mentioned => survey.mentions(name),
        Spelling::Stock => is_stock_name(program.text(name)),
        Spelling::Module => program.modules.contains_key(&name),
        Spelling::Affixed(start, end) => {
            let [start, end] = [start, end].map(|affix| affix.map_or("", |affix| program.text(affix)));
            program.text(name).starts_with(start) && program.text(name).ends_with(end)
        }
    }
}

/// The names that the guess may have, with the arities that [`super::flows::Reached::Functor`] takes.
pub fn functors(out: &Writer<'_>, Guess { reflection, module, spelling, arity }: Guess) -> Vec<(Atom, u32)> {
    let (program, survey) = (out.program, out.survey());
    let is_spelt = |name| is_spelt(out, spelling, name);
    let asserts = matches!(reflection, Reflection::Assert | Reflection::AssertRule);
    let is_visible = |&(name, id): &(Atom, PredicateId)| {
        let predicate = &program.predicates[id];
        let is_allowed = if asserts { predicate.dynamic } else { !out.settings.trusts_meta_calls };
        let is_seen = || {
            module == Atom::OPAQUE || program.callees(module, name, predicate.arity).contains(&Callee::Predicate(id))
        };
        is_allowed && is_spelt(name) && is_seen()
    };
    // A library's predicate that the program has in its data.
    let is_installed = |&(name, id): &(Atom, PredicateId)| {
        matches!(spelling, Spelling::Written | Spelling::Mentioned)
            && program.is_installed(id)
            && survey.writes(name)
            && program.predicates[id].is_defined()
    };
    let installed = program.predicates.iter_enumerated().map(|(id, it)| (it.name, id)).filter(is_installed);
    let own = nameable(out).chain(installed).filter(is_visible).map(|(name, id)| (name, program.predicates[id].arity));
    let mut found: Vec<(Atom, u32)> = own.collect();
    if asserts {
        let is_seen = |&(name, arity): &(Atom, u32)| {
            let is_there = |home| module == Atom::OPAQUE || [module, Atom::OPAQUE].contains(&home);
            survey.uses(Role::Asserted, name, arity).any(is_there) || out.is_asserted(name, arity as usize)
        };
        found.extend(survey.clause_functors().chain(out.assumptions.asserted.iter().copied()).filter(is_seen));
        let is_rule = |&neck: &Atom| neck == Atom::NECK || survey.writes(neck);
        let has_rules = reflection == Reflection::Assert && !matches!(spelling, Spelling::Promised(_));
        found.extend(Atom::NECKS.into_iter().filter(|it| has_rules && is_rule(it)).map(|neck| (neck, 2)));
    } else {
        let may_assert =
            matches!(reflection, Reflection::Call(0) | Reflection::Apply) && !out.settings.trusts_meta_calls;
        let is_named = |&name: &Atom| survey.writes(name) || may_assert && program.text(name) == "assert";
        for name in program.atoms.all().filter(is_named) {
            found.extend(modelled(program, name).map(|builtin| (name, builtin.arity() as u32)));
        }
    }
    if let (Spelling::Promised(id), false) = (spelling, asserts) {
        let callees = program.predicates[id].promised_calls.iter().flatten().map(|&it| &program.predicates[it]);
        found = callees.map(|it| (it.name, it.arity)).collect();
    }
    let written = |(name, whole): (Atom, u32)| match reflection {
        Reflection::Apply | Reflection::ApplyWritten => arity.is_none_or(|it| it <= whole).then_some((name, whole)),
        _ => Some((name, whole.checked_sub(reflection.extra())?)).filter(|it| arity.is_none_or(|arity| arity == it.1)),
    };
    let is_apply = matches!(reflection, Reflection::Apply | Reflection::ApplyWritten);
    let is_written = |&(name, arity): &(Atom, u32)| {
        spelling != Spelling::Written
            || (if is_apply { 0 } else { arity }..=arity).any(|it| survey.has_functor(name, it))
    };
    found = found.into_iter().filter(|it| is_spelt(it.0)).filter_map(written).filter(is_written).collect();
    found.sort_unstable_by_key(|&(name, arity)| (program.text(name), arity));
    found.dedup();
    found
}
