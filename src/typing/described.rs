//! The types that programmers name, in `must_be/2` and in PlDoc lines.

use super::builtins::type_of_sort;
use crate::builtins::Sort;
use crate::program::{Origin, Program};
use crate::syntax::Atom;
use crate::types::{Kinds, Symbol, Type, Types};

/// Parameters that are nested more deeply are not read.
const DEEPEST: u32 = 4;

/// Such as `list(integer)`. A list is its elements under the name `[]`, and what is not understood has no name.
#[derive(Debug, Default)]
pub struct Description {
    name: String,
    parameters: Vec<Description>,
}

impl Description {
    pub fn of_text(text: &str) -> Description {
        Description::of_text_within(text.trim(), DEEPEST).unwrap_or_default()
    }

    fn of_text_within(text: &str, depth: u32) -> Option<Description> {
        let (name, inner) = match text.strip_prefix('[') {
            Some(rest) => ("[]", rest.strip_suffix(']')?),
            None => text.strip_suffix(')').map_or(Some((text, "")), |rest| rest.split_once('('))?,
        };
        let mut nesting = 0;
        let parts = inner.split_terminator(|it| {
            nesting += i32::from("([".contains(it)) - i32::from(")]".contains(it));
            it == ',' && nesting == 0
        });
        let part = |it: &str| Some(Description::of_text_within(it.trim(), depth.checked_sub(1)?).unwrap_or_default());
        let is_word = name.starts_with(char::is_lowercase) && name.chars().all(|it| it.is_alphanumeric() || it == '_');
        let parameters = parts.map(part).collect::<Option<_>>()?;
        (is_word || name == "[]").then(|| Description { name: name.into(), parameters })
    }

    /// Of the one term that has the type `term`.
    pub(super) fn of_term(program: &Program, types: &Types, term: Type) -> Description {
        Description::of_term_within(program, types, term, DEEPEST).unwrap_or_default()
    }

    fn of_term_within(program: &Program, types: &Types, mut term: Type, depth: u32) -> Option<Description> {
        let part =
            |it| Some(Description::of_term_within(program, types, it, depth.checked_sub(1)?).unwrap_or_default());
        let root = types[term].only_root()?;
        let (Symbol::Atom(name) | Symbol::Functor(name, _)) = root else { return None };
        if root != Symbol::CONS {
            let parameters = types[term].arguments_of(root)?.into_iter().map(part).collect::<Option<_>>()?;
            return Some(Description { name: program.text(name).into(), parameters });
        }
        let mut parameters = Vec::new();
        while types[term].only_root()? != Symbol::NIL {
            let &[first, rest] = types[term].listed(Symbol::CONS)? else { return None };
            parameters.push(part(first)?);
            term = rest;
        }
        Some(Description { name: "[]".into(), parameters })
    }

    /// A type that has all such terms, and words for them. `None` if the name is not library(error)'s alone.
    pub fn meaning(&self, program: &Program, types: &mut Types) -> Option<(Type, &'static str)> {
        let sort = match (&self.name[..], &self.parameters[..]) {
            _ if self.is_extended(program) => return None,
            ("integer" | "nonneg" | "positive_integer" | "negative_integer" | "code", []) => Sort::Integer,
            ("float", []) => Sort::Float,
            ("rational", []) => Sort::Rational,
            ("number", []) | ("between", [_, _]) => Sort::Number,
            ("atom" | "symbol" | "char", []) => Sort::Atom,
            ("string", []) => Sort::String,
            ("atomic" | "constant", []) => Sort::Atomic,
            ("text", []) => Sort::Text,
            ("compound" | "pair", []) => Sort::Compound,
            ("callable", []) => Sort::Callable,
            ("stream", []) => Sort::Stream,
            ("list" | "proper_list" | "codes" | "chars", []) => Sort::List,
            ("list" | "proper_list", [element]) => {
                let element = element.meaning(program, types).map_or(Type::ANY, |it| it.0);
                return Some((types.list(element), "a list with elements of the type named"));
            }
            ("boolean" | "bool", []) => return Some((atoms(program, types, ["true", "false"]), "`true` or `false`")),
            ("oneof", [Description { name, parameters: all }]) if name == "[]" && all.iter().all(Self::is_atom) => {
                return Some((atoms(program, types, all.iter().map(|it| &it.name[..])), "one of the atoms listed"));
            }
            _ => return None,
        };
        Some((type_of_sort(program, types, sort), sort.words()))
    }

    fn is_atom(&self) -> bool {
        self.parameters.is_empty() && !matches!(&self.name[..], "" | "[]")
    }

    /// Whether the program has a clause of its own for this name in `has_type/2`.
    fn is_extended(&self, program: &Program) -> bool {
        let hooks = program.atoms.get("has_type").map_or(&[][..], |name| program.predicates_named(name));
        let clauses = hooks.iter().flat_map(|&id| &program.predicates[id].clauses).map(|&id| &program.clauses[id]);
        let own = clauses.filter(|it| program.files[it.location.file].origin == Origin::Program);
        own.filter_map(|it| program.terms.arguments(it.head).first())
            .any(|&it| program.is_variable(it) || program.parts(it).0 == self.name)
    }
}

/// A name that the program's text lacks may still be made at run time.
fn atoms<'a>(program: &Program, types: &mut Types, names: impl IntoIterator<Item = &'a str>) -> Type {
    let known: Option<Vec<Atom>> = names.into_iter().map(|name| program.atoms.get(name)).collect();
    let Some(known) = known else { return types.of_kinds(Kinds::ATOM) };
    known.into_iter().fold(Type::NONE, |all, name| {
        let one = types.with_root(Symbol::Atom(name));
        types.join(all, one)
    })
}
