//! The operators and flags with which each module is read.

use ahash::{HashMap, HashSet};

use super::{Loader, Place, known_operators};
use crate::program::WarningCode;
use crate::syntax::{Atom, Atoms, Dialect, Syntax, TermId, TextMeaning};

#[derive(Clone, Copy)]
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
}

struct Scope {
    syntax: Syntax,
    /// What the module has declared or imported, and `user` therefore cannot change.
    own: HashSet<(Atom, bool, bool)>,
    follows_user: bool,
    exported: Vec<Operator>,
}

pub struct Scopes {
    initial: Syntax,
    modules: HashMap<Atom, Scope>,
}

impl Scopes {
    pub fn new(dialect: Dialect, atoms: &mut Atoms) -> Scopes {
        let mut scopes = Scopes { initial: Syntax::new(dialect, atoms), modules: HashMap::default() };
        let mut models = Syntax::new(Dialect::Swi, atoms);
        models.set_flag("double_quotes", "codes");
        scopes.insert(Atom::MODELS, models, false);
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

    pub fn define(&mut self, module: Atom, operator: Operator) -> Result<(), String> {
        let Operator { priority, specifier, name } = operator;
        let scope = self.scope(module);
        scope.syntax.operators.define(priority, specifier, name)?;
        scope.own.insert(operator.slot());
        if module == Atom::USER {
            for scope in self.modules.values_mut().filter(|scope| scope.follows_user) {
                if !scope.own.contains(&operator.slot()) {
                    // A clash with one of the module's own operators leaves that one in force.
                    let _ = scope.syntax.operators.define(priority, specifier, name);
                }
            }
        }
        Ok(())
    }

    pub fn export(&mut self, module: Atom, operator: Operator) {
        let exported = &mut self.scope(module).exported;
        exported.retain(|earlier| earlier.slot() != operator.slot());
        exported.push(operator);
    }

    pub fn exported(&self, module: Atom) -> Vec<Operator> {
        self.modules.get(&module).map_or_else(Vec::new, |scope| scope.exported.clone())
    }

    /// A flag that is not `surely` set leaves the meaning of "text" open if it would change it.
    pub fn set_flag(&mut self, module: Atom, flag: &str, value: &str, surely: bool) {
        let syntax = &mut self.scope(module).syntax;
        let before = syntax.double_quotes;
        syntax.set_flag(flag, value);
        if !surely && syntax.double_quotes != before {
            syntax.double_quotes = TextMeaning::Unsettled;
        }
    }
}

impl Loader<'_> {
    /// The operators of `op(Priority, Specifier, Names)`, each with its module.
    pub(super) fn operators(&self, module: Atom, term: TermId) -> Result<Vec<(Atom, Operator)>, &'static str> {
        let ("op", &[priority, specifier, names]) = self.shape(term) else { return Err("expected op/3") };
        let priority = self.natural(priority).filter(|&priority| priority <= 1200);
        let priority = priority.ok_or("an operator's priority is an integer from 0 to 1200")? as u16;
        let specifier = SPECIFIERS.into_iter().find(|&known| self.word(specifier) == Some(known));
        let specifier = specifier.ok_or("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf")?;
        let operator = |(module, name)| {
            let module = if module == self.program.names.system { Atom::USER } else { module };
            let name = self.atom(name).ok_or("an operator's name is an atom")?;
            Ok((module, Operator { priority, specifier, name }))
        };
        self.members(module, names).into_iter().map(operator).collect()
    }

    pub(super) fn declare_operators(&mut self, place: Place, term: TermId, exported: bool) {
        match self.operators(place.module, term) {
            Err(message) => self.reject(place, term, message),
            Ok(operators) => {
                for (module, operator) in operators {
                    match self.scopes.define(module, operator) {
                        Err(message) => self.reject(place, term, message),
                        Ok(()) if exported => self.scopes.export(place.module, operator),
                        Ok(()) => {}
                    }
                }
            }
        }
    }

    /// Whether `pattern`, an `op/3` term that may have variables, describes the operator.
    pub(super) fn describes_operator(&self, pattern: TermId, operator: Operator) -> bool {
        let ("op", &[priority, specifier, name]) = self.shape(pattern) else { return false };
        (self.is_variable(priority) || self.natural(priority) == Some(operator.priority.into()))
            && (self.is_variable(specifier) || self.word(specifier) == Some(operator.specifier))
            && (self.is_variable(name) || self.atom(name) == Some(operator.name))
    }

    pub(super) fn known_operators(&mut self, groups: known_operators::Groups) -> Vec<Operator> {
        let atoms = &mut self.program.atoms;
        known_operators::each(groups)
            .map(|(priority, specifier, name)| Operator { priority, specifier, name: atoms.intern(name) })
            .collect()
    }

    /// Imports operators that were valid where they came from. One that clashes here is left out.
    pub(super) fn import_operators(&mut self, module: Atom, operators: &[Operator]) {
        for &operator in operators {
            let _ = self.scopes.define(module, operator);
        }
    }

    pub(super) fn use_package(&mut self, place: Place, packages: TermId) {
        let operators = self.known_operators(known_operators::CIAO);
        self.import_operators(place.module, &operators);
        for package in self.items(packages) {
            let name = self.terms.arguments(package).first().copied().unwrap_or(package);
            let Some(name) = self.path_text(name) else { continue };
            let operators = self.known_operators(known_operators::of_package(&name));
            self.import_operators(place.module, &operators);
            if ["fsyntax", "functional", "argnames", "lazy", "chr", "traits"].contains(&name.as_str()) {
                let message = format!("the package {name} rewrites the source, which is analysed as written");
                self.warn(WarningCode::TermExpansion, place.location, message);
            }
        }
    }
}
