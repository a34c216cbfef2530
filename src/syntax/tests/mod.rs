mod decoding;
mod dialects;
mod errors;
mod limits;
mod random;
mod scryer;
mod terms;

use std::path::Path;

use super::*;

struct Fixture {
    syntax: Syntax,
    terms: Arena,
    atoms: Atoms,
}

impl Fixture {
    fn new(dialect: Dialect) -> Fixture {
        let mut atoms = Atoms::default();
        Fixture { syntax: Syntax::new(dialect, &mut atoms), terms: Arena::default(), atoms }
    }

    fn auto() -> Fixture {
        Fixture::new(Dialect::Auto)
    }

    fn with(mut self, priority: u16, specifier: &str, name: &str) -> Fixture {
        self.syntax.operators.define(priority, specifier, self.atoms.intern(name)).unwrap();
        self
    }

    fn query(&mut self, text: &str) -> Result<ReadTerm, SyntaxError> {
        read_query(text, &self.syntax, &mut self.terms, &mut self.atoms)
    }

    fn read(&mut self, text: &str) -> Vec<Result<ReadTerm, SyntaxError>> {
        let mut reader = Reader::new(text);
        std::iter::from_fn(|| reader.next_term(&self.syntax, &mut self.terms, &mut self.atoms)).collect()
    }

    /// Each clause in canonical form, and each error as `line:column message`.
    fn clauses(&mut self, text: &str) -> Vec<String> {
        let source = Source::new("test.pl", text);
        let results = self.read(text);
        let show = |result: Result<ReadTerm, SyntaxError>| match result {
            Ok(read) => self.canonical(read.term),
            Err(error) => {
                let (line, column) = source.line_column(error.span.start);
                format!("{line}:{column} {}", error.message)
            }
        };
        results.into_iter().map(show).collect()
    }

    /// Independent of the writer: no operators, no quotes, variables by number, and constants after `#`.
    fn canonical(&self, term: TermId) -> String {
        match self.terms.node(term) {
            Node::Var(number) => format!("_{number}"),
            Node::Atom(name) => self.atoms.text(name).into(),
            Node::Integer(value) => value.to_string(),
            Node::Constant(text) => format!("#{}", self.atoms.text(text)),
            Node::Text(text, meaning) => format!("{meaning:?}<{}>", self.atoms.text(text)),
            Node::Compound { name, .. } => {
                let arguments: Vec<_> = self.terms.arguments(term).iter().map(|&inner| self.canonical(inner)).collect();
                format!("{}({})", self.atoms.text(name), arguments.join(" "))
            }
        }
    }

    fn write(&self, read: &ReadTerm) -> String {
        write_term(&self.terms, &self.atoms, &self.syntax.operators, read.term)
    }

    #[track_caller]
    fn check(&mut self, cases: &[(&str, &str)]) {
        for (text, expected) in cases {
            let read = self.query(text).unwrap_or_else(|error| panic!("{text}: {}", error.message));
            assert_eq!(self.canonical(read.term), *expected, "{text}");
        }
    }
}

/// The name and text of each benchmark program.
fn benchmarks() -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benchmarks-pl");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();
    assert!(paths.len() > 5);
    paths
        .iter()
        .map(|path| Source::decode(path.display().to_string(), &std::fs::read(path).unwrap()).unwrap())
        .collect()
}
