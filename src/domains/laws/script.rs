//! A short notation for the examples in a domain's own tests.

use super::abstraction::cells;
use crate::domains::{Cell, Domain, Facts, Functor, Term, Terms, Value, Var, Work};

/// Terms in prefix order: a digit is a variable, `a` a constant, `f`, `g` and `h` have one, two and
/// three arguments, and `?` is opaque with two. Spaces are ignored.
pub fn terms(text: &str) -> Vec<Cell> {
    let cell = |symbol: char| match symbol {
        'a' => Cell::Atomic,
        'f'..='h' => Cell::Functor(Functor { name: 0, arity: symbol as u32 - 'e' as u32 }),
        '?' => Cell::Opaque(2),
        _ => Cell::Var(symbol.to_digit(10).expect("a digit")),
    };
    text.chars().filter(|&symbol| symbol != ' ').map(cell).collect()
}

/// `count` free variables, after bindings such as `0 = g12, 1 = a`.
pub fn after<D: Domain>(count: Var, bindings: &str) -> D {
    let mut state = D::unused();
    (0..count).for_each(|x| state.define(x, Value::Free, &mut Work::default()));
    bind(state, bindings)
}

pub fn bind<D: Domain>(mut state: D, bindings: &str) -> D {
    for (x, term) in bindings.split(',').filter_map(|binding| binding.split_once('=')) {
        assert!(state.unify(x.trim().parse().expect("a variable"), Term(&terms(term)), &mut Work::default()));
    }
    state
}

pub fn project<D: Domain>(state: &D, arguments: &str) -> D {
    state.project(Terms(&terms(arguments)), &mut Work::default())
}

pub fn extend<D: Domain>(mut state: D, arguments: &str, success: &D) -> D {
    assert!(state.extend(Terms(&terms(arguments)), success, &mut Work::default()));
    state
}

pub fn either<D: Domain>(mut left: D, right: &D) -> D {
    left.join(right, &mut Work::default());
    left
}

/// The non-ground variables, the non-linear ones and the pairs, as in `012 | 0 | 01 02`.
pub fn summary<D: Domain>(state: &D) -> String {
    let facts = state.facts(Terms(&cells(0..10)));
    let [nonground, nonlinear] =
        [&facts.nonground, &facts.nonlinear].map(|set| set.iter().map(|x| x.to_string()).collect::<String>());
    let pairs: Vec<String> = facts.pairs().iter().map(|(x, y)| format!("{x}{y}")).collect();
    format!("{nonground} | {nonlinear} | {}", pairs.join(" ")).trim_end().into()
}

/// Binds variable 0 to a term of `width` free variables, passes all through a call that binds
/// nothing, and gives the facts before and after variable 0 is made ground.
pub fn wide_call<D: Domain>(width: Var, work: &mut Work) -> [Facts; 2] {
    let variables = cells(0..=width);
    let mut term = variables.clone();
    term[0] = Cell::Functor(Functor { name: 0, arity: width });
    let mut state = D::unused();
    (0..=width).for_each(|x| state.define(x, Value::Free, work));
    assert!(state.unify(0, Term(&term), work));
    term.push(Cell::Var(0));
    for arguments in [Terms(&term), Terms(&variables)] {
        let pattern = state.project(arguments, work);
        assert!(state.extend(arguments, &pattern, work));
    }
    let before = state.facts(Terms(&variables));
    assert!(state.unify(0, Term(&[Cell::Ground]), work));
    [before, state.facts(Terms(&variables))]
}
