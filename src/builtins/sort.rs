//! The types that descriptors and declarations speak of.

/// The letter of each is in [`Sort::TABLE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Integer,
    Float,
    Rational,
    Number,
    Atom,
    String,
    Atomic,
    /// Anything atomic, or a list of codes or characters.
    Text,
    Compound,
    Callable,
    Stream,
    List,
    Term,
}

impl Sort {
    const TABLE: [(Sort, u8, &str); 13] = [
        (Sort::Integer, b'i', "an integer"),
        (Sort::Float, b'f', "a float"),
        (Sort::Rational, b'r', "a rational number"),
        (Sort::Number, b'n', "a number"),
        (Sort::Atom, b'a', "an atom"),
        (Sort::String, b's', "a string"),
        (Sort::Atomic, b'k', "an atomic term"),
        (Sort::Text, b't', "a text"),
        (Sort::Compound, b'o', "a compound term"),
        (Sort::Callable, b'c', "a callable term"),
        (Sort::Stream, b'm', "a stream"),
        (Sort::List, b'l', "a list"),
        (Sort::Term, b'?', "a term"),
    ];

    pub(super) fn of_letter(letter: u8) -> Option<Sort> {
        Sort::TABLE.iter().find(|it| it.1 == letter).map(|it| it.0)
    }

    pub fn words(self) -> &'static str {
        Sort::TABLE[self as usize].2
    }

    pub fn is_number(self) -> bool {
        matches!(self, Sort::Integer | Sort::Float | Sort::Rational | Sort::Number)
    }

    /// Whether its terms are all numbers, all atoms or all strings.
    pub fn is_constant(self) -> bool {
        self.is_number() || matches!(self, Sort::Atom | Sort::String)
    }
}
