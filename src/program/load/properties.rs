//! Declarations about predicates: `dynamic`, `multifile`, `meta_predicate`, `table` and their kin.

use ahash::{HashMap, HashSet};

use super::builder::{Frame, Place};
use super::conditions::Truth;
use crate::builtins::{Flag, Role, is_described_library};
use crate::program::lookup::Key;
use crate::program::{Origin, Predicate, PredicateId, Program, Tabling, Trust, Usage};
use crate::syntax::{Atom, Dialect, TermId};

/// What is declared of a predicate without defining it. Were it made without clauses, calls to it would
/// seem to fail, though it may be foreign or generated.
pub enum Property {
    Roles(Vec<Role>, Truth),
    Transparent,
    Discontiguous,
    Tabled(Tabling),
    Delays,
    /// A library wraps or fills it, so that it has answers that its clauses don't give.
    Open,
    Trusted(Trust),
    Usage(Usage),
}

/// What is said of predicates that may be defined later, or never.
#[derive(Default)]
pub struct Properties {
    declared: Vec<(Key, Property)>,
    /// By module and head name, the names in the clauses that were skipped.
    skipped: HashMap<(Atom, Atom), Vec<Atom>>,
    /// By name and arity, the latest `meta_predicate` declaration.
    roles: HashMap<(Atom, usize), Vec<Role>>,
    roles_by_module: HashMap<Key, Vec<Role>>,
    /// Those that do more than run their clauses.
    special: HashSet<Key>,
}

/// One predicate of a declaration, with the options that `as` gives it.
#[derive(Clone, Copy)]
struct Subject<'a> {
    /// Of the declaration.
    name: &'a str,
    module: Atom,
    term: TermId,
    dynamic: bool,
    subsumptive: bool,
}

impl Properties {
    /// Just what `meta_predicate` has declared.
    pub fn only_roles(&self) -> Properties {
        Properties { roles: self.roles.clone(), ..Properties::default() }
    }

    pub fn add(&mut self, key: Key, property: Property) {
        self.declared.push((key, property));
    }

    pub fn skip(&mut self, module: Atom, name: Atom, names: impl IntoIterator<Item = Atom>) {
        self.skipped.entry((module, name)).or_default().extend(names.into_iter().filter(|&it| it != name));
    }

    pub fn roles(&self, name: Atom, arity: usize) -> &[Role] {
        self.roles.get(&(name, arity)).map_or(&[], Vec::as_slice)
    }

    /// Whether a call just runs the clauses that were read.
    pub fn is_plain(&self, key: Key) -> bool {
        !self.special.contains(&key) && !self.skipped.contains_key(&(key.0, key.1))
    }

    pub fn roles_of(&self, key: Key) -> &[Role] {
        self.roles_by_module.get(&key).map_or(&[], Vec::as_slice)
    }

    /// Obeys a declaration about predicates, and says whether it is one.
    pub fn obey(&mut self, program: &mut Program, frame: &mut Frame, place: Place, term: TermId) -> bool {
        let (name, list) = match program.parts(term) {
            (name @ ("dynamic" | "data" | "thread_local" | "concurrent"), &[list]) | (name @ "dynamic", &[list, _])
                if program.terms.is_ground(list) =>
            {
                (name, list)
            }
            ("discontiguous", &[list]) => {
                let keys =
                    program.members(place.module, list).into_iter().filter_map(|it| program.indicated(it.0, it.1));
                keys.for_each(|key| self.add(key, Property::Discontiguous));
                return true;
            }
            ("$persistent", &[list]) => ("persistent", list),
            (name @ ("multifile" | "meta_predicate" | "table" | "persistent" | "module_transparent"), &[list])
            | (name @ ("coinductive" | "block" | "wait"), &[list]) => (name, list),
            // NU-Prolog's `Head when Condition`, which when/2 has the other way round.
            ("when", &[head, _]) if !matches!(program.parts(head).0, "nonvar" | "ground" | "?=" | "," | ";" | "") => {
                ("when", head)
            }
            _ => return false,
        };
        let name = name.to_owned();
        for subject in subjects(program, &name, place.module, list) {
            if self.declare(program, frame, place, subject).is_none() {
                program.reject(place, subject.term, format!("this is not a predicate that `{name}` can declare"));
            }
        }
        true
    }

    fn declare(&mut self, program: &mut Program, frame: &mut Frame, place: Place, subject: Subject) -> Option<()> {
        let Subject { name, module, term, .. } = subject;
        let (indicated, arguments) = (program.indicated(module, term), program.terms.arguments(term));
        let key = match program.parts(term) {
            _ if matches!(name, "dynamic" | "data" | "thread_local" | "concurrent" | "multifile") => indicated?,
            _ if name == "meta_predicate" => program.head_key(module, term)?,
            ("//", &[head]) => program.head_key(module, head).map(|(module, name, arity)| (module, name, arity + 2))?,
            _ => indicated.or_else(|| program.head_key(module, term))?,
        };
        let (property, is_dynamic) = match name {
            "multifile" => {
                // In Ciao, all modules that declare a multifile predicate share it.
                let home = if program.dialect == Dialect::Ciao { (Atom::USER, key.1, key.2) } else { key };
                let (id, _) = frame.define(program, place, home);
                program.names.defined.entry(key).or_insert(id);
                (program.predicates[id].multifile, program.predicates[id].unordered) = (true, true);
                (None, false)
            }
            "meta_predicate" => {
                let roles: Vec<Role> = arguments.iter().map(|&argument| role(program, argument)).collect();
                self.roles.insert((key.1, roles.len()), roles.clone());
                self.roles_by_module.insert(key, roles.clone());
                (Some(Property::Roles(roles, place.truth)), false)
            }
            "table" => (Some(Property::Tabled(tabling(program, subject, key.0))), subject.dynamic),
            "persistent" | "coinductive" => (Some(Property::Open), name == "persistent"),
            "module_transparent" => (Some(Property::Transparent), false),
            "block" | "wait" | "when" => (Some(Property::Delays), false),
            _ => (None, true),
        };
        // What else an installed library puts there has not been read.
        if frame.origin == Origin::Installed && (is_dynamic || name == "multifile") {
            self.declared.push((key, Property::Open));
        }
        if is_dynamic {
            let (id, _) = frame.define(program, place, key);
            program.predicates[id].dynamic = true;
            program.predicates[id].is_declared_by_user |= frame.origin != Origin::Installed;
        }
        self.special.extend(property.as_ref().filter(|it| !matches!(it, Property::Roles(_, Truth::Yes))).map(|_| key));
        self.declared.extend(property.map(|property| (key, property)));
        Some(())
    }

    /// Gives the predicates their properties, now that all are known.
    pub fn apply(self, program: &mut Program) {
        for (key @ (module, name, arity), property) in self.declared {
            let id = match property {
                Property::Trusted(_) => program.resolve(module, name, arity).or_else(|| Some(program.define(key))),
                Property::Usage(_) => program.resolve(module, name, arity),
                _ => program.names.defined.get(&key).copied(),
            };
            let Some(predicate) = id.map(|id| &mut program.predicates[id]) else { continue };
            match property {
                Property::Roles(roles, Truth::Yes) if !predicate.has_uncertain_roles => predicate.roles = roles.into(),
                Property::Roles(roles, _) if predicate.roles == roles => {}
                Property::Roles(roles, _) => {
                    predicate.roles.resize(roles.len(), Role::Data);
                    predicate.roles.iter_mut().zip(roles).for_each(|(old, new)| *old = new.max(*old));
                    predicate.has_uncertain_roles = true;
                }
                Property::Transparent => predicate.transparent = true,
                Property::Discontiguous => predicate.discontiguous = true,
                Property::Tabled(Tabling::Variant) if predicate.tabling != Tabling::None => {}
                Property::Tabled(tabling) => predicate.tabling = tabling,
                Property::Delays => predicate.delays = true,
                Property::Open => predicate.open = true,
                Property::Trusted(trust) => {
                    predicate.open |= predicate.clauses.is_empty() && !predicate.dynamic;
                    predicate.trusted.push(trust);
                }
                Property::Usage(usage) => predicate.add_usage(usage),
            }
        }
        let mut are_systems = HashMap::default();
        for id in program.predicates.indices().filter(|&id| !program.is_model(id)).collect::<Vec<_>>() {
            let Predicate { module, name, .. } = program.predicates[id];
            if let Some(names) = self.skipped.get(&(module, name)) {
                let names: std::collections::BTreeSet<Atom> = names.iter().copied().collect();
                (program.predicates[id].open, program.predicates[id].skipped_names) =
                    (true, Some(names.into_iter().collect()));
            }
            let is_systems = *are_systems.entry(module).or_insert_with(|| is_systems_module(program, module));
            mark_hook(program, id, is_systems);
        }
    }
}

fn subjects<'a>(program: &Program, name: &'a str, module: Atom, term: TermId) -> Vec<Subject<'a>> {
    let mut subjects = Vec::new();
    let mut pending = vec![Subject { name, module, term, dynamic: false, subsumptive: false }];
    while let Some(group) = pending.pop() {
        for (module, term) in program.members(group.module, group.term) {
            let ("as", &[term, options]) = program.parts(term) else {
                subjects.push(Subject { module, term, ..group });
                continue;
            };
            let has =
                |names: &[&str]| program.items(options).into_iter().any(|it| names.contains(&program.parts(it).0));
            let subsumptive =
                group.subsumptive || has(&["subsumptive", "subgoal_abstract", "answer_abstract", "max_answers"]);
            pending.push(Subject { name, module, term, dynamic: group.dynamic || has(&["dynamic"]), subsumptive });
        }
    }
    subjects
}

fn role(program: &Program, argument: TermId) -> Role {
    match (program.arity(argument), program.parts(argument).0) {
        (Some(extra), _) => Role::Goal(extra),
        (_, "goal") => Role::Goal(0),
        (_, "^") => Role::Existential,
        (_, "//") => Role::Grammar,
        (_, ":" | "pred" | "fact" | "clause" | "spec") => Role::Other,
        _ => Role::Data,
    }
}

fn tabling(program: &Program, subject: Subject<'_>, module: Atom) -> Tabling {
    let modes = match program.parts(subject.term) {
        ("/" | "//", [_, _]) => &[],
        ("//", &[head]) => program.terms.arguments(head),
        (_, modes) => modes,
    };
    let is_index = |&mode: &TermId| program.is_variable(mode) || matches!(program.word(mode), Some("index" | "+"));
    let combiner = |&mode: &TermId| {
        let (arity, combiner) = match program.parts(mode) {
            ("lattice", &[combiner]) => (3, combiner),
            ("po", &[combiner]) => (2, combiner),
            _ => return None,
        };
        Some((program.indicated(module, combiner).or_else(|| program.head_key(module, combiner))?.1, arity))
    };
    let is_variant = modes.iter().all(is_index) && !subject.subsumptive;
    if is_variant { Tabling::Variant } else { Tabling::Aggregating(modes.iter().filter_map(combiner).collect()) }
}

/// Whether it is a module of the Prolog system or its library, and was not read.
fn is_systems_module(program: &Program, module: Atom) -> bool {
    let name = program.text(module);
    program.modules.get(&module).is_none_or(|it| it.file.is_none()) && (name == "prolog" || is_described_library(name))
}

/// Notes whether the Prolog system calls the predicate, and whether it may have clauses of its own for it.
fn mark_hook(program: &mut Program, id: PredicateId, is_in_systems_module: bool) {
    let predicate = &program.predicates[id];
    let (module, in_user) = (program.modules.get(&predicate.module), predicate.module == Atom::USER);
    let home = module.and_then(|module| module.file);
    let from_elsewhere =
        predicate.clauses.iter().any(|&it| program.files[program.clauses[it].location.file].module != predicate.module);
    // `user` belongs to the program, except where a module reaches into it.
    let is_unseen = home.is_none() && (!in_user || from_elsewhere);
    let is_library = home.is_some_and(|file| matches!(program.files[file].origin, Origin::Library | Origin::Installed));
    let module_name = program.text(predicate.module);
    let is_known = match (program.text(predicate.name), predicate.arity) {
        ("attr_unify_hook" | "attr_portray_hook" | "project_attributes", 2) => true,
        ("attribute_goals" | "verify_attributes", 3) | ("term_expansion" | "goal_expansion", 2 | 4) => true,
        ("portray", 1) | ("message_hook" | "exception", 3) | ("prolog_exception_hook", 4) => in_user,
        ("file_search_path" | "prolog_load_file" | "message_property" | "portray_message", 2) => in_user,
        ("test", 1 | 2) => module.is_some_and(|module| module.parent.is_some()),
        _ => module_name == "prolog",
    };
    // A library has declared its own hooks multifile, so the program need not.
    let is_systems = is_in_systems_module || program.is_installed(id) && program.has_own_clause(id);
    let is_shared = in_user && program.builtin(predicate.name, predicate.arity).is_some_and(|it| it.has(Flag::Shared));
    let (is_extensible, predicate) = (predicate.multifile || predicate.dynamic, &mut program.predicates[id]);
    predicate.open |= is_systems || (predicate.multifile && is_unseen || is_known && is_extensible) && !is_shared;
    predicate.hook |= is_known || is_systems && from_elsewhere || predicate.multifile && (is_unseen || is_library);
    predicate.dynamic |= is_shared;
}
