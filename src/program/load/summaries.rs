//! Linking summaries: their abstract clauses, and what is done where a program breaks their assumptions.

use std::mem;
use std::path::Path;
use std::sync::Arc;

use ahash::HashSet;

use super::entries::Start;
use super::{LoadError, Loader};
use crate::program::summary::{ALL_CALLS, Linked, PRIMITIVES};
use crate::program::{
    Clause, ClauseId, Control, FileId, Location, Origin, PredicateId, SourceFile, WarningCode, deeper,
};
use crate::syntax::{Atom, Dialect, Node, Reader, Source, Span, Syntax, TermId, quote_atom};

/// The names that some clauses and queries call, and those that they put into terms.
#[derive(Default)]
struct Mentions {
    called: HashSet<Atom>,
    data: HashSet<Atom>,
}

impl Mentions {
    fn has(&self, name: Atom) -> bool {
        self.called.contains(&name) || self.data.contains(&name)
    }
}

impl Loader<'_> {
    /// Notes that a file is about to be read from its summary, if it has one.
    pub(super) fn take_summary(&mut self, identity: &Path) {
        let Some(offer) = self.shelf.get(identity) else { return };
        offer.texts().for_each(|(source, text)| self.disk.stand_in(source.clone(), text.clone()));
        self.summarised.push((identity.to_owned(), FileId(self.program.files.len() as u32)));
    }

    /// Makes the reduced predicates known by name, as their clauses would have.
    pub(super) fn declare_summaries(&mut self) -> Result<(), LoadError> {
        for (identity, file) in self.summarised.clone() {
            let offer = self.shelf.get(&identity).expect("it was taken from the shelf");
            offer.check(&self.disk, self.options.dialect)?;
            let module = self.declared_module(file).ok_or_else(|| offer.error("it declares no module"))?;
            let summary = offer.summary.clone();
            let mut predicates = Vec::new();
            for reduced in &summary.reduced {
                let name = self.program.atoms.intern(&reduced.name);
                predicates.push(self.define((module, name, reduced.arity)));
            }
            self.program.summaries.push(Linked { summary, file, predicates, holds: true });
        }
        Ok(())
    }

    pub(super) fn link_summaries(&mut self) -> Result<(), LoadError> {
        if self.program.summaries.is_empty() {
            return Ok(());
        }
        let mutator = self.mutator();
        let mut summaries = mem::take(&mut self.program.summaries);
        for linked in summaries.iter_mut().filter(|linked| !linked.predicates.is_empty()) {
            if let Some(cause) = self.broken_assumption(linked, mutator) {
                linked.holds = false;
                let module = quote_atom(&linked.summary.module);
                let message = format!("{cause}, so the summary of {module} proves nothing; link its source instead");
                self.warn(WarningCode::Summary, Location { file: linked.file, span: Span::default() }, message);
            }
        }
        for (linked, (identity, _)) in summaries.iter().zip(self.summarised.clone()) {
            self.add_abstract_clauses(linked).map_err(|cause| {
                self.shelf.get(&identity).expect("it was taken from the shelf").error(format!("it is damaged: {cause}"))
            })?;
        }
        // What `clause/2` finds is not what the abstract clauses say.
        let mentions = self.mentions();
        if self.program.atoms.get("clause").is_some_and(|clause| self.is_mentioned(&mentions, clause)) {
            for &id in summaries.iter().flat_map(|linked| &linked.predicates) {
                let is_named = self.is_in_data(&mentions, self.program.predicate(id).name);
                self.predicate_mut(id).open |= is_named;
            }
        }
        self.program.summaries = summaries;
        Ok(())
    }

    fn broken_assumption(&self, linked: &Linked, mutator: Option<Atom>) -> Option<String> {
        let (program, module) = (&self.program, self.program.file(linked.file).module);
        if let Some(name) = mutator {
            return Some(format!("the program may change terms in place with {}", self.text(name)));
        }
        let is_extended = |&&id: &&PredicateId| {
            let predicate = program.predicate(id);
            !predicate.clauses.is_empty() || predicate.dynamic || predicate.multifile
        };
        if let Some(&id) = linked.predicates.iter().find(is_extended) {
            return Some(format!("{} has other clauses", program.indicator(id)));
        }
        let redefinition =
            |(name, arity): &(String, u32)| program.resolve_without_libraries(module, program.atoms.get(name)?, *arity);
        let id = linked.summary.built_ins.iter().find_map(redefinition)?;
        Some(format!("the module may call {} where it was taken to call the built-in", program.indicator(id)))
    }

    /// A built-in that changes terms, if the program has its name anywhere.
    pub(super) fn mutator(&self) -> Option<Atom> {
        let program = &self.program;
        let mut mutators = Vec::from_iter(program.atoms.get("$mutate"));
        let mut known = 0;
        while mem::replace(&mut known, mutators.len()) < mutators.len() {
            for clause in program.clauses.iter().filter(|clause| program.is_model(clause.predicate)) {
                let name = program.predicate(clause.predicate).name;
                let mut parts = clause.body.into_iter().flat_map(|body| self.terms.subterms(body));
                let mutates = |part| self.terms.functor(part).is_some_and(|(name, _)| mutators.contains(&name));
                if !mutators.contains(&name) && parts.any(mutates) {
                    mutators.push(name);
                }
            }
        }
        let mentions = self.mentions();
        mutators.into_iter().find(|&name| self.is_mentioned(&mentions, name))
    }

    fn is_mentioned(&self, mentions: &Mentions, name: Atom) -> bool {
        mentions.has(name) || self.is_in_data(mentions, name)
    }

    /// The `--goal`s have not been read yet.
    fn is_in_data(&self, mentions: &Mentions, name: Atom) -> bool {
        mentions.data.contains(&name) || self.options.goals.iter().any(|goal| goal.contains(self.text(name)))
    }

    fn mentions(&self) -> Mentions {
        let clauses = self.program.clauses.iter().filter(|clause| !self.program.is_model(clause.predicate));
        let queries = self.starts.iter().filter_map(|start| match start {
            Start::Query { goal, .. } => Some(*goal),
            _ => None,
        });
        let mut mentions = Mentions::default();
        for body in clauses.flat_map(|clause| clause.body.into_iter().chain([clause.head])).chain(queries) {
            for (name, arguments) in Control::goals(&self.terms, body).iter().filter_map(|&g| self.terms.functor(g)) {
                mentions.called.insert(name);
                for part in arguments.iter().flat_map(|&argument| self.terms.subterms(argument)) {
                    if let Node::Atom(name) | Node::Compound { name, .. } | Node::Text(name, _) = self.terms.node(part)
                    {
                        mentions.data.insert(name);
                    }
                }
            }
        }
        mentions
    }

    fn add_abstract_clauses(&mut self, linked: &Linked) -> Result<(), String> {
        let SourceFile { source, module, .. } = self.program.file(linked.file);
        let (module, name) = (*module, format!("{} (summary)", source.name));
        let mut text = linked.summary.abstract_clauses.clone();
        let stubs_start = text.len() as u32;
        // Nothing in the summary calls a predicate that has vanished, but a qualified or unknown goal may.
        for reduced in linked.summary.reduced.iter().filter(|reduced| reduced.vanished || !linked.holds) {
            let variables = (1..=reduced.arity).map(|index| format!("A{index}")).collect::<Vec<_>>().join(",");
            let name = quote_atom(&reduced.name);
            let head = if variables.is_empty() { format!("({name})") } else { format!("{name}({variables})") };
            text += &format!("{head} :- '$bind'([{variables}]), '{ALL_CALLS}'.\n");
        }
        let (file, source) = (FileId(self.program.files.len() as u32), Arc::new(Source::new(name, text)));
        self.program.files.push(SourceFile {
            source: Arc::clone(&source),
            module,
            origin: Origin::Summary,
            ends_early: false,
            is_loaded_by_another: true,
        });
        let replaced: HashSet<PredicateId> = linked.predicates.iter().copied().filter(|_| !linked.holds).collect();
        let syntax = Syntax { character_escapes: Some(true), ..Syntax::new(Dialect::Auto, &mut self.program.atoms) };
        let mut reader = Reader::new(&source.text);
        while let Some(read) = reader.next_term(&syntax, &mut self.terms, &mut self.program.atoms) {
            let read = read.map_err(|error| error.message)?;
            let (head, body) = match self.terms.functor(read.term) {
                Some((Atom::NECK, &[head, body])) => (head, Some(self.with_primitives(body))),
                _ => (read.term, None),
            };
            let (name, arguments) = self.terms.functor(head).ok_or("a clause has no head")?;
            let predicate = self.define((module, name, arguments.len() as u32));
            if replaced.contains(&predicate) && read.span.start < stubs_start {
                continue;
            }
            let id = ClauseId(self.program.clauses.len() as u32);
            self.predicate_mut(predicate).clauses.push(id);
            self.predicate_mut(predicate).unordered |= !linked.holds;
            self.program.clauses.push(Clause {
                predicate,
                module,
                head,
                body,
                single_sided: false,
                guard_goals: 0,
                variable_count: read.variable_count,
                named_variables: Box::default(),
                location: Location { file, span: read.span },
            });
        }
        Ok(())
    }

    /// The body with each primitive sent to the models' module, where it has its meaning.
    fn with_primitives(&mut self, term: TermId) -> TermId {
        let (Some((name, arguments @ [_, ..])), span) = (self.terms.functor(term), self.terms.span(term)) else {
            return term;
        };
        if PRIMITIVES.contains(&self.text(name)) {
            let models = self.terms.add(Node::Atom(Atom::MODELS), span);
            return self.terms.compound(Atom::COLON, &[models, term], span);
        }
        let old = arguments.to_vec();
        let new: Vec<TermId> = old.iter().map(|&argument| deeper(|| self.with_primitives(argument))).collect();
        if new == old { term } else { self.terms.compound(name, &new, span) }
    }
}
