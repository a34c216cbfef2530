//! Declarations about predicates: `dynamic`, `multifile`, `meta_predicate`, `table` and their kin.

use std::mem;

use super::{Loader, Place};
use crate::program::lookup::Key;
use crate::program::{Tabling, Trust};
use crate::syntax::{Atom, Dialect, TermId};

/// What is declared of a predicate without defining it. Were it made without clauses, calls to it would
/// seem to fail, though it may be foreign or generated.
pub enum Property {
    MetaArguments(Vec<u32>),
    Transparent,
    Tabled(Tabling),
    Delays,
    /// A library wraps or fills it, so that it has answers that its clauses don't give.
    Open,
    Trusted(Trust),
}

/// One predicate of a declaration, with the options that `as` gives it.
struct Subject {
    module: Atom,
    term: TermId,
    dynamic: bool,
    subsumptive: bool,
}

impl Loader<'_> {
    /// Obeys a declaration about predicates, and says whether it is one.
    pub(super) fn declare_property(&mut self, place: Place, name: &str, arguments: &[TermId]) -> bool {
        let (declare, subjects): (fn(&mut Self, &Subject) -> Option<()>, _) = match (name, arguments) {
            ("dynamic" | "data" | "thread_local" | "concurrent", &[subjects]) | ("dynamic", &[subjects, _]) => {
                if !self.is_ground(subjects) {
                    return false;
                }
                (Self::declare_dynamic, subjects)
            }
            ("multifile", &[subjects]) => (Self::declare_multifile, subjects),
            ("meta_predicate", &[subjects]) => (Self::declare_meta_predicate, subjects),
            ("table", &[subjects]) => (Self::declare_table, subjects),
            ("persistent", &[subjects]) => (Self::declare_persistent, subjects),
            ("module_transparent", &[subjects]) => {
                (|loader, subject| loader.note(subject, Property::Transparent), subjects)
            }
            ("coinductive", &[subjects]) => (|loader, subject| loader.note(subject, Property::Open), subjects),
            ("block" | "wait", &[subjects]) => (|loader, subject| loader.note(subject, Property::Delays), subjects),
            // NU-Prolog's `Head when Condition`, which when/2 has the other way round.
            ("when", &[head, _]) if !matches!(self.shape(head).0, "nonvar" | "ground" | "?=" | "," | ";" | "") => {
                (|loader, subject| loader.note(subject, Property::Delays), head)
            }
            _ => return false,
        };
        for subject in self.subjects(place.module, subjects) {
            if declare(self, &subject).is_none() {
                self.reject(place, subject.term, format!("this is not a predicate that `{name}` can declare"));
            }
        }
        true
    }

    fn subjects(&self, module: Atom, term: TermId) -> Vec<Subject> {
        let mut subjects = Vec::new();
        let mut pending = vec![Subject { module, term, dynamic: false, subsumptive: false }];
        while let Some(group) = pending.pop() {
            for (module, term) in self.members(group.module, group.term) {
                let ("as", &[term, options]) = self.shape(term) else {
                    subjects.push(Subject { module, term, ..group });
                    continue;
                };
                let has = |names: &[&str]| {
                    self.items(options).into_iter().any(|option| names.contains(&self.shape(option).0))
                };
                let subsumptive =
                    group.subsumptive || has(&["subsumptive", "subgoal_abstract", "answer_abstract", "max_answers"]);
                pending.push(Subject { module, term, dynamic: group.dynamic || has(&["dynamic"]), subsumptive });
            }
        }
        subjects
    }

    /// The predicate that an indicator, a head or `Head//` names.
    fn subject_key(&self, subject: &Subject) -> Option<Key> {
        match self.shape(subject.term) {
            ("//", &[head]) => {
                self.head_key(subject.module, head).map(|(module, name, arity)| (module, name, arity + 2))
            }
            _ => self.indicator(subject.module, subject.term).or_else(|| self.head_key(subject.module, subject.term)),
        }
    }

    fn note(&mut self, subject: &Subject, property: Property) -> Option<()> {
        self.properties.push((self.subject_key(subject)?, property));
        Some(())
    }

    fn declare_dynamic(&mut self, subject: &Subject) -> Option<()> {
        let id = self.define(self.indicator(subject.module, subject.term)?);
        self.predicate_mut(id).dynamic = true;
        Some(())
    }

    fn declare_persistent(&mut self, subject: &Subject) -> Option<()> {
        let id = self.define(self.subject_key(subject)?);
        self.predicate_mut(id).dynamic = true;
        self.note(subject, Property::Open)
    }

    fn declare_multifile(&mut self, subject: &Subject) -> Option<()> {
        let key @ (_, name, arity) = self.indicator(subject.module, subject.term)?;
        // In Ciao, all modules that declare a multifile predicate share it.
        let id = self.define(if self.options.dialect == Dialect::Ciao { (Atom::USER, name, arity) } else { key });
        self.program.names.defined.entry(key).or_insert(id);
        let predicate = self.predicate_mut(id);
        (predicate.multifile, predicate.unordered) = (true, true);
        Some(())
    }

    fn declare_meta_predicate(&mut self, subject: &Subject) -> Option<()> {
        let key @ (_, name, arity) = self.head_key(subject.module, subject.term)?;
        let (mut sensitive, mut goals) = (Vec::new(), Vec::new());
        for (position, &argument) in self.terms.arguments(subject.term).iter().enumerate() {
            let (added, word) = (self.natural(argument), self.shape(argument).0);
            if added.is_some() || matches!(word, ":" | "^" | "//" | "goal" | "pred" | "fact" | "clause" | "spec") {
                sensitive.push(position as u32);
            }
            if added == Some(0) || matches!(word, "^" | "goal") {
                goals.push(position);
            }
        }
        self.goal_arguments.insert((name, arity), goals);
        self.properties.push((key, Property::MetaArguments(sensitive)));
        Some(())
    }

    fn declare_table(&mut self, subject: &Subject) -> Option<()> {
        let key = self.subject_key(subject)?;
        let modes = match self.shape(subject.term) {
            ("/" | "//", [_, _]) => &[],
            ("//", &[head]) => self.terms.arguments(head),
            (_, modes) => modes,
        };
        let is_index = |&mode: &TermId| self.is_variable(mode) || matches!(self.word(mode), Some("index" | "+"));
        let combiner = |&mode: &TermId| {
            let (arity, combiner) = match self.shape(mode) {
                ("lattice", &[combiner]) => (3, combiner),
                ("po", &[combiner]) => (2, combiner),
                _ => return None,
            };
            let (_, name, _) = self.indicator(key.0, combiner).or_else(|| self.head_key(key.0, combiner))?;
            Some((name, arity))
        };
        let tabling = if modes.iter().all(is_index) && !subject.subsumptive {
            Tabling::Variant
        } else {
            Tabling::Aggregating(modes.iter().filter_map(combiner).collect())
        };
        if subject.dynamic {
            let id = self.define(key);
            self.predicate_mut(id).dynamic = true;
        }
        self.note(subject, Property::Tabled(tabling))
    }

    /// Gives the predicates their properties, now that all are known.
    pub(super) fn apply_properties(&mut self) {
        for (key @ (module, name, arity), property) in mem::take(&mut self.properties) {
            let id = match property {
                Property::Trusted(_) => self.program.resolve(module, name, arity).or_else(|| Some(self.define(key))),
                _ => self.program.names.defined.get(&key).copied(),
            };
            let Some(predicate) = id.map(|id| self.predicate_mut(id)) else { continue };
            match property {
                Property::MetaArguments(positions) => predicate.meta_arguments = positions,
                Property::Transparent => predicate.transparent = true,
                Property::Tabled(tabling) => predicate.tabling = tabling,
                Property::Delays => predicate.delays = true,
                Property::Open => predicate.open = true,
                Property::Trusted(trust) => {
                    predicate.open |= predicate.clauses.is_empty() && !predicate.dynamic;
                    predicate.trusted.push(trust);
                }
            }
        }
        for predicate in &mut self.program.predicates {
            predicate.open |= self.skipped.contains(&(predicate.module, predicate.name));
        }
    }
}
