//! The built-ins whose models speak only of variables, though they build functors and names or move elements about.

use super::builder::{Builder, Watcher};
use super::constraint::{Freshness, Rule};
use super::graph::*;
use super::scope::Cell;
use super::spread::Cause;
use super::token::*;
use super::values::Literals;
use crate::builtins::{Binds, Descriptor, Flag, Gives, Sort};
use crate::domains::Property;
use crate::normaliser::Spelling;
use crate::syntax::{Atom, Node, TermId};

const COLON: Functor = (Atom::COLON, 2);
const CONS: Option<Functor> = Some((Atom::CONS, 2));

impl Builder<'_> {
    pub(super) fn builtin(&mut self, builtin: &Descriptor, arguments: &[TermId]) {
        let cells = self.cells(arguments);
        let integer = |this: &Self, at: usize| match this.frame.terms.node(arguments[at]) {
            Node::Integer(value) => u32::try_from(value).ok(),
            _ => None,
        };
        let position = |this: &Self| integer(this, 0).map(|it| it.wrapping_sub(1));
        match (builtin.name, &cells[..]) {
            ("arg", &[_, term, argument]) => {
                let term = self.frame.value(term);
                let part = self.frame.values.selected(term, None, position(self));
                self.frame.unify_with(argument, part);
            }
            ("functor" | "compound_name_arity", &[term, name, arity, ..]) => {
                let known = integer(self, 2).filter(|&it| it <= 255);
                self.functor(term, name, arity, known)
            }
            ("=..", &[term, list]) => {
                let (name, rest) = (self.frame.cell(NEW), self.frame.cell(NEW));
                match self.frame.terms.functor(arguments[1]).map(|it| (it.0, it.1.to_vec())) {
                    Some((Atom::CONS, parts)) if let [name, rest] = parts[..] => {
                        let name = self.frame.cell_of(name);
                        self.name_and_arguments(term, name, rest)
                    }
                    _ => {
                        self.frame.unify_with_pair(list, name, rest);
                        self.name_and_list(term, name, rest)
                    }
                }
            }
            ("compound_name_arguments", &[term, name, _]) => self.name_and_arguments(term, name, arguments[2]),
            ("compare", &[order, ..]) => {
                let (program, values) = (self.program, &mut self.frame.values);
                let names = ["<", "=", ">"].map(|it| program.atoms.get(it).map_or(Name::Inert, Name::Is));
                let orders = names.map(|it| values.atom(it));
                let orders = values.union(&orders);
                return self.frame.unify_with(order, orders);
            }
            ("length", &[list, _]) => _ = self.elements(list, EMPTY),
            ("$solutions", &[list, element, tail, _]) => {
                let (element, tail) = (self.frame.shared(element), self.frame.shared(tail));
                let found = self.frame.values.list(element, Some(tail));
                self.frame.unify_with(list, found);
            }
            ("strip_module", &[term, module, plain]) => self.strip_module(term, module, plain),
            ("$qualify", &[module, term, passed]) => {
                let (module, term) = (self.frame.value(module), self.frame.shared(term));
                let graph = &mut self.frame.values.graph;
                let result = graph.vertex(Freshness::Dropped);
                let fields: Vec<_> = graph.start(result, (Atom::COLON, 2), false).fields(None).collect();
                graph.include(module, fields[0]);
                self.watch(term, Watcher::Has(COLON, true), result);
                self.watch(term, Watcher::Has(COLON, false), fields[1]);
                self.frame.set(passed, result);
            }
            ("$mutate", &[_, term, value]) => {
                let (term, value) = (self.frame.shared(term), self.frame.shared(value));
                self.mutate(term, position(self), value);
            }
            ("$goals_to_format", &[text, arguments, goals]) => {
                let (text, arguments, target) =
                    (self.frame.value(text), self.frame.shared(arguments), self.frame.values.union(&[]));
                self.watch(text, Watcher::Format(arguments), target);
                self.frame.unify_with(goals, target);
            }
            ("$unlisted", &[term, same]) => {
                let (term, others) = (self.frame.shared(term), self.frame.values.union(&[]));
                self.watch(term, Watcher::Has((Atom::CONS, 2), false), others);
                self.frame.unify_with(same, others);
            }
            ("$formatted", &[arguments]) => return self.frame.unify_with(arguments, self.frame.values.formatted),
            ("$phrased", &[list]) => {
                let (old, lost, new) =
                    (self.frame.value(list), self.frame.values.constant(LOST), self.frame.values.union(&[]));
                let nil = self.frame.values.atom(Name::Is(Atom::NIL));
                let any_list = self.frame.values.union(&[nil]);
                let pair = self.frame.values.graph.start(any_list, (Atom::CONS, 2), false);
                self.frame.values.set_fields(pair, &[lost, lost]);
                self.watch(old, Watcher::AsList(any_list), new);
                self.frame.set(list, new);
            }
            ("$closure_in", &[term, closure]) => {
                // The arguments themselves, the elements of lists, and the arguments of either, as in `[on_done(Goal)]`.
                let whole = self.frame.value(term);
                let given = self.frame.values.selected(whole, None, None);
                let elements = self.spine(given).1;
                let near = self.frame.values.union(&[given, elements]);
                let inner = self.frame.values.selected(near, None, None);
                let all = self.frame.values.union(&[near, inner]);
                self.frame.set(closure, all);
            }
            ("$watch", &[term]) => _ = self.frame.shared(term),
            ("$written", &[_, value]) if let Node::Atom(name) = self.frame.terms.node(arguments[0]) => {
                let written = self.written_option(name);
                return self.frame.unify_with(value, written);
            }
            _ => {}
        }
        self.row(builtin, arguments, &cells);
    }

    /// What the descriptor's row says.
    fn row(&mut self, builtin: &Descriptor, arguments: &[TermId], cells: &[Cell]) {
        let made = self.frame.made;
        for (position, (&cell, &binds)) in cells.iter().zip(&builtin.binds).enumerate() {
            let name = self.affixes(builtin, arguments, position).map_or(made, Name::Made);
            let values = &mut self.frame.values;
            let mut of_type = |sort| match sort {
                Sort::Atom => values.any_atomic(name),
                Sort::String => values.constant(STRING),
                _ => values.constant(NUMBER),
            };
            let value = match (builtin.gives.get(position).copied().unwrap_or(Gives::Unsaid), binds) {
                (Gives::Computed, _) if builtin.name == "is" => of_type(Sort::Number),
                (Gives::Computed, _) => continue,
                (Gives::Rearranged, _) => {
                    let source = builtin.gives.iter().position(|&it| it == Gives::Elements);
                    self.rearrange(cells[source.expect("a test checks every row")], cell, builtin.needs.is_empty());
                    continue;
                }
                (Gives::One(sort), _) if sort.is_constant() => of_type(sort),
                (Gives::ListOf(sort), _) => {
                    let element = of_type(sort);
                    self.frame.values.list_of_constants(element)
                }
                // The rule has said what the name is.
                (_, Binds::Atomic) if builtin.has(Flag::Flows) && position == 1 && !builtin.name.contains("concat") => {
                    continue;
                }
                (_, Binds::Atomic) => of_type(Sort::Atom),
                (_, Binds::Ground) => self.frame.values.any_ground(made),
                (_, Binds::Nothing) => continue,
                (_, Binds::Linear | Binds::Any) => {
                    self.bind_to_anything(&[arguments[position]]);
                    continue;
                }
            };
            // The type is that of an output. An input may have another, and is left as it is but for its variables.
            self.frame.fill(cell, value);
            let is_typed = builtin.gives.get(position).is_some_and(|&it| it != Gives::Unsaid);
            if binds != Binds::Nothing || is_typed && builtin.model.is_none() {
                self.frame.assume(cell, Property::Ground);
            }
        }
    }

    /// What the text shows of the atom that a concatenation makes.
    fn affixes(&self, builtin: &Descriptor, arguments: &[TermId], position: usize) -> Option<Spelling> {
        let terms = &self.frame.terms;
        let parts = match (builtin.name, arguments) {
            _ if position + 1 != arguments.len() => return None,
            ("atom_concat" | "atomic_concat", &[start, end, _]) => [start, end].as_slice().into(),
            ("atomic_list_concat" | "concat_atom", &[list, ..]) => terms.list_items(list, |it| it)?,
            _ => return None,
        };
        let text = |term: &TermId| if let Node::Atom(text) = terms.node(*term) { Some(text) } else { None };
        let (start, end) = (parts.first().and_then(text), parts.last().and_then(text));
        start.or(end).map(|_| Spelling::Affixed(start, end))
    }

    /// The elements of a list. Where it is unbound, it is bound to a list of those, of `more`, and of new variables.
    fn elements(&mut self, list: Cell, more: Vertex) -> Vertex {
        let old = self.frame.value(list);
        let (spine, elements) = self.spine(old);
        let new = self.frame.values.graph.vertex(Freshness::Shared);
        [more, NEW].into_iter().for_each(|it| self.frame.values.graph.include(it, new));
        let rest = self.frame.values.list(new, None);
        self.frame.values.graph.constrain(rest, Rule::Binds, spine);
        self.frame.fill(list, rest);
        self.frame.values.graph.constrain(new, Rule::IfUnbound(old), elements);
        elements
    }

    /// The list with all its tails, and its elements.
    fn spine(&mut self, list: Vertex) -> (Vertex, Vertex) {
        let spine = self.frame.values.union(&[list]);
        self.frame.values.graph.constrain(spine, Rule::Select(CONS, Some(1)), spine);
        (spine, self.frame.values.selected(spine, CONS, Some(0)))
    }

    /// The result has elements of the list, in some order. With `is_reversible` the list may be the output.
    fn rearrange(&mut self, list: Cell, result: Cell, is_reversible: bool) {
        let values = self.frame.handed_on(&[list, result]);
        let elements = match is_reversible {
            true => {
                let given = self.spine(values[1]).1;
                self.elements(list, given)
            }
            false => self.spine(values[0]).1,
        };
        let arranged = self.frame.values.list(elements, None);
        self.frame.unify_with(result, arranged);
    }

    /// A compound whose name is yet to flow there.
    fn unnamed(&mut self, arity: Option<u32>) -> Compound {
        let home = self.frame.values.graph.vertex(Freshness::Dropped);
        self.frame.values.graph.compound(home, Name::Inert, arity)
    }

    /// Binds `term` to one like `like` and `name` to its name, whichever is unbound. Gives what the term was.
    fn name_and_term(&mut self, term: Cell, name: Cell, like: Compound, is_named: bool) -> Vertex {
        let (old, names) = (self.frame.value(term), self.frame.value(name));
        if is_named && names != NEW {
            self.watch(names, Watcher::Build(like, false), like.home);
            self.spread.causes.push(Cause::Rebuilds(like.home));
        }
        let own = self.frame.values.graph.holding(&[]);
        let named = self.frame.values.graph.vertex(Freshness::Dropped);
        self.watch(old, Watcher::NameOf, named);
        self.frame.values.graph.constrain(named, Rule::Filter(Property::Atomic), own);
        if names == NEW {
            self.frame.assume(term, Property::Bound)
        } else {
            self.frame.fill(term, like.home)
        }
        self.frame.fill(name, own);
        self.frame.assume(name, Property::Atomic);
        old
    }

    fn functor(&mut self, term: Cell, name: Cell, arity: Cell, known: Option<u32>) {
        let like = self.unnamed(known);
        like.fields(None).for_each(|field| self.frame.values.graph.seed(field, FRESH));
        // `functor(Old, F, N), functor(New, F, N)` keeps each name with its arity.
        let key = [name, arity].map(|cell| self.frame.find(cell));
        let model =
            self.frame.scope.functors.iter().find(|it| it.0.map(|cell| self.frame.find(cell)) == key).map(|it| it.1);
        if let Some(model) = model {
            let named = self.frame.values.graph.derive(model, Rule::Filter(Property::Ground), Freshness::Dropped);
            self.watch(named, Watcher::Build(like, true), like.home);
        }
        self.name_and_term(term, name, like, model.is_none());
        let (whole, number) = (self.frame.value(term), self.frame.values.constant(NUMBER));
        self.frame.fill(arity, number);
        self.frame.scope.functors.push((key, whole));
    }

    fn name_and_arguments(&mut self, term: Cell, name: Cell, list: TermId) {
        let Some(items) = self.frame.terms.list_items(list, |it| it) else {
            let list = self.frame.cell_of(list);
            return self.name_and_list(term, name, list);
        };
        let (cells, like) = (self.cells(&items), self.unnamed(Some(items.len() as u32)));
        let given: Vec<Vertex> = cells.iter().map(|&cell| self.frame.shared(cell)).collect();
        like.fields(None).zip(&given).for_each(|(field, &value)| self.frame.values.graph.include(value, field));
        let old = self.name_and_term(term, name, like, true);
        for ((cell, given), position) in cells.into_iter().zip(given).zip(0..) {
            let part = self.frame.values.selected(old, None, Some(position));
            let unified = self.frame.values.unified(given, part);
            self.frame.values.graph.constrain(given, Rule::IfUnbound(old), unified);
            self.frame.set(cell, unified);
        }
    }

    fn name_and_list(&mut self, term: Cell, name: Cell, list: Cell) {
        let (given, like) = (self.frame.value(list), self.unnamed(None));
        let elements = self.spine(given).1;
        like.fields(None).for_each(|field| self.frame.values.graph.include(elements, field));
        let old = self.name_and_term(term, name, like, true);
        let parts = self.frame.values.selected(old, None, None);
        let parts = self.frame.values.list(parts, None);
        self.frame.unify_with(list, parts);
    }

    fn strip_module(&mut self, term: Cell, module: Cell, plain: Cell) {
        let term = self.frame.shared(term);
        let [all, qualified, rest] = [&[term][..], &[], &[]].map(|it| self.frame.values.union(it));
        self.watch(all, Watcher::Has(COLON, true), qualified);
        self.watch(all, Watcher::Has(COLON, false), rest);
        self.frame.values.graph.constrain(qualified, Rule::Select(None, Some(1)), all);
        // Without a qualifier the module is the caller's, which is not known here.
        let (modules, bare) = (self.frame.values.selected(qualified, None, Some(0)), self.frame.values.union(&[]));
        self.watch(term, Watcher::Has(COLON, false), bare);
        let unknown = self.frame.values.atom(Name::Made(Spelling::Module));
        self.frame.values.graph.constrain(unknown, Rule::IfAny(bare), modules);
        let modules = self.frame.values.graph.derive(modules, Rule::Filter(Property::Atomic), Freshness::Dropped);
        self.frame.unify_with(module, modules);
        self.frame.unify_with(plain, rest);
    }

    pub(super) fn name_of(&mut self, token: Token, target: Vertex) {
        let values = &mut self.frame.values;
        let name = match values.graph.kinds[token] {
            Kind::Compound(Compound { name: Name::Is(name), .. }) => values.name(name),
            Kind::Compound(compound) => compound.name,
            Kind::Fresh | Kind::Found => return,
            _ => return values.graph.add(target, token),
        };
        let atom = values.graph.intern(Kind::Atom(name));
        values.graph.add(target, atom);
    }

    pub(super) fn build(&mut self, token: Token, like: Compound, is_copy: bool) {
        let (graph, target) = (&mut self.frame.values.graph, like.home);
        let (name, arity) = match graph.kinds[token] {
            Kind::Compound(compound) if is_copy => (compound.name, compound.arity),
            Kind::Atom(name) if !is_copy => (name, like.arity),
            Kind::Atom(_) | Kind::Number | Kind::String | Kind::Lost => return graph.add(target, token),
            _ => return,
        };
        if arity == Some(0) || arity.is_none() && !is_copy {
            let atom = graph.intern(Kind::Atom(name));
            graph.add(target, atom);
        }
        if arity != Some(0) {
            let built = graph.intern(Kind::Compound(Compound { name, arity, ..like }));
            graph.add(target, built);
        }
    }

    /// The values that the program's text gives the option of this name. One that it does not show whole is lost.
    fn written_option(&mut self, name: Atom) -> Vertex {
        let (program, values) = (self.program, &mut self.frame.values);
        *self.options.entry(name).or_insert_with(|| {
            let queries = self.normaliser.entries.all().filter_map(|entry| Some(entry.query()?.term));
            let own = program.source_clauses().filter(|it| !program.is_installed_file(it.1.location.file));
            let terms = own.flat_map(|it| it.1.parts()).chain(queries).flat_map(|it| program.terms.subterms(it));
            let value = |(_, arguments): (Atom, &[TermId])| match *arguments {
                [value] if program.terms.is_ground(value) => {
                    values.literal(&program.terms, value, STOCK, &mut Literals::default())
                }
                _ => values.constant(LOST),
            };
            let all: Vec<_> =
                terms.filter_map(|it| program.terms.functor(it)).filter(|it| it.0 == name).map(value).collect();
            values.union(&all)
        })
    }
}
