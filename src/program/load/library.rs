//! The installed library. Importing a module reads only its interface. Its clauses are read when a predicate of it is
//! called, and only those of the predicates that are called are kept.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use ahash::{HashMap, HashSet};

use super::builder::Place;
use super::conditions::Truth;
use super::directives::Declarations;
use super::evaluator::Meaning;
use super::finder::Finder;
use super::imports::Load;
use crate::builtins::{self, Role, is_described_library};
use crate::program::lookup::Key;
use crate::program::{Location, Origin, PredicateId, Program, is_control};
use crate::syntax::{Arguments, Atom, Dialect, Reader, Source, Syntax, TermId, deeper};

/// The calls nearest to the program are followed first. Past so many clauses, the others stay unknown predicates.
const MOST_CLAUSES: usize = 1500;

/// These reach their callers' arguments through the stack, which their clauses do not show. They stay unknown.
const READING_FRAMES: [&str; 2] = ["intercept.pl", "prolog_stack.pl"];

struct Known {
    path: PathBuf,
    is_described: bool,
    is_read: bool,
}

#[derive(Default)]
pub struct Library {
    /// `None` for a file that is no module, or whose module's name the program has taken.
    by_path: HashMap<PathBuf, Option<Atom>>,
    modules: HashMap<Atom, Known>,
}

impl Library {
    /// The file's module, with its exports and operators made known. `at` stands for the places in the file.
    pub fn interface(
        &mut self,
        program: &mut Program,
        parts: Parts<'_, '_>,
        path: &Path,
        at: Location,
    ) -> Option<Atom> {
        if let Some(&module) = self.by_path.get(path) {
            return module.filter(|module| program.modules.get(module).is_some_and(|it| it.is_installed));
        }
        self.by_path.insert(path.to_owned(), None);
        let (declarations, finder) = parts;
        let (source, installation) = (finder.disk.read(path).ok()?, finder.installation()?);
        let (module, exports) = header(program, &source).filter(|it| !program.modules.contains_key(&it.0))?;
        let name = installation.directories.iter().rev().find_map(|directory| path.strip_prefix(directory).ok());
        let is_described = name.is_some_and(|name| is_described_library(&name.with_extension("").to_string_lossy()));
        self.by_path.insert(path.to_owned(), Some(module));
        self.modules.insert(module, Known { path: path.to_owned(), is_described, is_read: false });
        program.library.get_or_insert_with(|| installation.describe());
        let new = program.module_mut(module);
        (new.is_installed, new.bases) = (true, vec![Atom::SYSTEM]);
        declarations.scopes.open_installed(module, &mut program.atoms);
        let place = Place { module, location: at, truth: Truth::Yes, is_latent: true };
        declarations.export(program, place, exports);
        for (start, _) in source.text.match_indices("\n:- reexport(") {
            let (mut reader, (terms, atoms)) = (Reader::new(&source.text[start..]), program.terms_mut());
            let Some(Ok(read)) = reader.next_term(declarations.scopes.syntax(module), terms, atoms) else { continue };
            let Some(load) = Load::of(program, place, program.terms.arguments(read.term)[0]) else { continue };
            for (_, file) in &load.files {
                let found = match file.alias {
                    Some(alias) => finder.aliased(program.text(alias), &file.name, Origin::Installed),
                    None => finder.plain(path.parent().unwrap_or(path), &file.name, Origin::Installed),
                };
                if let Some(from) =
                    found.and_then(|it| deeper(|| self.interface(program, (declarations, finder), &it.0, at)))
                {
                    declarations.import(program, place, from, &load.selection);
                }
            }
        }
        Some(module)
    }

    /// The module's file, the first time that this is asked.
    pub fn take_unread(&mut self, module: Atom) -> Option<PathBuf> {
        let known =
            self.modules.get_mut(&module).filter(|it| !READING_FRAMES.iter().any(|name| it.path.ends_with(name)))?;
        (!std::mem::replace(&mut known.is_read, true)).then(|| known.path.clone())
    }

    /// Whether a descriptor of this name and arity is one of this predicate. It then stands in for the clauses.
    pub fn is_described(&self, program: &Program, finder: &Finder<'_>, (module, name, arity): Key) -> bool {
        let (name, known) = (program.text(name), &self.modules[&module]);
        let autoloaded = || finder.installation().and_then(|installation| installation.autoloaded(name, arity));
        builtins::lookup(name, arity as usize).is_some()
            && (known.is_described || autoloaded() == Some(known.path.clone()))
    }
}

type Parts<'a, 'b> = (&'a mut Declarations, &'a Finder<'b>);

/// The name and the export list of a module file. Only `:- encoding` and the like may come before them.
pub fn header(program: &mut Program, source: &Source) -> Option<(Atom, TermId)> {
    let (mut reader, syntax) = (Reader::new(&source.text), Syntax::new(Dialect::Auto, &mut program.atoms));
    (0..3).find_map(|_| {
        let (terms, atoms) = program.terms_mut();
        let (":-", &[directive]) = reader.next_term(&syntax, terms, atoms)?.ok().map(|it| program.parts(it.term))?
        else {
            return None;
        };
        let ("module", &[name, exports, ..]) = program.parts(directive) else { return None };
        Some((program.atom(name).unwrap_or(Atom::OPAQUE), exports))
    })
}

/// What following calls asks of the loader.
pub trait Supplier {
    fn program(&mut self) -> &mut Program;

    /// What the call means once the library that defines it has been read. [`Meaning::System`] if it is described.
    fn supply(&mut self, key: Key) -> Meaning;

    fn declared_roles(&self, key: Key) -> &[Role];
}

/// A term in the place of a goal: its module, and how it is called.
type Call = (Atom, TermId, Role);

/// Reads what the goals call in the library, and takes out the library's clauses that nothing calls.
pub fn read_called(loader: &mut impl Supplier, goals: impl Iterator<Item = (Atom, TermId)>) {
    let mut pending: VecDeque<Call> = goals.map(|(module, term)| (module, term, Role::Goal(0))).collect();
    let (mut roles, mut kept) = (HashMap::<Key, Vec<Role>>::default(), Kept::default());
    while let Some((module, term, role)) = pending.pop_front() {
        let program = loader.program();
        let (module, term) = program.unqualified(module, term);
        let Some((name, arguments)) = program.terms.functor(term) else { continue };
        let arguments = Arguments::from_slice(arguments);
        let extra = match role {
            _ if is_control(name, arguments.len()) || role == Role::Existential && name == Atom::CARET => {
                arguments.iter().for_each(|&part| pending.push_front((module, part, role)));
                continue;
            }
            Role::Grammar if name == Atom::CURLY => {
                arguments.iter().for_each(|&goal| pending.push_front((module, goal, Role::Goal(0))));
                continue;
            }
            Role::Goal(extra) => extra,
            Role::Grammar => 2,
            Role::Existential | Role::Lambda => 0,
            _ => continue,
        };
        let key @ (_, _, arity) = (module, name, arguments.len() as u32 + extra);
        let roles = roles.entry(key).or_insert_with(|| match loader.supply(key) {
            Meaning::Predicate(id) => {
                kept.add(loader.program(), id, &mut pending);
                let predicate = &loader.program().predicates[id];
                let home = (predicate.module, predicate.name, arity);
                loader.declared_roles(home).to_vec()
            }
            _ => {
                builtins::lookup(loader.program().text(name), arity as usize).map_or(Vec::new(), |it| it.roles.clone())
            }
        });
        let further = arity.saturating_sub(roles.len() as u32);
        for (&argument, &role) in arguments.iter().zip(&*roles).filter(|(_, role)| **role != Role::Data) {
            pending.push_front((module, argument, if role == Role::Closure { Role::Goal(further) } else { role }));
        }
    }
    kept.drop_others(loader.program());
}

#[derive(Default)]
struct Kept {
    predicates: HashSet<PredicateId>,
    clause_count: usize,
}

impl Kept {
    fn add(&mut self, program: &Program, id: PredicateId, pending: &mut VecDeque<Call>) {
        let predicate = &program.predicates[id];
        // Left out, it would be taken for the built-in of its name.
        let is_needed = || builtins::lookup(program.text(predicate.name), predicate.arity as usize).is_some();
        if !program.is_installed(id) || self.clause_count > MOST_CLAUSES && !is_needed() || !self.predicates.insert(id)
        {
            return;
        }
        // The system calls this for the attributes that the module puts on variables.
        let hook = program
            .atoms
            .get("attr_unify_hook")
            .and_then(|name| program.names.defined.get(&(predicate.module, name, 2)));
        hook.into_iter().for_each(|&hook| self.add(program, hook, pending));
        for clause in predicate.clauses.iter().map(|&id| &program.clauses[id]) {
            self.clause_count += usize::from(clause.body.is_some());
            pending.extend(clause.body.map(|body| (clause.module, body, Role::Goal(0))));
        }
    }

    fn drop_others(&self, program: &mut Program) {
        if program.files.iter().all(|file| file.origin != Origin::Installed) {
            return;
        }
        let is_kept = |program: &Program, id, file| self.predicates.contains(&id) || !is_library(program, file);
        program.retain_clauses(|program, clause| is_kept(program, clause.predicate, clause.location.file));
        for id in program.predicates.indices().filter(|id| !self.predicates.contains(id)).collect::<Vec<_>>() {
            if program.is_installed(id) && program.predicates[id].clauses.is_empty() {
                program.predicates[id].dynamic = false;
                program.names.by_name[program.predicates[id].name.index()].retain(|other| *other != id);
            }
        }
        let declarations = std::mem::take(&mut program.declarations).into_iter();
        program.declarations = declarations.filter(|it| !is_library(program, it.location.file)).collect();
    }
}

fn is_library(program: &Program, file: crate::program::FileId) -> bool {
    program.files[file].origin == Origin::Installed
}
