//! What loading and analysis have to say beside their results.

use super::Location;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub code: WarningCode,
    pub location: Option<Location>,
    pub message: String,
}

macro_rules! codes {
    ($($name:ident = $code:literal, $description:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum WarningCode {
            $(#[doc = $description] $name,)*
        }

        impl WarningCode {
            pub const ALL: &[WarningCode] = &[$(WarningCode::$name,)*];

            /// The name that reports use. Scripts depend on it.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(WarningCode::$name => $code,)*
                }
            }

            pub fn description(self) -> &'static str {
                match self {
                    $(WarningCode::$name => $description,)*
                }
            }
        }
    };
}

codes! {
    SyntaxError = "syntax-error", "A clause or directive could not be read.";
    MissingFile = "missing-file", "A file that the program loads could not be found or read.";
    TermExpansion = "term-expansion", "An expansion could not be applied, so that what it may make is not known.";
    SkippedClause = "skipped-clause", "A term was read, but is not a clause.";
    ForeignSyntax = "foreign-syntax", "A clause that `:- if` reserves for some Prolog systems could not be read.";
    LoadTime = "load-time", "A directive or condition was stopped: it would act on the world outside, or passed a limit.";
    MissingLibrary = "missing-library", "A library is not installed, so that its predicates are not known.";
    SkippedPath = "skipped-path", "A file or folder of the project was left out, as a cycle of symbolic links is.";
    BadDirective = "bad-directive", "A declaration is malformed or out of place, and has no effect.";
    Redefined = "redefined", "Two files define a predicate that is not multifile; the clauses of both count.";
    Summary = "summary", "The program breaks an assumption of a summary, whose module may then do anything.";
    Widened = "widened", "A state grew past the work budget and was replaced by a coarser one.";
    UnknownPredicate = "unknown-predicate", "A called predicate has no definition, so it may do anything to its arguments.";
    UnknownGoal = "unknown-goal", "A goal is not known until the program runs.";
    Library = "library", "A library predicate runs code that is not known.";
    Mutation = "mutation", "A term is changed in place.";
    DelayedGoal = "delayed-goal", "A goal or constraint may run later, when a variable is bound.";
    GlobalVariable = "global-variable", "A term is passed through a global variable.";
    Tabling = "tabling", "A tabled predicate may be run for a more general call, or have its answers combined.";
    RuntimeLoad = "runtime-load", "The program loads code while it runs.";
}

impl WarningCode {
    /// Whether it means that part of the source could not be read or expanded.
    pub fn makes_incomplete(self) -> bool {
        use WarningCode::*;
        matches!(self, SyntaxError | MissingFile | TermExpansion | SkippedClause)
    }
}
