//! Lists whose tails are bound after the call that has built them, as difference lists and generating grammars have.
//!
//! After `take(Front, Back), Back = []`, the type of `Front` is still that of a list with any tail. So at the end of the
//! clause the call is *revisited*: the same clauses give its success again, for what its arguments have become since.

use smallvec::SmallVec;

use super::TypeList;
use super::heap::{Heap, Id, Node};
use super::machine::{Heaps, Machine};
use super::solver::CallId;
use super::terms::Ids;
use crate::gather::PushAll;

/// How many nodes of a call's arguments are searched for unbound tails.
const MOST_SEARCHED: usize = 24;

/// A call that has left some part of its arguments open.
#[derive(Clone, Debug)]
pub struct OpenCall {
    callee: CallId,
    arguments: Ids,
    /// The leaves that may be unbound or end in an unbound tail.
    holes: SmallVec<[Id; 4]>,
}

impl Machine<'_, '_> {
    /// Remembers a call that has just returned.
    pub fn note_return(&mut self, callee: CallId, arguments: Ids, heap: &mut Heap) {
        if !self.solver.revisits_calls() {
            return;
        }
        let (mut pending, mut holes, types) = (Ids::from_slice(&arguments), SmallVec::new(), &self.solver.tables.types);
        for _ in 0..MOST_SEARCHED {
            match pending.pop().map(|it| heap.find(it)) {
                Some((_, Node::Term(symbol, first))) => pending.push_all((first..).take(symbol.arity())),
                Some((id, Node::Leaf(of, _))) if types.has_open_tail(of) => holes.push(id),
                Some(_) => {}
                None => break,
            }
        }
        if holes.len() > 1 {
            heap.open_calls.push(OpenCall { callee, arguments, holes });
        }
    }

    /// Revisits the calls of which a hole has become a list, the last first.
    pub fn revisit(&mut self, heaps: &mut Heaps) {
        heaps.retain_mut(|heap| {
            std::mem::take(&mut heap.open_calls).into_iter().rev().all(|OpenCall { callee, arguments, holes }| {
                let tables = &mut self.solver.tables;
                let is_closed = |&hole: &Id| {
                    let of = heap.type_of(hole, tables);
                    tables.types.is_list(of)
                };
                if !holes.iter().any(is_closed) {
                    return true;
                }
                let later: TypeList = arguments.iter().map(|&it| heap.type_of(it, tables)).collect();
                let Some(success) = self.solver.revisit(self.reader, callee, &later) else { return false };
                arguments.iter().zip(success).all(|(&term, of)| heap.narrow(term, of, &mut self.solver.tables))
            })
        });
    }
}
