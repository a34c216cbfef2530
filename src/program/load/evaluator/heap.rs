//! The terms of one evaluation. A clause is never copied: a value is a term of the arena, and the frame in which its
//! variables are bound (Boyer and Moore, "The sharing of structure in theorem-proving programs").

use std::cmp::Ordering;
use std::sync::Arc;

use ahash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::stuck::{Result, Stuck};
use crate::gather::Gather;
use crate::syntax::{Arena, Atom, Atoms, Node, Span, TermId, TextMeaning};

/// For nodes, bindings and bytes of new names together. Some 50 MB.
const MOST_CELLS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub term: TermId,
    /// Variable `n` of the term is binding `frame + n`. Frame 0 is that of the goal which was asked.
    pub frame: u32,
}

pub type Values = SmallVec<[Value; 6]>;

/// A value's outermost part, as SWI-Prolog sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Variable(u32),
    Float(f64),
    Integer(i64),
    Atom(Atom),
    String(Atom),
    Compound(Atom, u32),
    /// A dict, a huge integer or a rational. It can be passed on, but not looked at.
    Opaque,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    bindings: usize,
    trail: usize,
}

pub struct Heap {
    pub terms: Arena,
    bindings: Vec<Option<Value>>,
    trail: Vec<u32>,
    /// By name and arity, the compound whose arguments are the variables 0, 1, ...
    skeletons: HashMap<(Atom, usize), TermId>,
    cells: usize,
    pub steps_left: u64,
}

impl Heap {
    /// The asked goal has so many variables.
    pub fn new(program_terms: Arc<Arena>, variables: u32, steps: u64) -> Heap {
        let (terms, bindings) = (Arena::on_top_of(program_terms), vec![None; variables as usize + 1]);
        Heap { terms, bindings, trail: Vec::new(), skeletons: HashMap::default(), cells: 0, steps_left: steps }
    }

    /// Every loop over a term takes steps, so that a cyclic term stops it too.
    pub fn step(&mut self) -> Result<()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stuck::Steps)?;
        Ok(())
    }

    /// To be called before so many cells are made.
    pub fn reserve(&mut self, cells: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells.saturating_add(self.bindings.len()) > MOST_CELLS { Err(Stuck::Memory) } else { Ok(()) }
    }

    pub fn mark(&self) -> Mark {
        Mark { bindings: self.bindings.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.trail.drain(mark.trail..).for_each(|variable| self.bindings[variable as usize] = None);
        self.bindings.truncate(mark.bindings);
    }

    /// Whether a variable that is older than the mark has been bound since.
    pub fn has_bound_since(&self, mark: Mark) -> bool {
        self.trail[mark.trail..].iter().any(|&variable| (variable as usize) < mark.bindings)
    }

    pub fn new_frame(&mut self, variables: u32) -> Result<u32> {
        let frame = self.bindings.len();
        self.bindings.resize(frame + variables as usize, None);
        self.reserve(0).map(|()| frame as u32)
    }

    /// A frame whose variables have these values.
    pub fn frame_of(&mut self, values: &[Value]) -> Result<u32> {
        let frame = self.bindings.len() as u32;
        self.bindings.extend(values.iter().copied().map(Some));
        self.reserve(0).map(|()| frame)
    }

    pub fn resolved(&self, mut value: Value) -> Value {
        while let Node::Var(number) = self.terms.node(value.term)
            && let Some(bound) = self.bindings[(value.frame + number) as usize]
        {
            value = bound;
        }
        value
    }

    /// Of a resolved value. A text that may stand for a list is one after [`Heap::look`].
    fn kind(&self, value: Value, atoms: &Atoms) -> Kind {
        match self.terms.node(value.term) {
            Node::Var(number) => Kind::Variable(value.frame + number),
            Node::Atom(name) | Node::Text(name, TextMeaning::Atom) => Kind::Atom(name),
            Node::Integer(integer) => Kind::Integer(integer),
            Node::Text(text, _) => Kind::String(text),
            Node::Compound { name: Atom::OPAQUE, .. } => Kind::Opaque,
            Node::Compound { name, arity, .. } => Kind::Compound(name, arity),
            Node::Constant(name) => {
                let (text, mut characters) = (atoms.text(name), atoms.text(name).chars());
                match (characters.next(), characters.next()) {
                    // A terminal of a grammar rule's literal.
                    (Some(character), None) => Kind::Integer(character as i64),
                    _ => text.parse().ok().filter(|_| text.contains(['.', 'e'])).map_or(Kind::Opaque, Kind::Float),
                }
            }
        }
    }

    /// The resolved value and its kind. A text of codes or characters becomes its list.
    pub fn look(&mut self, value: Value, atoms: &mut Atoms) -> Result<(Value, Kind)> {
        let mut value = self.resolved(value);
        if let Node::Text(text, meaning @ (TextMeaning::Codes | TextMeaning::Chars)) = self.terms.node(value.term) {
            let text = atoms.text(text).to_owned();
            value = self.characters(&text, meaning == TextMeaning::Chars, atoms)?;
        }
        Ok((value, self.kind(value, atoms)))
    }

    /// Of a resolved value.
    pub fn arguments(&self, value: Value) -> Values {
        self.terms.arguments(value.term).iter().map(|&term| Value { term, ..value }).gather()
    }

    pub fn atomic(&mut self, node: Node) -> Result<Value> {
        self.reserve(1)?;
        Ok(Value { term: self.terms.add(node, Span::default()), frame: 1 })
    }

    pub fn integer(&mut self, integer: usize) -> Result<Value> {
        self.atomic(Node::Integer(integer as i64))
    }

    /// An atom or a string.
    pub fn text(&mut self, text: &str, is_string: bool, atoms: &mut Atoms) -> Result<Value> {
        self.reserve(if atoms.get(text).is_some() { text.len() / 64 } else { text.len() })?;
        let name = atoms.intern(text);
        self.atomic(if is_string { Node::Text(name, TextMeaning::String) } else { Node::Atom(name) })
    }

    pub fn characters(&mut self, text: &str, as_atoms: bool, atoms: &mut Atoms) -> Result<Value> {
        let item = |character: char| match as_atoms {
            true => self.text(character.encode_utf8(&mut [0; 4]), false, atoms),
            false => self.integer(character as usize),
        };
        let items = text.chars().map(item).collect::<Result<Vec<_>>>()?;
        self.list(&items)
    }

    pub fn variable(&mut self) -> Result<Value> {
        Ok(Value { frame: self.new_frame(1)?, ..self.atomic(Node::Var(0))? })
    }

    fn skeleton(&mut self, name: Atom, arity: usize) -> Result<TermId> {
        if let Some(&skeleton) = self.skeletons.get(&(name, arity)) {
            return Ok(skeleton);
        }
        self.reserve(arity.saturating_add(1))?;
        let variables: Vec<TermId> = (0..arity as u32).map(|number| self.terms.variable(number)).collect();
        let skeleton = self.terms.compound(name, &variables, Span::default());
        self.skeletons.insert((name, arity), skeleton);
        Ok(skeleton)
    }

    pub fn compound(&mut self, name: Atom, arguments: &[Value]) -> Result<Value> {
        Ok(Value { term: self.skeleton(name, arguments.len())?, frame: self.frame_of(arguments)? })
    }

    /// With new variables as its arguments.
    pub fn general(&mut self, name: Atom, arity: usize) -> Result<Value> {
        Ok(Value { term: self.skeleton(name, arity)?, frame: self.new_frame(arity as u32)? })
    }

    pub fn list(&mut self, items: &[Value]) -> Result<Value> {
        let nil = self.atomic(Node::Atom(Atom::NIL))?;
        items.iter().try_rfold(nil, |rest, &item| self.compound(Atom::CONS, &[item, rest]))
    }

    /// `None` unless it is a proper list.
    pub fn items(&mut self, mut list: Value, atoms: &mut Atoms) -> Result<Option<Vec<Value>>> {
        let mut items = Vec::new();
        loop {
            self.step()?;
            match self.look(list, atoms)? {
                (cell, Kind::Compound(Atom::CONS, 2)) => {
                    let parts = self.arguments(cell);
                    items.push(parts[0]);
                    list = parts[1];
                }
                (_, kind) => return Ok((kind == Kind::Atom(Atom::NIL)).then_some(items)),
            }
        }
    }

    /// Without occurs check. Of two variables the younger is bound, so those of the asked goal stay themselves.
    pub fn unify(&mut self, left: Value, right: Value, atoms: &mut Atoms) -> Result<bool> {
        let mut pending: SmallVec<[(Value, Value); 8]> = smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.step()?;
            let (left, right) = (self.resolved(left), self.resolved(right));
            let variable = |value: Value| self.terms.as_variable(value.term).map(|number| value.frame + number);
            let (one, other) = (variable(left), variable(right));
            if let Some(younger) = one.max(other) {
                if one != other {
                    self.bindings[younger as usize] = Some(if one == Some(younger) { right } else { left });
                    self.trail.push(younger);
                }
            } else if left != right && self.compare_outermost(left, right, atoms, &mut pending)?.is_ne() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The standard order of terms.
    pub fn compare(&mut self, left: Value, right: Value, atoms: &mut Atoms) -> Result<Ordering> {
        let mut pending: SmallVec<[(Value, Value); 8]> = smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.step()?;
            if self.resolved(left) != self.resolved(right)
                && let order @ (Ordering::Less | Ordering::Greater) =
                    self.compare_outermost(left, right, atoms, &mut pending)?
            {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    }

    /// If the two are alike, their arguments are added to `pending`, the first on top.
    fn compare_outermost(
        &mut self,
        left: Value,
        right: Value,
        atoms: &mut Atoms,
        pending: &mut SmallVec<[(Value, Value); 8]>,
    ) -> Result<Ordering> {
        let ((left, one), (right, other)) = (self.look(left, atoms)?, self.look(right, atoms)?);
        let is_unsettled = |value: Value| matches!(self.terms.node(value.term), Node::Text(_, TextMeaning::Unsettled));
        let is_list = |kind| matches!(kind, Kind::Compound(Atom::CONS, 2));
        let rank = |kind| match kind {
            Kind::Variable(_) => 0,
            Kind::Float(_) | Kind::Integer(_) => 1,
            Kind::Atom(_) => 3,
            Kind::String(_) => 2,
            Kind::Compound(..) | Kind::Opaque => 4,
        };
        Ok(match (one, other) {
            _ if is_unsettled(left) && is_list(other) || is_unsettled(right) && is_list(one) => {
                Err(Stuck::Unsupported)?
            }
            (Kind::Opaque, Kind::Opaque) => Err(Stuck::Unsupported)?,
            (Kind::Variable(one), Kind::Variable(other)) => one.cmp(&other),
            (Kind::Integer(one), Kind::Integer(other)) => one.cmp(&other),
            (Kind::Float(one), Kind::Float(other)) => one.total_cmp(&other),
            (Kind::Float(one), Kind::Integer(other)) => one.total_cmp(&(other as f64)).then(Ordering::Less),
            (Kind::Integer(one), Kind::Float(other)) => (one as f64).total_cmp(&other).then(Ordering::Greater),
            (Kind::Atom(one), Kind::Atom(other)) | (Kind::String(one), Kind::String(other)) => {
                atoms.text(one).cmp(atoms.text(other))
            }
            (Kind::Compound(..), Kind::Compound(..)) if one == other => {
                pending.extend(self.arguments(left).into_iter().zip(self.arguments(right)).rev());
                Ordering::Equal
            }
            (Kind::Compound(name, arity), Kind::Compound(other, count)) => {
                (arity, atoms.text(name)).cmp(&(count, atoms.text(other)))
            }
            _ => (rank(one), one == Kind::Opaque).cmp(&(rank(other), other == Kind::Opaque)),
        })
    }
}
