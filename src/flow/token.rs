//! Tokens: what the root of a term may be. They are the classes of a class analysis.

use crate::normaliser::Spelling;
use crate::syntax::Atom;

index_vec::define_index_type! {
    /// Stands for the terms that something may hold.
    pub struct Vertex = u32;
}
index_vec::define_index_type! { pub struct Token = u32; }

/// An unbound variable that nothing else holds.
pub const FRESH: Token = Token::from_raw_unchecked(0);
/// A term that has been lost track of. A variable that several terms hold is one, since any of them may bind it.
pub const LOST: Token = Token::from_raw_unchecked(1);
/// No term: it says that those beside it were lost and then recognised by their functor, so that where they were built is not known.
pub const FOUND: Token = Token::from_raw_unchecked(2);
pub const NUMBER: Token = Token::from_raw_unchecked(3);
pub const STRING: Token = Token::from_raw_unchecked(4);
/// A text with the directive `~@`.
pub const FORMAT: Token = Token::from_raw_unchecked(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Fresh,
    Lost,
    Found,
    Number,
    String,
    Format,
    Atom(Name),
    Compound(Compound),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Is(Atom),
    /// One that no predicate or module has. These are many, and telling them apart gains nothing.
    Inert,
    Made(Spelling),
}

/// The name of what a built-in makes that makes no names: a list, a pair, an error term.
pub const STOCK: Name = Name::Made(Spelling::Stock);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Compound {
    pub name: Name,
    pub arity: Option<u32>,
    pub fields: Fields,
    /// The vertex at which such terms start.
    pub home: Vertex,
    /// The source spells out its functor where it is built.
    pub is_written: bool,
    /// The installed library builds it.
    pub is_librarys: bool,
    /// It is written as the argument of a call, as in `member(Key-Value, Pairs)`. Its variables are lost, so whatever it
    /// is unified with says more.
    pub is_pattern: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fields {
    /// A vertex for each argument, from this one on.
    Each(Vertex),
    All(Vertex),
}

pub type Functor = (Atom, u32);

impl Compound {
    /// `None` if it stands for terms of several functors.
    pub fn functor(&self) -> Option<Functor> {
        if let Name::Is(name) = self.name { Some((name, self.arity?)) } else { None }
    }

    pub fn may_have(&self, (name, arity): Functor) -> bool {
        self.arity.is_none_or(|own| own == arity) && !matches!(self.name, Name::Is(own) if own != name)
    }

    /// The vertex of one argument, from 0, or those of all.
    pub fn fields(&self, position: Option<u32>) -> impl Iterator<Item = Vertex> + use<> {
        let arity = self.arity.unwrap_or(u32::MAX);
        let (first, range) = match (self.fields, position) {
            (_, Some(position)) if position >= arity => (self.home, 0..0),
            (Fields::All(all), _) => (all, 0..1),
            (Fields::Each(first), Some(position)) => (first, position..position + 1),
            (Fields::Each(first), None) => (first, 0..arity),
        };
        range.map(move |position| first + position as usize)
    }
}

impl Kind {
    /// Whether unifying it with another term can tell more of its functor.
    pub fn is_vague(self) -> bool {
        match self {
            Kind::Atom(name) => matches!(name, Name::Made(_)),
            Kind::Compound(compound) => compound.functor().is_none() || compound.is_pattern,
            _ => false,
        }
    }

    pub fn may_be_format(self) -> bool {
        matches!(self, Kind::Format | Kind::Lost | Kind::Atom(Name::Made(Spelling::Any | Spelling::Outside)))
    }

    pub fn may_be_unbound(self) -> bool {
        matches!(self, Kind::Fresh | Kind::Lost)
    }
}
