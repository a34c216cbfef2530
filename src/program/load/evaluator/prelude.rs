//! The built-in and library predicates that are written in Prolog. Each is parsed when it is first called.

use std::rc::Rc;
use std::sync::LazyLock;

use ahash::HashMap;

use super::database::{Clauses, Stored};
use super::heap::{Heap, Value};
use super::record::IN_PRELUDE;
use super::stuck::Result;
use crate::syntax::{Atom, Atoms, Dialect, Node, Reader, Span, Syntax};

pub(super) const TEXTS: [&str; 4] = [
    include_str!("prelude/system.pl"),
    include_str!("prelude/lists.pl"),
    include_str!("prelude/files.pl"),
    include_str!("prelude/expansions.pl"),
];

/// By name, the text from each clause on. A clause starts a line with the name of its head, quoted if need be.
static CLAUSES: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut clauses = HashMap::<_, Vec<_>>::default();
    for rest in TEXTS.iter().flat_map(|text| text.match_indices('\n').map(|(at, _)| &text[at + 1..])) {
        let name = match rest.strip_prefix('\'') {
            Some(quoted) => quoted.split('\'').next(),
            None => rest.split(|it: char| !it.is_alphanumeric() && it != '_').next(),
        };
        name.filter(|name| !name.is_empty()).into_iter().for_each(|name| clauses.entry(name).or_default().push(rest));
    }
    clauses
});

#[derive(Default)]
pub struct Prelude {
    syntax: Option<Syntax>,
    parsed: HashMap<(Atom, usize), Clauses>,
}

impl Prelude {
    pub fn clauses(&mut self, name: Atom, arity: usize, heap: &mut Heap, atoms: &mut Atoms) -> Result<Option<Clauses>> {
        if let Some(clauses) = self.parsed.get(&(name, arity)) {
            return Ok(Some(clauses.clone()).filter(|clauses| !clauses.is_empty()));
        }
        let Some(texts) = CLAUSES.get(atoms.text(name)) else { return Ok(None) };
        let (syntax, mut clauses) = (self.syntax.get_or_insert_with(|| Syntax::new(Dialect::Swi, atoms)), Vec::new());
        for text in texts {
            let read = Reader::new(text).next_term(syntax, &mut heap.terms, atoms).and_then(|read| read.ok());
            let read = read.expect("a test reads the prelude");
            let (head, term) = match heap.terms.functor(read.term) {
                Some((Atom::NECK, &[head, _])) => (head, read.term),
                _ => {
                    let body = heap.terms.add(Node::Atom(Atom::TRUE), Span::default());
                    (read.term, heap.terms.compound(Atom::NECK, &[read.term, body], Span::default()))
                }
            };
            if heap.terms.arguments(head).len() == arity {
                let frame = heap.new_frame(read.variable_count)?;
                clauses.push(Stored::Asserted(Rc::new(heap.record(Value { term, frame })?.with_span(IN_PRELUDE))));
            }
        }
        self.parsed.insert((name, arity), Rc::new(clauses));
        self.clauses(name, arity, heap, atoms)
    }
}
