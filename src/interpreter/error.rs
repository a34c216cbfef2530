//! Why an analysis may fail.

use crate::domains;

/// Why there is no analysis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AnalysisError {
    /// No domain has this name.
    #[error("there is no domain `{0}`; choose from {all}", all = domains::domain_names().join(", "))]
    UnknownDomain(String),
    /// [`SolverKind::Delta`](crate::SolverKind::Delta) was asked for without [`Options::oldt`](crate::Options::oldt).
    #[error(
        "the delta solver is right only for a distributive system, and joining a call's answers is not \
         distributive; add --oldt, or choose wr, wrc or wdfs"
    )]
    NotDistributive,
    /// [`Options::verify`](crate::Options::verify) found this call unsolved. A domain has broken an obligation.
    #[error("the result is not a fixpoint at {0}")]
    NoFixpoint(String),
    /// A query names a point that the program does not have.
    #[error("{0}")]
    NoSuchPoint(String),
}

pub(crate) type Result<T, E = AnalysisError> = std::result::Result<T, E>;
