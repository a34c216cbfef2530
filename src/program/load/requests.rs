//! `--entry` and `--goal`.

use super::{LoadError, Loader};
use crate::builtins;
use crate::program::lookup::Key;
use crate::program::{Entry, Mode, WarningCode};
use crate::syntax::{Atom, ReadTerm, TermId, quote_atom, read_query};

impl Loader<'_> {
    pub(super) fn requested_entries(&mut self) -> Result<Vec<Entry>, LoadError> {
        let mut results = Vec::new();
        for text in &self.options.entries {
            results
                .push(self.requested_pattern(text).map_err(|cause| LoadError::BadEntry { text: text.clone(), cause }));
        }
        for text in &self.options.goals {
            results.push(self.requested_goal(text).map_err(|cause| LoadError::BadGoal { text: text.clone(), cause }));
        }
        let mut entries = Vec::new();
        for (index, result) in results.into_iter().enumerate() {
            match result {
                Err(error) if self.options.requests_are_optional => self.program.unmet_requests.push((index, error)),
                result => entries.push(result?),
            }
        }
        Ok(entries)
    }

    fn read_request(&mut self, text: &str) -> Result<ReadTerm, String> {
        let syntax = self.scopes.syntax(self.program.first_module());
        read_query(text, syntax, &mut self.terms, &mut self.program.atoms).map_err(|error| error.message)
    }

    fn requested_pattern(&mut self, text: &str) -> Result<Entry, String> {
        let term = self.read_request(text)?.term;
        let (module, term) = self.unqualified(self.program.first_module(), term);
        let (key, modes) = match self.indicator(module, term) {
            Some(key) => (key, vec![Mode::Any; key.2 as usize]),
            None => {
                let key = self.head_key(module, term).ok_or("expected name(mode, ...) or name/arity")?;
                (key, self.terms.arguments(term).iter().map(|&word| self.mode(text, word)).collect::<Result<_, _>>()?)
            }
        };
        let id = self.program.resolve(key.0, key.1, key.2).ok_or_else(|| self.no_such_predicate(key))?;
        Ok(self.pattern_entry(id, modes, false, None))
    }

    fn mode(&self, text: &str, word: TermId) -> Result<Mode, String> {
        [Mode::Ground, Mode::Free, Mode::Any]
            .into_iter()
            .find(|mode| self.word(word) == Some(mode.as_str()))
            .ok_or_else(|| {
                let span = self.terms.span(word);
                let written = text.get(span.start as usize..span.end as usize).unwrap_or(text);
                format!("`{written}` is not a mode: write ground, free or any, or give a query with --goal")
            })
    }

    fn requested_goal(&mut self, text: &str) -> Result<Entry, String> {
        let read = self.read_request(text)?;
        let goal = match self.shape(read.term) {
            ("?-" | ":-", &[goal]) => goal,
            _ => read.term,
        };
        if self.terms.functor(goal).is_none() {
            return Err("a goal is an atom or a compound term".into());
        }
        let module = self.program.first_module();
        let calls = self.sure_calls(module, goal);
        let is_defined = |&(module, name, arity): &Key| self.program.resolve(module, name, arity).is_some();
        // Beside a call to the program, a name that is like none of ours may be a built-in that we don't know.
        let calls_program = calls.iter().any(is_defined);
        let is_mistake = |key: &&Key| {
            !is_defined(key)
                && !self.program.is_built_in(key.1, key.2)
                && key.1 != Atom::CUT
                && (!calls_program
                    || !self.similar_predicates(**key).is_empty()
                        && builtins::rows().all(|row| row.name != self.text(key.1)))
        };
        match calls.iter().find(is_mistake) {
            Some(&key) if self.script_main(module, goal).is_none() => Err(self.no_such_predicate(key)),
            _ => Ok(self.goal_entry(text.trim().to_owned(), module, goal, read.variable_count, None)),
        }
    }

    pub(super) fn no_such_predicate(&self, key @ (_, name, arity): Key) -> String {
        let mut message = format!("the program has no predicate {}/{arity}", quote_atom(self.text(name)));
        let similar = self.similar_predicates(key);
        if !similar.is_empty() {
            message += &format!("; did you mean {}?", similar.join(" or "));
        }
        // The predicate may be in what could not be read, and nothing else will be shown.
        let unread = self.program.warnings.iter().filter(|warning| warning.code.makes_incomplete());
        for warning in unread.filter(|warning| warning.code != WarningCode::TermExpansion).take(5) {
            if let Some(location) = warning.location {
                let source = &self.program.file(location.file).source;
                let (line, column) = source.line_column(location.span.start);
                message +=
                    &format!("\n{}:{line}:{column}: {}: {}", source.name, warning.code.as_str(), warning.message);
            }
        }
        message
    }

    /// The indicators of up to three predicates whose names are nearest.
    fn similar_predicates(&self, (_, name, arity): Key) -> Vec<String> {
        let wanted = self.text(name);
        let tolerance = wanted.len().div_ceil(4).min(3);
        let mut near = Vec::new();
        for id in self.program.predicate_ids().filter(|&id| !self.program.is_model(id)) {
            let predicate = self.program.predicate(id);
            let candidate = self.text(predicate.name);
            if candidate.len().abs_diff(wanted.len()) <= tolerance {
                near.push((strsim::osa_distance(wanted, candidate), predicate.arity.abs_diff(arity), id));
            }
        }
        near.sort_unstable();
        let best = near.first().map_or(0, |&(distance, ..)| distance.min(tolerance));
        near.iter()
            .take_while(|&&(distance, ..)| distance == best)
            .take(3)
            .map(|&(.., id)| self.program.indicator(id))
            .collect()
    }
}
