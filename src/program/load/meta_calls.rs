//! The built-ins that surely call an argument, as far as loading needs to know them.

/// The positions of the arguments that are called, and how many arguments each call adds.
pub fn called_arguments(name: &str, arity: usize) -> (&'static [usize], usize) {
    match (name, arity) {
        ("call" | "maplist", 1..) => (&[0], arity - 1),
        ("foldl", 4..) => (&[0], arity - 1),
        ("include" | "exclude", 3) | ("partition", 4) => (&[0], 1),
        ("convlist", 3) => (&[0], 2),
        ("predsort", 3) => (&[0], 3),
        ("phrase", 2 | 3) => (&[0], 2),
        ("once" | "ignore" | "not" | "time" | "tnot" | "notrace" | "assertion" | "$", 1) => (&[0], 0),
        ("forall" | "call_cleanup", 2) => (&[0, 1], 0),
        ("catch" | "catch_with_backtrace", 3) => (&[0, 2], 0),
        ("setup_call_cleanup" | "if", 3) => (&[0, 1, 2], 0),
        ("findall", 3 | 4) | ("bagof" | "setof" | "aggregate" | "aggregate_all", 3) => (&[1], 0),
        ("^" | "freeze" | "when" | "limit" | "distinct" | "with_output_to" | "with_mutex", 2) => (&[1], 0),
        _ => (&[], 0),
    }
}
