//! The operator table.

use super::error::excerpt;
use super::{Atom, Atoms, Dialect};

pub(super) const MAX_PRIORITY: u16 = 1200;

/// An operator's priority, and the highest that its operands may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

/// The operators of one name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
    /// The prefix operator is one that only some systems have, so it applies only where an atom could not stand.
    pub assumed: bool,
}

impl Roles {
    pub fn is_operator(&self) -> bool {
        self.prefix.is_some() || self.follows_operand()
    }

    pub fn follows_operand(&self) -> bool {
        self.infix.is_some() || self.postfix.is_some()
    }
}

const NO_ROLES: Roles = Roles { prefix: None, infix: None, postfix: None, assumed: false };

/// A priority, a specifier, and names with spaces between them.
pub type Groups = &'static [(u16, &'static str, &'static str)];

const COMMON: Groups = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization multifile meta_predicate"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // rem mod div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

const SWI: Groups = &[
    (1200, "xfx", "=>"),
    (1150, "fx", "module_transparent public table thread_initialization thread_local volatile"),
    (800, "xfx", ":="),
    (700, "xfx", "=@= \\=@= as >:< :<"),
    (400, "yfx", "rdiv xor"),
    (1, "fx", "$"),
];

/// What later versions of SWI-Prolog add. An infix operator only makes more texts readable.
const RECENT: Groups = &[(1200, "xfx", "==>"), (400, "yfx", "divmod tdiv")];

const ASSUMED: Groups =
    &[(1150, "fx", "mode block data concurrent"), (900, "fy", "not spy nospy tnot"), (200, "fy", "? @")];

const CLASSIC: Groups = &[
    (1150, "fx", "mode public volatile"),
    (1100, "xfy", "|"),
    (900, "fy", "not spy nospy"),
    (500, "fx", "+ -"),
    (300, "xfx", "mod"),
];

const CIAO: Groups = &[
    (1150, "fx", "data concurrent public mode table"),
    (1100, "xfy", "|"),
    (950, "xfy", "&"),
    (550, "xfy", ":"),
    (200, "fy", "? @"),
];

pub const GNU: Groups = &[
    (750, "xfy", "#<=> #\\<=>"),
    (740, "xfy", "#==> #\\==>"),
    (730, "xfy", "##"),
    (730, "yfx", "#\\/ #\\\\/"),
    (720, "yfx", "#/\\ #\\/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #=< #> #>= #=# #\\=# #<# #=<# #># #>=#"),
];

const SCRYER: Groups = &[(700, "fx", "non_counted_backtracking"), (400, "yfx", "rdiv")];

pub const SICSTUS: Groups =
    &[(1150, "fx", "block mode public volatile"), (1100, "xfy", "do"), (900, "fy", "spy nospy"), (500, "yfx", "\\")];

/// Ciao's assertion language.
pub const ASSERTIONS: Groups = &[
    (1150, "fx", "decl pred prop regtype modedef calls success comp test texec entry exit"),
    (1150, "xfx", "decl pred prop regtype modedef calls success comp test texec entry exit"),
    (978, "xfx", "::"),
    (975, "xfx", "=>"),
    (500, "yfx", "#"),
];

#[derive(Clone, Debug)]
pub struct Operators {
    /// By [`Atom::index`], the place in `roles`; 0 for a name that was never an operator.
    places: Vec<u32>,
    roles: Vec<Roles>,
}

impl Operators {
    pub fn standard(dialect: Dialect, atoms: &mut Atoms) -> Operators {
        let tables: &[Groups] = match dialect {
            Dialect::Auto => &[COMMON, SWI, RECENT],
            Dialect::Iso => &[COMMON],
            Dialect::Swi => &[COMMON, SWI],
            Dialect::Classic => &[COMMON, CLASSIC],
            Dialect::Ciao => &[COMMON, CIAO, ASSERTIONS],
            Dialect::Gnu => &[COMMON, GNU],
            Dialect::Scryer => &[COMMON, SCRYER],
            Dialect::Sicstus => &[COMMON, SICSTUS, &[(550, "xfy", ":")]],
        };
        let mut operators = Operators { places: Vec::new(), roles: vec![NO_ROLES] };
        for table in tables {
            operators.add(table, false, atoms);
        }
        if dialect == Dialect::Auto {
            operators.add(ASSUMED, true, atoms);
        }
        operators
    }

    pub(super) fn with_assertions(&self, atoms: &mut Atoms) -> Operators {
        let mut operators = self.clone();
        operators.add(ASSERTIONS, false, atoms);
        operators
    }

    fn add(&mut self, table: Groups, assumed: bool, atoms: &mut Atoms) {
        for &(priority, specifier, names) in table {
            for name in names.split(' ') {
                self.set(priority, specifier, atoms.intern(name), assumed);
            }
        }
    }

    /// Obeys `op(priority, specifier, name)`. Priority 0 removes the operator.
    pub fn define(&mut self, priority: u16, specifier: &str, name: Atom) -> Result<(), String> {
        let infix = matches!(specifier, "xfx" | "xfy" | "yfx");
        if priority > MAX_PRIORITY {
            Err(format!("an operator's priority is at most {MAX_PRIORITY}, not {priority}"))
        } else if !infix && !matches!(specifier, "fx" | "fy" | "xf" | "yf") {
            Err(format!("{} is not one of xfx, xfy, yfx, fy, fx, xf and yf", excerpt(specifier)))
        } else if name == Atom::COMMA && (priority, specifier) != (1000, "xfy") {
            Err("the comma operator cannot be changed".into())
        } else if name == Atom::BAR && (!infix || (1..=1000).contains(&priority)) {
            Err("`|` can only be an infix operator of a priority above 1000".into())
        } else {
            self.set(priority, specifier, name, false);
            Ok(())
        }
    }

    /// The priority and specifier that `name` has in the position of `specifier`: prefix, infix or postfix.
    pub fn current(&self, specifier: &'static str, name: Atom) -> (u16, &'static str) {
        let roles = self.roles(name);
        let (operator, specifiers) = match specifier {
            "fx" | "fy" => (roles.prefix, ["fx", "fy", ""]),
            "xf" | "yf" => (roles.postfix, ["xf", "", "yf"]),
            _ => (roles.infix, ["xfx", "xfy", "yfx"]),
        };
        operator.map_or((0, specifier), |Operator { priority, left, right }| {
            (priority, specifiers[usize::from(right == priority) + 2 * usize::from(left == priority)])
        })
    }

    fn set(&mut self, priority: u16, specifier: &str, name: Atom, assumed: bool) {
        if self.places.len() <= name.index() {
            self.places.resize(name.index() + 1, 0);
        }
        let place = &mut self.places[name.index()];
        if *place == 0 {
            *place = self.roles.len() as u32;
            self.roles.push(NO_ROLES);
        }
        let roles = &mut self.roles[*place as usize];
        let operator = (priority > 0).then(|| Operator {
            priority,
            left: priority - u16::from(!specifier.starts_with('y')),
            right: priority - u16::from(!specifier.ends_with('y')),
        });
        if specifier.starts_with('f') {
            (roles.prefix, roles.assumed) = (operator, assumed);
        } else if specifier.ends_with('f') {
            roles.postfix = operator;
        } else {
            roles.infix = operator;
        }
    }

    #[inline]
    pub(super) fn roles(&self, name: Atom) -> &Roles {
        &self.roles[self.places.get(name.index()).map_or(0, |&place| place as usize)]
    }
}
