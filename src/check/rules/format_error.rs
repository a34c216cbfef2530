//! `format-error`.

use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::formatters::{Formatters, Use, Way};
use crate::check::site::Site;
use crate::check::unit::Catch;
use crate::check::{Finding, Rule, format_text};
use crate::report::diagnostic::Severity;
use crate::report::text::count;
use crate::syntax::{Atom, Node, TermId};

pub const RULE: Rule = Rule {
    code: "format-error",
    severity: Severity::Error,
    summary: "The text of a format does not fit its arguments.",
    harm: "Formatting raises an error. In a message, that hides the one that was to be shown.",
    remedy: "Give one argument, in a list, for each directive such as `~w`. Write `~~` for a tilde.",
    details: "\
There are too many or too few arguments, a directive is unknown, or an argument is written that its directive cannot take. \
It is an error in `format/1,2,3` and `ansi_format/3`. It is a warning in `debug/3`, in the lines of a message, and in a \
call of a predicate of the program that hands its arguments on to any of these. So is any other term `Text-Arguments` \
whose text has a directive.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let (program, formatters) = (checker.program, Formatters::of(checker));
    // With this, the program may give any letter a meaning.
    let has_own_directives = program.atoms.get("format_predicate").is_some_and(|name| {
        checker.own_units().flat_map(|unit| unit.sites()).any(|site| site.functor(&program.terms) == Some((name, 2)))
    });
    for site in checker.shown_sites().filter(|site| site.setting().catch != Catch::Expects) {
        for it in formatters.uses(site) {
            let Some((message, hint)) = fault(site, it, has_own_directives) else { continue };
            if site.unit.may_be_absent && !program.dialect.follows_swi() || site.unit.is_test() && site.unit.is_doubtful
            {
                continue;
            }
            let certainty =
                if it.way == Way::Guessed || site.unit.may_be_absent { Certainty::Likely } else { Certainty::Proved };
            let finding = checker.finding_at(&RULE, certainty, site, message).with_hint(hint);
            let location =
                if it.way == Way::Call { site.location() } else { program.locate(it.text, site.unit.location) };
            let severity = if it.way == Way::Call { Severity::Error } else { Severity::Warning };
            findings.push(Finding { location, ..finding.with_severity(severity) });
        }
    }
}

/// The message and the hint.
fn fault(
    site: Site<'_>,
    Use { text, arguments, way }: Use,
    has_own_directives: bool,
) -> Option<(String, &'static str)> {
    let (program, terms) = (site.unit.program, &site.unit.program.terms);
    let spelling = |term| match terms.node(site.value(term)) {
        Node::Atom(text) | Node::Text(text, _) if text != Atom::NIL => Some(program.text(text)),
        _ => None,
    };
    if way == Way::Call && site.arguments().len() == 2 && !spelling(text).is_some_and(|it| it.contains('~')) {
        let second = arguments.and_then(spelling).filter(|it| it.contains("~n") || it.contains("~w"));
        if second.is_some() && spelling(text).is_some() {
            return Some((
                format!("format/2 takes {} for its text", site.quote(text)),
                "to write to a stream, add `[]` as a third argument",
            ));
        }
    }
    let spelt = spelling(text).filter(|it| way != Way::Guessed || it.contains('~'))?;
    let taken = match format_text::arguments(spelt) {
        Ok(taken) => taken,
        Err(_) if way == Way::Guessed || has_own_directives || !program.dialect.follows_swi() => return None,
        Err(directive) => {
            return Some((format!("`{directive}` is no directive of format/2"), "write `~~` for a tilde"));
        }
    };
    let given = arguments.map_or(Some(Vec::new()), |list| given(site, list, way))?;
    if taken.len() != given.len() {
        let verb = if given.len() == 1 { "is" } else { "are" };
        let message = format!("this format takes {}, but {} {verb} given", count(taken.len(), "argument"), given.len());
        let is_short = given.len() < taken.len();
        return Some((
            message,
            if is_short {
                "add the arguments, or take out a directive"
            } else {
                "add a directive such as `~w`, or take out an argument"
            },
        ));
    }
    let (letter, argument) =
        taken.into_iter().zip(given).find(|&(letter, argument)| is_refused(site, letter, argument))?;
    let problem = if site.is_new(argument) { ", which is unbound here" } else { "" };
    Some((format!("`~{letter}` cannot take {}{problem}", site.quote(argument)), "`~w` takes any term"))
}

/// `None` unless the text shows them all.
fn given(site: Site<'_>, list: TermId, way: Way) -> Option<Vec<TermId>> {
    let (program, list) = (site.unit.program, site.value(list));
    match program.terms.node(list) {
        Node::Atom(Atom::NIL) | Node::Compound { name: Atom::CONS, .. } => {
            program.terms.list_items(list, |cell| site.value(cell)).map(|items| items.to_vec())
        }
        Node::Var(_) | Node::Constant(_) | Node::Text(..) | Node::Compound { name: Atom::COLON, .. } => None,
        // Any other term is the only argument.
        _ => (way != Way::Guessed).then(|| vec![list]),
    }
}

fn is_refused(site: Site<'_>, letter: char, argument: TermId) -> bool {
    let terms = &site.unit.program.terms;
    let is_only_here = || terms.variables(site.term).filter(|&it| Some(it) == terms.as_variable(argument)).count() == 1;
    match (letter, terms.node(argument)) {
        ('a' | 'c' | 'd' | 'D' | 'e' | 'f' | 'g' | 's' | '*', Node::Var(_)) => {
            site.builtin().is_some_and(|it| it.name == "format") && site.is_new(argument) && is_only_here()
        }
        ('a' | 'c' | '*', Node::Compound { name, .. }) => name != Atom::CONS,
        ('c' | '*', Node::Atom(_)) | ('s', Node::Integer(_)) => true,
        _ => false,
    }
}
