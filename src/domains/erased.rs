//! Domains behind a trait object, so that the interpreter is compiled once and not once for each domain.

use std::any::Any;
use std::hash::{Hash, Hasher};

use super::coarse::Coarse;
use super::{Cell, Domain, Facts, Functor, Property, Term, Terms, Value, Var, Work};

/// What a [`Domain`] offers apart from the operations on its states.
#[derive(Clone, Copy)]
pub struct DynDomain {
    pub type_name: &'static str,
    pub reads_functors: bool,
    pub reads_control: bool,
    pub unused: fn() -> DynState,
    /// The inverse of [`AnyState::encode`].
    pub decode: fn(&[u8]) -> Option<DynState>,
}

impl DynDomain {
    pub fn of<D: Domain>() -> DynDomain {
        DynDomain {
            type_name: std::any::type_name::<D>(),
            reads_functors: D::READS_FUNCTORS,
            reads_control: D::READS_CONTROL,
            unused: || Box::new(Erased(D::unused())),
            decode: |bytes| Some(Box::new(Erased(postcard::from_bytes::<D>(bytes).ok()?))),
        }
    }

    /// The call pattern of so many arguments that has this one's ground and new arguments, and anything for the others.
    pub fn ground_part(&self, pattern: &DynState, arity: u32) -> DynState {
        self.with_modes(modes_of(pattern, arity).map(|mode| if mode == Mode::Atomic { Mode::Ground } else { mode }))
    }

    /// As [`Self::ground_part`], with the atomic arguments too. Those would only tell more calls apart.
    pub fn ground_part_of_answer(&self, answer: &DynState, arity: u32) -> DynState {
        self.with_modes(modes_of(answer, arity))
    }

    /// The pattern that has just these ground arguments.
    pub fn with_ground(&self, are_ground: impl Iterator<Item = bool>) -> DynState {
        self.with_modes(are_ground.map(|is_ground| if is_ground { Mode::Ground } else { Mode::Any }))
    }

    fn with_modes(&self, modes: impl Iterator<Item = Mode>) -> DynState {
        let (mut state, work, mut last) = ((self.unused)(), &mut Work::default(), 0);
        state.define(0, Value::Any, work);
        let cell = |mode| match mode {
            Mode::Atomic => Cell::Atomic,
            Mode::Ground => Cell::Ground,
            Mode::New | Mode::Any => {
                last += 1;
                state.define(last, if mode == Mode::New { Value::Free } else { Value::PartOf(0) }, work);
                Cell::Var(last)
            }
        };
        let cells: Vec<Cell> = modes.map(cell).collect();
        state.project(Terms(&cells), work)
    }

    /// The domain that takes over where the work allowed for this one is spent.
    pub fn coarse() -> DynDomain {
        DynDomain::of::<Coarse>()
    }

    /// Whether the domain tells which terms are bound, atomic or compound.
    pub fn has_kinds(&self) -> bool {
        self.reads_functors || self.reads_control
    }
}

/// What every domain can be told of an argument.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Atomic,
    Ground,
    /// Unbound, and in no other argument.
    New,
    Any,
}

fn modes_of(pattern: &DynState, arity: u32) -> impl Iterator<Item = Mode> {
    let has_free = (0..arity).any(|x| pattern.knows(x, Property::Free));
    let facts = if has_free { pattern.facts_of_arguments(arity) } else { Facts::default() };
    (0..arity).map(move |x| match () {
        () if pattern.knows(x, Property::Atomic) => Mode::Atomic,
        () if pattern.knows(x, Property::Ground) => Mode::Ground,
        () if facts.is_free(x) && (0..arity).all(|y| x == y || !facts.may_share(x, y)) => Mode::New,
        () => Mode::Any,
    })
}

pub type DynState = Box<dyn AnyState>;

struct Erased<D>(D);

fn is<D: Domain>(state: &dyn AnyState) -> bool {
    (state as &dyn Any).is::<Erased<D>>()
}

fn downcast<D: Domain>(state: &dyn AnyState) -> &D {
    &(state as &dyn Any)
        .downcast_ref::<Erased<D>>()
        .expect("a state is converted before it meets one of another domain")
        .0
}

/// Declares each operation, and implements it by the expression after it, in which `$state` is the domain's own.
macro_rules! operations {
    ($state:ident; $(fn $name:ident(&$($mutable:ident)? ; $($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {
        /// A state of some domain. [`Domain`] says what each operation must do.
        pub trait AnyState: Any + Send + Sync {
            $(fn $name(&$($mutable)? self, $($argument: $type),*) -> $result;)*
        }

        impl<D: Domain> AnyState for Erased<D> {
            $(fn $name(&$($mutable)? self, $($argument: $type),*) -> $result {
                let $state = &$($mutable)? self.0;
                $body
            })*
        }
    };
}

operations! {
    state;
    fn define(&mut; x: Var, value: Value<'_>, work: &mut Work) -> () = state.define(x, value, work);
    fn forget(&mut; variables: &[Var], work: &mut Work) -> () = state.forget(variables, work);
    fn unify(&mut; x: Var, term: Term<'_>, work: &mut Work) -> bool = state.unify(x, term, work);
    fn assume(&mut; x: Var, property: Property, work: &mut Work) -> bool = state.assume(x, property, work);
    fn project(&; terms: Terms<'_>, work: &mut Work) -> DynState = Box::new(Erased(state.project(terms, work)));
    fn extend(&mut; terms: Terms<'_>, by: &DynState, work: &mut Work) -> bool = state.extend(terms, downcast(&**by), work);
    fn join(&mut; other: &DynState, work: &mut Work) -> bool = state.join(downcast(&**other), work);
    fn covers(&; other: &DynState, work: &mut Work) -> bool = is::<D>(&**other) && state.covers(downcast(&**other), work);
    fn size(&;) -> u64 = state.size();
    fn is_coarse(&;) -> bool = (state as &dyn Any).is::<Coarse>();
    fn knows(&; x: Var, property: Property) -> bool = state.knows(x, property);
    fn facts(&; terms: Terms<'_>) -> Facts = state.facts(terms);
    fn functor(&; x: Var) -> Option<Functor> = state.functor(x);
    fn encode(&;) -> Vec<u8> = postcard::to_stdvec(state).unwrap_or_default();
    fn duplicate(&;) -> DynState = Box::new(Erased(state.clone()));
    fn equals(&; other: &dyn AnyState) -> bool = is::<D>(other) && state == downcast::<D>(other);
    fn digest(&;) -> u64 = ahash::RandomState::with_seeds(1, 2, 3, 4).hash_one(state);
}

impl dyn AnyState {
    /// What a pattern proves of its first so many arguments.
    pub fn facts_of_arguments(&self, arity: u32) -> Facts {
        self.facts(Terms(&smallvec::SmallVec::<[Cell; 8]>::from_iter((0..arity).map(Cell::Var))))
    }
}

impl Clone for DynState {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

impl PartialEq for dyn AnyState {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

impl Eq for dyn AnyState {}

impl Hash for dyn AnyState {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.digest());
    }
}
