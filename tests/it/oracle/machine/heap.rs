//! Rational trees with backtrackable updates.

use std::cmp::Ordering;

use ahash::{HashMap, HashSet};

use crate::oracle::ast::{CONS, NIL, Name, Term};

/// Variables and compound terms are addresses of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Var(usize),
    Atom(Name),
    Int(i64),
    Compound(usize),
}

#[derive(Clone, Copy)]
enum Cell {
    Unbound,
    /// Unbound, with a goal that waits for it.
    Frozen(Value),
    /// A bound variable, or an argument of the functor before it.
    Holds(Value),
    Functor(Name, usize),
}

#[derive(Default)]
pub struct Heap {
    cells: Vec<Cell>,
    trail: Vec<(usize, Cell)>,
    /// Frozen goals whose variable has just been bound.
    pub(super) woken: Vec<Value>,
    /// Something was done whose result Prolog systems are free to choose, such as ordering two variables.
    pub(super) unportable: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    trail: usize,
}

/// A term that outlives backtracking.
pub(super) struct Stored {
    cells: Vec<Cell>,
    root: Value,
}

impl Stored {
    pub(super) fn of_source(term: &Term) -> Stored {
        let mut heap = Heap::default();
        let root = heap.build(term, &mut Vec::new());
        Stored { cells: heap.cells, root }
    }
}

impl Heap {
    /// Follows the bindings of a variable to their end.
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Value::Var(address) = value
            && let Cell::Holds(bound) = self.cells[address]
        {
            value = bound;
        }
        value
    }

    pub fn functor(&self, address: usize) -> (Name, usize) {
        let Cell::Functor(name, arity) = self.cells[address] else { panic!("not a compound term") };
        (name, arity)
    }

    /// Counts from 1, and resolves.
    pub fn argument(&self, address: usize, position: usize) -> Value {
        let Cell::Holds(value) = self.cells[address + position] else { panic!("not an argument") };
        self.resolve(value)
    }

    /// The name and the resolved arguments of an atom or compound term.
    pub fn parts(&self, value: Value) -> Option<(Name, Vec<Value>)> {
        match self.resolve(value) {
            Value::Atom(name) => Some((name, Vec::new())),
            Value::Compound(address) => {
                let (name, arity) = self.functor(address);
                Some((name, (1..=arity).map(|position| self.argument(address, position)).collect()))
            }
            Value::Var(_) | Value::Int(_) => None,
        }
    }

    /// Every address is below this.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail {
            let (address, cell) = self.trail.pop().unwrap();
            self.cells[address] = cell;
        }
        self.cells.truncate(mark.cells);
        self.woken.clear();
    }

    fn write(&mut self, address: usize, cell: Cell) {
        self.trail.push((address, self.cells[address]));
        self.cells[address] = cell;
    }

    pub(super) fn set_argument(&mut self, address: usize, position: usize, value: Value) {
        self.write(address + position, Cell::Holds(value));
    }

    pub(super) fn freeze(&mut self, variable: usize, mut goal: Value) {
        if let Cell::Frozen(earlier) = self.cells[variable] {
            goal = self.apply(",", &[earlier, goal]);
        }
        self.refreeze(variable, goal);
    }

    pub(super) fn refreeze(&mut self, variable: usize, goal: Value) {
        self.write(variable, Cell::Frozen(goal));
    }

    pub(super) fn frozen(&self, term: Value) -> Option<Value> {
        let Value::Var(variable) = term else { return None };
        if let Cell::Frozen(goal) = self.cells[variable] { Some(goal) } else { None }
    }

    fn has_attribute(&self, goal: Value) -> bool {
        self.parts(goal).is_some_and(|(name, parts)| {
            name == "$attribute" || name == "," && parts.iter().any(|&it| self.has_attribute(it))
        })
    }

    pub(super) fn variable(&mut self) -> Value {
        self.cells.push(Cell::Unbound);
        Value::Var(self.cells.len() - 1)
    }

    pub(super) fn apply(&mut self, name: Name, arguments: &[Value]) -> Value {
        if arguments.is_empty() {
            return Value::Atom(name);
        }
        let address = self.cells.len();
        self.cells.push(Cell::Functor(name, arguments.len()));
        self.cells.extend(arguments.iter().map(|&argument| Cell::Holds(argument)));
        Value::Compound(address)
    }

    pub(super) fn list(&mut self, items: &[Value]) -> Value {
        items.iter().rev().fold(Value::Atom(NIL), |tail, &item| self.apply(CONS, &[item, tail]))
    }

    /// The leading elements of a list and what follows them, which is a compound term if the list is cyclic.
    pub(super) fn elements(&self, list: Value) -> (Vec<Value>, Value) {
        let (mut items, mut rest, mut seen) = (Vec::new(), self.resolve(list), HashSet::default());
        while let Value::Compound(address) = rest
            && self.functor(address) == (CONS, 2)
            && seen.insert(address)
        {
            items.push(self.argument(address, 1));
            rest = self.argument(address, 2);
        }
        (items, rest)
    }

    fn build(&mut self, term: &Term, named: &mut Vec<(Name, Value)>) -> Value {
        match term {
            Term::Atom(name) => Value::Atom(name),
            Term::Int(value) => Value::Int(*value),
            Term::Var("_") => self.variable(),
            Term::Var(name) => named.iter().find(|known| known.0 == *name).map(|known| known.1).unwrap_or_else(|| {
                let variable = self.variable();
                named.push((name, variable));
                variable
            }),
            Term::Compound(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.build(argument, named)).collect();
                self.apply(name, &arguments)
            }
        }
    }

    fn bind(&mut self, variable: usize, value: Value) {
        match (self.cells[variable], value) {
            // Which of two attributed variables has its hook called depends on their ages.
            (Cell::Frozen(goal), _)
                if self.frozen(value).is_some_and(|it| self.has_attribute(it) || self.has_attribute(goal)) =>
            {
                self.woken.insert(0, Value::Atom("$stop"))
            }
            (Cell::Frozen(goal), Value::Var(other)) => {
                // The order of the joined goals depends on which variable is the older.
                self.unportable |= matches!(self.cells[other], Cell::Frozen(_));
                self.freeze(other, goal);
            }
            (Cell::Frozen(goal), _) => self.woken.push(goal),
            _ => {}
        }
        self.write(variable, Cell::Holds(value));
    }

    /// Without occurs check. After a failure the caller must undo.
    pub(super) fn unify(&mut self, left: Value, right: Value) -> bool {
        let (mut pending, mut assumed) = (vec![(left, right)], HashSet::default());
        while let Some((left, right)) = pending.pop() {
            match (self.resolve(left), self.resolve(right)) {
                (left, right) if left == right => {}
                (Value::Var(variable), value) | (value, Value::Var(variable)) => self.bind(variable, value),
                (Value::Compound(a), Value::Compound(b)) if self.functor(a) == self.functor(b) => {
                    if assumed.insert((a, b)) {
                        let positions = (1..=self.functor(a).1).rev();
                        pending.extend(positions.map(|at| (self.argument(a, at), self.argument(b, at))));
                    }
                }
                _ => return false,
            }
        }
        true
    }

    /// The first subterms in which two terms differ, if they do.
    pub(super) fn difference(&self, left: Value, right: Value) -> Option<(Value, Value)> {
        let (mut pending, mut assumed) = (vec![(left, right)], HashSet::default());
        while let Some((left, right)) = pending.pop() {
            match (self.resolve(left), self.resolve(right)) {
                (left, right) if left == right => {}
                (Value::Compound(a), Value::Compound(b)) if self.functor(a) == self.functor(b) => {
                    if assumed.insert((a, b)) {
                        let positions = (1..=self.functor(a).1).rev();
                        pending.extend(positions.map(|at| (self.argument(a, at), self.argument(b, at))));
                    }
                }
                different => return Some(different),
            }
        }
        None
    }

    /// The standard order of terms.
    pub(super) fn compare(&mut self, left: Value, right: Value) -> Ordering {
        let Some((a, b)) = self.difference(left, right) else { return Ordering::Equal };
        self.unportable |= matches!((a, b), (Value::Var(_), Value::Var(_))) || self.is_cyclic(left);
        let key = |value| match value {
            Value::Var(address) => (0, address as i64, ""),
            Value::Int(number) => (1, number, ""),
            Value::Atom(name) => (2, 0, name),
            Value::Compound(address) => (3, self.functor(address).1 as i64, self.functor(address).0),
        };
        key(a).cmp(&key(b))
    }

    /// Each variable once, from left to right.
    pub(super) fn variables(&self, term: Value) -> Vec<Value> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![self.resolve(term)], HashSet::default());
        while let Some(value) = pending.pop() {
            match value {
                Value::Var(address) if seen.insert(address) => found.push(value),
                Value::Compound(address) if seen.insert(address) => {
                    pending.extend((1..=self.functor(address).1).rev().map(|at| self.argument(address, at)));
                }
                _ => {}
            }
        }
        found
    }

    pub fn is_cyclic(&self, term: Value) -> bool {
        fn visit(heap: &Heap, value: Value, on_path: &mut HashMap<usize, bool>) -> bool {
            let Value::Compound(address) = value else { return false };
            if let Some(&open) = on_path.get(&address) {
                return open;
            }
            on_path.insert(address, true);
            let cyclic = (1..=heap.functor(address).1).any(|at| visit(heap, heap.argument(address, at), on_path));
            on_path.insert(address, false);
            cyclic
        }
        visit(self, self.resolve(term), &mut HashMap::default())
    }

    /// A copy with the same cycles, and with or without the goals frozen on its variables.
    pub(super) fn store(&self, term: Value, with_frozen: bool) -> Stored {
        let (mut cells, mut moved, mut pending) = (Vec::new(), HashMap::default(), Vec::new());
        let mut place = |value, cells: &mut Vec<Cell>, pending: &mut Vec<(usize, usize)>| {
            let (address, length, rebuild): (_, _, fn(usize) -> Value) = match self.resolve(value) {
                Value::Var(address) => (address, 1, Value::Var),
                Value::Compound(address) => (address, 1 + self.functor(address).1, Value::Compound),
                atomic => return atomic,
            };
            rebuild(*moved.entry(address).or_insert_with(|| {
                let start = cells.len();
                cells.resize(start + length, Cell::Unbound);
                pending.extend((0..length).map(|offset| (address + offset, start + offset)));
                start
            }))
        };
        let root = place(term, &mut cells, &mut pending);
        while let Some((from, to)) = pending.pop() {
            cells[to] = match self.cells[from] {
                Cell::Holds(value) => Cell::Holds(place(value, &mut cells, &mut pending)),
                Cell::Frozen(goal) if with_frozen => Cell::Frozen(place(goal, &mut cells, &mut pending)),
                Cell::Frozen(_) => Cell::Unbound,
                other => other,
            };
        }
        Stored { cells, root }
    }

    /// An instance with new variables.
    pub(super) fn fetch(&mut self, stored: &Stored) -> Value {
        let base = self.cells.len();
        let shift = |value| match value {
            Value::Var(address) => Value::Var(base + address),
            Value::Compound(address) => Value::Compound(base + address),
            atomic => atomic,
        };
        self.cells.extend_from_slice(&stored.cells);
        for cell in &mut self.cells[base..] {
            if let Cell::Holds(value) | Cell::Frozen(value) = cell {
                *value = shift(*value);
            }
        }
        shift(stored.root)
    }
}
