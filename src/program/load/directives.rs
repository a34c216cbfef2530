//! Telling declarations from goals, and handing each declaration to the part that keeps it.

use ahash::HashSet;

use super::builder::{Frame, Place};
use super::clauses::Clauses;
use super::conditions::Truth;
use super::entries::Starts;
use super::imports::{Imports, Selection};
use super::latent::Searched;
use super::properties::Properties;
use super::scopes::Scopes;
use super::{known_operators, plunit};
use crate::program::lookup::Key;
use crate::program::{Origin, Program};
use crate::syntax::{Atom, Dialect, SICSTUS, TermId};

/// Declarations that say nothing that the analysis uses, whatever their arity.
const INERT: &str = "discontiguous mode public encoding style_check set_module license volatile noprofile det \
    non_terminal predicate_options create_prolog_flag pop_prolog_flag require use_foreign_library quasi_quotation_syntax \
    $hide $clausable $iso no_style_check unknown leash impl_defined doc comment bundle test texec prop regtype decl modedef \
    calls comp exit chr_type chr_option chr_declaration html_meta rdf_meta";

/// Declarations from which a library makes clauses that only it calls.
const GENERATING: &str = "setting json_object attribute lazy_list_iterator";

/// What GNU Prolog and Scryer Prolog have besides.
const OF_OTHER_SYSTEMS: &str = "built_in built_in_fd ensure_linked foreign compiler_mode non_counted_backtracking";

/// What the declarations read so far have said.
pub struct Declarations {
    pub scopes: Scopes,
    pub imports: Imports,
    pub properties: Properties,
    pub starts: Starts,
    pub clauses: Clauses,
    /// Modules whose rules are for the CHR compiler, and those that have library(macros).
    pub using_chr: HashSet<Atom>,
    pub using_macros: HashSet<Atom>,
    /// Each module with the hooks that have got stuck on a term of it.
    pub stuck_hooks: HashSet<(Atom, Key)>,
    /// The clauses whose declarations have been allowed for since the module, an operator or a flag was last set.
    pub searched: Searched,
    /// A directive may have run a lambda, and so loaded library(yall).
    pub may_have_run_lambda: bool,
    /// How many calls of `compile_aux_clauses/1` are under way.
    pub nesting: u32,
}

impl Declarations {
    pub fn new(program: &mut Program) -> Declarations {
        let scopes = Scopes::new(program.dialect, &mut program.atoms);
        let (imports, properties, starts, clauses, using_chr, using_macros, stuck_hooks) = Default::default();
        Declarations {
            scopes,
            imports,
            properties,
            starts,
            clauses,
            using_chr,
            using_macros,
            stuck_hooks,
            searched: Searched::default(),
            may_have_run_lambda: false,
            nesting: 0,
        }
    }

    /// Imports predicates and operators from a module.
    pub fn import(&mut self, program: &Program, place: Place, from: Atom, selection: &Selection) {
        self.imports.add(place, from, selection.clone());
        self.scopes.import(program, place, self.scopes.exported(from), selection);
    }

    /// Obeys `term` if it is a declaration that loads no file, and says whether it is.
    pub fn obey(&mut self, program: &mut Program, frame: &mut Frame, place: Place, term: TermId) -> bool {
        let (name, arguments) = program.parts(term);
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        let not_followed = |program: &mut Program, message: &str| program.warn_of_misreading(place.location, message);
        if !place.is_latent && matches!(name.as_str(), "module" | "op" | "set_prolog_flag") {
            self.searched.clear();
        }
        match (name.as_str(), arguments.as_slice()) {
            ("module", &[name, exports, ref packages @ ..]) if packages.len() <= 1 => {
                self.start_module(program, frame, place, name, exports);
                let place = Place { module: frame.module, ..place };
                packages.iter().for_each(|&it| self.scopes.use_packages(program, place, it));
            }
            ("use_package", &[packages]) => self.scopes.use_packages(program, place, packages),
            ("export", &[exports]) if program.terms.is_ground(exports) => self.export(program, place, exports),
            ("import", [_] | [_, _]) => return self.imports.obey_import(program, place, &arguments),
            ("op", &[_, _, names]) if place.is_latent || program.terms.is_ground(term) => {
                // `m:op(...)` acts on the module that is being loaded, and only `op(P, T, m:Name)` on another.
                let truth = if program.parts(names).0 == ":" { place.truth.min(frame.is_loaded) } else { place.truth };
                self.scopes.declare_operators(program, Place { module: frame.module, truth, ..place }, term, false)
            }
            ("set_prolog_flag" | "push_prolog_flag", &[flag, value]) => {
                self.scopes.set_flag(program, place, flag, value)
            }
            ("char_conversion", [_, _]) => {
                not_followed(program, "characters are not converted, so the source is analysed as written")
            }
            ("begin_tests", &[unit, ref options @ ..]) if options.len() <= 1 => {
                self.begin_tests(program, frame, place, unit);
                for (goal, variable_count) in options.iter().flat_map(|&it| plunit::unit_goals(program, it)) {
                    self.starts.add_query(false, Place { module: frame.module, ..place }, goal, variable_count);
                }
            }
            ("end_tests", [_]) => frame.module = program.module_mut(frame.module).parent.unwrap_or(frame.module),
            ("pce_begin_class", [_, _, ..]) | ("pce_extend_class", [_]) => {
                self.scopes.import_known(program, place, known_operators::PCE_CLASS);
                not_followed(program, "XPCE classes are not compiled, so that their methods are not analysed");
            }
            ("pce_end_class", [] | [_]) => self.scopes.import_known(program, place, known_operators::AFTER_PCE_CLASS),
            ("set_module", &[property]) if let ("base", &[base]) = program.parts(property) => {
                let (base, bases) = (program.atom(base), &mut program.module_mut(place.module).bases);
                *bases = base.into_iter().chain((place.truth != Truth::Yes).then_some(Atom::USER)).collect();
            }
            ("expects_dialect", &[name]) if program.parts(name).0.starts_with("sicstus") => {
                self.scopes.import_known(program, place, SICSTUS)
            }
            ("expects_dialect", [_]) => {}
            ("dynamic" | "discontiguous" | "multifile", [_, _, ..]) if program.dialect == Dialect::Gnu => {
                for &one in &arguments {
                    let (name, span) = (program.atoms.intern(&name), program.terms.span(one));
                    let declaration = program.terms_mut().0.compound(name, &[one], span);
                    self.obey(program, frame, place, declaration);
                }
            }
            // SICStus Prolog's `p/1 is det`.
            ("is", &[_, kind]) if program.dialect == Dialect::Sicstus && program.atom(kind).is_some() => {}
            ("arithmetic_function", &[it]) if let Some((module, name, arity)) = program.indicated(place.module, it) => {
                program.functions.push((name, arity));
                self.starts.functions.push((module, name, arity + 1));
            }

            ("load_compilation_module" | "add_sentence_trans" | "add_term_trans" | "add_goal_trans", [_] | [_, _]) => {
                not_followed(program, "this rewrites the source, which is analysed as written")
            }
            (name, arguments) => {
                let is_listed = |names: &str| names.split(' ').any(|listed| listed == name);
                // Old programs define the standard declarations, for systems that lack them.
                let is_defined = !is_listed("dynamic multifile discontiguous meta_predicate mode public")
                    && program.head_key(place.module, term).is_some_and(|key| program.names.defined.contains_key(&key));
                return !is_defined
                    && (self.properties.obey(program, frame, place, term)
                        || self.obey_assertion(program, frame, place, term)
                        || !arguments.is_empty() && [INERT, GENERATING, OF_OTHER_SYSTEMS].into_iter().any(is_listed));
            }
        }
        true
    }

    fn start_module(&mut self, program: &mut Program, frame: &mut Frame, place: Place, name: TermId, exports: TermId) {
        let module = match program.atom(name) {
            Some(module) => module,
            None if program.is_variable(name) => {
                program.atoms.intern(&frame.path.file_stem().unwrap_or_default().to_string_lossy())
            }
            None => return program.reject(place, name, "the name of a module is an atom"),
        };
        if frame.origin != Origin::Installed && program.modules.get(&module).is_some_and(|it| it.is_installed) {
            *program.module_mut(module) = Default::default();
            self.imports.forget(module);
            self.scopes.close(module);
        }
        // A module is the same whoever loads it.
        (frame.module, frame.is_loaded) = (module, std::mem::take(&mut frame.conditions.outer.loaded));
        self.scopes.open(module, (frame.origin == Origin::Program).then_some(Atom::USER));
        self.imports.module_files.insert(frame.owner, module);
        [frame.file, frame.owner].into_iter().for_each(|file| program.files[file].module = module);
        program.module_mut(module).file.get_or_insert(frame.owner);
        program.module_mut(module).may_be_absent = frame.is_loaded != Truth::Yes;
        if program.is_variable(exports) {
            self.imports.exporting_all.insert(module);
        } else {
            self.export(program, Place { module, truth: frame.conditions.truth(), ..place }, exports);
        }
    }

    pub fn export(&mut self, program: &mut Program, place: Place, exports: TermId) {
        for item in program.items(exports) {
            match program.indicated(place.module, item) {
                Some((_, name, arity)) => self.imports.export(program, (place.module, name, arity), place.truth),
                None if program.parts(item).0 == "op" => self.scopes.declare_operators(program, place, item, true),
                None => program.reject(place, item, "expected Name/Arity or op/3"),
            }
        }
    }

    /// A unit of tests is a module of its own, named as in SWI-Prolog.
    fn begin_tests(&mut self, program: &mut Program, frame: &mut Frame, place: Place, unit: TermId) {
        let Some(unit) = program.word(unit) else {
            return program.reject(place, unit, "the name of a unit is an atom");
        };
        let name = program.atoms.intern(&format!("plunit_{unit}"));
        if !program.modules.contains_key(&name) {
            self.scopes.open_within(name, frame.module);
            let module = program.module_mut(name);
            (module.file, module.parent, module.bases) = (Some(frame.file), Some(frame.module), vec![frame.module]);
        }
        frame.module = name;
    }
}
