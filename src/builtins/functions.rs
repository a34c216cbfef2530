//! The arithmetic functions of SWI-Prolog and the other systems, by the type of their result.

use std::sync::LazyLock;

use ahash::HashMap;

use super::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// It takes and gives integers.
    OfIntegers,
    Integer,
    Float,
    Number,
    /// A float if an operand is one, and else as exact as the operands.
    Contagious,
    /// A float if the first operand is one. SWI-Prolog has the integer 0 for `1 / inf`.
    Quotient,
    /// The type of one of its operands.
    Same,
    Rounding,
    /// It reads a clock or draws a random number.
    Varying(Option<Sort>),
}

/// By arity, the names with spaces between.
const FUNCTIONS: [(Function, [&str; 4]); 11] = [
    (Function::Contagious, ["", "", "+ - *", ""]),
    (Function::OfIntegers, ["", r"\ msb lsb popcount", r"// mod rem div >> << /\ \/ xor gcd lcm getbit", "powm"]),
    (Function::Same, ["", "- + abs sign", "min max", ""]),
    (Function::Quotient, ["", "", "/", ""]),
    (Function::Rounding, ["", "integer truncate trunc round ceiling ceil floor", "", ""]),
    (
        Function::Float,
        [
            "pi e inf infinite nan epsilon",
            "float sqrt exp log log2 log10 sin cos tan cot asin acos atan acot sinh cosh tanh coth asinh acosh atanh acoth \
             erf erfc lgamma",
            "atan atan2 acot2",
            "",
        ],
    ),
    (
        Function::Integer,
        ["max_integer min_integer max_tagged_integer min_tagged_integer", "numerator denominator", "cmpr", ""],
    ),
    (
        Function::Number,
        [
            "",
            "eval rational rationalize float_integer_part float_fractional_part succ inc dec",
            "** ^ log rdiv copysign nexttoward maxr minr plus truncate",
            "",
        ],
    ),
    (Function::Varying(Some(Sort::Integer)), ["realtime", "random", "", ""]),
    (Function::Varying(Some(Sort::Float)), ["cputime random_float", "", "", ""]),
    (Function::Varying(None), ["random", "", "roundtoward", ""]),
];

/// Each function with its name and arity.
pub(super) fn indicators() -> impl Iterator<Item = (Function, (&'static str, usize))> {
    FUNCTIONS.into_iter().flat_map(|(function, by_arity)| {
        let names = by_arity
            .into_iter()
            .zip(0..)
            .flat_map(|(all, arity)| all.split_ascii_whitespace().map(move |it| (it, arity)));
        names.map(move |it| (function, it))
    })
}

impl Function {
    /// How many of its arguments are expressions. The second of `roundtoward/2` is a mode of rounding.
    pub fn operand_count(self, arity: usize) -> usize {
        if self == Function::Varying(None) { arity.min(1) } else { arity }
    }

    pub fn named(name: &str, arity: usize) -> Option<Function> {
        type ByIndicator = HashMap<(&'static str, usize), Function>;
        static ALL: LazyLock<ByIndicator> = LazyLock::new(|| indicators().map(|it| (it.1, it.0)).collect());
        let all: &HashMap<(&str, usize), Function> = &ALL;
        all.get(&(name, arity)).copied()
    }
}
