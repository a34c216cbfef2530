//! Facts in words: `Pivot, List ground; Front free; Front~Rest`.

use anstyle::{AnsiColor, Style};

use crate::domains::{Facts, Var, VarSet};

/// The most that is proved of one variable, in the order in which a line gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Word {
    Atomic,
    Ground,
    GroundCompound,
    Free,
    LinearCompound,
    LinearBound,
    Linear,
    Compound,
    Bound,
    Any,
}

impl Word {
    pub fn of(facts: &Facts, x: Var) -> Word {
        let compound = facts.compound.contains(x);
        match (facts.is_ground(x), facts.is_linear(x)) {
            _ if facts.atomic.contains(x) => Word::Atomic,
            _ if facts.is_free(x) => Word::Free,
            (true, _) if compound => Word::GroundCompound,
            (true, _) => Word::Ground,
            (_, true) if compound => Word::LinearCompound,
            (_, true) if facts.is_bound(x) => Word::LinearBound,
            (_, true) => Word::Linear,
            _ if compound => Word::Compound,
            _ if facts.is_bound(x) => Word::Bound,
            _ => Word::Any,
        }
    }

    /// The brief word for each argument of a pattern.
    pub fn of_arguments(facts: &Facts, arity: u32) -> Vec<&'static str> {
        (0..arity).map(|x| Word::of(facts, x).brief().as_str()).collect()
    }

    /// Without the kind of term, where the rest says enough.
    pub fn brief(self) -> Word {
        match self {
            Word::Atomic | Word::GroundCompound => Word::Ground,
            Word::LinearCompound => Word::LinearBound,
            Word::Compound => Word::Bound,
            word => word,
        }
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Word::Atomic => "atomic",
            Word::Ground => "ground",
            Word::GroundCompound => "ground compound",
            Word::Free => "free",
            Word::LinearCompound => "linear compound",
            Word::LinearBound => "linear bound",
            Word::Linear => "linear",
            Word::Compound => "compound",
            Word::Bound => "bound",
            Word::Any => "any",
        }
    }

    pub fn style(self) -> Style {
        match self {
            Word::Atomic | Word::Ground | Word::GroundCompound => AnsiColor::Green,
            Word::Free => AnsiColor::Cyan,
            Word::LinearCompound | Word::LinearBound | Word::Linear => AnsiColor::Blue,
            Word::Compound | Word::Bound | Word::Any => AnsiColor::Yellow,
        }
        .on_default()
    }
}

/// The variables' names with `separator` between them.
pub fn names_of(set: &VarSet, names: &[impl AsRef<str>], separator: &str) -> String {
    set.iter().map(|x| names[x as usize].as_ref()).collect::<Vec<_>>().join(separator)
}
