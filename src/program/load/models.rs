//! Finding the built-ins that a program can name, and reading their models. Other models cost nothing.

use super::rule::plain_clause;
use crate::builtins;
use crate::program::{Builtin, Location, Origin, Program};
use crate::syntax::{Atom, Dialect, Reader, Source, Syntax};

/// Called again, it goes on with the names that the program has got since.
pub fn load(program: &mut Program, also: &[&str]) {
    let file = program.add_file(Source::new("<models>", ""), Atom::MODELS, Origin::Model);
    let syntax = Syntax::new(Dialect::Swi, &mut program.atoms);
    // An unknown goal may assert, and the normaliser calls these helpers itself.
    ["assert", "$store_rule", "$store_called_rule", "$store_unknown", "$call_later", "$call_formatted", "$closure_in"]
        .iter()
        .chain(also)
        .for_each(|name| _ = program.atoms.intern(name));

    // A model's text brings more names, so the loop runs until there is none left.
    while let next = program.names.first_builtins.len()
        && next < program.atoms.count()
    {
        let name = Atom::from_index(next);
        program.names.first_builtins.push(program.names.builtins.len().try_into().expect("there are few built-ins"));
        for descriptor in builtins::named_in(program.dialect, program.text(name)) {
            let model = descriptor.model.map(|(name, text)| {
                let key = (Atom::MODELS, program.atoms.intern(name), descriptor.arity() as u32);
                let (id, mut reader) = (program.define(key), Reader::new(text));
                let is_new = program.predicates[id].clauses.is_empty();
                while let (true, (terms, atoms)) = (is_new, program.terms_mut())
                    && let Some(read) = reader.next_term(&syntax, terms, atoms)
                {
                    let read = read.expect("a test reads every model");
                    let clause = plain_clause(program, Atom::MODELS, &read, Location { file, span: read.span });
                    clause.into_iter().for_each(|clause| program.add_clause(clause));
                }
                program.predicates[id].roles = descriptor.roles[..].into();
                id
            });
            program.names.builtins.push(Builtin { descriptor, model });
        }
    }
}
