//! Telling declarations from goals, and obeying the declarations.

use super::conditions::Truth;
use super::entries::Start;
use super::files::Frame;
use super::{Loader, Place, known_operators};
use crate::program::{Declaration, Origin, WarningCode};
use crate::syntax::{Atom, ReadTerm, TermId};

/// Declarations that say nothing that the analysis uses, whatever their arity.
const INERT: &str = "discontiguous mode public encoding style_check set_module license volatile noprofile det \
    non_terminal predicate_options create_prolog_flag pop_prolog_flag require use_foreign_library quasi_quotation_syntax \
    $hide $clausable $iso no_style_check unknown leash impl_defined doc comment bundle test texec prop regtype decl modedef \
    calls comp exit chr_type chr_option chr_declaration html_meta rdf_meta";

/// Declarations from which a library makes predicates. Calls to those are unknown.
const GENERATING: &str = "record setting json_object attribute";

impl Loader<'_> {
    pub(super) fn directive(&mut self, frame: &mut Frame, place: Place, directive: TermId, read: ReadTerm) {
        let mut goals = Vec::new();
        let mut has_declarations = false;
        let mut pending = vec![directive];
        while let Some(part) = pending.pop() {
            if let Some((Atom::COMMA, &[first, second])) = self.terms.functor(part) {
                pending.extend([second, first]);
                continue;
            }
            let (module, term) = self.unqualified(frame.module, part);
            // Among other goals, it may get bindings from them.
            let is_bound_first = part != directive && self.shape(term).0 == "initialization" && !self.is_ground(term);
            if !is_bound_first && self.declare(frame, Place { module, ..place }, term, read.variable_count) {
                has_declarations = true;
                if frame.origin != Origin::Model {
                    self.program.declarations.push(Declaration { module, term, location: place.location });
                }
            } else {
                goals.push(part);
            }
        }
        if let Some(goal) = if has_declarations { self.in_order(goals, None) } else { Some(directive) } {
            self.query(frame, place, goal, read.variable_count);
        }
    }

    fn query(&mut self, frame: &Frame, place: Place, goal: TermId, variable_count: u32) {
        if frame.origin != Origin::Model {
            self.starts.push(Start::Query { place, goal, variable_count, first: frame.first });
        }
    }

    /// Obeys `term` if it is a declaration, and says whether it is.
    fn declare(&mut self, frame: &mut Frame, place: Place, term: TermId, variable_count: u32) -> bool {
        let (name, arguments) = self.shape(term);
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        match (name.as_str(), arguments.as_slice()) {
            ("module", &[name, exports] | &[name, exports, _]) => {
                self.start_module(frame, place, name, exports);
                if let Some(&packages) = arguments.get(2) {
                    self.use_package(Place { module: frame.module, ..place }, packages);
                }
            }
            ("use_package", &[packages]) => self.use_package(place, packages),
            ("export", &[exports]) if self.is_ground(exports) => self.export(place, exports),
            ("op", [_, _, _]) if self.is_ground(term) => self.declare_operators(place, term, false),
            ("set_prolog_flag" | "push_prolog_flag", &[flag, value]) => self.set_flag(frame, place, flag, value),
            ("initialization", &[goal] | &[goal, _]) => self.query(frame, place, goal, variable_count),
            ("begin_tests", &[unit] | &[unit, _]) => self.begin_tests(frame, place, unit),
            ("end_tests", [_]) => frame.module = self.module_mut(frame.module).parent.unwrap_or(frame.module),
            ("pce_begin_class", [_, _, ..]) | ("pce_extend_class", [_]) => {
                let operators = self.known_operators(known_operators::PCE_CLASS);
                self.import_operators(place.module, &operators);
                let message = "XPCE classes are not compiled, so that their methods are not analysed";
                self.warn(WarningCode::TermExpansion, place.location, message);
            }
            ("pce_end_class", [] | [_]) => {
                let operators = self.known_operators(known_operators::AFTER_PCE_CLASS);
                self.import_operators(place.module, &operators);
            }
            ("set_module", &[property]) if self.shape(property).0 == "base" => {
                let base = self.shape(property).1.first().and_then(|&base| self.atom(base));
                self.module_mut(place.module).base = base;
            }
            ("expects_dialect", &[dialect]) => self.expect_dialect(place, dialect),
            ("chr_constraint" | "constraints", [_]) if self.using_chr.contains(&place.module) => {
                let message = "CHR rules are not compiled, so that their constraints are unknown predicates";
                self.warn(WarningCode::TermExpansion, place.location, message);
            }
            ("load_compilation_module" | "add_sentence_trans" | "add_term_trans" | "add_goal_trans", [_] | [_, _]) => {
                self.warn(
                    WarningCode::TermExpansion,
                    place.location,
                    "this rewrites the source, which is analysed as written",
                );
            }
            (name, arguments) => {
                let is_listed = |names: &str| names.split(' ').any(|listed| listed == name);
                // Old programs define the standard declarations, for systems that lack them.
                let is_defined = !is_listed("dynamic multifile discontiguous meta_predicate mode public")
                    && self
                        .head_key(place.module, term)
                        .is_some_and(|key| self.program.names.defined.contains_key(&key));
                return self.declare_load(frame, place, term, name, arguments)
                    || !is_defined
                        && (self.declare_property(place, name, arguments)
                            || self.declare_assertion(frame, place, name, arguments)
                            || !arguments.is_empty() && (is_listed(INERT) || is_listed(GENERATING)));
            }
        }
        true
    }

    fn set_flag(&mut self, frame: &Frame, place: Place, flag: TermId, value: TermId) {
        let (module, flag) = self.unqualified(place.module, flag);
        let Some(flag) = self.atom(flag) else { return };
        let value = self.atom(value);
        let atoms = &self.program.atoms;
        let surely = frame.conditions.truth() == Truth::Yes;
        match value.map(|value| atoms.text(value)) {
            value if flag == self.words.occurs_check => self.program.sets_occurs_check |= value != Some("false"),
            Some(value) => self.scopes.set_flag(module, atoms.text(flag), value, surely),
            // Another goal of the directive computes the value. No meaning is both of these.
            None if atoms.text(flag) == "double_quotes" => {
                for value in ["codes", "atom"] {
                    self.scopes.set_flag(module, "double_quotes", value, false);
                }
            }
            None => {}
        }
    }

    fn expect_dialect(&mut self, place: Place, dialect: TermId) {
        if self.word(dialect).is_some_and(|name| name.starts_with("sicstus")) {
            let operators =
                self.known_operators(&[(1150, "fx", "block mode"), (1100, "xfy", "do"), (900, "fy", "spy nospy")]);
            self.import_operators(place.module, &operators);
        }
    }

    /// A unit of tests is a module of its own, named as in SWI-Prolog.
    fn begin_tests(&mut self, frame: &mut Frame, place: Place, unit: TermId) {
        let Some(unit) = self.word(unit) else { return self.reject(place, unit, "the name of a unit is an atom") };
        let name = self.program.atoms.intern(&format!("plunit_{unit}"));
        if !self.program.modules.contains_key(&name) {
            self.scopes.open_within(name, frame.module);
            let module = self.module_mut(name);
            (module.file, module.parent) = (Some(frame.file), Some(frame.module));
        }
        frame.module = name;
    }
}
