//! The modules of the installed library. Importing one reads only its interface, and [`super::called`] the rest.

use std::path::{Path, PathBuf};

use ahash::HashMap;

use super::builder::Place;
use super::conditions::Truth;
use super::directives::Declarations;
use super::finder::Finder;
use super::imports::Load;
use crate::builtins::{self, is_described_library};
use crate::program::lookup::Key;
use crate::program::{Location, Origin, Program};
use crate::syntax::{Atom, Dialect, Reader, Source, Syntax, TermId, deeper};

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
