//! Finds where each variable is used for the last time, so that the fixpoint carries only live ones
//! (Jurjo-Rivas et al., "Abstract Environment Trimming").

use super::code::{Address, Cells, Code, Condition, Definition, Instruction, Op, Slice, Vars};
use super::marks::Mark;
use crate::domains::{Cell, Var, VarSet};

impl Code {
    /// Fills in `dead` from `start` on. The first instruction is `Nothing`, and drops unused arguments.
    pub(super) fn trim(&mut self, start: Address, arity: u32, named: &VarSet) {
        let taints =
            |it: &Instruction| if let Op::Havoc(taints, _) = it.op { Some(taints.start as usize) } else { None };
        let first_taint = self.instructions[start as usize..].iter().find_map(taints).unwrap_or(self.taints.len());
        let (untrimmed, mut live) = (self.taints.split_off(first_taint), VarSet::default());
        // Those that later marks use.
        let mut marked = VarSet::default();
        // What is live at each address that is branched to, lowest address last.
        let mut at_targets: Vec<(Address, VarSet)> = Vec::new();
        for address in (start..self.instructions.len() as Address).rev() {
            let mut op = self.instructions[address as usize].op;
            let mut touched = VarSet::default();
            match op {
                Op::Define(x, definition) if !live.contains(x) && !named.contains(x) => {
                    op = Op::Nothing;
                    if marked.contains(x) {
                        self.operands(Op::Define(x, definition), &mut marked);
                        op = Op::Mark(Mark::Define(x, definition));
                    }
                }
                Op::Mark(Mark::Builtin { arguments, .. }) => marked.extend(self.terms(arguments).variables()),
                Op::Havoc(all, spare) => {
                    let (wanted, mut dead) = (self.taints.len(), VarSet::default());
                    for &(x, taint) in &untrimmed[all.start as usize - first_taint..all.end as usize - first_taint] {
                        if live.contains(x) || named.contains(x) {
                            self.taints.push((x, taint));
                            dead.extend((!live.contains(x)).then_some(x));
                        }
                    }
                    self.set_dead(address, &dead, named);
                    let wanted = Slice::new(wanted, self.taints.len());
                    op = if wanted.is_empty() { Op::Nothing } else { Op::Havoc(wanted, spare) };
                }
                Op::Fail | Op::Exit(_) => live = VarSet::default(),
                Op::Jump(target, missing) => {
                    if target == address + 1 {
                        at_targets.push((target, live.clone()));
                    } else {
                        // The other branch starts next, and ended with a jump to the same place.
                        let merged = at_targets.pop().expect("the later branch was seen").1;
                        at_targets.push((address + 1, std::mem::replace(&mut live, merged)));
                    }
                    let needed: VarSet = self[missing].iter().copied().filter(|&x| live.contains(x)).collect();
                    live.subtract(&needed);
                    op = Op::Jump(target, Vars::pushed(&mut self.variables, needed.iter()));
                }
                Op::Fork(target) => {
                    let other = at_targets.pop().expect("the other branch was seen").1;
                    self.set_dead(target, &live.difference(&other), named);
                    touched = other;
                }
                _ if address == start => touched.extend(0..arity),
                _ => {}
            }
            let defined = self.operands(op, &mut touched);
            self.instructions[address as usize].op = op;
            if !touched.is_empty() {
                if !matches!(op, Op::Exit(_)) {
                    self.set_dead(address, &touched.difference(&live), named);
                }
                live.union_with(&touched);
                live.subtract(&defined);
            }
        }
    }

    fn set_dead(&mut self, address: Address, dead: &VarSet, named: &VarSet) {
        if dead.is_empty() {
            return;
        }
        let unnamed = dead.difference(named);
        let instruction = &mut self.instructions[address as usize];
        instruction.dead = Vars::pushed(&mut self.variables, unnamed.iter().chain(dead.difference(&unnamed).iter()));
        instruction.dead_unnamed = unnamed.len() as u32;
    }

    /// Adds the variables that the operation uses or defines, and gives those that it defines.
    pub fn operands(&self, op: Op, touched: &mut VarSet) -> VarSet {
        let mut defined = VarSet::default();
        let (variable, cells) = match op {
            Op::Define(x, definition) => {
                defined.insert(x);
                match definition {
                    Definition::Term(cells) => (None, cells),
                    Definition::PartOf(whole) => (Some(whole), Cells::default()),
                    _ => (None, Cells::default()),
                }
            }
            Op::Copy { from, to } => {
                defined.extend(self.terms(to).variables());
                (None, from)
            }
            Op::Identical(x, cells) | Op::Distinct(x, cells) => (Some(x), cells),
            Op::Assume(x, _) | Op::SeemsFree(x) | Op::Proved(x, ..) => (Some(x), Cells::default()),
            Op::Unify(cells) | Op::MayShare(cells) | Op::Require(cells) | Op::Bind(cells) | Op::Exit(cells) => {
                (None, cells)
            }
            Op::Call(_, cells) | Op::Store(_, cells) | Op::Risk(_, cells) => (None, cells),
            Op::Probe(_, cells) | Op::Typed(_, cells) => (None, cells),
            Op::Refute(conditions) => {
                self[conditions].iter().for_each(|&condition| touched.extend(self.variables_of(condition)));
                return defined;
            }
            Op::Nothing
            | Op::Havoc(..)
            | Op::Note(_)
            | Op::Mark(_)
            | Op::Fork(_)
            | Op::Jump(..)
            | Op::Fail
            | Op::Before
            | Op::After => {
                return defined;
            }
        };
        touched.extend(variable.into_iter().chain(self.terms(cells).variables()));
        touched.union_with(&defined);
        defined
    }

    pub fn variables_of(&self, condition: Condition) -> impl Iterator<Item = Var> {
        let (first, second, cells) = match condition {
            Condition::Unifies(x, Cell::Var(y)) => (Some(x), Some(y), Cells::default()),
            Condition::Has(x, _) | Condition::Unifies(x, _) => (Some(x), None, Cells::default()),
            Condition::Identical(x, cells) | Condition::Distinct(x, cells) => (Some(x), None, cells),
            Condition::Compares(cells) => (None, None, cells),
        };
        first.into_iter().chain(second).chain(self.terms(cells).variables())
    }
}
