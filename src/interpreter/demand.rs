//! What the state at one point depends on (Reps, "Demand Interprocedural Program Analysis Using Logic
//! Databases"). As with magic sets, the demand passes back to the callers of the point's predicate, and
//! in each clause to the goals before the call. Only those goals need their answers.

use ahash::{AHashMap, AHashSet};

use super::engine::{Callee, Engine, Key};
use crate::domains::DynState;
use crate::normaliser::{Address, ClauseCode, Normaliser, Note, Op, ProcedureId, Store, Target};
use crate::program::{ClauseId, Point};
use crate::solver::Unknown;

pub(super) struct Demand {
    /// Tells its entries of the table from those of earlier demands.
    pub number: u32,
    clause: ClauseId,
    point: Point,
    /// The stores whose whole contents matter.
    pub stores: AHashSet<Store>,
    /// For each procedure looked at, whether a call of it may lead to something that matters.
    leads_there: AHashMap<ProcedureId, bool>,
    /// By address, whether running on from there may.
    needed: Vec<bool>,
    pattern_counts: AHashMap<ProcedureId, u32>,
}

impl Demand {
    pub fn new(number: u32, clause: ClauseId, point: Point, stores: AHashSet<Store>) -> Demand {
        let (leads_there, needed, pattern_counts) = Default::default();
        Demand { number, clause, point, stores, leads_there, needed, pattern_counts }
    }

    pub fn needs(&self, address: Address) -> bool {
        self.needed[address as usize]
    }

    /// The entry for a call whose answers nothing needs. Unless that call was solved anyway, it has no value.
    pub fn look_up(&mut self, engine: &mut Engine<'_>, address: Address, callee: Callee<DynState>) -> Unknown {
        let called = engine.callee(address, callee.0).ok().zip(callee.1);
        let Some((procedure, pattern)) = called else { return engine.unknown(Key::Nothing) };
        self.entry(engine, procedure, pattern)
    }

    /// It is [`Key::Nothing`] if the call does not matter.
    pub fn entry(&mut self, engine: &mut Engine<'_>, procedure: ProcedureId, pattern: DynState) -> Unknown {
        self.explore(&mut engine.normaliser, procedure);
        if !self.leads_there[&procedure] {
            return engine.unknown(Key::Nothing);
        }
        let solved = Key::Call(procedure, engine.patterns.intern(pattern));
        if let Some(unknown) = engine.table.get_index_of(&solved) {
            return unknown as Unknown;
        }
        let Key::Call(_, pattern) = solved else { unreachable!("it was made above") };
        let (unknown, is_new) = engine.table.insert_full(Key::Demand(self.number, procedure, pattern));
        let count = self.pattern_counts.entry(procedure).or_default();
        *count += if is_new { engine.weight(unknown as Unknown) } else { 0 };
        engine.has_merged |= *count > engine.most_patterns;
        unknown as Unknown
    }

    /// Decides what matters in the procedure, and in all that it may call.
    fn explore(&mut self, normaliser: &mut Normaliser<'_>, root: ProcedureId) {
        if self.leads_there.contains_key(&root) {
            return;
        }
        self.leads_there.insert(root, false);
        let (mut found, mut callers) = (vec![root], AHashMap::<ProcedureId, Vec<ProcedureId>>::new());
        let mut next = 0;
        while let Some(&procedure) = found.get(next) {
            next += 1;
            let clauses = normaliser.clauses(procedure);
            for instruction in
                normaliser.code()[clauses].iter().flat_map(|clause| &normaliser.code()[clause.instructions])
            {
                if let Op::Call(Target::Procedure(callee), _) = instruction.op {
                    callers.entry(callee).or_default().push(procedure);
                    self.leads_there.entry(callee).or_insert_with(|| {
                        found.push(callee);
                        false
                    });
                }
            }
        }
        self.needed.resize(normaliser.code().instructions.len(), false);
        let mut pending = found.clone();
        while let Some(procedure) = pending.pop() {
            if !self.leads_there[&procedure] && self.mark(normaliser, procedure) {
                self.leads_there.insert(procedure, true);
                pending.extend(callers.get(&procedure).into_iter().flatten());
            }
        }
        for procedure in found {
            self.mark(normaliser, procedure);
        }
    }

    /// Fills in `needed`, and says whether any clause is.
    fn mark(&mut self, normaliser: &Normaliser<'_>, procedure: ProcedureId) -> bool {
        let mut is_needed = false;
        for clause in normaliser.written_clauses(procedure) {
            let is_target = normaliser.code()[clause.sources].contains(&self.clause);
            self.mark_clause(normaliser, clause, is_target);
            is_needed |= self.needs(clause.instructions.start);
        }
        is_needed
    }

    fn mark_clause(&mut self, normaliser: &Normaliser<'_>, clause: &ClauseCode, is_target: bool) {
        for address in (clause.instructions.start..clause.instructions.end).rev() {
            let instruction = &normaliser.code().instructions[address as usize];
            let matters = match instruction.op {
                Op::After => is_target && self.point == Point::After(instruction.goal as usize),
                Op::Call(Target::Procedure(callee), _) => self.leads_there[&callee],
                Op::Store(store, _) => self.stores.contains(&store),
                // These change what holds everywhere, or may lead anywhere.
                Op::Call(Target::Dispatch(_), _)
                | Op::Note(Note::Hazard(_) | Note::Asserts(..) | Note::LacksFlows | Note::Unconfirmed) => true,
                Op::Risk(_, term) => term.len() > 1,
                Op::Note(Note::Deferred) => !normaliser.entries.directives.is_empty(),
                _ => false,
            };
            self.needed[address as usize] = match instruction.op {
                Op::Exit(_) => is_target && self.point == Point::Exit,
                Op::Fail => false,
                Op::Jump(target, _) => self.needs(target),
                Op::Fork(other) => self.needs(other) || self.needs(address + 1),
                _ => matters || self.needs(address + 1),
            };
        }
    }
}
