//! For tests: random programs of [`super::procedures`], and their paths.

use std::collections::BTreeSet;

use super::procedures::{Program, Statement};

/// Without `recurs`, a procedure calls only later ones.
pub fn random_text(seed: u64, recurs: bool) -> String {
    fn block(random: &mut fastrand::Rng, depth: u32, callees: &[&str]) -> String {
        let statements = (0..random.u32(1..4)).map(|_| {
            let [x, y] = [(); 2].map(|()| random.char('x'..='z'));
            match random.u32(if depth == 0 { 2 } else { 0 }..9) {
                0 => format!("while ? do {} od", block(random, depth - 1, callees)),
                1 => format!(
                    "if ? then {} else {} fi",
                    block(random, depth - 1, callees),
                    block(random, depth - 1, callees)
                ),
                2 | 3 if let Some(callee) = random.choice(callees) => format!("call {callee}"),
                4 => format!("read({x})"),
                5 | 6 => format!("{x} := {}", random.u32(0..3)),
                _ => format!("{x} := {} * {y} + {}", random.i32(-1..3), random.i32(-1..2)),
            }
        });
        Vec::from_iter(statements).join(";\n")
    }
    let (mut random, names) = (fastrand::Rng::with_seed(seed), ["main", "p", "q", "r"]);
    let callees = |index: usize| &names[if recurs { 0 } else { index + 1 }..];
    (0..4).map(|index| format!("proc {}\n{}\nend\n", names[index], block(&mut random, 2, callees(index)))).collect()
}

/// The nodes and states of valid paths, by following them one by one. It stops after 3,000, and says whether that is all.
pub fn follow_paths<S: Clone + Ord>(
    program: &Program<'_>,
    initial: S,
    step: impl Fn(usize, &S) -> S,
) -> (BTreeSet<(usize, S)>, bool) {
    let mut seen = indexmap::IndexSet::<(usize, Vec<usize>, usize)>::new();
    let (mut states, mut next) = (vec![initial], 0);
    seen.insert((program.procedures["main"][0], Vec::new(), 0));
    while let Some((node, mut stack, state)) = seen.get_index(next).filter(|_| next < 3000).cloned() {
        next += 1;
        let after = |node| program.nodes().filter(move |&it| program.graph.0[it].predecessors.contains(&node));
        if let Some(Statement::Call(callee)) = program.graph.0[node].statement {
            seen.insert((program.procedures[callee.text][0], [stack, vec![node]].concat(), state));
        } else if program.graph.0[node].text == "exit" {
            seen.extend(stack.pop().into_iter().flat_map(after).map(|it| (it, stack.clone(), state)));
        } else {
            let new = step(node, &states[state]);
            let state = states.iter().position(|it| *it == new).unwrap_or_else(|| {
                states.push(new);
                states.len() - 1
            });
            seen.extend(after(node).map(|it| (it, stack.clone(), state)));
        }
    }
    (seen.iter().map(|it| (it.0, states[it.2].clone())).collect(), next == seen.len())
}
