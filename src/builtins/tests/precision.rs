//! What common calls must be known to leave behind.

use serde_json::json;

use super::{analysed, exit_of};

/// A body, and the variables that must be proved ground, free and linear after it.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("length([a, b], N)", "N", "", "N"),
    ("length(L, N)", "N", "", "L N"),
    ("append([a], [b], L)", "L", "", "L"),
    ("append(A, B, [a, b])", "A B", "", "A B"),
    ("member(X, [a, b]), reverse([X], L)", "X L", "", "X L"),
    ("msort([X, a], L)", "", "X", "X L"),
    ("term_variables(f(X, Y), L)", "", "X Y", "X Y L"),
    ("format(atom(A), '~w', [X])", "A", "X", "A X"),
    ("format(codes(L, T), a, [])", "", "T", "L T"),
    ("with_output_to(string(S), write(X))", "S", "X", "S X"),
    ("term_to_atom(f(X), A)", "A", "X", "X A"),
    ("maplist(succ, [1], L), foldl(plus, L, 0, S)", "L S", "", "L S"),
    ("include(integer, [1, a], L)", "L", "", "L"),
    ("predsort(compare, [b, a], L)", "L", "", "L"),
    ("aggregate_all(count, member(X, [a]), N)", "N", "X", "X N"),
    ("aggregate_all(max(X), member(X, [1]), M)", "M", "", "X M"),
    ("empty_assoc(A), put_assoc(k, A, v, B), get_assoc(k, B, V)", "A B V", "", "A B V"),
    ("pairs_keys([a-X], K)", "", "", "X K"),
    ("ord_union([a], [b], U), ord_subtract(U, [a], D)", "U D", "", "U D"),
    ("option(depth(D), [depth(3)])", "D", "", "D"),
    ("phrase((blanks, integer(I)), [0'1], R)", "I R", "", "I R"),
    ("recorda(k, f(a)), recorded(k, T)", "T", "", "T"),
    ("dif(X, Y)", "", "X Y", "X Y"),
    ("in(X, '..'(1, 2)), label([X])", "X", "", "X"),
];

#[test]
fn common_calls_keep_their_precision() {
    for (body, ground, free, linear) in CASES {
        let report = analysed(&format!("top :- {body}."), "frs");
        for (claim, names) in [("ground", ground), ("free", free), ("linear", linear)] {
            let claimed = exit_of(&report, "top")[claim].as_array().unwrap_or_else(|| panic!("{body} fails"));
            for name in names.split_whitespace() {
                assert!(claimed.contains(&json!(name)), "{name} is not {claim} after {body}");
            }
        }
    }
}

#[test]
fn the_hooks_that_a_call_may_run_are_reached() {
    for (goal, hook, head) in [
        ("print(a)", "portray", "portray(_)"),
        ("format('~p', [a])", "portray", "portray(_)"),
        ("print_message(error, a)", "message_hook", "message_hook(_, _, _)"),
        ("print_message(error, a)", "message", "prolog:message(_, _, _)"),
    ] {
        assert!(!exit_of(&analysed(&format!("top :- {goal}. {head}."), "frs"), hook).is_null(), "{goal}");
        assert!(exit_of(&analysed(&format!("top :- write(a). {head}."), "frs"), hook).is_null(), "{head}");
    }
}
