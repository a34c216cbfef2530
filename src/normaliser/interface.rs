//! What the analyses ask of the normaliser.

use super::assumptions::{Assumptions, Settings};
use super::code::{ClauseCode, Code, ProcedureId, Slice};
use super::expander::Expander;
use super::flows::Guess;
use super::procedures::{Dispatch, Subject};
use super::writer::{Place, Writer};
use super::{clauses, guesses};
use crate::domains::Functor;
use crate::program::{Entries, Entry, PredicateId, Program};
use crate::syntax::{Atom, Node};

/// Numbers the procedures of a program, and writes the code of each when it is first asked for.
pub struct Normaliser<'p> {
    pub program: &'p Program,
    pub entries: &'p Entries,
    out: Expander<'p>,
}

impl<'p> Normaliser<'p> {
    pub fn new(program: &'p Program, entries: &'p Entries, settings: Settings, assumptions: Assumptions) -> Self {
        Normaliser { program, entries, out: Expander::new(Writer::new(program, entries, settings, assumptions)) }
    }

    pub fn code(&self) -> &Code {
        &self.out.code
    }

    pub fn assumptions(&self) -> &Assumptions {
        &self.out.assumptions
    }

    pub fn procedure(&mut self, subject: Subject) -> ProcedureId {
        self.out.procedures.id(subject)
    }

    pub fn subject(&self, id: ProcedureId) -> &Subject {
        self.out.procedures.subject(id)
    }

    /// The procedure that [`super::Target::Dispatch`] runs for a term of this functor.
    pub fn dispatched(&mut self, id: ProcedureId, functor: Option<Functor>) -> ProcedureId {
        match *self.subject(id) {
            Subject::Dispatch(dispatch) if functor.is_some() => {
                self.procedure(Subject::Dispatch(Dispatch { functor, ..dispatch }))
            }
            _ => id,
        }
    }

    pub fn dispatch_of(&self, id: ProcedureId) -> Dispatch {
        let Subject::Dispatch(dispatch) = *self.subject(id) else { unreachable!("it is the target of a dispatch") };
        dispatch
    }

    /// The functors in the closures that the code has followed through a variable.
    pub fn stable_functors(&self) -> impl Iterator<Item = (Atom, u32)> {
        self.out.stable_functors.iter().copied()
    }

    /// Whether a term with such a name may be code.
    pub fn is_fruitful(&self, guess: Guess) -> bool {
        guesses::may_nest_goals(&self.out, guess) || !guesses::functors(&self.out, guess).is_empty()
    }

    /// The inverse of [`Self::functor_of`], without the place of the arguments.
    pub fn node_of(&self, functor: Functor) -> Node {
        self.out.names.node_of(functor)
    }

    pub fn functor_of(&self, node: Node) -> Option<Functor> {
        self.out.names.functor_of(node)
    }

    /// The program's own predicate that the procedure is, or is a variant of.
    pub fn predicate_of(&self, id: ProcedureId) -> Option<PredicateId> {
        let Subject::Predicate(predicate, _) = *self.subject(id) else { return None };
        (!self.program.is_model(predicate)).then_some(predicate)
    }

    pub fn entry_of(&self, id: ProcedureId) -> Option<&'p Entry> {
        if let Subject::Root(index) = *self.subject(id) { Some(&self.entries[index]) } else { None }
    }

    /// Whether its probes are of goals that its caller has written.
    pub fn probes_for_caller(&self, id: ProcedureId) -> bool {
        matches!(self.subject(id), Subject::Predicate(_, Some(variant)) if variant.source.is_some())
    }

    pub fn arity_of(&self, id: ProcedureId) -> u32 {
        self.out.procedures.arity(self.program, id)
    }

    /// For a predicate of the program, a bit for each of the first 64 positions whose functor may choose a clause.
    pub fn inspected_arguments(&mut self, procedure: ProcedureId) -> Option<u64> {
        self.predicate_of(procedure).map(|id| self.out.uses.inspected(self.program, id))
    }

    /// What [`Self::inspected_arguments`] gave.
    pub fn known_inspected_arguments(&self, procedure: ProcedureId) -> Option<u64> {
        self.out.uses.known_inspected(self.predicate_of(procedure)?)
    }

    /// The clauses of a procedure that [`Self::clauses`] was asked for.
    pub fn written_clauses(&self, id: ProcedureId) -> &[ClauseCode] {
        &self.code()[self.out.procedures.clauses(id).unwrap_or_default()]
    }

    /// The clauses of a procedure, which are written now if they were not yet.
    pub fn clauses(&mut self, id: ProcedureId) -> Slice<ClauseCode> {
        if let Some(clauses) = self.out.procedures.clauses(id) {
            return clauses;
        }
        let (first, subject, arity) = (self.code().clauses.len(), self.subject(id).clone(), self.arity_of(id));
        let out = &mut self.out;
        (out.arity, out.place) = (arity, Place::default());
        clauses::write(out, subject);
        let clauses = Slice::new(first, out.code.clauses.len());
        out.procedures.set_clauses(id, clauses);
        clauses
    }
}
