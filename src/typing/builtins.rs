//! A call of a built-in, by what its descriptor says that it takes, gives and answers.

use std::ops::Range;

use super::TypeList;
use super::course::Course;
use super::described::Description;
use super::heap::{Heap, Id, Node};
use super::machine::{Heaps, Machine};
use super::merging::reduce;
use super::trace::Clash;
use super::values::Outcomes;
use crate::builtins::{Binds, Descriptor, Flag, Gives, Instantiation, Primitive, Sort};
use crate::domains::VarSet;
use crate::normaliser::{Address, Cells};
use crate::program::Program;
use crate::types::{Kinds, Symbol, Type, Types};

/// The terms of a sort.
pub fn type_of_sort(program: &Program, types: &mut Types, sort: Sort) -> Type {
    // Only SWI-Prolog keeps `[]` apart from the atoms.
    let atoms = if program.dialect.follows_swi() { Kinds::ATOM } else { Kinds::ATOM | Kinds::NIL };
    match sort {
        Sort::Integer => types.of_kinds(Kinds::INTEGER),
        Sort::Float => types.of_kinds(Kinds::FLOAT),
        Sort::Rational => types.of_kinds(Kinds::INTEGER | Kinds::RATIONAL),
        Sort::Number => types.of_kinds(Kinds::NUMBER),
        Sort::Atom => types.of_kinds(atoms),
        Sort::String => types.of_kinds(Kinds::STRING),
        Sort::Atomic => types.of_kinds(Kinds::ATOMIC),
        Sort::Text => {
            let (atomic, letter) = (types.of_kinds(Kinds::ATOMIC), types.of_kinds(Kinds::INTEGER | Kinds::ATOM));
            let letters = types.list(letter);
            types.join(atomic, letters)
        }
        Sort::Compound => types.with_cells(Kinds::ANY_COMPOUND),
        Sort::Callable => types.with_cells(atoms | Kinds::ANY_COMPOUND),
        Sort::Stream if program.dialect.follows_swi() => types.of_kinds(Kinds::ATOM | Kinds::BLOB),
        Sort::List => types.list(Type::ANY),
        Sort::Stream | Sort::Term => Type::NONVAR,
    }
}

fn outcomes(name: &str) -> Option<Outcomes> {
    Some(match name.trim_start_matches('@') {
        "<" => Outcomes::LESS,
        ">" => Outcomes::GREATER,
        "=<" => Outcomes::LESS | Outcomes::EQUAL,
        ">=" => Outcomes::GREATER | Outcomes::EQUAL,
        "=:=" => Outcomes::EQUAL,
        "=\\=" => !Outcomes::EQUAL,
        _ => return None,
    })
}

/// What a built-in is given, on any heap.
struct Given {
    types: TypeList,
    /// The positions at which a new variable occurs for the first time.
    new: VarSet,
}

impl Machine<'_, '_> {
    /// `code` has what the row and the model say of modes, and the goals that it calls.
    pub fn builtin(
        &mut self,
        builtin: &'static Descriptor,
        arguments: Cells,
        code: Range<Address>,
        heaps: &mut Heaps,
    ) -> Course {
        let is_direct = builtin.has(Flag::Test) || builtin.name == "is" || outcomes(builtin.name).is_some();
        if is_direct || builtin.primitive == Some(Primitive::NotUnifiable) {
            return self.on_each(heaps, |this, heap, course| {
                let terms = this.build(arguments, heap);
                this.direct(builtin, &terms, heap, course)
            });
        } else if builtin.name == "$solutions" {
            // The list has the solutions of all the ways through the goal.
            reduce(heaps, 1, &mut self.solver.tables);
        }
        let (goal, given) = (self.goal, self.given(arguments, heaps));
        let clash = self.clash(builtin, &given.types);
        self.record_builtin(builtin, clash);
        if clash.is_some() {
            heaps.clear();
            return Course::failing();
        }
        let (fetches, formatted_goals) = (self.fetches, self.formatted_goals);
        self.fetches += u32::from(builtin.primitive == Some(Primitive::Recall));
        let (count, inner) = (heaps.len(), self.run(code, heaps).enclosed());
        for heap in heaps.iter_mut().filter(|_| builtin.primitive == Some(Primitive::Watch)) {
            self.build(arguments, heap).into_iter().for_each(|term| heap.expose(term, &mut self.solver.tables));
        }
        if !builtin.has(Flag::Exact) {
            reduce(heaps, count, &mut self.solver.tables);
        }
        let results = self.results(builtin, &given);
        if results.iter().any(|&it| it != Type::ANY) {
            heaps.retain_mut(|heap| {
                let mut pairs = self.build(arguments, heap).into_iter().zip(&results);
                pairs.all(|(term, &of)| of == Type::ANY || heap.narrow(term, of, &mut self.solver.tables))
            });
        }
        self.goal = goal;
        let mut course = self.answers(builtin, &given, inner, self.fetches > fetches);
        course.may_fail |= self.formatted_goals > formatted_goals;
        self.record_step(&course);
        course
    }

    /// The tests and the arithmetic, which need no code.
    fn direct(&mut self, builtin: &'static Descriptor, terms: &[Id], heap: &mut Heap, course: &mut Course) -> bool {
        match (terms, &builtin.gives[..], outcomes(builtin.name)) {
            (&[term], &[Gives::One(sort)], _) => {
                let (program, types) = (self.solver.normaliser.program, &mut self.solver.tables.types);
                let possible = type_of_sort(program, types, sort);
                // Systems differ on whether `[]` is an atom.
                let sure = if sort == Sort::List { possible } else { types.without_root(possible, Symbol::NIL) };
                self.type_test(term, [sure, possible], heap, course)
            }
            (&[left, right], _, Some(outcomes)) if builtin.has(Flag::Evaluates) => {
                self.compare_numbers(builtin, [left, right], outcomes, heap, course)
            }
            (&[left, right], _, Some(outcomes)) => {
                self.ordered([left, right], outcomes, heap, course);
                true
            }
            (&[result, expression], ..) if builtin.has(Flag::Evaluates) => {
                self.assign(builtin, result, expression, heap, course)
            }
            _ => self.negation(heap, course, |this, heap, course| {
                course.may_fail |= this.solver.normaliser.program.sets_occurs_check;
                heap.unify(terms[0], terms[1], &mut this.solver.tables, course)
            }),
        }
    }

    fn given(&mut self, arguments: Cells, heaps: &mut Heaps) -> Given {
        let (types, mut new) = (self.types_of(arguments, heaps), VarSet::default());
        let roots = self.code.terms(arguments).iter().map(|term| term.as_var());
        let roots: smallvec::SmallVec<[_; 8]> = roots.collect();
        for (position, slot) in roots.iter().enumerate().filter_map(|it| Some((it.0, (*it.1)?))) {
            let is_new = |heap: &Heap| {
                let node = |slot| heap.known_slot(slot).map(|it| heap.find(it));
                node(slot).is_some_and(|it| it.1 == Node::New)
                    && roots[..position].iter().flatten().all(|&it| node(it) != node(slot))
            };
            new.extend(heaps.iter().all(is_new).then_some(position as u32));
        }
        Given { types, new }
    }

    fn sort(&mut self, sort: Sort) -> Type {
        type_of_sort(self.solver.normaliser.program, &mut self.solver.tables.types, sort)
    }

    fn clash(&mut self, builtin: &Descriptor, given: &[Type]) -> Option<Clash> {
        if let Some((of, wanted)) = self.demanded(builtin.name, given) {
            return self.solver.tables.types.are_disjoint(given[1], of).then_some(Clash {
                position: 1,
                found: given[1],
                wanted,
            });
        }
        builtin.takes.iter().zip(given).enumerate().find_map(|(position, (&sort, &found))| {
            let wanted = self.sort(sort?);
            self.solver.tables.types.are_disjoint(found, wanted).then_some(Clash {
                position,
                found,
                wanted: sort?.words(),
            })
        })
    }

    /// What a call of `must_be/2` lets through.
    fn demanded(&mut self, name: &str, given: &[Type]) -> Option<(Type, &'static str)> {
        let (program, types) = (self.solver.normaliser.program, &mut self.solver.tables.types);
        let ("must_be", &[description, _], true) = (name, given, program.dialect.follows_swi()) else { return None };
        Description::of_term(program, types, description).meaning(program, types)
    }

    /// The types of the arguments at its success.
    fn results(&mut self, builtin: &Descriptor, given: &Given) -> TypeList {
        let mut results = TypeList::from_elem(Type::ANY, given.types.len());
        for (position, result) in results.iter_mut().enumerate().take(builtin.arity()) {
            let taken = builtin.takes.get(position).copied().flatten().map(|sort| self.sort(sort));
            let is_needed = matches!(&builtin.needs[..], [needs] if needs.iter().any(|need| need.0 == position));
            let made = match builtin.gives.get(position) {
                Some(&Gives::One(sort)) => self.sort(sort),
                Some(&Gives::ListOf(sort)) => {
                    let element = self.sort(sort);
                    self.solver.tables.types.list(element)
                }
                Some(Gives::Elements) => self.sort(Sort::List),
                Some(Gives::Rearranged) => {
                    let (source, types) =
                        (builtin.gives.iter().position(|&it| it == Gives::Elements), &mut self.solver.tables.types);
                    let elements = source.map_or(Type::ANY, |source| types.elements(given.types[source]));
                    types.list(elements)
                }
                _ => Type::ANY,
            };
            *result = match taken {
                Some(taken) if is_needed || given.types[position] != Type::ANY => taken,
                Some(taken) if !given.new.contains(position as u32) => self.solver.tables.types.join(taken, made),
                _ => made,
            };
        }
        self.computed(builtin.name, given, &mut results);
        results
    }

    /// The results that depend on other arguments.
    fn computed(&mut self, name: &str, given: &Given, results: &mut [Type]) {
        if let Some((demanded, _)) = self.demanded(name, &given.types) {
            results[1] = demanded;
        }
        let types = &mut self.solver.tables.types;
        match (name, &given.types[..]) {
            ("$solutions", &[_, template, tail, _]) => {
                let found = types.list(template);
                let (is_closed, more) = (types.is_list(tail), types.elements(tail));
                let elements = types.join(template, more);
                let rest = if more == Type::NONE { found } else { types.list(elements) };
                results[0] =
                    if is_closed { types.term(Symbol::CONS, &[template, rest]) } else { types.with_root(Symbol::CONS) };
            }
            ("length", _) => results[0] = types.list(Type::ANY),
            ("arg", &[index, term, _]) => results[2] = argument(types, types[index].only_root(), term),
            ("functor", &[term, ..]) if term != Type::ANY => results[1] = names(types, term),
            ("=..", &[term, _]) => {
                let (name, parts) = (names(types, term), argument(types, None, term));
                let parts = types.list(parts);
                results[1] = types.term(Symbol::CONS, &[name, parts]);
            }
            _ => {}
        }
    }

    fn answers(&mut self, builtin: &Descriptor, given: &Given, inner: Course, has_fetched: bool) -> Course {
        let (types, program) = (&self.solver.tables.types, self.solver.normaliser.program);
        let holds = |&(position, wanted): &(usize, Instantiation), counts_new: bool| match wanted {
            Instantiation::Bound => given.types[position] != Type::ANY,
            Instantiation::Ground => types.is_ground(given.types[position]),
            Instantiation::List => types.is_list(given.types[position]),
            Instantiation::New => !counts_new || given.new.contains(position as u32) && !program.sets_occurs_check,
        };
        let any_holds = |all: &[Vec<_>], counts_new| all.iter().any(|way| way.iter().all(|it| holds(it, counts_new)));
        let may_bind = |(position, &binds): (usize, &Binds)| {
            (binds != Binds::Nothing || builtin.model.is_some() || builtin.primitive.is_some())
                && !(types.is_ground(given.types[position]) || given.new.contains(position as u32))
        };
        let is_exact = builtin.has(Flag::Exact);

        let mut course = if is_exact { inner } else { Course::unknown() };
        if builtin.has(Flag::Never) || any_holds(&builtin.det, true) {
            course = Course::default();
        }
        if any_holds(&builtin.det, false) || any_holds(&builtin.semidet, false) {
            course = course.once()
        }

        // Whether the call may unify an argument, and so wake a goal. It does not if it succeeds for any arguments, if it is
        // `exact` (its clauses are run instead), or if it is a model's private helper.
        let unifies = builtin.primitive == Some(Primitive::Bind)
            || !(is_exact || builtin.is_private() || builtin.det.iter().any(Vec::is_empty));
        // A term that is fetched may have watched variables of its own.
        let binds_fetched = has_fetched && !given.new.contains((builtin.arity() as u32).saturating_sub(1));
        if unifies && (binds_fetched || self.is_watched && builtin.binds.iter().enumerate().any(may_bind)) {
            course.then(self.solver.waking());
        }
        course
    }
}

/// The arguments of the terms, at a position from 1 if that is known.
fn argument(types: &mut Types, position: Option<Symbol>, of: Type) -> Type {
    let rule = types[of].clone();
    let unlisted = match () {
        () if rule.kinds.contains(Kinds::COMPOUND) => Type::ANY,
        () if rule.kinds.contains(Kinds::GROUND_COMPOUND) => Type::GROUND,
        () => Type::NONE,
    };
    let is_wanted = |index| !matches!(position, Some(Symbol::Integer(wanted)) if wanted != index);
    let parts = rule.alternatives().flat_map(|(_, parts)| (1..).zip(parts)).filter(|it| is_wanted(it.0));
    parts.fold(unlisted, |all, (_, &part)| types.join(all, part))
}

/// What `functor/3` gives as the name of the terms.
fn names(types: &mut Types, of: Type) -> Type {
    let rule = types[of].clone();
    // A dict's name is a blob, and `[](a)` is a compound too.
    let unlisted = if rule.kinds.contains(Kinds::GROUND_COMPOUND) {
        Kinds::ATOM | Kinds::BLOB | Kinds::NIL
    } else {
        Kinds::empty()
    };
    let all = types.of_kinds(rule.kinds & Kinds::ATOMIC | unlisted);
    rule.symbols().iter().fold(all, |all, &symbol| {
        let name = match symbol {
            // Systems differ on the name of a list cell.
            Symbol::CONS => types.of_kinds(Kinds::ATOM),
            Symbol::Functor(name, _) => types.with_root(Symbol::Atom(name)),
            constant => types.with_root(constant),
        };
        types.join(all, name)
    })
}
