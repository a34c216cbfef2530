//! Against truth tables: bit `m` of a word is the value where variable `i` is bit `i` of `m`.

use super::{Bdd, Builder, Image, Level, Ref};
use crate::domains::{Var, VarSet};

const VARIABLES: Var = 5;

fn tabulate(function: impl Fn(u32) -> bool) -> u32 {
    (0..32).filter(|&model| function(model)).map(|model| 1 << model).sum()
}

fn holds(table: u32, model: u32) -> bool {
    table >> model & 1 == 1
}

fn members(word: u32) -> Vec<Var> {
    VarSet::from_word(word.into()).iter().collect()
}

fn level(x: Var) -> Level {
    Level::new(0, x)
}

fn levels(word: u32) -> Vec<Level> {
    members(word).into_iter().map(level).collect()
}

fn build(construct: impl FnOnce(&mut Builder) -> Ref) -> Bdd {
    Bdd::build(usize::MAX, construct).unwrap()
}

fn diagram(table: u32) -> Bdd {
    build(|builder| {
        members(table).into_iter().fold(Ref::FALSE, |sum, model| {
            let term = (0..VARIABLES).rev().fold(Ref::TRUE, |rest, x| match holds(model, x) {
                true => builder.node(level(x), Ref::FALSE, rest),
                false => builder.node(level(x), rest, Ref::FALSE),
            });
            builder.or(sum, term)
        })
    })
}

#[test]
fn connectives_give_the_one_diagram_of_their_table() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let (f, g) = (rng.u32(..), rng.u32(..));
        for (connective, expected) in [(Builder::and as fn(&mut Builder, _, _) -> _, f & g), (Builder::or, f | g)] {
            let result = build(|builder| {
                let (left, right) = (builder.load(&diagram(f)), builder.load(&diagram(g)));
                connective(builder, left, right)
            });
            assert_eq!(result, diagram(expected));
        }
    }
}

#[test]
fn equivalences_are_built_wherever_their_variable_stands() {
    for (x, ys) in (0..VARIABLES).flat_map(|x| (0..32).map(move |ys| (x, ys))) {
        let expected = tabulate(|model| holds(model, x) == (ys & !model == 0));
        assert_eq!(build(|builder| builder.iff_all(level(x), &levels(ys))), diagram(expected));
    }
}

#[test]
fn substitution_renames_composes_and_quantifies_at_once() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let (f, g, quantified) = (rng.u32(..) & rng.u32(..), rng.u32(..), rng.u32(..32) & rng.u32(..32));
        let names: Vec<Var> = (0..VARIABLES).map(|_| rng.u32(..=VARIABLES)).collect();
        let value = |x: Var, model| {
            if names[x as usize] == VARIABLES { holds(g, model) } else { holds(model, names[x as usize]) }
        };
        let expected = tabulate(|model| {
            members(f)
                .iter()
                .any(|&old| (0..VARIABLES).all(|x| holds(quantified, x) || holds(old, x) == value(x, model)))
        });
        let result = build(|builder| {
            let g = builder.load(&diagram(g));
            builder.substitute(&diagram(f), |x| match names[x as usize] {
                _ if holds(quantified, x) => Image::Exists,
                VARIABLES => Image::Function(g),
                name => Image::Variable(level(name)),
            })
        });
        assert_eq!(result, diagram(expected));
    }
}

#[test]
fn queries_agree_with_the_models() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let (f, fixed, values) = (rng.u32(..) & rng.u32(..), rng.u32(..32), rng.u32(..32));
        let given = |x| holds(fixed, x).then_some(holds(values, x));
        let models = members(f).into_iter().filter(|model| (model ^ values) & fixed == 0);
        let expected = models.reduce(|all, model| all & model).map(|all| VarSet::from_word((all & !fixed).into()));
        assert_eq!(diagram(f).is_satisfiable(given), expected.is_some());
        assert_eq!(diagram(f).forced(given), expected);
        let variables = members(31);
        let allowed: Vec<[u64; 2]> =
            variables.iter().map(|&x| [false, true].map(|value| u64::from(given(x) != Some(!value)) << 9)).collect();
        for (x, questions) in (0..).zip(diagram(f).falsifiable(&levels(31), &allowed)) {
            let possible = expected.as_ref().is_some_and(|forced| !forced.contains(x)) && given(x) != Some(true);
            assert_eq!(questions, u64::from(possible) << 9);
        }
    }
}

#[test]
fn a_fingerprint_tells_functions_apart_and_not_orders() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let f = rng.u32(..);
        let ranks: Vec<u32> = (0..VARIABLES).map(|_| rng.u32(..8)).collect();
        let moved =
            build(|builder| builder.substitute(&diagram(f), |x| Image::Variable(Level::new(ranks[x as usize], x))));
        assert_eq!(moved.fingerprint(), diagram(f).fingerprint());
        assert_ne!(moved.fingerprint(), diagram(f ^ 1 << rng.u32(..32)).fingerprint());
    }
}

#[test]
fn a_deep_diagram_does_not_overflow_the_stack() {
    let (even, odd): (Vec<Level>, Vec<Level>) = (0..40_000).map(level).partition(|x| x.variable() % 2 == 0);
    let conjoin = |builder: &mut Builder| {
        let (left, right) = (builder.all(&even), builder.all(&odd));
        builder.and(left, right)
    };
    assert_eq!(build(conjoin).size(), 40_000);
    assert_eq!(Bdd::build(100, conjoin), None);
}
