//! What is known of one built-in, and the row that says it: `ARGUMENTS [NEEDS] [WORD...]`.
//! docs/internals/builtins.md gives the notation. Whatever a row leaves unsaid is the worst case.

use super::Sort;

#[derive(Clone, Debug, Default)]
pub struct Descriptor {
    pub name: &'static str,
    /// These four have an item for each argument. `gives` and `takes` are empty if the row does not have them.
    pub binds: Vec<Binds>,
    pub roles: Vec<Role>,
    pub gives: Vec<Gives>,
    /// An argument that is bound to a term of another sort is an error.
    pub takes: Vec<Option<Sort>>,
    /// The ways to call it that have exactly one answer, and at most one. Neither leaves a choice point.
    pub det: Vec<Vec<(usize, Instantiation)>>,
    pub semidet: Vec<Vec<(usize, Instantiation)>>,
    /// It takes any number of further arguments, as `call/N` does.
    pub is_variadic: bool,
    /// The call raises an instantiation error unless it meets every need of one alternative.
    /// Positions count from 0. Empty if nothing is needed.
    pub needs: Vec<Vec<(usize, Need)>>,
    pub flags: Vec<Flag>,
    /// If set, the normaliser implements the predicate, and `binds` says nothing.
    pub primitive: Option<Primitive>,
    /// The name and the text of the clauses that bind what `binds` cannot express.
    pub model: Option<(&'static str, &'static str)>,
}

/// What a built-in, or a declaration, asks of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// Not a variable.
    Bound,
    Ground,
    Unbound,
}

/// What the number of a built-in's answers may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instantiation {
    Bound,
    Ground,
    /// A proper list.
    List,
    /// An output that is a variable of its own. With any other term there, the call may fail.
    New,
}

/// What success does to an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binds {
    Nothing,
    /// Unified with an atomic term.
    Atomic,
    /// Unified with a ground term.
    Ground,
    /// Unified with a new term in which no variable repeats.
    Linear,
    /// Unified with a new term, which may be anything. Arguments with this outcome may share.
    Any,
}

/// How an argument is used as code. The program's own `meta_predicate` declarations give roles too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Data,
    /// Called with this many more arguments.
    Goal(u32),
    /// A goal under `Variable^`, as in `bagof/3`.
    Existential,
    /// The body of a grammar rule.
    Grammar,
    /// Called with the further arguments of a variadic predicate.
    Closure,
    /// As `Closure`, less those that the parameters before it take: the body of `[X]>>Body`.
    Lambda,
    /// A clause that is added to the program.
    Asserted,
    /// A clause that is taken out.
    Removed,
    /// The head of clauses that are read.
    Inspected,
    /// It may hold goals in some other way, as the arguments of `format/2` do.
    Other,
}

/// What an argument is at success, unless it was bound to a term that the built-in `takes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    Unsaid,
    One(Sort),
    ListOf(Sort),
    /// The list whose elements a `Rearranged` has.
    Elements,
    Rearranged,
    /// It depends on the other arguments in a way that needs a rule of its own.
    Computed,
}

macro_rules! words {
    ($(#[$doc:meta])* $type:ident { $($(#[$note:meta])* $name:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type { $($(#[$note])* $name,)* }

        impl $type {
            fn named(word: &str) -> Option<$type> {
                [$((stringify!($name), $type::$name)),*].iter().find(|it| it.0.eq_ignore_ascii_case(word)).map(|it| it.1)
            }
        }
    };
}

words! {
    Flag {
        /// Apart from the goals that it is given, it only tests and binds its arguments.
        Pure
        /// It succeeds just if its argument has the type that it `gives`, and binds nothing: `integer/1`.
        Test
        /// Its model has the same answers, and so tells how many there are.
        Exact
        /// It leaves a goal that a later binding runs, and that may have several answers: `freeze/2`.
        Wakes
        /// It cuts its callers' choice points, and so can make them fail: `prolog_cut_to/1`.
        Cuts
        /// It suspends its callers: `shift/1`.
        Jumps
        /// It never succeeds: `throw/1`.
        Never
        /// It can produce a name that occurs nowhere in the program: `atom_codes/2`.
        Names
        /// It may change a term in place, or show what only such a change could: `setarg/3`, `frozen/2`.
        Mutates
        /// It evaluates arithmetic, so it is pure only if the functions are.
        Evaluates
        /// `catch/3` and its like: the goal, the catcher, then the recovery.
        Catches
        /// It asks what the system has, as portable code does before a call: `current_predicate/1`.
        Asks
        /// The flow analysis has a rule of its own for it, since it builds a functor or a name: `=../2`.
        Flows
        /// A program cannot redefine it.
        Fixed
        /// SWI-Prolog may compile a call in line, and so ignore the program's own definition.
        Inlined
        /// It is a predicate of `user` in which the system's own clauses stand beside the program's.
        Shared
    }
}

words! {
    /// What the normaliser implements itself. descriptors/primitives.pl says what each does.
    Primitive {
        True Cut Fail Unify NotUnifiable Identical Distinct Var Nonvar Ground Atomic Compound
        Call Apply Phrase Lambda FreeLambda CopyingLambda HatLambda CallAnything CallHook FormatsGoals FormatsAnyGoal
        NewGround NewAtomic NewLinear Bind Same Part Copy MayShare Witness
        Delay Watch Escape Recall Record Recorded Mutate Load Deferred
        Assert Retract Clause Store StoreAnywhere RulesAsData Mentioned MakesDynamic
    }
}

impl Descriptor {
    pub(super) fn parse(name: &'static str, row: &str) -> Option<Descriptor> {
        let mut words = row.split_ascii_whitespace();
        let letters = words.next()?;
        let mut it = Descriptor { name, is_variadic: letters.ends_with('*'), ..Descriptor::default() };
        (it.binds, it.roles) = letters.trim_end_matches(['*', '.']).bytes().map(argument).collect::<Option<_>>()?;
        for word in words {
            match (word.split_once('='), Flag::named(word)) {
                (Some(("is", name)), _) => it.primitive = Some(Primitive::named(name)?),
                (Some(("gives", letters)), _) if letters.len() == it.arity() => {
                    it.gives = letters.bytes().map(gives).collect::<Option<_>>()?
                }
                (Some(("takes", letters)), _) if letters.len() == it.arity() => {
                    let sort = |letter| if letter == b'-' { Some(None) } else { Sort::of_letter(letter).map(Some) };
                    it.takes = letters.bytes().map(sort).collect::<Option<_>>()?
                }
                (Some(("det", ways)), _) => it.det = alternatives(ways, it.arity(), instantiation)?,
                (Some(("semidet", ways)), _) => it.semidet = alternatives(ways, it.arity(), instantiation)?,
                _ if word == "det" => it.det = vec![Vec::new()],
                _ if word == "semidet" => it.semidet = vec![Vec::new()],
                (_, Some(flag)) => it.flags.push(flag),
                _ if it.needs.is_empty() => it.needs = alternatives(word, it.arity(), need)?,
                _ => return None,
            }
        }
        Some(it)
    }

    pub(super) fn with_model(self, names: &'static str, clauses: &'static str) -> Descriptor {
        let has_clauses = clauses.lines().any(|line| !line.is_empty() && !line.starts_with('%'));
        Descriptor { model: names.split(' ').next().filter(|_| has_clauses).map(|name| (name, clauses)), ..self }
    }

    /// The least, if it is variadic.
    pub fn arity(&self) -> usize {
        self.binds.len()
    }

    pub fn has_arity(&self, arity: usize) -> bool {
        arity == self.arity() || self.is_variadic && arity > self.arity()
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.flags.contains(&flag)
    }

    /// Only models may call it.
    pub fn is_private(&self) -> bool {
        self.name.len() > 1 && self.name.starts_with('$')
    }

    /// Whether `gives` says all that the flow analysis and `shape` need, so that they can do without the model.
    pub fn gives_all(&self) -> bool {
        let is_constant =
            |it: &Gives| matches!(it, Gives::ListOf(_)) || matches!(it, Gives::One(sort) if sort.is_constant());
        self.gives.iter().any(|it| matches!(it, Gives::Computed | Gives::Rearranged))
            || self.model.is_none() && self.primitive.is_none() && self.gives.iter().any(is_constant)
    }

    pub fn takes_code(&self) -> bool {
        self.roles.iter().any(|&role| role != Role::Data)
    }
}

fn argument(letter: u8) -> Option<(Binds, Role)> {
    let role = match letter {
        b'a' => return Some((Binds::Atomic, Role::Data)),
        b'g' => return Some((Binds::Ground, Role::Data)),
        b'l' => return Some((Binds::Linear, Role::Data)),
        b'?' => return Some((Binds::Any, Role::Data)),
        b'-' => Role::Data,
        b'0'..=b'9' => Role::Goal(u32::from(letter - b'0')),
        b'^' => Role::Existential,
        b'/' => Role::Grammar,
        b'+' => Role::Closure,
        b'>' => Role::Lambda,
        b'c' => Role::Asserted,
        b'r' => Role::Removed,
        b'h' => Role::Inspected,
        b':' => Role::Other,
        _ => return None,
    };
    Some((Binds::Nothing, role))
}

fn gives(letter: u8) -> Option<Gives> {
    Some(match letter {
        b'-' => Gives::Unsaid,
        b'I' | b'A' | b'S' => Gives::ListOf(Sort::of_letter(letter.to_ascii_lowercase())?),
        b'x' => Gives::Elements,
        b'X' => Gives::Rearranged,
        b'*' => Gives::Computed,
        _ => Gives::One(Sort::of_letter(letter)?),
    })
}

fn need(letter: u8) -> Option<Need> {
    [(b'B', Need::Bound), (b'G', Need::Ground)].into_iter().find(|it| it.0 == letter).map(|it| it.1)
}

fn instantiation(letter: u8) -> Option<Instantiation> {
    let all = [Instantiation::Bound, Instantiation::Ground, Instantiation::List, Instantiation::New];
    b"BGLN".iter().position(|&it| it == letter).map(|index| all[index])
}

/// Such as `B-|-G`: for each alternative, the positions that it speaks of.
fn alternatives<T>(word: &str, arity: usize, meaning: fn(u8) -> Option<T>) -> Option<Vec<Vec<(usize, T)>>> {
    let alternative = |letters: &str| {
        let spoken = letters.bytes().enumerate().filter(|it| it.1 != b'-');
        let all: Vec<_> = spoken.map(|(position, letter)| Some((position, meaning(letter)?))).collect::<Option<_>>()?;
        (letters.len() == arity && !all.is_empty()).then_some(all)
    };
    word.split('|').map(alternative).collect()
}
