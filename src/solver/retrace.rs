//! A check, independent of the solvers, that values are a solution.

use super::{Dependencies, Growth, Step, System, Unknown};

/// Evaluates every constraint that the roots depend on once more, on fixed values. Gives what each
/// read, or the first unknown that a contribution would raise.
pub fn retrace<S: System>(system: &mut S, values: &[S::Value], roots: &[Unknown]) -> Result<Dependencies, Unknown> {
    let bottom = S::Value::default();
    let value = |x: Unknown| values.get(x as usize).unwrap_or(&bottom);
    let mut dependencies: Vec<Option<Vec<(u32, Unknown)>>> = vec![None; values.len()];
    let mut pending = roots.to_vec();
    let mut steps = Vec::new();
    while let Some(x) = pending.pop() {
        if dependencies.len() <= x as usize {
            dependencies.resize(x as usize + 1, None);
        }
        let slot @ None = &mut dependencies[x as usize] else { continue };
        let reads = slot.insert(Vec::new());
        for constraint in 0..system.constraint_count(x) {
            system.start(x, constraint, &mut steps);
            while let Some(step) = steps.pop() {
                match step {
                    Step::Contribute(target, new) => {
                        if !matches!(system.join(target, &mut value(target).clone(), new), Growth::None) {
                            return Err(target);
                        }
                    }
                    Step::Read(unknown, label, continuation) => {
                        reads.push((label, unknown));
                        pending.push(unknown);
                        system.resume(x, continuation, value(unknown), &mut steps);
                    }
                }
            }
        }
    }
    Ok(dependencies.into_iter().map(Option::unwrap_or_default).collect())
}
