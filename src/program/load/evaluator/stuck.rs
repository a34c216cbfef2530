//! Why an evaluation has no result.

use crate::program::Program;
use crate::program::lookup::Key;

pub type Result<T> = std::result::Result<T, Stuck>;

/// The goal may succeed, fail or raise an error: nothing is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    Steps,
    Memory,
    /// It calls a predicate that would act on the world outside.
    Sealed(Key),
    /// It calls a predicate whose answer is not known here.
    Call(Key),
    /// A built-in is used in a way that raises an error, or that is not implemented. The machine names the call.
    Unsupported,
    /// It throws a ball that nothing catches.
    Thrown,
}

impl Stuck {
    /// Whether the evaluator stopped it on purpose.
    pub fn is_refusal(self) -> bool {
        matches!(self, Stuck::Steps | Stuck::Memory | Stuck::Sealed(_))
    }

    /// The rest of a sentence that starts with "it".
    pub fn describe(self, program: &Program) -> String {
        let indicator = |(_, name, arity): Key| program.functor_text(name, arity as usize);
        match self {
            Stuck::Steps => "takes more steps than are allowed".into(),
            Stuck::Memory => "builds larger terms than are allowed".into(),
            Stuck::Sealed(key) => format!("calls {}, which is never run", indicator(key)),
            Stuck::Call(key) => format!("calls {}, whose outcome is not known", indicator(key)),
            Stuck::Unsupported => "depends on the layout of a dict, or on what a quoted text stands for".into(),
            Stuck::Thrown => "raises an error".into(),
        }
    }
}
