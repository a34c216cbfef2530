//! A variable that is used as code. Its functor may be known from the state at the call, or else from the flow analysis.

use super::caller::Caller;
use super::code::{Definition, Note, Reflection};
use super::flows::{Reached, Spelling};
use super::marks::{Branching, Mark};
use super::procedures::{Dispatch, Subject};
use super::writer::Writer;
use super::{reflection, unknown};
use crate::domains::Property;
use crate::syntax::{Arguments, Atom, Span, TermId};

/// A closure that wraps itself in `call/N` gets ever more arguments. Past so many they are not told apart.
const MOST_EXTRA: usize = 9;

/// What a [`Dispatch`] does.
pub enum Plan {
    /// The term has this name and arity, and runs in one of the modules.
    Exact(Atom, u32, Vec<Atom>),
    /// It is one of these, perhaps under module qualifiers.
    OneOf(Vec<Reached>),
    Unknown,
}

pub fn plan(out: &Writer<'_>, Dispatch { reflection, module, site, functor }: Dispatch) -> Plan {
    let reached = site.and_then(|site| out.flows()?.targets.get(&(site, reflection)));
    let otherwise = || reached.map_or(Plan::Unknown, |all| Plan::OneOf(all.iter().copied().collect()));
    let Some(functor) = functor.filter(|_| !matches!(reflection, Reflection::Apply | Reflection::ApplyWritten)) else {
        return otherwise();
    };
    let Some(name) = out.names.atom_of(functor) else { return Plan::OneOf(Vec::new()) };
    let all = || reached.into_iter().flatten();
    let home = |it: &Reached| match *it {
        Reached::Functor(home, other, arity) if (other, arity) == (name, functor.arity) => Some(home),
        _ => None,
    };
    let homes: Vec<Atom> = all().filter_map(home).collect();
    // The flows know what is nested in a goal only if they have seen that goal.
    let has_guess = || all().any(|it| matches!(it, Reached::Guess(guess) if guess.spelling != Spelling::Stock));
    if homes.is_empty() && name != Atom::COLON && has_guess() {
        return otherwise();
    }
    let is_settled = module != Atom::OPAQUE || homes.is_empty() || has_guess();
    Plan::Exact(name, functor.arity, if is_settled { vec![module] } else { homes })
}

/// A term of this functor over new variables, which stand for parts of `whole`.
pub fn skeleton(out: &mut Writer<'_>, whole: TermId, name: Atom, arity: u32) -> TermId {
    let parts: Arguments = (0..arity).map(|_| out.new_variable()).collect();
    if let Some(whole) = out.terms.as_variable(whole) {
        parts.iter().for_each(|&part| out.hold_as(part, out.variables.holders[whole as usize]));
    }
    out.terms.callable(name, &parts, Span::default())
}

/// The term without its module qualifiers, if it has this functor.
pub fn matched(out: &mut Writer<'_>, term: TermId, name: Atom, arity: u32) -> TermId {
    // The flow analysis takes the qualifiers off itself. Otherwise all that is known is that no variable is lost.
    let plain = if out.settings.is_for_flows { term } else { out.opaque(&[term]) };
    let goal = skeleton(out, term, name, arity);
    out.unify(plain, goal);
    out.havoc();
    goal
}

/// Uses `term` as code, if it is what has been reached.
pub fn write<'p, C: Caller<'p>>(out: &mut C, reflection: Reflection, reached: Reached, term: TermId, extra: &[TermId]) {
    if !matches!(reached, Reached::Functor(..) | Reached::Terminals) {
        out.mark(Mark::Unknown);
    }
    match (reached, reflection) {
        (Reached::Functor(module, name, arity), Reflection::Apply | Reflection::ApplyWritten) => {
            let both = out.opaque(&[term, extra[0]]);
            let arguments = parts_of(out, both, arity);
            let goal = out.terms.callable(name, &arguments, Span::default());
            out.call(goal, &[], module);
        }
        (Reached::Functor(module, name, arity), _) => {
            let goal = matched(out, term, name, arity);
            reflection::reflect(out, reflection, goal, extra, module);
        }
        (Reached::Terminals, _) => {
            let whole = out.opaque(&[term, extra[1]]);
            let nothing = |out: &mut C| {
                out.unify_with_cell(term, crate::domains::Cell::Atomic);
                out.unify(extra[0], extra[1]);
            };
            out.mark(Mark::Fork(Branching::Either));
            out.either(nothing, |out| out.unify(extra[0], whole));
        }
        (Reached::Guess(guess), _) => {
            out.without_bindings(|out| {
                // Much of the program is called from here, so only whether the goal is ground tells the calls apart.
                let goal = if out.settings.is_for_flows { term } else { out.opaque(&[term, term]) };
                out.call_subject(Subject::Guess(guess), &[&[goal], extra].concat())
            });
            match guess.spelling {
                Spelling::Promised(_) if reflection.runs_goal() => out.bind_all(&[&[term], extra].concat()),
                Spelling::Promised(_) => {}
                spelling => {
                    spelling.is_open().then(|| out.note(Note::UnknownGoal));
                    write(out, reflection, Reached::Other, term, extra)
                }
            }
        }
        (_, Reflection::Assert | Reflection::AssertRule | Reflection::Apply | Reflection::ApplyWritten) => {}
        (Reached::OtherAtom, Reflection::Call(0)) => out.test(term, Property::Ground),
        (Reached::OtherAtom | Reached::Other, _) => {
            if reflection.runs_goal() {
                out.note(Note::UnknownGoal);
            }
            out.bind_all(&[&[term], extra].concat());
        }
    }
}

/// Terms that are made of the variables of `whole`, each any number of times.
pub fn parts_of(out: &mut Writer<'_>, whole: TermId, count: u32) -> Arguments {
    let made_names = std::mem::replace(&mut out.makes_names, false);
    let twice = out.opaque(&[whole, whole]);
    let slot = out.slot_holding(twice);
    let parts = (0..count).map(|_| out.temporary(Definition::PartOf(slot))).collect();
    out.makes_names = made_names;
    parts
}

/// Uses a variable as code.
pub fn variable<'p>(out: &mut impl Caller<'p>, reflection: Reflection, term: TermId, extra: &[TermId], module: Atom) {
    if extra.len() > MOST_EXTRA {
        let all = out.opaque(extra);
        return unknown::apply(out, term, all, module);
    }
    let slot = out.slot_holding(term);
    let variable = if out.as_variable(term).is_some() { term } else { out.term_for_slot(slot) };
    // SWI-Prolog takes the unbound tail of a list of terminals for any list.
    if reflection != Reflection::Phrase {
        out.test(variable, Property::Bound);
    }
    let site = out.flows().and(out.site());
    if out.settings.reads_functors || out.settings.is_for_flows || site.is_some() {
        let dispatch = Dispatch { reflection, module, site, functor: None };
        out.call_subject(Subject::Dispatch(dispatch), &[&[variable], extra].concat());
    } else {
        unknown::code(out, reflection, variable, extra);
    }
}
