//! Built-ins. The table and the models say what they bind; here is what more is known of the shapes.

use super::{Arguments, Builder};
use crate::builtins::{self, Need, Outcome};
use crate::domains::VarSet;
use crate::reachability::{Field, Label};
use crate::shape::flows::{Class, Level};
use crate::syntax::{Atom, Node, Span, TermId};

/// What a built-in binds an argument to, if that is unbound: `i` an integer, `n` a number, `a` an atom,
/// `s` a string, and a capital a list of those. For `-` the table's word stands.
fn result_types(name: &str, arity: usize) -> &'static str {
    match (name, arity) {
        ("succ", 2) => "ii",
        ("plus", 3) => "nnn",
        ("between" | "random_between", 3) => "--i",
        ("numlist", 3) => "--I",
        ("sum_list" | "sumlist", 2) => "-n",
        ("atom_length" | "string_length" | "proper_length", 2) => "-i",
        ("atom_codes", 2) => "aI",
        ("atom_chars", 2) => "aA",
        ("char_code", 2) => "ai",
        ("number_codes", 2) => "nI",
        ("number_chars", 2) => "nA",
        ("name", 2) => "-I",
        ("string_codes", 2) => "sI",
        ("string_chars", 2) => "sA",
        ("atom_number", 2) => "-n",
        ("atom_concat", 3) => "aaa",
        ("sub_atom", 5) => "-iiia",
        ("atomic_list_concat", 2) | ("upcase_atom" | "downcase_atom" | "gensym", 2) => "-a",
        ("split_string", 4) => "---S",
        ("compare", 3) => "a--",
        ("get_code" | "get_byte" | "peek_code" | "peek_byte" | "get0" | "get", 1) => "i",
        ("get_code" | "get_byte" | "peek_code" | "peek_byte" | "get0" | "get", 2) => "-i",
        ("get_char" | "peek_char", 1) => "a",
        ("get_char" | "peek_char", 2) => "-a",
        _ => "",
    }
}

impl Builder<'_> {
    pub(super) fn built_in(&mut self, name: Atom, arguments: &[TermId], module: Atom) {
        let text = self.program.atoms.text(name);
        if self.built_in_with_shape(text, arguments, module) {
            return;
        }
        if let Some(row) = builtins::lookup(text, arguments.len()) {
            if let [needs] = &row.needs[..] {
                for &(position, need) in needs {
                    self.raise(arguments[position], if need == Need::Ground { Level::Ground } else { Level::Bound });
                }
            }
            let types = result_types(text, arguments.len()).bytes().chain(std::iter::repeat(b'-'));
            for ((&argument, &outcome), letter) in arguments.iter().zip(&row.outcomes).zip(types) {
                self.bind_result(argument, outcome, letter);
            }
            self.scope.has_failed |= row.never_succeeds;
        }
        if let Some(model) = self.program.model(name, arguments.len() as u32) {
            self.call_model(model, arguments, module);
        }
    }

    fn bind_result(&mut self, argument: TermId, outcome: Outcome, letter: u8) {
        let class = match (letter.to_ascii_lowercase(), outcome) {
            (_, Outcome::Unchanged) => return,
            (_, Outcome::Linear | Outcome::Any) => return self.bind_to_anything(&[argument]),
            (b'i', _) => Class::Integer,
            (b'n', _) => Class::Number,
            (b'a', _) => Class::Atom,
            (b's', _) => Class::String,
            (_, Outcome::Atomic) => Class::Atomic,
            (_, Outcome::Ground) => Class::Ground,
        };
        if letter.is_ascii_uppercase() {
            let element = self.made(class);
            let list = self.list_of(element, Level::Ground, None, None);
            self.unify_with(list, Level::Ground, argument);
        } else {
            self.bind_to(class, argument);
        }
    }

    /// Handles the built-ins whose models forget the structure of their terms.
    fn built_in_with_shape(&mut self, name: &str, arguments: &[TermId], module: Atom) -> bool {
        match (name, arguments) {
            ("var", &[term]) => self.scope.has_failed |= self.level(term) != Level::Open,
            ("nonvar" | "compound", &[term]) => self.raise(term, Level::Bound),
            ("atomic" | "ground", &[term]) => self.raise(term, Level::Ground),
            ("is", &[result, expression]) => {
                self.raise(expression, Level::Ground);
                self.bind_to(if self.is_integral(expression) { Class::Integer } else { Class::Number }, result);
            }
            ("findall", &[template, goal, list]) => self.collect(template, goal, list, None, module),
            ("findall", &[template, goal, list, tail]) => self.collect(template, goal, list, Some(tail), module),
            ("bagof" | "setof", &[template, goal, list]) => self.collect_by_witness(template, goal, list, module),
            ("sort" | "msort" | "keysort" | "list_to_set" | "list_to_ord_set", &[list, result])
            | ("sort", &[_, _, list, result])
            | ("delete", &[list, _, result]) => self.rearrange(list, result),
            ("reverse" | "permutation", &[list, result]) => self.rearrange(list, result),
            ("length", &[list, length]) => {
                let element = self.vertex();
                let skeleton = self.list_of(element, Level::Open, None, None);
                self.take(skeleton, list);
                self.raise(list, Level::Bound);
                self.bind_to(Class::Integer, length);
            }
            ("arg", &[position, term, argument]) => self.select(position, term, argument),
            ("functor", &[term, name, arity]) => self.functor(term, name, arity),
            ("=..", &[term, list]) => return self.compose(term, list),
            _ => return false,
        }
        true
    }

    /// Whether an expression's value is an integer whatever its variables hold.
    fn is_integral(&self, expression: TermId) -> bool {
        let mut pending = vec![expression];
        while let Some(part) = pending.pop() {
            match (self.terms.node(part), self.terms.functor(part)) {
                (Node::Integer(_), _) => {}
                (_, Some((name, operands @ [_, ..]))) => match self.program.atoms.text(name) {
                    "+" | "-" | "*" | "abs" | "min" | "max" => pending.extend(operands),
                    "//" | "mod" | "rem" | "div" | ">>" | "<<" | "/\\" | "\\/" | "xor" | "msb" => {}
                    "truncate" | "integer" | "round" | "ceiling" | "floor" => {}
                    _ => return false,
                },
                _ => return false,
            }
        }
        true
    }

    /// `findall/3,4`
    fn collect(&mut self, template: TermId, goal: TermId, list: TermId, tail: Option<TermId>, module: Atom) {
        let element = self.vertex();
        let level = self.aside(|this| {
            this.call(goal, &[], module);
            if this.scope.has_failed {
                return Level::Ground;
            }
            this.note_copy_of(template);
            this.unify_with(element, Level::Open, template);
            this.level(template)
        });
        let found = self.list_of(element, level, tail, None);
        self.unify_with(found, if tail.is_some() { Level::Open } else { level.max(Level::Bound) }, list);
    }

    /// `bagof/3` binds the goal's other variables as the goal does, so they keep the vertices that it fills.
    fn collect_by_witness(&mut self, template: TermId, mut goal: TermId, list: TermId, mut module: Atom) {
        let mut local: VarSet = self.terms.variables(template).collect();
        while let Some((name @ (Atom::CARET | Atom::COLON), &[left, inner])) = self.terms.functor(goal) {
            match (name, self.terms.node(left)) {
                (Atom::CARET, _) => local.extend(self.terms.variables(left)),
                (_, Node::Atom(qualifier)) => module = qualifier,
                _ => break,
            }
            goal = inner;
        }
        for variable in self.variables(goal).into_iter().filter(|&variable| !local.contains(variable)) {
            self.vertex_of(variable);
        }
        self.note_copy_of(goal);
        self.collect(template, goal, list, None, module);
    }

    /// Either list has elements of the other, in some order.
    fn rearrange(&mut self, list: TermId, result: TermId) {
        let level = if self.level(list) == Level::Ground { Level::Ground } else { Level::Open };
        let (spine, element) = (self.vertex(), self.vertex());
        for (position, target) in [element, spine].into_iter().enumerate() {
            let field = self.field(Atom::CONS, 2, position);
            self.graph.add_edge(spine, Label::Take(field), target);
        }
        let given = self.value(list);
        self.flow(given, spine);
        let arranged = self.list_of(element, level, None, None);
        self.take(arranged, list);
        self.unify_with(arranged, level.max(Level::Bound), result);
    }

    /// `arg/3`
    fn select(&mut self, position: TermId, term: TermId, argument: TermId) {
        self.bind_to(Class::Integer, position);
        let level = if self.level(term) == Level::Ground { Level::Ground } else { Level::Open };
        let (whole, part) = (self.value(term), self.vertex());
        self.graph.add_edge(whole, Label::Take(Field::ANY), part);
        if level != Level::Ground {
            let filled = self.vertex();
            self.graph.add_edge(part, Label::Put(Field::ANY), filled);
            self.take(filled, term);
        }
        self.unify_with(part, level, argument);
    }

    fn functor(&mut self, term: TermId, name: TermId, arity: TermId) {
        match (self.terms.node(name), self.terms.node(arity)) {
            _ if self.level(term) != Level::Open => {}
            (Node::Atom(name), Node::Integer(arity @ 0..=64)) => {
                let parts: Arguments = (0..arity).map(|_| self.new_variable()).collect();
                let skeleton = self.terms.callable(name, &parts, Span::default());
                self.unify(term, skeleton);
            }
            _ => self.bind_to_anything(&[term]),
        }
        self.raise(term, Level::Bound);
        self.bind_to(Class::Atomic, name);
        self.bind_to(Class::Integer, arity);
    }

    /// `=../2`, if the text shows the whole list.
    fn compose(&mut self, term: TermId, list: TermId) -> bool {
        let items = self.list_items(list).unwrap_or_default();
        let Some((Node::Atom(name), parts)) = items.split_first().map(|(&name, parts)| (self.terms.node(name), parts))
        else {
            return false;
        };
        let composed = self.terms.callable(name, parts, Span::default());
        self.unify(term, composed);
        true
    }
}
