//! The vertices of terms that need no clause: what is written without variables, and what built-ins make.

use ahash::HashMap;
use smallvec::SmallVec;

use super::constraint::{Freshness, Rule};
use super::graph::*;
use super::token::*;
use crate::builtins::Names;
use crate::normaliser::Spelling;
use crate::program::{Program, Survey, formats_goal, is_control};
use crate::syntax::{Arena, Atom, Node, TermId, TextMeaning, deeper};

/// Ground terms that are written near one another share a token for each functor, so that a long list is one token.
#[derive(Default)]
pub struct Literals(HashMap<Functor, Compound>);

pub struct Values<'p> {
    pub graph: Graph,
    program: &'p Program,
    survey: &'p Survey,
    /// By atom, whether it may name a predicate or a module.
    is_notable: Vec<Option<bool>>,
    constants: HashMap<Token, Vertex>,
    /// By name, and whether it is any ground term rather than any atomic one.
    unknown: HashMap<(Name, bool), Vertex>,
    lists: HashMap<Vertex, Vertex>,
    /// What is written beside a text with `~@`, in one compound.
    pub formatted: Vertex,
}

impl<'p> Values<'p> {
    pub fn new(program: &'p Program, survey: &'p Survey) -> Self {
        let (is_notable, (constants, unknown, lists)) = (vec![None; program.atoms.count()], Default::default());
        let mut graph = Graph::new();
        Values {
            formatted: graph.vertex(Freshness::Dropped),
            graph,
            program,
            survey,
            is_notable,
            constants,
            unknown,
            lists,
        }
    }

    pub fn name(&mut self, atom: Atom) -> Name {
        let (program, survey) = (self.program, self.survey);
        let is_notable = *self.is_notable[atom.index()].get_or_insert_with(|| {
            !program.predicates_named(atom).is_empty()
                || !program.builtins_named(atom).is_empty()
                || program.modules.contains_key(&atom)
                || (0..3).any(|arity| is_control(atom, arity))
                || Atom::NECKS.contains(&atom)
                || [Atom::NIL, Atom::COLON, Atom::CURLY].contains(&atom)
                || survey.calls_undefined(atom)
                || survey.clause_functors().any(|it| it.0 == atom)
                || program.renamed_imports().any(|it| it.0 == atom)
                || Names::takes_goals(program.text(atom))
        });
        if is_notable { Name::Is(atom) } else { Name::Inert }
    }

    pub fn constant(&mut self, token: Token) -> Vertex {
        *self.constants.entry(token).or_insert_with(|| self.graph.holding(&[token]))
    }

    pub fn atom(&mut self, name: Name) -> Vertex {
        let token = self.graph.intern(Kind::Atom(name));
        self.constant(token)
    }

    pub fn any_atomic(&mut self, name: Name) -> Vertex {
        let atom = self.graph.intern(Kind::Atom(name));
        *self.unknown.entry((name, false)).or_insert_with(|| self.graph.holding(&[atom, NUMBER, STRING]))
    }

    pub fn any_ground(&mut self, name: Name) -> Vertex {
        self.unknown.get(&(name, true)).copied().unwrap_or_else(|| {
            let was_in_library = std::mem::take(&mut self.graph.is_in_library);
            let vertex = self.blend(&[], name);
            self.graph.is_in_library = was_in_library;
            *self.unknown.entry((name, true)).or_insert(vertex)
        })
    }

    /// Any term that is put together from parts of the inputs, and from new cells with such a name.
    pub fn blend(&mut self, inputs: &[Vertex], name: Name) -> Vertex {
        let (all, atomic) = (self.graph.vertex(Freshness::Shared), self.any_atomic(name));
        let token = self.graph.kinds.push(Kind::Compound(Compound {
            name,
            arity: None,
            fields: Fields::All(all),
            home: all,
            is_written: false,
            is_pattern: false,
            is_librarys: self.graph.is_in_library,
        }));
        self.graph.seed(all, token);
        [Rule::Select(None, None), Rule::Inside].into_iter().for_each(|rule| self.graph.constrain(all, rule, all));
        inputs.iter().chain([&atomic]).for_each(|&input| self.graph.include(input, all));
        all
    }

    /// Lists of any length, with such elements and such a last tail.
    pub fn list(&mut self, elements: Vertex, tail: Option<Vertex>) -> Vertex {
        let list = self.graph.vertex(Freshness::Dropped);
        let cell = self.graph.start(list, (Atom::CONS, 2), false);
        cell.fields(None).zip([elements, list]).for_each(|(field, value)| self.graph.include(value, field));
        let tail = tail.unwrap_or_else(|| self.atom(Name::Is(Atom::NIL)));
        self.graph.include(tail, list);
        list
    }

    /// As [`Self::list`], for elements that are constants.
    pub fn list_of_constants(&mut self, elements: Vertex) -> Vertex {
        self.lists.get(&elements).copied().unwrap_or_else(|| {
            let was_in_library = std::mem::take(&mut self.graph.is_in_library);
            let list = self.list(elements, None);
            self.graph.is_in_library = was_in_library;
            *self.lists.entry(elements).or_insert(list)
        })
    }

    /// A term without variables. A part of unknown structure has names like `made`.
    pub fn literal(&mut self, terms: &Arena, term: TermId, made: Name, literals: &mut Literals) -> Vertex {
        let functor = match terms.node(term) {
            Node::Atom(text) | Node::Text(text, _) if formats_goal(self.program.text(text)) => {
                return self.constant(FORMAT);
            }
            Node::Atom(name) | Node::Text(name, TextMeaning::Atom) => {
                let name = self.name(name);
                return self.atom(name);
            }
            Node::Constant(Atom::OPAQUE) => return self.any_atomic(made),
            Node::Constant(text) if self.program.text(text) == "[]" => return self.atom(Name::Is(Atom::NIL)),
            Node::Text(_, TextMeaning::String) => return self.constant(STRING),
            Node::Text(text, meaning) => return self.text(text, meaning),
            Node::Compound { name: Atom::OPAQUE, arity: 0, .. } => return self.any_ground(made),
            Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } => {
                let parts =
                    terms.arguments(term).iter().map(|&part| deeper(|| self.literal(terms, part, made, literals)));
                let parts: Vec<_> = parts.collect();
                return self.blend(&parts, STOCK);
            }
            Node::Compound { name, arity, .. } => (name, arity),
            Node::Integer(_) | Node::Constant(_) | Node::Var(_) => return self.constant(NUMBER),
        };
        let compound = *literals.0.entry(functor).or_insert_with(|| {
            let home = self.graph.vertex(Freshness::Dropped);
            self.graph.start(home, functor, false)
        });
        let parts = terms.arguments(term).iter().map(|&part| deeper(|| self.literal(terms, part, made, literals)));
        let parts: SmallVec<[Vertex; 4]> = parts.collect();
        self.set_fields(compound, &parts);
        compound.home
    }

    pub fn set_fields(&mut self, compound: Compound, parts: &[Vertex]) {
        let has_format = self.constants.get(&FORMAT).is_some_and(|format| parts.contains(format));
        for (field, &part) in compound.fields(None).zip(parts) {
            self.graph.include(part, field);
            has_format.then(|| self.graph.include(part, self.formatted));
        }
    }

    /// A quoted text that is a list, or may be.
    fn text(&mut self, text: Atom, meaning: TextMeaning) -> Vertex {
        let (program, number) = (self.program, self.constant(NUMBER));
        if meaning == TextMeaning::Codes {
            return self.list_of_constants(number);
        }
        let letters = program.text(text).chars().filter_map(|it| program.atoms.get(it.encode_utf8(&mut [0; 4])));
        let mut tokens = vec![NUMBER, self.graph.intern(Kind::Atom(Name::Inert))];
        for letter in letters.collect::<Vec<_>>() {
            let name = self.name(letter);
            tokens.push(self.graph.intern(Kind::Atom(name)));
        }
        tokens.sort_unstable();
        tokens.dedup();
        let elements = if tokens.len() == 2 { self.any_atomic(Name::Inert) } else { self.graph.holding(&tokens) };
        let (list, name) = (self.list_of_constants(elements), self.name(text));
        let atom = self.graph.intern(Kind::Atom(name));
        let all = self.graph.holding(&[atom, STRING]);
        self.graph.include(list, all);
        all
    }

    /// One argument, or all, of the compounds that may have the functor.
    pub fn selected(&mut self, vertex: Vertex, functor: Option<Functor>, position: Option<u32>) -> Vertex {
        self.graph.derive(vertex, Rule::Select(functor, position), Freshness::Dropped)
    }

    /// The term if it is bound, and else one of `value`, to which it is then bound.
    pub fn filled(&mut self, vertex: Vertex, value: Vertex) -> Vertex {
        self.graph.constrain(value, Rule::Binds, vertex);
        self.graph.derive(vertex, Rule::Fill(value), Freshness::Kept)
    }

    /// What both are once they are unified.
    pub fn unified(&mut self, one: Vertex, other: Vertex) -> Vertex {
        let target = self.graph.vertex(Freshness::Kept);
        for (one, other) in [(one, other), (other, one)] {
            self.graph.constrain(one, Rule::Refine(other), target);
            self.graph.constrain(one, Rule::Binds, other);
        }
        target
    }

    pub fn union(&mut self, vertices: &[Vertex]) -> Vertex {
        let target = self.graph.vertex(Freshness::Kept);
        vertices.iter().for_each(|&vertex| self.graph.include(vertex, target));
        target
    }
}

/// The names that code makes which can make any, or else none.
pub fn made_by(makes_names: bool) -> Name {
    if makes_names { Name::Made(Spelling::Any) } else { STOCK }
}
