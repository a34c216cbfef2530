//! Reading one file, term by term.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::conditions::{Conditions, Truth};
use super::{LoadError, Loader, Place, disk};
use crate::builtins;
use crate::program::{FileId, Location, Origin, SourceFile, WarningCode, deeper};
use crate::syntax::{Atom, Node, Reader, Source, SyntaxError};

/// Bounds the work for files that each include the next one twice.
const MAX_READINGS: usize = 1000;

/// A file that is being read.
pub struct Frame {
    pub file: FileId,
    /// The file itself, or the one that includes it.
    pub owner: FileId,
    pub path: PathBuf,
    pub module: Atom,
    pub origin: Origin,
    /// Its queries are the default entries.
    pub first: bool,
    pub conditions: Conditions,
}

impl Frame {
    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

impl Loader<'_> {
    pub(super) fn load_models(&mut self) {
        for &(name, text) in builtins::MODELS {
            let mut frame = self.open(Source::new(name, text), PathBuf::new(), Atom::MODELS, Origin::Model);
            self.read_terms(&mut frame);
        }
        debug_assert!(self.program.warnings.is_empty(), "a model is faulty: {:?}", self.program.warnings);
    }

    pub(super) fn load_root(&mut self, path: &Path) -> Result<(), LoadError> {
        let file = self
            .load_file(path, Atom::USER, Origin::Program, None)
            .map_err(|cause| LoadError::Unreadable { path: path.to_owned(), cause })?;
        self.program.roots.push(file);
        self.import_everything(Atom::USER, file);
        Ok(())
    }

    /// Loads a file into `module`, unless it is there already or is a module that has been loaded.
    pub(super) fn load_file(
        &mut self,
        path: &Path,
        module: Atom,
        origin: Origin,
        by: Option<&Frame>,
    ) -> Result<FileId, String> {
        let identity = disk::identity(path);
        let serves =
            |&&file: &&FileId| self.declared_module(file).is_some() || self.program.file(file).module == module;
        if let Some(&file) = self.loaded.get(&identity).and_then(|readings| readings.iter().find(serves)) {
            self.program.files[file.0 as usize].is_loaded_by_another |= by.is_some();
            return Ok(file);
        }
        self.take_summary(&identity);
        let mut frame = self.open_path(path, identity, module, origin)?;
        self.program.files[frame.file.0 as usize].is_loaded_by_another = by.is_some();
        match by {
            Some(by) => frame.conditions = by.conditions.inherited(),
            None => frame.first = self.program.roots.is_empty(),
        }
        deeper(|| self.read_terms(&mut frame));
        Ok(frame.file)
    }

    pub(super) fn include(&mut self, path: &Path, origin: Origin, by: &mut Frame) -> Result<(), String> {
        let identity = disk::identity(path);
        if identity == disk::identity(&by.path) || self.including.contains(&identity) {
            return Err("it includes itself".into());
        }
        let mut frame = Frame {
            owner: by.owner,
            first: by.first,
            conditions: by.conditions.inherited(),
            ..self.open_path(path, identity, by.module, origin)?
        };
        let includer = disk::identity(&by.path);
        self.including.insert(includer.clone());
        deeper(|| self.read_terms(&mut frame));
        self.including.remove(&includer);
        by.module = frame.module;
        Ok(())
    }

    pub(super) fn declared_module(&self, file: FileId) -> Option<Atom> {
        self.module_files.get(&file).copied()
    }

    fn open_path(&mut self, path: &Path, identity: PathBuf, module: Atom, origin: Origin) -> Result<Frame, String> {
        if self.loaded.get(&identity).is_some_and(|readings| readings.len() >= MAX_READINGS) {
            return Err(format!("it has been read {MAX_READINGS} times, which is the limit"));
        }
        let frame = self.open(self.disk.read(path)?, path.to_owned(), module, origin);
        self.loaded.entry(identity).or_default().push(frame.file);
        Ok(frame)
    }

    fn open(&mut self, source: Source, path: PathBuf, module: Atom, origin: Origin) -> Frame {
        let file = FileId(self.program.files.len() as u32);
        self.program.files.push(SourceFile {
            source: Arc::new(source),
            module,
            origin,
            is_loaded_by_another: false,
            ends_early: false,
        });
        Frame { file, owner: file, path, module, origin, first: false, conditions: Conditions::default() }
    }

    fn read_terms(&mut self, frame: &mut Frame) {
        let source = Arc::clone(&self.program.file(frame.file).source);
        let mut reader = Reader::new(&source.text);
        while let Some(read) =
            reader.next_term(self.scopes.syntax(frame.module), &mut self.terms, &mut self.program.atoms)
        {
            let Ok(read) = read.map_err(|error| self.skip_unreadable(frame, error)) else { continue };
            let place = Place { module: frame.module, location: Location { file: frame.file, span: read.span } };
            let active = frame.conditions.truth() != Truth::No;
            match self.terms.functor(read.term) {
                Some((neck, &[directive])) if neck == Atom::NECK || neck == self.words.query => {
                    if !self.conditional_compilation(frame, place, directive) && active {
                        self.directive(frame, place, directive, read);
                    }
                }
                _ if !active => {}
                _ if self.terms.node(read.term) == Node::Atom(self.words.end_of_file) => {
                    self.program.files[frame.file.0 as usize].ends_early = true;
                    return;
                }
                _ => self.clause(frame, place, read),
            }
        }
        if let Some(location) = frame.conditions.unclosed() {
            self.warn(WarningCode::SyntaxError, location, "this `:- if` has no `:- endif`");
        }
    }

    fn skip_unreadable(&mut self, frame: &Frame, error: SyntaxError) {
        let code = match frame.conditions.truth() {
            Truth::No => return,
            _ if frame.conditions.is_for_some_systems() => WarningCode::ForeignSyntax,
            _ => WarningCode::SyntaxError,
        };
        if let Some(first) = error.head {
            self.skipped.insert((frame.module, first));
            // The first name may be the head's module.
            let text = self.program.file(frame.file).source.slice(error.clause);
            let qualified = text.strip_prefix(self.text(first)).and_then(|rest| rest.trim_start().strip_prefix(':'));
            let name =
                qualified.and_then(|rest| rest.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next());
            if let Some(name) = name.filter(|name| !name.is_empty()).map(str::to_owned) {
                self.skipped.insert((first, self.program.atoms.intern(&name)));
            }
        }
        self.warn(code, Location { file: frame.file, span: error.span }, error.message);
    }
}
