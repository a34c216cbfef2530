//! The settings that decide how a text reads.

use super::{Atoms, Operators, TextMeaning};

/// Whose syntax to read, where Prolog systems differ.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// SWI-Prolog's reading of each clause, or an older one where that fails.
    #[default]
    Auto,
    /// The ISO standard.
    Iso,
    /// SWI-Prolog 7 and later.
    Swi,
    /// DEC-10 and Quintus Prolog.
    Classic,
    /// Ciao, with its assertions.
    Ciao,
    /// GNU Prolog, with its finite-domain solver.
    Gnu,
    /// Scryer Prolog.
    Scryer,
    /// SICStus Prolog 4.
    Sicstus,
}

impl Dialect {
    pub(crate) const ALL: [Dialect; 8] = {
        use Dialect::*;
        [Auto, Iso, Swi, Classic, Ciao, Gnu, Scryer, Sicstus]
    };

    pub(crate) fn name(self) -> &'static str {
        ["auto", "iso", "swi", "classic", "ciao", "gnu", "scryer", "sicstus"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Dialect> {
        Dialect::ALL.into_iter().find(|dialect| dialect.name() == name)
    }

    /// The value of the Prolog flag `dialect`, if this is one system that has it.
    pub(crate) fn flag(self) -> Option<&'static str> {
        match self {
            Dialect::Swi | Dialect::Ciao | Dialect::Sicstus => Some(self.name()),
            Dialect::Gnu => Some("gprolog"),
            _ => None,
        }
    }

    /// Whether dicts and quasi-quotations are read, and SWI-Prolog is followed where it departs from ISO.
    pub(crate) fn follows_swi(self) -> bool {
        matches!(self, Dialect::Auto | Dialect::Swi)
    }
}

/// What directives may change between one clause and the next.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub dialect: Dialect,
    pub operators: Operators,
    pub double_quotes: TextMeaning,
    /// `None` makes the backquote a symbol character.
    pub back_quotes: Option<TextMeaning>,
    /// Whether a backslash in quotes starts an escape. `None` leaves it to each clause: it does if the clause then reads.
    pub character_escapes: Option<bool>,
    /// Only names that start with `_` are variables.
    pub var_prefix: bool,
    /// `1/2` is a number.
    pub natural_rationals: bool,
}

impl Syntax {
    pub fn new(dialect: Dialect, atoms: &mut Atoms) -> Syntax {
        let (double_quotes, back_quotes, character_escapes) = match dialect {
            Dialect::Auto => (TextMeaning::Unsettled, Some(TextMeaning::Codes), None),
            Dialect::Iso => (TextMeaning::Codes, Some(TextMeaning::Codes), Some(true)),
            Dialect::Swi => (TextMeaning::String, Some(TextMeaning::Codes), Some(true)),
            Dialect::Classic => (TextMeaning::Codes, None, Some(false)),
            Dialect::Ciao => (TextMeaning::Codes, None, Some(true)),
            Dialect::Gnu | Dialect::Sicstus => (TextMeaning::Codes, Some(TextMeaning::Atom), Some(true)),
            Dialect::Scryer => (TextMeaning::Chars, Some(TextMeaning::Codes), Some(true)),
        };
        let (operators, var_prefix, natural_rationals) = (Operators::standard(dialect, atoms), false, false);
        Syntax { dialect, operators, double_quotes, back_quotes, character_escapes, var_prefix, natural_rationals }
    }

    /// The value of a flag that changes how tokens are read, in a form that [`Syntax::set_flag`] takes.
    pub fn lexical_flag(&self, flag: &str) -> Option<(&'static str, &'static str)> {
        let switch = |is_set| if is_set { "true" } else { "false" };
        Some(match flag {
            "character_escapes" => ("character_escapes", switch(self.character_escapes != Some(false))),
            "var_prefix" => ("var_prefix", switch(self.var_prefix)),
            "rational_syntax" => ("rational_syntax", if self.natural_rationals { "natural" } else { "compatibility" }),
            _ => return None,
        })
    }

    /// Obeys `set_prolog_flag(flag, value)`. False, with nothing changed, unless it is a setting of the reader's.
    pub fn set_flag(&mut self, flag: &str, value: &str) -> bool {
        let meaning = match value {
            "codes" => Some(TextMeaning::Codes),
            "chars" => Some(TextMeaning::Chars),
            "atom" => Some(TextMeaning::Atom),
            "string" => Some(TextMeaning::String),
            _ => None,
        };
        let switch = match value {
            "true" | "on" => Some(true),
            "false" | "off" => Some(false),
            _ => None,
        };
        match (flag, meaning, switch) {
            ("double_quotes", Some(meaning), _) => self.double_quotes = meaning,
            ("back_quotes", Some(_), _) => self.back_quotes = meaning,
            ("back_quotes", ..) if value == "symbol_char" => self.back_quotes = None,
            ("character_escapes", _, Some(_)) => self.character_escapes = switch,
            ("var_prefix", _, Some(switch)) => self.var_prefix = switch,
            ("rational_syntax", ..) => self.natural_rationals = value == "natural",
            _ => return false,
        }
        true
    }
}
