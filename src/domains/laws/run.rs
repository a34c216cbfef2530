//! Random operations, applied to a state and to its substitutions in lock step.

use fastrand::Rng;

use super::Verdict;
use super::abstraction::{cells, pattern_of, top};
use super::claims::{PROPERTIES, check_facts, check_form, check_variable, require};
use super::random::{World, pick, push_term, show};
use crate::domains::{Cell, Domain, Term, Terms, Value, Var, VarSet, Work};

const MAX_WORLDS: usize = 4;
const MAX_NESTING: usize = 2;

/// One case.
pub struct Run {
    pub rng: Rng,
    pub work: Work,
    log: Option<String>,
    nesting: usize,
}

/// A state, and some substitutions that it must cover. There is always one.
#[derive(Clone)]
pub struct Point<D> {
    pub state: D,
    worlds: Vec<World>,
    /// The variables in play.
    pub variables: Vec<Var>,
    used: VarSet,
    /// The variables below this are the head's, and are never forgotten.
    arity: Var,
}

impl<D> Point<D> {
    fn unused(&self) -> Vec<Var> {
        self.variables.iter().copied().filter(|&x| !self.used.contains(x)).collect()
    }
}

impl Run {
    pub fn new(seed: u64, logged: bool) -> Run {
        let mut rng = Rng::with_seed(seed);
        let mut work = Work::default();
        if rng.u8(..3) == 0 {
            work.budget = pick(&mut rng, &[1, 2, 4, 8]);
        }
        if rng.u8(..3) == 0 {
            work.depth = rng.u32(..3);
        }
        Run { rng, work, log: logged.then(String::new), nesting: 0 }
    }

    pub fn log(&self) -> &str {
        self.log.as_deref().unwrap_or_default()
    }

    pub fn note(&mut self, line: impl FnOnce() -> String) {
        if let Some(log) = &mut self.log {
            log.push_str(&format!("{}{}\n", "    ".repeat(self.nesting), line()));
        }
    }

    /// The end of a random clause body.
    pub fn clause<D: Domain>(&mut self) -> Result<Point<D>, String> {
        let worlds = vec![World::default(); 2];
        let mut point = Point { state: D::unused(), worlds, variables: vec![], used: VarSet::default(), arity: 0 };
        let count = self.rng.usize(3..=7);
        self.add_variables(&mut point, count);
        for _ in 1..count {
            self.define(&mut point);
        }
        self.check(&point)?;
        self.steps(&mut point, 6)?;
        Ok(point)
    }

    fn add_variables<D>(&mut self, point: &mut Point<D>, count: usize) {
        let (mut x, largest_gap) = (point.arity, pick(&mut self.rng, &[0, 0, 2, 60]));
        let mut new = Vec::new();
        for _ in 0..count {
            x += self.rng.u32(..=largest_gap);
            new.push(x);
            point.worlds.iter_mut().for_each(|world| self.reset(world, x));
            x += 1;
        }
        point.variables.extend(new);
    }

    fn reset(&mut self, world: &mut World, x: Var) {
        let value = world.ground(&mut self.rng);
        world.set(x, value);
    }

    /// Between one and `most` operations.
    pub fn steps<D: Domain>(&mut self, point: &mut Point<D>, most: usize) -> Verdict {
        for _ in 0..self.rng.usize(1..=most) {
            match self.rng.u8(..if self.nesting < MAX_NESTING { 22 } else { 18 }) {
                0..2 => self.define(point),
                2 => self.forget(point),
                3..12 => self.unify(point)?,
                12..14 => self.assume(point)?,
                14..17 => self.bind(point)?,
                17 => self.copy(point)?,
                18..20 => self.call(point)?,
                _ => self.branch(point)?,
            }
            self.check(point)?;
        }
        Ok(())
    }

    fn check<D: Domain>(&mut self, point: &Point<D>) -> Verdict {
        self.note(|| format!("  % {:?}", point.state));
        let mut terms = cells(point.variables.iter().copied());
        if self.rng.u8(..4) == 0 {
            self.rng.shuffle(&mut terms);
            (0..2).for_each(|_| push_term(&mut self.rng, &point.variables, 2, &mut terms));
        }
        let terms = Terms(&terms);
        let facts = point.state.facts(terms);
        check_form(&facts, terms.iter().count())?;
        for world in &point.worlds {
            let mut world = world.clone();
            let values = world.instances(&mut self.rng, terms);
            check_facts(&facts, &world.heap, &values).map_err(|fault| format!("facts{:?} {fault}", show(terms)))?;
        }
        let x = pick(&mut self.rng, &point.variables);
        check_variable(&point.state, x, point.worlds.iter().map(|world| (&world.heap, world.value(x))))
    }

    /// The variables that the next operation may mention: now and then an unused one too.
    fn operands<D>(&mut self, point: &mut Point<D>) -> Vec<Var> {
        if point.used.is_empty() || self.rng.u8(..16) == 0 {
            point.used.insert(pick(&mut self.rng, &point.variables));
        }
        point.used.iter().collect()
    }

    fn arguments<D>(&mut self, point: &mut Point<D>) -> Vec<Cell> {
        let operands = self.operands(point);
        // Padding takes the positions of a pattern past one machine word.
        let mut cells = vec![Cell::Atomic; if self.rng.u8(..32) == 0 { 63 } else { 0 }];
        for _ in 0..self.rng.usize(1..=4) {
            let depth = pick(&mut self.rng, &[0, 0, 1, 2]);
            push_term(&mut self.rng, &operands, depth, &mut cells);
        }
        cells
    }

    /// Some of the outcomes of a concrete step, which says whether it succeeded.
    fn outcomes(&mut self, worlds: &[World], mut step: impl FnMut(&mut World, &mut Rng) -> bool) -> Vec<World> {
        let attempts = worlds.iter().cycle().take(2 * MAX_WORLDS).cloned();
        attempts.filter_map(|mut world| step(&mut world, &mut self.rng).then_some(world)).take(MAX_WORLDS).collect()
    }

    /// Applies an operation that may fail, and takes it back if no substitution is left.
    fn narrow<D: Domain>(
        &mut self,
        point: &mut Point<D>,
        worlds: Vec<World>,
        operation: impl FnOnce(&mut D, &mut Work) -> bool,
    ) -> Verdict {
        let Some(world) = worlds.first() else {
            operation(&mut point.state.clone(), &mut self.work);
            self.note(|| "  % taken back".into());
            return Ok(());
        };
        require(operation(&mut point.state, &mut self.work), || {
            let values = point.variables.iter().map(|&x| format!("X{x} = {}", world.heap.show(world.value(x))));
            format!("refuted: it fails\n  by {}", values.collect::<Vec<_>>().join(", "))
        })?;
        point.worlds = worlds;
        Ok(())
    }

    fn define<D: Domain>(&mut self, point: &mut Point<D>) {
        let Some(x) = self.rng.choice(point.unused()) else { return self.forget(point) };
        let operands: Vec<Var> = point.used.iter().collect();
        let mut term = Vec::new();
        let value = match self.rng.u8(..if operands.is_empty() { 7 } else { 12 }) {
            0..4 => Value::Free,
            4..6 => Value::Linear,
            6 => Value::Any,
            7 => Value::PartOf(pick(&mut self.rng, &operands)),
            _ => {
                push_term(&mut self.rng, &operands, 2, &mut term);
                Value::Term(Term(&term))
            }
        };
        self.note(|| match value {
            Value::Term(term) => format!("define X{x} as {}", show(Terms(term.0))[0]),
            _ => format!("define X{x} as {value:?}"),
        });
        self.define_as(point, x, value);
    }

    fn define_as<D: Domain>(&mut self, point: &mut Point<D>, x: Var, value: Value<'_>) {
        point.worlds = self.outcomes(&point.worlds, |world, rng| {
            let instance = world.value_instance(rng, value);
            world.set(x, instance);
            true
        });
        point.used.insert(x);
        point.state.define(x, value, &mut self.work);
    }

    fn forget<D: Domain>(&mut self, point: &mut Point<D>) {
        let mut dead = point.variables.clone();
        dead.retain(|&x| x >= point.arity && self.rng.u8(..3) == 0);
        self.note(|| format!("forget {dead:?}"));
        for &x in &dead {
            point.used.remove(x);
            point.worlds.iter_mut().for_each(|world| self.reset(world, x));
        }
        point.state.forget(&dead, &mut self.work);
    }

    fn unify<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let mut operands = self.operands(point);
        let x = pick(&mut self.rng, &operands);
        if self.rng.u8(..3) > 0 {
            operands.retain(|&y| y != x);
        }
        let mut term = Vec::new();
        push_term(&mut self.rng, &operands, 2, &mut term);
        self.note(|| format!("unify X{x} = {}", show(Terms(&term))[0]));
        let worlds = self.outcomes(&point.worlds, |world, rng| {
            let (left, right) = (world.value(x), world.instance(rng, Term(&term)));
            world.heap.unify(left, right)
        });
        self.narrow(point, worlds, |state, work| state.unify(x, Term(&term), work))
    }

    fn assume<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let operands = self.operands(point);
        let (x, property) = (pick(&mut self.rng, &operands), pick(&mut self.rng, &PROPERTIES));
        self.note(|| format!("assume X{x} is {property:?}"));
        let worlds = point.worlds.iter().filter(|world| world.heap.has(world.value(x), property)).cloned().collect();
        self.narrow(point, worlds, |state, work| state.assume(x, property, work))
    }

    fn extend<D: Domain>(
        &mut self,
        point: &mut Point<D>,
        worlds: Vec<World>,
        terms: Terms<'_>,
        success: &D,
    ) -> Verdict {
        self.note(|| format!("extend {:?} with {success:?}", show(terms)));
        self.narrow(point, worlds, |state, work| state.extend(terms, success, work))
    }

    /// Returns with a success that owes nothing to the state's own projection.
    fn bind<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let arguments = self.arguments(point);
        let arity = Terms(&arguments).iter().count();
        let mut worlds = point.worlds.clone();
        worlds.truncate(self.rng.usize(1..=2));
        let mut patterns: Vec<D> = Vec::new();
        for world in &mut worlds {
            let terms = world.instances(&mut self.rng, Terms(&arguments));
            world.bind_some(&mut self.rng, &terms);
            patterns.push(pattern_of(&world.heap, &terms, &mut self.work)?);
        }
        match self.rng.u8(..8) {
            0 if arity < 8 => patterns = vec![top(arity as Var, &mut self.work)],
            1 | 2 if arity < 8 => patterns.push(self.pattern(arity)?),
            _ => {}
        }
        let mut success = patterns.swap_remove(0);
        for pattern in &patterns {
            success.join(pattern, &mut self.work);
        }
        self.extend(point, worlds, Terms(&arguments), &success)
    }

    /// The pattern of some random terms.
    pub fn pattern<D: Domain>(&mut self, arity: usize) -> Result<D, String> {
        let mut world = World::default();
        let terms = world.arbitrary(&mut self.rng, arity);
        pattern_of(&world.heap, &terms, &mut self.work)
    }

    /// Loads a copy of some terms into new variables.
    fn copy<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let operands = self.operands(point);
        let (targets, mut originals) = (point.unused(), Vec::new());
        targets.iter().for_each(|_| push_term(&mut self.rng, &operands, 1, &mut originals));
        self.note(|| format!("project {:?}, and define {targets:?} as Free", show(Terms(&originals))));
        let pattern = point.state.project(Terms(&originals), &mut self.work);
        targets.iter().for_each(|&x| self.define_as(point, x, Value::Free));
        let worlds = self.outcomes(&point.worlds, |world, rng| {
            let terms = world.instances(rng, Terms(&originals));
            let copies = world.heap.copy(&terms);
            targets.iter().zip(copies).for_each(|(&x, copy)| world.set(x, copy));
            true
        });
        self.extend(point, worlds, Terms(&cells(targets)), &pattern)
    }

    /// Projects, runs a clause from the pattern, and returns with its exit.
    fn call<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let arguments = self.arguments(point);
        let arguments = Terms(&arguments);
        let arity = arguments.iter().count() as Var;
        self.note(|| format!("project {:?}, and from there:", show(arguments)));
        let worlds = self.outcomes(&point.worlds, |world, rng| {
            let terms = world.instances(rng, arguments);
            world.enter(terms);
            true
        });
        let variables: Vec<Var> = (arity.saturating_sub(4)..arity).collect();
        let (state, used) = (point.state.project(arguments, &mut self.work), variables.iter().copied().collect());
        let mut callee = Point { state, worlds, variables, used, arity };
        self.nesting += 1;
        self.add_variables(&mut callee, 2);
        self.check(&callee)?;
        self.define(&mut callee);
        self.steps(&mut callee, 3)?;
        self.nesting -= 1;
        let success = callee.state.project(Terms(&cells(0..arity)), &mut self.work);
        callee.worlds.iter_mut().for_each(World::leave);
        self.extend(point, callee.worlds, arguments, &success)
    }

    fn branch<D: Domain>(&mut self, point: &mut Point<D>) -> Verdict {
        let mut other = point.clone();
        for (title, branch) in [("either", &mut *point), ("or", &mut other)] {
            self.note(|| title.into());
            self.nesting += 1;
            self.steps(branch, 2)?;
            self.nesting -= 1;
            branch.worlds.truncate(MAX_WORLDS / 2);
        }
        self.note(|| "join".into());
        point.state.join(&other.state, &mut self.work);
        point.used.union_with(&other.used);
        point.worlds.append(&mut other.worlds);
        self.rng.shuffle(&mut point.worlds);
        Ok(())
    }
}
