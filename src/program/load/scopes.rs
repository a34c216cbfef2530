//! The operators and flags with which each module is read.

use ahash::{HashMap, HashSet};

use super::builder::Place;
use super::conditions::Truth;
use super::imports::Selection;
use super::known_operators;
use crate::program::{Location, Program};
use crate::syntax::{Atom, Atoms, Dialect, Groups, Syntax, TermId, TextMeaning};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    priority: u16,
    specifier: &'static str,
    name: Atom,
}

const SPECIFIERS: [&str; 7] = ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"];

impl Operator {
    /// A name is an operator at most once in each of the positions prefix, infix and postfix.
    fn slot(self) -> (Atom, bool, bool) {
        (self.name, self.specifier.starts_with('f'), self.specifier.ends_with('f'))
    }

    pub fn known(groups: Groups, atoms: &mut Atoms) -> Vec<Operator> {
        let each = groups.iter().flat_map(|group| group.2.split(' ').map(|name| (group.0, group.1, name)));
        each.map(|(priority, specifier, name)| Operator { priority, specifier, name: atoms.intern(name) }).collect()
    }

    /// The operators of `op(Priority, Specifier, Names)`, each with its module.
    pub fn written(program: &Program, module: Atom, term: TermId) -> Result<Vec<(Atom, Operator)>, &'static str> {
        let ("op", &[priority, specifier, names]) = program.parts(term) else { return Err("expected op/3") };
        let priority = program.natural(priority).filter(|&priority| priority <= 1200);
        let priority = priority.ok_or("an operator's priority is an integer from 0 to 1200")? as u16;
        let specifier = SPECIFIERS.into_iter().find(|&known| program.word(specifier) == Some(known));
        let specifier = specifier.ok_or("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf")?;
        let operator = |(module, name)| {
            let name = program.atom(name).ok_or("an operator's name is an atom")?;
            Ok((if module == Atom::SYSTEM { Atom::USER } else { module }, Operator { priority, specifier, name }))
        };
        // Alone, `[]` is the name of a block operator.
        let is_block = program.atom(program.unqualified(module, names).1) == Some(Atom::NIL);
        let names = if is_block { vec![program.unqualified(module, names)] } else { program.members(module, names) };
        names.into_iter().map(operator).collect()
    }

    /// Whether `pattern`, an `op/3` term that may have variables, describes the operator.
    fn fits(self, program: &Program, pattern: TermId) -> bool {
        let ("op", &[priority, specifier, name]) = program.parts(pattern) else { return false };
        (program.is_variable(priority) || program.natural(priority) == Some(self.priority.into()))
            && (program.is_variable(specifier) || program.word(specifier) == Some(self.specifier))
            && (program.is_variable(name) || program.atom(name) == Some(self.name))
    }
}

/// Something that decides how a text reads.
#[derive(Clone, PartialEq, Eq)]
pub enum Setting {
    Operator(Operator),
    Flag((&'static str, &'static str)),
}

impl Setting {
    pub fn may_affect(&self, names: &[Atom]) -> bool {
        !matches!(self, Setting::Operator(operator) if !names.contains(&operator.name))
    }

    pub fn apply(&self, syntax: &mut Syntax) {
        match *self {
            Setting::Operator(it) => _ = syntax.operators.define(it.priority, it.specifier, it.name),
            Setting::Flag((flag, value)) => _ = syntax.set_flag(flag, value),
        }
    }
}

#[derive(Clone)]
struct Scope {
    syntax: Syntax,
    /// What the module has declared or imported, and `user` therefore cannot change.
    own: HashSet<(Atom, bool, bool)>,
    follows_user: bool,
    exported: Vec<Operator>,
}

#[derive(Clone)]
pub struct Scopes {
    initial: Syntax,
    modules: HashMap<Atom, Scope>,
    /// What is still in force if a directive that may not have run did not.
    pub undone: Vec<Setting>,
    /// A directive that sets an operator or a flag which its text does not show.
    unknown_change: Option<Location>,
}

impl Scopes {
    pub fn new(dialect: Dialect, atoms: &mut Atoms) -> Scopes {
        let (initial, (modules, undone, unknown_change)) = (Syntax::new(dialect, atoms), Default::default());
        let mut scopes = Scopes { initial, modules, undone, unknown_change };
        scopes.open(Atom::USER, None);
        scopes
    }

    fn insert(&mut self, module: Atom, syntax: Syntax, follows_user: bool) {
        self.modules.insert(module, Scope { syntax, own: HashSet::default(), follows_user, exported: Vec::new() });
    }

    /// Gives a new module the operators of `parent`, but not its flags.
    pub fn open(&mut self, module: Atom, parent: Option<Atom>) {
        if !self.modules.contains_key(&module) {
            let mut syntax = self.initial.clone();
            if let Some(parent) = parent {
                syntax.operators = self.syntax(parent).operators.clone();
            }
            self.insert(module, syntax, parent.is_some());
        }
    }

    /// A library of the installed SWI-Prolog is read as that reads it, whatever the program's dialect.
    pub fn open_installed(&mut self, module: Atom, atoms: &mut Atoms) {
        self.insert(module, Syntax::new(Dialect::Swi, atoms), false);
    }

    /// Like [`Scopes::open`], with the flags too.
    pub fn open_within(&mut self, module: Atom, parent: Atom) {
        self.insert(module, self.syntax(parent).clone(), true);
    }

    pub fn syntax(&self, module: Atom) -> &Syntax {
        &self.modules.get(&module).unwrap_or_else(|| &self.modules[&Atom::USER]).syntax
    }

    fn scope(&mut self, module: Atom) -> &mut Scope {
        self.open(module, Some(Atom::USER));
        self.modules.get_mut(&module).expect("it has been opened")
    }

    fn doubt(&mut self, earlier: Setting) {
        self.undone.extend((!self.undone.contains(&earlier)).then_some(earlier));
    }

    fn define(&mut self, module: Atom, operator: Operator, truth: Truth) -> Result<(), String> {
        let Operator { priority, specifier, name } = operator;
        let earlier = self.scope(module).syntax.operators.current(specifier, name);
        // A new infix or postfix operator only makes more texts readable. With a prefix one, `a - 1` is `a(-1)`.
        if truth != Truth::Yes && earlier != (priority, specifier) && (earlier.0 > 0 || specifier.starts_with('f')) {
            self.doubt(Setting::Operator(Operator { priority: earlier.0, specifier: earlier.1, name }));
        }
        let scope = self.scope(module);
        scope.syntax.operators.define(priority, specifier, name)?;
        scope.own.insert(operator.slot());
        if module == Atom::USER {
            for scope in self.modules.values_mut().filter(|it| it.follows_user && !it.own.contains(&operator.slot())) {
                // A clash with one of the module's own operators leaves that one in force.
                let _ = scope.syntax.operators.define(priority, specifier, name);
            }
        }
        Ok(())
    }

    fn export(&mut self, module: Atom, operator: Operator) {
        let exported = &mut self.scope(module).exported;
        exported.retain(|earlier| earlier.slot() != operator.slot());
        exported.push(operator);
    }

    pub fn close(&mut self, module: Atom) {
        self.modules.remove(&module);
    }

    pub fn exported(&self, module: Atom) -> Vec<Operator> {
        self.modules.get(&module).map_or_else(Vec::new, |scope| scope.exported.clone())
    }

    pub fn declare_operators(&mut self, program: &mut Program, place: Place, term: TermId, exported: bool) {
        let operators =
            Operator::written(program, place.module, term).map_err(|message| program.reject(place, term, message));
        if operators.is_err() && place.is_latent {
            self.unknown_change = Some(place.location);
        }
        for (module, operator) in operators.unwrap_or_default() {
            match self.define(module, operator, place.truth) {
                Err(message) => program.reject(place, term, message),
                Ok(()) if exported => self.export(place.module, operator),
                Ok(()) => {}
            }
        }
    }

    pub fn set_flag(&mut self, program: &mut Program, place: Place, flag: TermId, value: TermId) {
        let (module, flag) = program.unqualified(place.module, flag);
        let (Some(flag), value) = (program.word(flag), program.word(value)) else {
            return self.unknown_change = Some(place.location);
        };
        let is_certain = place.truth == Truth::Yes && value.is_some();
        let syntax = &mut self.scope(module).syntax;
        let (quotes, earlier) = ((syntax.double_quotes, syntax.back_quotes), syntax.lexical_flag(flag));
        syntax.set_flag(flag, value.unwrap_or(""));
        match flag {
            "occurs_check" => {
                let is_on = value.map(|value| value != "false");
                program.sets_occurs_check |= is_on != Some(false);
                program.asks_for_occurs_check |= is_certain && is_on == Some(true);
            }
            _ if is_certain => {}
            "double_quotes" if value.is_none() || syntax.double_quotes != quotes.0 => {
                syntax.double_quotes = TextMeaning::Unsettled
            }
            "back_quotes" if value.is_none() || syntax.back_quotes != quotes.1 => {
                syntax.back_quotes = Some(TextMeaning::Unsettled)
            }
            _ if earlier.is_some() && value.is_none() => self.unknown_change = Some(place.location),
            _ => earlier.into_iter().for_each(|earlier| self.doubt(Setting::Flag(earlier))),
        }
    }

    /// To be called before each clause, since such a change matters only if a clause follows.
    pub fn warn_of_unknown_change(&mut self, program: &mut Program) {
        if let Some(location) = self.unknown_change.take() {
            let message = "this may set an operator or a flag that is not known, and what follows is read without it";
            program.warn_of_misreading(location, message);
        }
    }

    /// Imports operators that were valid where they came from. One that clashes here is left out.
    pub fn import(&mut self, program: &Program, place: Place, mut operators: Vec<Operator>, selection: &Selection) {
        operators.retain(|it| {
            !selection.is_lazy && selection.operators.iter().any(|&pattern| it.fits(program, pattern)) == selection.only
        });
        // An import list may spell out an operator of a library that we know nothing about.
        let listed = selection.operators.iter().filter(|_| selection.only);
        let spelt_out = listed.flat_map(|&it| Operator::written(program, place.module, it));
        for operator in operators.into_iter().chain(spelt_out.flatten().map(|(_, operator)| operator)) {
            let _ = self.define(place.module, operator, place.truth);
            if selection.reexported {
                self.export(place.module, operator);
            }
        }
    }

    pub fn import_known(&mut self, program: &mut Program, place: Place, groups: Groups) {
        let operators = Operator::known(groups, &mut program.atoms);
        self.import(program, place, operators, &Selection::default());
    }

    pub fn use_packages(&mut self, program: &mut Program, place: Place, packages: TermId) {
        self.import_known(program, place, known_operators::CIAO);
        for package in program.items(packages) {
            let Some(name) = program.path_text(program.terms.arguments(package).first().copied().unwrap_or(package))
            else {
                continue;
            };
            self.import_known(program, place, known_operators::of_package(&name));
            if ["fsyntax", "functional", "argnames", "lazy", "chr", "traits"].contains(&name.as_str()) {
                let message = format!("the package {name} rewrites the source, which is analysed as written");
                program.warn_of_misreading(place.location, message);
            }
        }
    }
}
