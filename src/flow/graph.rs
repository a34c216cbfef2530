//! Sets of tokens, worked out on demand: a constraint counts only once something asks for its target. So the data of a
//! program costs nothing unless it flows to a variable goal.

use std::collections::VecDeque;
use std::ops::Range;

use ahash::{HashMap, HashSet};
use index_vec::IndexVec;
use smallvec::SmallVec;

use super::constraint::{Constraint, Freshness, Rule};
use super::token::*;
use crate::domains::Property;

/// A number of steps, and the most tokens in a vertex from then on. Further tokens are lost. A million steps take some 100 ms.
const LIMITS: [(u64, usize); 3] = [(0, 400), (400_000, 32), (800_000, FEW)];
/// A vertex that is no further than this from a goal keeps the first limit. A test before a goal may find a lost term again.
const NEAR: u8 = 12;
const FEW: usize = 4;
/// The most compounds of one name.
const MOST_ALIKE: usize = 32;
/// The most tokens that are searched one by one.
const SEARCHED: usize = 16;

/// Has no token.
pub const EMPTY: Vertex = Vertex::from_raw_unchecked(0);
/// Has just [`FRESH`].
pub const NEW: Vertex = Vertex::from_raw_unchecked(1);
/// The target of a constraint that always counts.
pub const WANTED: Vertex = Vertex::from_raw_unchecked(2);

struct Members(HashSet<Token>);

#[derive(Default)]
struct Set {
    tokens: SmallVec<[Token; 4]>,
    /// The same, once they are too many to search.
    members: Option<Box<Members>>,
    /// Until the vertex is demanded, the constraints that lead to it. From then on, those that it feeds.
    constraints: SmallVec<[u32; 4]>,
    /// How many of the tokens have been passed on.
    done: u32,
    is_demanded: bool,
    /// How many constraints lay between it and a goal when it was demanded.
    distance: u8,
    /// It takes no more tokens, and has [`LOST`] in their place.
    is_full: bool,
    freshness: Freshness,
}

#[derive(Default)]
pub struct Graph {
    sets: IndexVec<Vertex, Set>,
    pub kinds: IndexVec<Token, Kind>,
    interned: HashMap<Kind, Token>,
    /// With each, whether the builder has made it. The others follow from those.
    pub constraints: Vec<(Constraint, bool)>,
    /// Where each token starts.
    pub seeds: Vec<(Vertex, Token)>,

    edges: HashSet<(Vertex, Vertex)>,
    demanded: VecDeque<u32>,
    pending: VecDeque<Vertex>,
    /// A vague token, a token that it may equal, and where the result goes. These wait until nothing else is left, since
    /// they are moot if the vague token gets there itself.
    narrowings: Vec<(Token, Token, Vertex)>,
    /// For the builder: the number of a watcher, a token, and the target.
    pub watched: Vec<(u32, Token, Vertex)>,
    pub steps: u64,
    /// The work spent on earlier graphs of this program, which were found wrong.
    pub earlier_work: u64,
    /// The goal at hand is one of the installed library.
    pub is_in_library: bool,
}

impl Graph {
    pub fn new() -> Graph {
        let kinds =
            IndexVec::from_iter([Kind::Fresh, Kind::Lost, Kind::Found, Kind::Number, Kind::String, Kind::Format]);
        let mut graph = Graph { kinds, ..Graph::default() };
        [Freshness::Dropped, Freshness::Kept, Freshness::Dropped].into_iter().for_each(|it| _ = graph.vertex(it));
        graph.seed(NEW, FRESH);
        graph.sets[WANTED].is_demanded = true;
        graph
    }

    pub fn vertex(&mut self, freshness: Freshness) -> Vertex {
        self.sets.push(Set { freshness, ..Set::default() })
    }

    /// So many vertices in a row.
    pub fn vertices(&mut self, count: u32, freshness: Freshness) -> Vertex {
        let first = self.sets.next_idx();
        (0..count).for_each(|_| _ = self.vertex(freshness));
        first
    }

    pub fn holding(&mut self, tokens: &[Token]) -> Vertex {
        let vertex = self.vertex(Freshness::Dropped);
        tokens.iter().for_each(|&token| self.seed(vertex, token));
        vertex
    }

    /// Making a vertex takes as long as many steps.
    pub fn work(&self) -> u64 {
        self.earlier_work + self.steps + 32 * self.count() as u64
    }

    pub fn count(&self) -> usize {
        self.sets.len()
    }

    pub fn freshness(&self, vertex: Vertex) -> Freshness {
        self.sets[vertex].freshness
    }

    /// Complete only if the vertex has been demanded.
    pub fn tokens(&self, vertex: Vertex) -> &[Token] {
        &self.sets[vertex].tokens
    }

    fn has(&self, vertex: Vertex, token: Token) -> bool {
        let set = &self.sets[vertex];
        set.members.as_ref().map_or_else(|| set.tokens.contains(&token), |members| members.0.contains(&token))
    }

    pub fn intern(&mut self, kind: Kind) -> Token {
        *self.interned.entry(kind).or_insert_with(|| self.kinds.push(kind))
    }

    /// A compound that starts at `home`, with empty fields: one for each argument, or without an arity one for all.
    pub fn compound(&mut self, home: Vertex, name: Name, arity: Option<u32>) -> Compound {
        let fields = match arity {
            Some(arity) => Fields::Each(self.vertices(arity, Freshness::Shared)),
            None => Fields::All(self.vertex(Freshness::Shared)),
        };
        let compound = Compound {
            name,
            arity,
            fields,
            home,
            is_written: matches!(name, Name::Is(_)),
            is_librarys: self.is_in_library,
            is_pattern: false,
        };
        compound.fields(None).for_each(|field| self.constrain(field, Rule::Inside, home));
        compound
    }

    /// As [`Self::compound`], and `home` has it.
    pub fn start(&mut self, home: Vertex, (name, arity): Functor, is_pattern: bool) -> Compound {
        let compound = Compound { is_pattern, ..self.compound(home, Name::Is(name), Some(arity)) };
        let token = self.kinds.push(Kind::Compound(compound));
        self.seed(home, token);
        compound
    }

    pub fn seed(&mut self, vertex: Vertex, token: Token) {
        self.seeds.push((vertex, token));
        self.add(vertex, token);
    }

    pub fn add(&mut self, vertex: Vertex, token: Token) {
        self.steps += 1;
        let set = &self.sets[vertex];
        let token = match (token, set.freshness) {
            _ if set.is_full => return,
            (FRESH, Freshness::Dropped) => return,
            (FRESH, Freshness::Shared) => LOST,
            _ if self.has(vertex, token) => return,
            _ if token > FOUND && set.tokens.len() >= FEW && self.is_full(vertex, token) => {
                self.sets[vertex].is_full = true;
                LOST
            }
            _ => token,
        };
        if token == LOST && self.has(vertex, LOST) {
            return;
        }
        let set = &mut self.sets[vertex];
        if set.is_demanded && set.done as usize == set.tokens.len() {
            self.pending.push_back(vertex);
        }
        set.tokens.push(token);
        if let Some(members) = &mut set.members {
            members.0.insert(token);
        } else if set.tokens.len() > SEARCHED {
            set.members = Some(Box::new(Members(set.tokens.iter().copied().collect())));
        }
    }

    fn is_full(&self, vertex: Vertex, token: Token) -> bool {
        let name = |token: Token| if let Kind::Compound(it) = self.kinds[token] { Some(it.name) } else { None };
        let steps = if self.sets[vertex].distance <= NEAR { 0 } else { self.steps };
        let (tokens, most) = (self.tokens(vertex), LIMITS.iter().rfind(|it| it.0 <= steps).map_or(0, |it| it.1));
        tokens.len() >= most
            || tokens.len() % MOST_ALIKE == 0
                && name(token).is_some()
                && tokens.iter().filter(|&&it| name(it) == name(token)).count() >= MOST_ALIKE
    }

    pub fn include(&mut self, source: Vertex, target: Vertex) {
        self.constrain(source, Rule::Copy, target);
    }

    pub fn constrain(&mut self, source: Vertex, rule: Rule, target: Vertex) {
        self.push(Constraint { source, rule, target }, true);
    }

    /// A new vertex, with what the rule makes of the source.
    pub fn derive(&mut self, source: Vertex, rule: Rule, freshness: Freshness) -> Vertex {
        let target = self.vertex(freshness);
        self.constrain(source, rule, target);
        target
    }

    fn push(&mut self, constraint: Constraint, is_original: bool) {
        if constraint.source != EMPTY {
            let id = self.constraints.len() as u32;
            self.constraints.push((constraint, is_original));
            match &mut self.sets[constraint.target] {
                _ if matches!(constraint.rule, Rule::Inside | Rule::Near | Rule::Binds) => {}
                Set { is_demanded: true, .. } => self.demanded.push_back(id),
                set => set.constraints.push(id),
            }
        }
    }

    /// An inclusion that follows from a token.
    fn link(&mut self, source: Vertex, target: Vertex) {
        self.steps += 1;
        if source != target && self.edges.insert((source, target)) {
            self.push(Constraint { source, rule: Rule::Copy, target }, false);
        }
    }

    pub fn solve(&mut self) {
        loop {
            if let Some(id) = self.demanded.pop_front() {
                self.activate(id);
            } else if let Some(vertex) = self.pending.pop_front() {
                while let Set { tokens, done, constraints, .. } = &mut self.sets[vertex]
                    && (*done as usize) < tokens.len()
                {
                    let new = std::mem::replace(done, tokens.len() as u32) as usize..tokens.len();
                    (0..constraints.len())
                        .for_each(|at| self.apply_all(self.sets[vertex].constraints[at], vertex, new.clone()));
                }
            } else {
                return;
            }
        }
    }

    pub fn is_solved(&self) -> bool {
        self.demanded.is_empty() && self.pending.is_empty()
    }

    fn activate(&mut self, id: u32) {
        let Constraint { source, rule, target } = self.constraints[id as usize].0;
        let distance = self.sets[target].distance.saturating_add(1);
        let vertex = if let Rule::IfUnbound(test) | Rule::IfAny(test) = rule { test } else { source };
        let set = &mut self.sets[vertex];
        if !std::mem::replace(&mut set.is_demanded, true) {
            set.distance = distance;
            self.demanded.extend(set.constraints.drain(..));
            self.pending.push_back(vertex);
        }
        set.constraints.push(id);
        let done = set.done as usize;
        self.apply_all(id, vertex, 0..done);
    }

    /// Takes these of the vertex's tokens through the constraint, which keeps its target in the processor's cache.
    fn apply_all(&mut self, id: u32, vertex: Vertex, tokens: Range<usize>) {
        let constraint = self.constraints[id as usize].0;
        match constraint.rule {
            Rule::Copy | Rule::AsGroundAs(_) if self.sets[constraint.target].is_full => {
                self.steps += tokens.len() as u64
            }
            Rule::Copy | Rule::AsGroundAs(_) => {
                tokens.for_each(|at| self.add(constraint.target, self.sets[vertex].tokens[at]))
            }
            _ => tokens.for_each(|at| self.apply(&constraint, self.sets[vertex].tokens[at])),
        }
    }

    fn apply(&mut self, &Constraint { source, rule, target }: &Constraint, token: Token) {
        let kind = self.kinds[token];
        match (rule, kind) {
            (Rule::Filter(property), _) if may_have(kind, property) => self.add(target, token),
            (Rule::Select(..) | Rule::Part(..), Kind::Lost | Kind::Found) | (Rule::Part(..), Kind::Fresh) => {
                self.add(target, token)
            }
            (Rule::Select(functor, position), Kind::Compound(compound)) => {
                self.select(compound, functor, position, target)
            }
            (Rule::Part(functor, position), Kind::Compound(compound)) => {
                self.select(compound, Some(functor), Some(position), target)
            }
            (Rule::Kept(_), Kind::Lost | Kind::Found) => self.add(target, FOUND),
            (Rule::Kept(_), Kind::Compound(compound)) if compound.is_pattern => {}
            (Rule::Kept(functor), Kind::Compound(compound)) => self.add_narrowed(token, compound, functor, target),
            (Rule::IfUnbound(_), _) if kind.may_be_unbound() || matches!(kind, Kind::Compound(it) if it.is_pattern) => {
                self.link(source, target)
            }
            (Rule::IfAny(_), _) => self.link(source, target),
            (Rule::Refine(other) | Rule::Fill(other), Kind::Fresh) => self.link(other, target),
            (Rule::Refine(source), Kind::Lost) => {
                self.push(Constraint { source, rule: Rule::Narrow(LOST), target }, false);
                self.add(target, FOUND);
            }
            (Rule::Refine(source), _) if kind.is_vague() => {
                self.push(Constraint { source, rule: Rule::Narrow(token), target }, false)
            }
            (Rule::Refine(_) | Rule::Fill(_), _) => self.add(target, token),
            (Rule::Narrow(vague), _) => match (self.kinds[vague], kind) {
                (_, Kind::Fresh | Kind::Lost) => self.add(target, vague),
                // What a built-in might have made says nothing of a term that it was given.
                (Kind::Lost, Kind::Atom(Name::Made(_)) | Kind::Compound(Compound { name: Name::Made(_), .. })) => {
                    [LOST, token].into_iter().for_each(|it| self.add(target, it))
                }
                (Kind::Lost, _) => self.add(target, token),
                (Kind::Compound(own), Kind::Compound(other)) if own.is_pattern => {
                    match own.functor().filter(|&it| other.may_have(it)) {
                        Some(_) if other.is_pattern || !other.is_written => self.add(target, vague),
                        Some(_) => self.add(target, token),
                        None => {}
                    }
                }
                (Kind::Atom(_), Kind::Atom(_)) | (Kind::Compound(_), Kind::Compound(_))
                    if kind.is_vague() && !matches!(kind, Kind::Compound(it) if it.is_pattern) =>
                {
                    self.add(target, vague)
                }
                (Kind::Atom(_), Kind::Atom(_)) | (Kind::Compound(_), Kind::Compound(_)) => {
                    self.narrowings.push((vague, token, target))
                }
                _ => {}
            },
            (Rule::Watch(number, _), _) => self.watched.push((number, token, target)),
            _ => {}
        }
    }

    fn select(&mut self, compound: Compound, functor: Option<Functor>, position: Option<u32>, target: Vertex) {
        if functor.is_none_or(|functor| compound.may_have(functor)) {
            compound.fields(position).for_each(|field| self.link(field, target));
        }
    }

    /// Adds those of the token's terms that have the functor.
    fn add_narrowed(&mut self, token: Token, compound: Compound, (name, arity): Functor, target: Vertex) {
        if compound.functor() == Some((name, arity)) {
            self.add(target, token);
        } else if compound.may_have((name, arity)) {
            let narrowed =
                self.intern(Kind::Compound(Compound { name: Name::Is(name), arity: Some(arity), ..compound }));
            self.add(target, narrowed);
        }
    }

    /// Says whether any was waiting.
    pub fn narrow(&mut self) -> bool {
        let narrowings = std::mem::take(&mut self.narrowings);
        for &(vague, token, target) in &narrowings {
            match (self.kinds[vague], self.kinds[token]) {
                _ if self.has(target, vague) => {}
                (Kind::Compound(own), Kind::Compound(other)) => {
                    other.functor().into_iter().for_each(|functor| self.add_narrowed(vague, own, functor, target))
                }
                _ => self.add(target, token),
            }
        }
        !narrowings.is_empty()
    }
}

fn may_have(kind: Kind, property: Property) -> bool {
    match kind {
        Kind::Lost | Kind::Found => true,
        Kind::Fresh => property == Property::Free,
        Kind::Compound(_) => !matches!(property, Property::Free | Property::Atomic),
        // An atom stands for `name()` too.
        Kind::Atom(_) => property != Property::Free,
        _ => !matches!(property, Property::Free | Property::Compound),
    }
}
