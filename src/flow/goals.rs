//! Variable goals: each token that reaches one is linked to what it calls, which may bring more tokens.

use super::builder::{Builder, OpenCall, Ports, Watcher};
use super::constraint::Rule;
use super::graph::*;
use super::marks::Marks;
use super::token::*;
use crate::builtins::{Flag, Role};
use crate::normaliser::{Dispatch, Guess, Holder, ProcedureId, Reached, Reflection, Site, Spelling, Subject};
use crate::program::{Builtin, Callee, PredicateId, is_control};
use crate::syntax::Atom;

impl Builder<'_> {
    pub(super) fn open_call(&mut self, procedure: ProcedureId) -> Ports {
        let Dispatch { reflection, module, .. } = self.normaliser.dispatch_of(procedure);
        let (site, ports) = (self.site, self.new_ports(self.normaliser.arity_of(procedure) as usize));
        self.targets.entry((site, reflection)).or_default();
        for position in 0..ports.count {
            let holding = self.frame.holdings.of(Some(site), Holder::Argument(None, position as u32));
            self.frame.holdings.holds(holding, ports.call(position));
        }
        self.open_calls.push(OpenCall { site, reflection, ports });
        self.watch(ports.call(0), Watcher::Goal { call: self.open_calls.len() - 1, module }, WANTED);
        ports
    }

    pub(super) fn reach_module(&mut self, call: usize, goals: Vertex, token: Token) {
        let module = match self.frame.values.graph.kinds[token] {
            Kind::Atom(Name::Is(module)) if self.program.modules.contains_key(&module) => module,
            Kind::Atom(_) | Kind::Lost => Atom::OPAQUE,
            _ => return,
        };
        self.watch(goals, Watcher::Goal { call, module }, WANTED);
    }

    pub(super) fn reach_goal(&mut self, call: usize, module: Atom, token: Token) {
        let reflection = self.open_calls[call].reflection;
        let kind = self.frame.values.graph.kinds[token];
        let has_promised = |&id: &PredicateId| self.program.predicates[id].promised_calls.is_some();
        let guesses = would_guess(reflection, kind);
        if guesses && let Some(id) = self.open_calls[call].site.predicate(self.program).filter(has_promised) {
            return self.reach_functor(call, Atom::OPAQUE, (Name::Made(Spelling::Promised(id)), None), token);
        } else if guesses && !self.is_confirmed(call) {
            return self.postponed.push((call, module, token));
        }
        let (name, arity) = match kind {
            Kind::Lost if reflection != Reflection::ApplyWritten => {
                return self.lost_goals.extend([(call, module)]);
            }
            Kind::Compound(compound) if compound.functor() == Some((Atom::COLON, 2)) => {
                let [modules, goals] = [0, 1].map(|position| compound.fields(Some(position)).next().unwrap_or(EMPTY));
                return self.watch(modules, Watcher::Module { call, goals }, WANTED);
            }
            Kind::Compound(compound) => (compound.name, compound.arity),
            Kind::Atom(name) => (name, Some(0)),
            Kind::String | Kind::Format | Kind::Fresh if reflection == Reflection::Phrase => {
                return self.link(call, Reached::Terminals, token);
            }
            _ => return,
        };
        self.reach_functor(call, module, (name, arity), token);
    }

    /// What a site calls by a guess is worked out only once the analysis has got there, since that is most of the program.
    fn is_confirmed(&self, call: usize) -> bool {
        let site = self.open_calls[call].site;
        site == Site::GUESSED || self.confirmed.as_ref().is_none_or(|all| all.contains(&site))
    }

    /// The sites whose guesses have been followed.
    pub(super) fn guessing_sites(&self) -> impl Iterator<Item = Site> {
        let guessing =
            self.linked.iter().filter(|it| matches!(it.1, Reached::Guess(guess) if guess.spelling.is_open()));
        guessing.map(|it| self.open_calls[it.0].site)
    }

    pub(super) fn guessers(&self) -> ahash::HashSet<PredicateId> {
        let waiting = self.postponed.iter().map(|it| it.0).chain(self.lost_goals.iter().map(|it| it.0));
        let sites = self.guessing_sites().chain(waiting.map(|call| self.open_calls[call].site));
        sites.filter_map(|site| site.predicate(self.program)).collect()
    }

    /// A lost term may be any that the program writes, and whatever else its marks say. Says whether that has added anything.
    pub(super) fn link_lost_goals(&mut self) -> bool {
        if self.lost_goals.is_empty() {
            return false;
        }
        self.spread.solve(&self.frame.values.graph);
        let before = self.linked.len();
        let may_be_call = self.normaliser.entries.survey(self.program).has_functor(Atom::CALL, 0);
        for (call, module) in self.lost_goals.clone() {
            // A bare `call` runs its next argument.
            let ports = self.open_calls[call].ports;
            let marks: Marks =
                (0..if may_be_call { ports.count } else { 1 }).map(|it| self.spread.marks(ports.call(it))).collect();
            // What is written may be under any qualifier.
            let guesses = [
                (Marks::empty(), Atom::OPAQUE, Spelling::Written, None),
                (Marks::REBUILT, Atom::OPAQUE, Spelling::Mentioned, None),
                (Marks::MADE_ATOM, module, Spelling::Any, Some(0)),
                (Marks::MADE_COMPOUND, module, Spelling::Any, None),
            ];
            for (_, module, spelling, arity) in guesses.into_iter().filter(|it| marks.contains(it.0)) {
                self.reach_functor(call, module, (Name::Made(spelling), arity), LOST);
            }
        }
        self.linked.len() > before
    }

    fn reach_functor(&mut self, call: usize, module: Atom, (name, arity): (Name, Option<u32>), token: Token) {
        let reflection = self.open_calls[call].reflection;
        let other = if arity == Some(0) { Reached::OtherAtom } else { Reached::Other };
        let reached: Vec<Reached> = match name {
            Name::Is(Atom::CONS | Atom::NIL) if reflection == Reflection::Phrase => vec![Reached::Terminals],
            Name::Is(name) if matches!(reflection, Reflection::Apply | Reflection::ApplyWritten) => {
                self.applied(reflection, module, name, arity.unwrap_or(0))
            }
            Name::Is(name) => {
                let arities = arity.map_or_else(|| self.arities(name, reflection), |arity| vec![arity]);
                let each = |arity| self.classify(reflection, (module, name, arity)).unwrap_or(other);
                arities.into_iter().map(each).chain(arity.is_none().then_some(other)).collect()
            }
            _ if reflection == Reflection::ApplyWritten => Vec::new(),
            Name::Made(spelling) if !matches!(reflection, Reflection::Clause | Reflection::Retract) => {
                let guess = Guess { reflection, module, spelling, arity };
                let is_fruitful = matches!(spelling, Spelling::Promised(_))
                    || *self.fruitful.entry(guess).or_insert_with(|| self.normaliser.is_fruitful(guess));
                let mut all = Vec::from_iter(if is_fruitful {
                    Some(Reached::Guess(guess))
                } else {
                    (spelling != Spelling::Stock).then_some(other)
                });
                all.extend((reflection == Reflection::Phrase).then_some(Reached::Terminals));
                all
            }
            STOCK => Vec::new(),
            _ => vec![other],
        };
        reached.into_iter().for_each(|reached| self.link(call, reached, token));
    }

    /// The arities with which a term of this name may be code.
    fn arities(&self, name: Atom, reflection: Reflection) -> Vec<u32> {
        let (program, survey) = (self.program, self.normaliser.entries.survey(self.program));
        let renamed = program.renamed_imports().filter(|it| it.0 == name).map(|it| it.1);
        let own = program.predicates_named(name).iter().copied().chain(renamed).map(|id| program.predicates[id].arity);
        let builtins = program
            .builtins_named(name)
            .iter()
            .flat_map(|it| it.arity()..=it.arity() + if it.is_variadic { 2 } else { 0 });
        let asserted =
            survey.clause_functors().chain(self.asserted.iter().copied()).filter(|it| it.0 == name).map(|it| it.1);
        let whole =
            own.chain(builtins.map(|it| it as u32)).chain(asserted).filter_map(|it| it.checked_sub(reflection.extra()));
        let mut all: Vec<u32> = whole
            .chain((1..3).filter(|&it| is_control(name, it as usize) || Atom::NECKS.contains(&name)))
            .filter(|&it| it > 0)
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// `None` if the term names nothing that we know.
    fn classify(&mut self, reflection: Reflection, (module, name, arity): (Atom, Atom, u32)) -> Option<Reached> {
        let (program, survey, whole) =
            (self.program, self.normaliser.entries.survey(self.program), arity + reflection.extra());
        let callees = program.callees(module, name, whole);
        let is_asserted = survey.asserts(name, whole) || self.asserted.contains(&(name, whole));
        let is_known = match reflection {
            _ if self.frame.values.name(name) == Name::Inert => false,
            Reflection::Assert | Reflection::Retract if arity == 2 && Atom::NECKS.contains(&name) => true,
            Reflection::Assert | Reflection::AssertRule => {
                let is_dynamic = |it: &Callee| it.predicate().is_some_and(|id| program.predicates[id].dynamic);
                // A static predicate refuses the clause, and a built-in is taken to.
                let may_be_new = program.builtin(name, whole).is_none()
                    && (module == Atom::OPAQUE || callees.iter().any(|it| it.predicate().is_none()));
                is_asserted || callees.iter().any(is_dynamic) || may_be_new && !is_control(name, arity as usize)
            }
            Reflection::Phrase
                if is_control(name, arity as usize) || name == Atom::CURLY || (name, arity) == (Atom::CUT, 0) =>
            {
                true
            }
            _ if is_control(name, whole as usize)
                || is_asserted
                || callees.iter().any(|&it| it != Callee::Undefined) =>
            {
                true
            }
            _ => {
                self.unknown.insert((name, whole));
                module != Atom::OPAQUE && program.may_be_unseen(module, name, whole)
                    || program.is_autoloaded(name, whole)
            }
        };
        is_known.then_some(Reached::Functor(module, name, arity))
    }

    /// What a closure with so many arguments of its own may call, given any number of others.
    fn applied(&self, reflection: Reflection, module: Atom, name: Atom, least: u32) -> Vec<Reached> {
        let program = self.program;
        // The goals inside a written one are parts of the same term, and are reached as such.
        let has_effect = |builtin: &Builtin, arity| {
            let runs_goals = builtin
                .roles
                .iter()
                .any(|role| matches!(role, Role::Goal(_) | Role::Other | Role::Existential | Role::Grammar));
            reflection == Reflection::Apply
                || arity == least && builtin.model.is_some() && !builtin.has(Flag::Pure) && !runs_goals
        };
        let is_called = |&arity: &u32| {
            program.callees(module, name, arity).iter().any(|callee| match callee {
                Callee::Builtin(builtin) => has_effect(builtin, arity),
                callee => {
                    callee.predicate().is_some() || reflection == Reflection::Apply && is_control(name, arity as usize)
                }
            })
        };
        let arities = [0].into_iter().chain(self.arities(name, reflection)).filter(|&arity| arity >= least);
        arities.filter(is_called).map(|arity| Reached::Functor(module, name, arity)).collect()
    }

    fn link(&mut self, call: usize, reached: Reached, token: Token) {
        let OpenCall { site, reflection, ports } = self.open_calls[call];
        let procedure = self.normaliser.procedure(Subject::Reached(reflection, reached));
        let (callee, graph) = (self.ports_of(procedure, site), &mut self.frame.values.graph);
        graph.add(callee.call(0), token);
        if self.linked.insert((call, reached)) {
            graph.constrain(ports.call(0), Rule::Near, callee.call(0));
            self.guesses_any_name |= matches!(reached, Reached::Guess(guess) if guess.spelling == Spelling::Any);
            self.targets.entry((site, reflection)).or_default().insert(reached);
            for position in 1..ports.count {
                graph.include(ports.call(position), callee.call(position));
                graph.include(callee.exit(position), ports.exit(position));
            }
        }
    }
}

/// A module's name counts too: it may be that of any predicate.
fn would_guess(reflection: Reflection, kind: Kind) -> bool {
    match kind {
        _ if reflection == Reflection::ApplyWritten => false,
        Kind::Atom(name) | Kind::Compound(Compound { name, .. }) => {
            matches!(name, Name::Made(_))
                && name != STOCK
                && !matches!(reflection, Reflection::Clause | Reflection::Retract)
        }
        _ => kind == Kind::Lost,
    }
}
