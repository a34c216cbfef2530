//! A first look at a file, before it is known what loads it: what it declares, what it may load, and whose it seems.

use std::path::Path;

use super::builder::Place;
use super::disk::Disk;
use super::imports::{FileName, Load};
use super::options::LoadOptions;
use crate::program::Program;
use crate::syntax::{Atom, Dialect, Reader, Syntax, skim_clause};

/// Built-ins of one system, and libraries of one system, that SWI-Prolog and the others do not have.
const GNU_CALLS: &str = "fd_domain fd_domain_bool fd_labeling fd_labelingff fd_all_different fd_set_vector_max \
    fd_element g_assign g_assignb g_read argument_list argument_value argument_counter number_atom read_integer";
const SCRYER_LIBRARIES: &str = "clpz dcgs iso_ext si";
const SICSTUS_LIBRARIES: &str = "avl file_systems logarr mutarray mutdict samsort system3 timeout wgraphs";

#[derive(Debug, Default)]
pub struct Outline {
    pub module: Option<String>,
    /// The alias, if there is one, and the name of each file that a directive may load.
    pub loads: Vec<(Option<String>, String)>,
    /// It has a clause of `term_expansion` or `goal_expansion` that applies to other modules too.
    pub has_global_hook: bool,
    pub dialect: Option<Dialect>,
    /// Some term of it can be read.
    pub has_terms: bool,
}

impl Outline {
    pub fn of(text: &str) -> Outline {
        let (mut program, mut outline, mut reader) =
            (Program::empty(Dialect::Auto), Outline::default(), Reader::new(text));
        let (syntax, place) =
            (Syntax::new(Dialect::Auto, &mut program.atoms), Place { is_latent: true, ..Place::default() });
        while let Some((start, end)) = skim_clause(text, reader.position()) {
            let (clause, (terms, atoms)) = (&text[start..end], program.terms_mut());
            let may_be_hook =
                || ["user", "system", "("].iter().any(|it| clause.starts_with(it)) && clause.contains("_expansion");
            if outline.has_terms && !(clause.starts_with(":-") || clause.starts_with("?-") || may_be_hook()) {
                reader.seek(end);
                continue;
            }
            terms.clear();
            let Some(read) = reader.next_term(&syntax, terms, atoms) else { break };
            let Ok(read) = read else { continue };
            let head = program.head_of(Atom::OPAQUE, read.term).filter(|it| matches!(it.0, Atom::USER | Atom::SYSTEM));
            outline.has_global_hook |=
                head.is_some_and(|it| matches!(program.text(it.1), "term_expansion" | "goal_expansion"));
            outline.has_terms = true;
            let (":-" | "?-", &[directive]) = program.parts(read.term) else { continue };
            if let ("module", &[name, _, ..]) = program.parts(directive) {
                outline.module.get_or_insert(program.word(name).unwrap_or_default().to_owned());
                continue;
            }
            // A list loads files only in the place of a goal.
            let goals: Vec<_> =
                program.leaves(directive).map(|goal| program.unqualified(place.module, goal).1).collect();
            let parts =
                program.terms.subterms(directive).filter(|&it| goals.contains(&it) || program.parts(it).0 != "[|]");
            for part in parts.collect::<Vec<_>>() {
                let files = Load::of(&mut program, place, part).into_iter().flat_map(|load| load.files);
                let name = |(_, FileName { alias, name, .. })| (alias.map(|it| program.text(it).to_owned()), name);
                outline.loads.extend(files.map(name));
            }
        }
        Outline { dialect: guess_dialect(text), ..outline }
    }

    /// The text of a file, or of the overlay that stands in for it.
    pub fn text_of(options: &LoadOptions, path: &Path) -> Option<String> {
        Some(Disk::new(options).ok()?.read_original(path).ok()?.text)
    }
}

/// The system that the text is written for, if it shows that beyond doubt.
pub fn guess_dialect(text: &str) -> Option<Dialect> {
    let is_code = |at: usize| !text[..at].rsplit('\n').next().is_some_and(|line| line.contains('%'));
    let after = |opening: &'static str| {
        let starts = memchr::memmem::find_iter(text.as_bytes(), opening).filter(move |&at| is_code(at));
        starts.map(move |at| &text[at + opening.len()..])
    };
    let libraries: Vec<&str> = after("use_module(library(").filter_map(|rest| Some(rest.split_once(')')?.0)).collect();
    let imports = |names: &str| names.split(' ').any(|name| libraries.contains(&name));
    let calls = |name: &'static str| {
        let uses = || {
            after(name).filter(|rest| rest.starts_with('(')).map(|rest| &text[..text.len() - rest.len() - name.len()])
        };
        let is_defined = uses().any(|before| before.is_empty() || before.ends_with('\n'));
        !is_defined && uses().any(|before| !before.ends_with(|it: char| it.is_alphanumeric() || it == '_'))
    };
    // A program that chooses by `:- if` is written for several.
    let is_portable = || after(":- if(").next().is_some() || after("expects_dialect(").next().is_some();
    let guess = match (imports(SCRYER_LIBRARIES), imports(SICSTUS_LIBRARIES)) {
        (true, false) => Dialect::Scryer,
        (false, true) => Dialect::Sicstus,
        _ if libraries.is_empty() && after(":- module(").next().is_none() && GNU_CALLS.split(' ').any(calls) => {
            Dialect::Gnu
        }
        _ => return None,
    };
    (!is_portable()).then_some(guess)
}
