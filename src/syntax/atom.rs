//! Interned names.

use indexmap::IndexSet;

/// An interned name. Two atoms of one [`Atoms`] are equal when their texts are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

macro_rules! predefined {
    (written { $($name:ident = $text:literal,)* } reserved { $($(#[$doc:meta])* $hidden:ident = $label:literal,)* }) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($hidden,)* $($name,)* }

        impl Atom {
            $($(#[$doc])* pub const $hidden: Atom = Atom(Position::$hidden as u32);)*
            $(pub const $name: Atom = Atom(Position::$name as u32);)*
        }

        const RESERVED: &[&str] = &[$($label,)*];
        const WRITTEN: &[&str] = &[$($text,)*];
    };
}

predefined! {
    written {
        NIL = "[]",
        CONS = "[|]",
        DOT = ".",
        CURLY = "{}",
        COMMA = ",",
        SEMICOLON = ";",
        BAR = "|",
        ARROW = "->",
        SOFT_ARROW = "*->",
        NOT = "\\+",
        CUT = "!",
        NECK = ":-",
        COLON = ":",
        CARET = "^",
        SLASH = "/",
        PLUS = "+",
        MINUS = "-",
        EQUALS = "=",
        TRUE = "true",
        FAIL = "fail",
        CALL = "call",
        PHRASE = "phrase",
        USER = "user",
        SYSTEM = "system",
        QUERY = "?-",
        GRAMMAR_RULE = "-->",
        SINGLE_SIDED = "=>",
        SINGLE_SIDED_GRAMMAR = "==>",
        QUASI_QUOTATION = "$quasi_quotation",
        OCCURS_CHECK = "occurs_check",
        END_OF_FILE = "end_of_file",


        OP = "op",
        SET_FLAG = "set_prolog_flag",
        META_PREDICATE = "meta_predicate",
        TRANSPARENT = "module_transparent",
        DYNAMIC = "dynamic",
        THREAD_LOCAL = "thread_local",
        TABLE = "table",
    }
    reserved {
        /// A bound term with its arguments' variables, in a layout that we cannot rely on:
        /// a dict, for one. In the place of a module, it is one that is not known.
        OPAQUE = "<opaque>",
        /// Wraps a goal that translation added, and that is therefore no program point.
        SILENT = "<silent>",
        /// Wraps a control construct that stands for one goal of the source.
        SINGLE = "<single>",
        /// The module of the embedded models of built-in and library predicates.
        MODELS = "<models>",
    }
}

impl Atom {
    /// What stands between the head and the body of a rule that can be asserted.
    pub const NECKS: [Atom; 2] = [Atom::NECK, Atom::SINGLE_SIDED];

    /// A dense number, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn from_index(index: usize) -> Atom {
        Atom(index as u32)
    }
}

/// The names of one program. No source text can spell a reserved atom.
#[derive(Clone, Debug)]
pub struct Atoms {
    texts: IndexSet<Box<str>, ahash::RandomState>,
}

impl Default for Atoms {
    fn default() -> Self {
        Atoms { texts: WRITTEN.iter().map(|&text| text.into()).collect() }
    }
}

impl Atoms {
    pub fn intern(&mut self, text: &str) -> Atom {
        self.get(text).unwrap_or_else(|| Atom::from_index(RESERVED.len() + self.texts.insert_full(text.into()).0))
    }

    pub fn get(&self, text: &str) -> Option<Atom> {
        self.texts.get_index_of(text).map(|index| Atom::from_index(RESERVED.len() + index))
    }

    pub fn text(&self, atom: Atom) -> &str {
        match atom.index().checked_sub(RESERVED.len()) {
            Some(index) => &self.texts[index],
            None => RESERVED[atom.index()],
        }
    }

    pub fn all(&self) -> impl Iterator<Item = Atom> + use<> {
        (0..self.count()).map(Atom::from_index)
    }

    /// One more than the largest [`Atom::index`].
    pub fn count(&self) -> usize {
        RESERVED.len() + self.texts.len()
    }
}
