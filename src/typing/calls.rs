//! A call of a procedure, or a look into a store.

use smallvec::SmallVec;

use super::course::Course;
use super::heap::Node;
use super::machine::{Heaps, Machine};
use super::terms::Ids;
use super::{TypeList, join_into};
use crate::domains::VarSet;
use crate::normaliser::{Address, Cells, Target};

impl Machine<'_, '_> {
    pub fn call(&mut self, address: Address, target: Target, arguments: Cells, heaps: &mut Heaps) -> Course {
        self.note_passed(arguments, heaps);
        let (mut given, mut built) = (TypeList::new(), SmallVec::<[Ids; 1]>::new());
        for heap in heaps.iter_mut() {
            built.push(self.build(arguments, heap));
            heap.add_types(&built[built.len() - 1], &mut given, &mut self.solver.tables);
        }
        let callees = match target {
            Target::Store(store) => SmallVec::from_slice(&[self.solver.load(self.reader, store)]),
            _ => self.solver.call(self.reader, address, &given),
        };
        self.record_call(&callees, &given);
        // Without a callee, the modes have shown that no run gets here.
        let mut course = Course { may_fail: callees.is_empty(), ..Course::default() };
        let (mut success, mut untouched): (Option<TypeList>, Option<VarSet>) = (None, None);
        for &callee in &callees {
            let (call, types) = (&self.solver.calls[callee], &mut self.solver.tables.types);
            course = course.either(call.answers.course());
            let Some(own) = &call.success else { continue };
            join_into(types, &mut success, Some(own));
            untouched.get_or_insert_with(|| call.signature.untouched.clone()).intersect_with(&call.signature.untouched);
        }
        let (Some(success), Some(untouched)) = (success, untouched) else {
            heaps.clear();
            return course;
        };
        let mut built = built.into_iter();
        self.on_each(heaps, |this, heap, _| {
            let terms = built.next().expect("there are terms for each heap");
            let fits = terms.iter().zip(&success).zip(0..).all(|((&term, &of), position)| {
                untouched.contains(position) && heap.find(term).1 == Node::New && !this.may_constrain()
                    || heap.narrow(term, of, &mut this.solver.tables)
            });
            if let (true, &[callee], Target::Procedure(_) | Target::Dispatch(_)) = (fits, &callees[..], target) {
                this.note_return(callee, terms, heap);
            }
            fits
        });
        course
    }
}
