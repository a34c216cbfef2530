//! A project: the folder around the files that are asked for, its configuration, and the programs in it.

pub mod config;
mod plan;
mod walk;

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::{HashMap, HashSet};
use bit_set::BitSet;
use ignore::gitignore::GitignoreBuilder;
use rayon::prelude::*;

use crate::inputs;
use crate::paths::{identity, named_like, repository_around};
use crate::program::{Callee, Installation, Layout, Origin, Outline, Visibility, Warning, WarningCode};
use crate::{LoadError, LoadOptions, Program};
use config::Config;
use plan::{Graph, Planned};
use walk::Walk;

/// How many files and folders are looked at for a folder that was named, and in the search for a file's loader.
const MOST_ENTRIES: usize = 500_000;
const MOST_ENTRIES_AROUND: usize = 20_000;

/// What the programs are read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The states from each program's own entries. A file is read alone if nothing is missing from it then.
    States,
    /// Faults, for which every module is entered too.
    Faults,
}

pub struct Project {
    pub config: Config,
    layout: Layout,
    root: PathBuf,
    /// The path that was given. Files are named absolutely if it is.
    given: PathBuf,
}

impl Project {
    /// The root is the nearest folder around `path` with a configuration, a `pack.pl` or a repository. Failing that it
    /// is `path` if that is a folder, `workspace` if `path` lies in it, and else the folder of `path`.
    pub fn around(path: &Path, workspace: &Path) -> Result<Project, String> {
        let own = identity(path);
        let folder = if inputs::is_folder(&own) { &own } else { own.parent().unwrap_or(&own) };
        let has = |name| move |folder: &&Path| inputs::exists(&folder.join(name));
        let repository = repository_around(folder);
        let within = || folder.ancestors().take_while(|it| repository.is_none_or(|root| it.starts_with(root)));
        let marked = within().find(has(config::FILE_NAME)).or_else(|| within().find(has("pack.pl"))).or(repository);
        let workspace =
            Some(identity(workspace)).filter(|it| folder != own && own.starts_with(it) && it.parent().is_some());
        let root = marked.map(Path::to_owned).or(workspace).unwrap_or(folder.to_owned());
        let file = root.join(config::FILE_NAME);
        let config = if inputs::is_file(&file) { Config::read(&named_like(&file, path))? } else { Config::default() };
        let mut excluded = GitignoreBuilder::new(&root);
        for pattern in &config.exclude {
            excluded.add_line(None, pattern).map_err(|error| format!("{}: exclude: {error}", file.display()))?;
        }
        let layout = Layout {
            root: Some(root.clone()),
            files: Vec::new(),
            dialect: None,
            packs: Vec::from_iter(inputs::is_file(&root.join("pack.pl")).then(|| root.join("prolog"))),
            aliases: config.aliases.iter().map(|(name, folder)| (name.clone(), identity(&root.join(folder)))).collect(),
            excluded: excluded.build().ok().filter(|_| !config.exclude.is_empty()),
        };
        Ok(Project { config, layout, root, given: path.to_owned() })
    }

    /// `options`, with what the configuration adds. Its entries hold for the programs that they fit.
    pub fn configured(&self, mut options: LoadOptions) -> LoadOptions {
        let config = &self.config;
        if options.entries.is_empty()
            && options.goals.is_empty()
            && !(config.entries.is_empty() && config.goals.is_empty())
        {
            (options.entries, options.goals) = (config.entries.clone(), config.goals.clone());
            options.requests_are_optional = true;
        }
        options.library_directories.extend(config.libraries.iter().map(|it| self.name(&self.root.join(it))));
        options.reads_installed_library &= config.installed_library != Some(false);
        LoadOptions { layout: Arc::new(self.layout.clone()), ..options }
    }

    /// The file of known findings that the configuration names.
    pub fn baseline(&self) -> Option<PathBuf> {
        self.config.baseline.as_ref().map(|path| self.name(&self.root.join(path)))
    }

    /// What the project's programs depend on, apart from what loading them looks at.
    pub fn fingerprint(&self) -> impl Hash {
        let installed = Installation::find().map(|it| (&it.home, &it.directories, &it.packs));
        let libraries = Vec::from_iter(self.config.libraries.iter().map(|it| identity(&self.root.join(it))));
        (&self.root, self.config.text(), &self.layout.packs, &self.layout.aliases, libraries, installed)
    }

    /// Searches the folder as loading does, only for that to be [recorded](inputs).
    pub fn look_through(&self, folder: &Path, most_entries: usize) {
        Walk::default().add(folder, &self.layout, most_entries);
    }

    fn name(&self, path: &Path) -> PathBuf {
        named_like(path, &self.given)
    }

    /// The program of `options.files`. One file alone is read in the setting of the file that loads it.
    pub fn program(&self, options: &LoadOptions, purpose: Purpose) -> Result<Program, LoadError> {
        let [file] = &options.files[..] else { return Program::load(options) };
        let own = identity(file);
        let alone = (purpose == Purpose::States).then(|| Program::load(options));
        let is_in_project = inputs::is_file(&own) || options.overlays.contains_key(&own);
        let is_whole = alone.as_ref().is_some_and(|alone| alone.as_ref().is_ok_and(|program| !lacks_setting(program)));
        if is_whole || !is_in_project || !options.summaries.is_empty() {
            return alone.unwrap_or_else(|| Program::load(options));
        }
        let mut walk = Walk { files: vec![own.clone()], ..Walk::default() };
        walk.add(&self.root, &self.layout, MOST_ENTRIES_AROUND);
        let (layout, graph) = self.survey(options, walk.files);
        let plan = graph.plan(&(0..layout.files.len()).collect());
        let number = layout.files.binary_search(&own).ok();
        let setting = plan.iter().find(|it| number.is_some_and(|number| it.files.contains(number)));
        let setting = setting.filter(|it| Some(it.root) != number).map(|Planned { root, companions, .. }| {
            let loader = companions.iter().find(|&&other| Some(other) != number && graph.loads(other, number));
            let way = [root].into_iter().chain(loader.filter(|_| !graph.loads(*root, number)));
            way.map(|&file| self.name(&layout.files[file])).collect()
        });
        let enters_everywhere = purpose == Purpose::Faults && setting.is_some();
        let (setting, layout) = (setting.unwrap_or_default(), Arc::new(layout));
        let mut program = Program::load(&LoadOptions { setting, layout, enters_everywhere, ..options.clone() })?;
        program.leave_hidden_files_out();
        Ok(program)
    }

    /// The programs that together read the files in or among `options.files`. Each file is shown in the first that
    /// reads it. Entries that are not optional leave out the programs that they do not fit.
    pub fn programs(&self, options: &LoadOptions, purpose: Purpose) -> Result<Vec<Program>, LoadError> {
        let (wanted, mut walk) = (Vec::from_iter(options.files.iter().map(|path| identity(path))), Walk::default());
        for (path, own) in options.files.iter().zip(&wanted) {
            match inputs::is_folder(own) {
                true => walk.add(own, &self.layout, MOST_ENTRIES),
                false if inputs::is_file(own) => walk.files.push(own.clone()),
                false => {
                    return Err(LoadError::Unreadable {
                        path: path.clone(),
                        cause: "no such file or directory".into(),
                    });
                }
            }
        }
        let (skipped, is_wanted) =
            (std::mem::take(&mut walk.skipped), |it: &Path| wanted.iter().any(|own| it.starts_with(own)));
        if !wanted.contains(&self.root) {
            walk.add(&self.root, &self.layout, MOST_ENTRIES_AROUND);
        }
        let (layout, graph) = self.survey(options, walk.files);
        let is_read = |file: &PathBuf| is_wanted(file) && (purpose == Purpose::Faults || !file.ends_with("pack.pl"));
        let unread: BitSet = layout.files.iter().zip(0..).filter(|it| is_read(it.0)).map(|it| it.1).collect();
        let shared = LoadOptions {
            layout: Arc::new(layout),
            seen: Some(Arc::default()),
            enters_everywhere: purpose == Purpose::Faults,
            requests_are_optional: true,
            ..options.clone()
        };
        let (mut programs, unreadable) = self.cover(&shared, &graph, unread)?;
        if !options.requests_are_optional {
            keep_those_entered(&mut programs, options.entries.len() + options.goals.len())?;
        }
        let mut shown = HashMap::default();
        for program in &mut programs {
            let fingerprints = program.file_fingerprints();
            let before = shown.clone();
            for (file, fingerprint) in
                program.files.iter_mut().zip(fingerprints).filter(|it| it.0.origin != Origin::Model)
            {
                // A file that expands otherwise here has states of its own.
                let is_known =
                    before.get(&file.path).is_some_and(|&it| it == fingerprint || purpose == Purpose::Faults);
                let is_outside =
                    file.origin == Origin::Program && file.path.starts_with(&self.root) && !is_wanted(&file.path);
                file.visibility = match (is_outside, is_known) {
                    (true, _) => Visibility::Setting,
                    (_, true) => Visibility::Elsewhere,
                    _ => Visibility::Shown,
                };
                shown.entry(file.path.clone()).or_insert(fingerprint);
            }
            program.leave_hidden_files_out();
        }
        let path = options.files[0].clone();
        let first =
            programs.first_mut().ok_or(LoadError::Unreadable { path, cause: "it has no Prolog file".into() })?;
        for (path, cause) in skipped {
            let message = format!("{} is left out, since {cause}", self.name_of_link(&path).display());
            first.warnings.push(Warning { code: WarningCode::SkippedPath, location: None, message });
        }
        for error in unreadable {
            first.warnings.push(Warning { code: WarningCode::MissingFile, location: None, message: error.to_string() });
            first.complete = false;
        }
        Ok(programs)
    }

    /// As [`Project::name`], without following the last link.
    fn name_of_link(&self, path: &Path) -> PathBuf {
        path.parent().zip(path.file_name()).map_or(path.to_owned(), |(folder, name)| self.name(folder).join(name))
    }

    /// Takes a first look at the files, and leaves out those that are not Prolog.
    fn survey(&self, options: &LoadOptions, mut files: Vec<PathBuf>) -> (Layout, Graph) {
        let configured: Vec<_> = self.config.files.iter().map(|file| identity(&self.root.join(file))).collect();
        files.extend(configured.iter().cloned());
        files.sort();
        files.dedup();
        let outlined = |file: PathBuf| {
            let text = Outline::text_of(options, &file).unwrap_or_default();
            let outline = Outline::of(&text);
            (!walk::is_another_language(&file, &text, outline.has_terms)).then_some((file, outline))
        };
        let (files, outlines): (Vec<_>, Vec<Outline>) = files.into_par_iter().filter_map(outlined).unzip();
        let packs = files.iter().filter(|file| file.ends_with("pack.pl")).map(|file| file.with_file_name("prolog"));
        let mut layout = Layout { packs: packs.collect(), files, ..self.layout.clone() };
        layout.packs.sort_by_key(|pack| pack.components().count());
        let shown: Vec<_> = outlines.iter().filter_map(|outline| outline.dialect).collect();
        let is_common = shown.len() > 1 && 4 * shown.len() >= outlines.len() && shown.iter().all(|&it| it == shown[0]);
        layout.dialect = is_common.then(|| shown[0]);
        let graph = Graph::new(&layout, outlines, &configured);
        (layout, graph)
    }

    /// Loads programs until every file of `unread` has been read. Also gives why some could not be.
    fn cover(
        &self,
        shared: &LoadOptions,
        graph: &Graph,
        mut unread: BitSet,
    ) -> Result<(Vec<Program>, Vec<LoadError>), LoadError> {
        let (files, mut programs, mut unreadable) = (&shared.layout.files, Vec::new(), Vec::new());
        let mut candidates = (0..files.len()).collect();
        while !unread.is_empty() {
            let mut plan = graph.plan(&candidates);
            let mut expected = unread.clone();
            plan.retain_mut(|it| {
                it.companions.retain(|&file| graph.loads_any(file, &unread));
                let is_needed = !it.files.is_disjoint(&expected);
                expected.difference_with(&it.files);
                is_needed
            });
            let load = |Planned { root, companions, .. }: &Planned| {
                let companions = companions.iter().map(|&file| self.name(&files[file])).collect();
                Program::load(&LoadOptions { files: vec![self.name(&files[*root])], companions, ..shared.clone() })
            };
            let mut loaded = Vec::new();
            for (planned, result) in plan.iter().zip(plan.par_iter().with_max_len(1).map(load).collect::<Vec<_>>()) {
                unread.remove(planned.root);
                match result {
                    Ok(program) => loaded.push(program),
                    Err(error @ LoadError::Unreadable { .. }) if error.is_about(&self.name(&files[planned.root])) => {
                        unreadable.push(error)
                    }
                    Err(error) => return Err(error),
                }
            }
            drop_those_loaded_by_others(&mut loaded);
            let read =
                loaded.iter().flat_map(Program::own_files).filter_map(|file| files.binary_search(&file.path).ok());
            read.for_each(|file| _ = unread.remove(file));
            programs.append(&mut loaded);
            candidates = unread.clone();
        }
        Ok((programs, unreadable))
    }
}

/// Whether something is missing that a file which loads this one may supply.
fn lacks_setting(program: &Program) -> bool {
    let own = program.source_clauses().filter(|(_, clause)| program.is_own(clause.location.file));
    let queries = program.entries.queries().map(|query| &query.body);
    let mut goals = own.map(|(id, _)| program.body(id)).chain(queries).flat_map(|body| &body.goals);
    !program.complete
        || goals.any(|goal| {
            let Some((name, arity)) = goal.functor(&program.terms).filter(|_| goal.callee == Callee::Undefined) else {
                return false;
            };
            !program.may_be_unseen(goal.module, name, arity)
                && !program.entries.survey(program).uses_as_clause(name, arity)
        })
}

/// A file whose name is computed looks like a program of its own, until the one that loads it has been read.
fn drop_those_loaded_by_others(programs: &mut Vec<Program>) {
    let loaded_by = |program: &Program| -> HashSet<PathBuf> {
        let root = &program.files[program.roots[0]].path;
        program.own_files().map(|file| file.path.clone()).filter(|path| path != root).collect()
    };
    let mut loaded: Vec<HashSet<PathBuf>> = programs.iter().map(loaded_by).collect();
    let mut index = 0;
    programs.retain(|program| {
        let root = &program.files[program.roots[0]];
        // A module is the same whoever loads it, and as a root it supplies entries.
        let is_part =
            program.modules[&root.module].file.is_none() && loaded.iter().any(|files| files.contains(&root.path));
        if is_part {
            loaded[index].clear();
        }
        index += 1;
        !is_part
    });
}

/// Keeps the programs that one of the `count` entries and goals fits. Each of those must fit some program.
fn keep_those_entered(programs: &mut Vec<Program>, count: usize) -> Result<(), LoadError> {
    let refusal =
        |program: &Program, index| program.unmet_requests.iter().find(|it| it.0 == index).map(|it| it.1.clone());
    for index in 0..count {
        let refusals: Option<Vec<_>> = programs.iter().map(|program| refusal(program, index)).collect();
        refusals.and_then(|all| all.into_iter().next()).map_or(Ok(()), Err)?;
    }
    programs.retain(|program| count == 0 || program.unmet_requests.len() < count);
    Ok(())
}
