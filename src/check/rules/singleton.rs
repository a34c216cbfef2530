//! `singleton`. This reads clauses as they are written, since an expansion may drop or repeat a variable.

use ahash::HashMap;
use smallvec::SmallVec;

use crate::check::finding::Certainty;
use crate::check::fix::sole_best;
use crate::check::silence::is_style_off;
use crate::check::suggestion::{self, MOST_SLIPS};
use crate::check::{Finding, Fix, Rule};
use crate::program::{Body, Control, ControlId, Location, Program};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, TermId, deeper};

pub const RULE: Rule = Rule {
    code: "singleton",
    severity: Severity::Warning,
    summary: "A named variable occurs only once in its clause, or in its branch.",
    harm: "It connects nothing. Most often it is a misspelling of another variable, which then stays unbound.",
    remedy: "Write the variable that was meant. If the value is not needed, start the name with `_`.",
    details: "\
The rules are SWI-Prolog's. A variable is also a singleton in a branch if nothing before or after the disjunction has it, \
and under `\\+` if it is new there. A name like `_Name` says that it occurs once, so it is reported if it occurs twice on \
one path. `_1` is never reported, and `_name` is a name like any other where the dialect is SWI-Prolog's. The variables of a query `?- Goal` are its answers, and are \
left alone. `:- style_check(-singleton)` switches the rule off.",
};

/// A name is compared with so many of its clause, or a huge clause would take quadratic time.
const MOST_COMPARED: usize = 1000;

/// Where a variable occurs.
struct Occurrence {
    term: TermId,
    variable: u32,
    /// Whether another comes before it on some path, and whether one comes before or after it.
    is_repeat: bool,
    is_connected: bool,
    is_negated: bool,
}

pub fn find(program: &Program, findings: &mut Vec<Finding>) {
    for (id, file) in program.files.iter_enumerated().filter(|it| program.is_shown(it.0)) {
        let is_checked = |term| match program.terms.functor(term) {
            // The variables of a query are its answers.
            Some((Atom::QUERY, [_])) => false,
            Some((Atom::NECK | Atom::GRAMMAR_RULE | Atom::SINGLE_SIDED, [_, _])) => true,
            // It may be a declaration for an expansion that is not known.
            _ => !file.may_be_misread,
        };
        for item in file.items.iter().filter(|item| !program.terms.is_ground(item.term) && is_checked(item.term)) {
            let clause = Clause::of(program, item.term, Location { file: id, span: item.span });
            let found = clause.findings();
            if !found.is_empty() && !is_style_off(program, clause.location, "singleton") {
                findings.extend(found);
            }
        }
    }
}

struct Clause<'p> {
    program: &'p Program,
    location: Location,
    /// It is no directive.
    is_rule: bool,
    is_grammar: bool,
    /// In the order written.
    occurrences: Vec<Occurrence>,
    /// By variable that the path at hand has met, its first occurrences. There are several after a disjunction.
    met: HashMap<u32, SmallVec<[usize; 2]>>,
    /// The keys of `met`, in the order added.
    trail: Vec<u32>,
    /// The text of each quasi-quotation, which may use any variable.
    quotations: Vec<&'p str>,
}

impl<'p> Clause<'p> {
    fn of(program: &'p Program, term: TermId, location: Location) -> Self {
        let (occurrences, met, trail, quotations) = Default::default();
        let (neck, parts) =
            program.terms.functor(program.unqualified(Atom::USER, term).1).unwrap_or((Atom::OPAQUE, &[]));
        let is_grammar = matches!(neck, Atom::GRAMMAR_RULE | Atom::SINGLE_SIDED_GRAMMAR);
        let is_rule = !matches!((neck, parts), (Atom::NECK | Atom::QUERY, [_]));
        let mut clause = Clause { program, location, is_rule, is_grammar, occurrences, met, trail, quotations };
        match *parts {
            [head, body] if is_grammar || Atom::NECKS.contains(&neck) => {
                clause.term(head, false);
                clause.body(body, false);
            }
            _ => clause.term(term, false),
        }

        clause
    }

    fn text(&self, term: TermId) -> &'p str {
        self.program.source(self.location.file).slice(self.program.terms.span(term))
    }

    /// Whether the name says that the variable is not used. To SWI-Prolog, `_name` is a name like any other.
    fn is_marked(&self, name: &str) -> bool {
        name.strip_prefix('_')
            .is_some_and(|rest| !(rest.starts_with(char::is_lowercase) && self.program.dialect.follows_swi()))
    }

    fn term(&mut self, whole: TermId, is_negated: bool) {
        let terms = &self.program.terms;
        for term in terms.subterms(whole) {
            if let Some((Atom::QUASI_QUOTATION, _)) = terms.functor(term) {
                self.quotations.push(self.text(term));
            }
            let Some(variable) = terms.as_variable(term) else { continue };
            let is_repeat = self.met.contains_key(&variable);
            if is_repeat {
                self.met[&variable].iter().for_each(|&first| self.occurrences[first].is_connected = true);
            } else {
                self.met.insert(variable, SmallVec::from_slice(&[self.occurrences.len()]));
                self.trail.push(variable);
            }
            self.occurrences.push(Occurrence { term, variable, is_repeat, is_connected: is_repeat, is_negated });
        }
    }

    fn body(&mut self, term: TermId, is_negated: bool) {
        let body = Body::unresolved(&self.program.terms, term);
        body.root.into_iter().for_each(|root| self.control(&body, root, is_negated));
    }

    fn control(&mut self, body: &Body, control: ControlId, is_negated: bool) {
        for part in body.conjuncts(control) {
            let start = self.trail.len();
            deeper(|| match body[part] {
                Control::Goal(goal) => match self.program.terms.functor(body[goal].written) {
                    Some((Atom::CURLY, &[inner])) if self.is_grammar => self.body(inner, is_negated),
                    _ => self.term(body[goal].written, is_negated),
                },
                Control::Not(goal) => {
                    self.control(body, goal, true);
                    // What is new there is unbound again, so no later occurrence connects with it.
                    self.trail[start..].iter().for_each(|variable| _ = self.met.insert(*variable, SmallVec::new()));
                }
                other => {
                    let mut parts = other.parts();
                    let has_else = matches!(other, Control::Or(..) | Control::If { otherwise: Some(_), .. });
                    let last = has_else.then(|| parts.pop()).flatten();
                    parts.into_iter().for_each(|part| self.control(body, part, is_negated));
                    last.into_iter().for_each(|last| self.other_branch(body, last, start, is_negated));
                }
            });
        }
    }

    /// A branch that does not see what the trail has got since `start`.
    fn other_branch(&mut self, body: &Body, branch: ControlId, start: usize, is_negated: bool) {
        let hidden: Vec<_> =
            self.trail.drain(start..).filter_map(|variable| self.met.remove_entry(&variable)).collect();
        self.control(body, branch, is_negated);
        for (variable, firsts) in hidden {
            self.trail.extend((!self.met.contains_key(&variable)).then_some(variable));
            self.met.entry(variable).or_default().extend(firsts);
        }
    }

    fn findings(&self) -> Vec<Finding> {
        let (mut counts, mut repeated) = (HashMap::<u32, usize>::default(), ahash::HashSet::default());
        self.occurrences.iter().for_each(|it| *counts.entry(it.variable).or_default() += 1);
        let finding = |it: &Occurrence| {
            let name = self.text(it.term);
            let (problem, (hint, mends)) = match name.strip_prefix('_').map(|rest| rest.chars().next()) {
                Some(Some(next)) if it.is_repeat && (next.is_uppercase() || next == '_') => {
                    (self.is_rule && self.program.dialect.follows_swi() && repeated.insert(it.variable))
                        .then_some(())?;
                    (
                        "is marked as unused, but occurs more than once",
                        ("drop the `_`, or give each occurrence a name of its own".into(), Vec::new()),
                    )
                }
                _ if it.is_connected
                    || self.is_marked(name)
                    || self.quotations.iter().any(|text| text.contains(name)) =>
                {
                    return None;
                }
                _ if counts[&it.variable] == 1 => ("occurs only once in this clause", self.advice(it)),
                _ if it.is_negated => ("occurs only once under this `\\+`, which binds nothing", self.advice(it)),
                _ => ("occurs only once in this branch", self.advice(it)),
            };
            let location = self.program.locate(it.term, self.location);
            let fixes = mends.iter().filter_map(|new| Fix::word(self.program, location, name, new));
            let finding = Finding::new(&RULE, Certainty::Proved, location, format!("`{name}` {problem}"));
            Some(finding.with_hint(hint).with_fixes(fixes))
        };
        self.occurrences.iter().filter_map(finding).collect()
    }

    /// A hint, and the names that would mend it. The hint has the variable that was probably meant: one with a name that is
    /// near, or else for a word the only other singleton.
    fn advice(&self, lone: &Occurrence) -> (String, Vec<String>) {
        let name = self.text(lone.term);
        let others = || {
            self.occurrences
                .iter()
                .take(MOST_COMPARED)
                .filter(|it| it.variable != lone.variable && self.text(it.term) != "_")
        };
        let nearness = |it: &Occurrence| {
            let other = self.text(it.term);
            let is_abridged =
                || name.len().min(other.len()) >= 3 && (name.starts_with(other) || other.starts_with(name));
            let distance = suggestion::distance(name, other).or(is_abridged().then_some(MOST_SLIPS + 1))?;
            Some((it.is_connected, distance, other))
        };
        let mut singletons = others().filter(|it| !it.is_connected && !self.is_marked(self.text(it.term)));
        let only =
            singletons.next().filter(|_| name.len() > 1 && singletons.next().is_none()).map(|it| self.text(it.term));
        // `_X` must not become one with an `_X` that the clause has.
        let is_taken = |new: &String| self.occurrences.iter().any(|it| self.text(it.term) == new);
        let unused = Some(format!("_{name}"))
            .filter(|it| !name.starts_with('_') && self.occurrences.len() <= MOST_COMPARED && !is_taken(it));
        let unused = unused.unwrap_or("_".into());
        let near = Vec::from_iter(others().filter_map(nearness));
        let hint = match near.iter().min().map(|it| it.2).or(only) {
            Some(meant) => format!("did you mean `{meant}`? If the value is not needed, write `{unused}`"),
            None => format!("if the value is not needed, write `{unused}`"),
        };
        let slips = near.into_iter().filter(|it| it.1 <= MOST_SLIPS && !self.is_marked(it.2));
        let meant = sole_best(slips.map(|(is_connected, distance, other)| ((is_connected, distance), other)));
        (hint, meant.map(String::from).into_iter().chain([unused]).collect())
    }
}
