//! Exports and imports.

use super::RULE;
use super::properties::undefined;
use crate::builtins::{Names, is_described_library};
use crate::check::finding::Certainty;
use crate::check::fix::sole_best;
use crate::check::unseen::Unseen;
use crate::check::{Finding, Fix, suggestion};
use crate::program::{Declaration, Program};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, TermId};

pub fn find(program: &Program, unseen: &Unseen, declaration: &Declaration, findings: &mut Vec<Finding>) {
    match program.parts(declaration.term) {
        ("module", &[_, list, ..]) | ("export", &[list]) => {
            let is_header = program.parts(declaration.term).0 == "module";
            let module = if is_header { program.files[declaration.location.file].module } else { declaration.module };
            for item in program.items(list) {
                let Some(key) = program.indicated(module, item) else { continue };
                let finding =
                    undefined(program, unseen, key, program.locate(item, declaration.location), "is exported");
                findings.extend(finding.map(|it| it.with_severity(Severity::Error)));
            }
        }
        ("use_module" | "autoload" | "reexport", &[_, list]) => {
            findings.extend(program.items(list).into_iter().filter_map(|item| import(program, declaration, item)))
        }
        _ => {}
    }
}

fn import(program: &Program, declaration: &Declaration, item: TermId) -> Option<Finding> {
    let (indicator, alias) =
        if let ("as", &[it, alias]) = program.parts(item) { (it, program.atom(alias)) } else { (item, None) };
    let (_, name, arity) = program.indicated(declaration.module, indicator)?;
    let &[(from, ..)] = program.import_sources((declaration.module, alias.unwrap_or(name), arity)) else { return None };
    let (text, location) = (program.functor_text(name, arity as usize), program.locate(item, declaration.location));
    if from == Atom::MODELS {
        // The library is not installed, and our table may be of another version.
        let names = Names::of(program.dialect);
        let missing = &program.modules.get(&declaration.module)?.missing_imports;
        let library = &missing.iter().find(|it| it.location == declaration.location && it.alias.is_some())?.name;
        let is_exported = names
            .exports(library, program.text(name), arity as usize)
            .or(is_described_library(library).then_some(false))?;
        let is_known = is_exported || program.is_autoloaded(name, arity) || program.builtin(name, arity).is_some();
        return (!is_known).then(|| {
            Finding::new(&RULE, Certainty::Likely, location, format!("library({library}) does not export {text}"))
        });
    }
    let module = program.modules.get(&from)?;
    let is_uncertain = module.has_unknown_predicates
        || module.has_unread_directive
        || module.missing_imports.iter().any(|it| it.reexported);
    if module.exports.contains(&(name, arity)) || is_uncertain {
        return None;
    }
    let likeness = |&(other, count): &(Atom, u32)| match other == name {
        true => Some((0, count.abs_diff(arity) as usize, other, count)),
        false => suggestion::distance(program.text(name), program.text(other)).map(|it| (1, it, other, count)),
    };
    let near = module.exports.iter().filter_map(likeness);
    let (hint, meant) = match near.clone().min_by_key(|it| (it.0, it.1)) {
        _ if program.resolve(from, name, arity).is_some_and(|id| program.predicates[id].module == from) => {
            ("export it there".into(), None)
        }
        Some((.., other, count)) => (
            format!("it exports {}", program.functor_text(other, count as usize)),
            sole_best(near.map(|it| ((it.0, it.1), (it.2, it.3)))).filter(|it| it.1 == arity),
        ),
        None => ("take it out of the list, or import it from the module that has it".into(), None),
    };
    let fix = meant.and_then(|it| Fix::name(program, location, program.text(name), program.text(it.0)));
    // Another version of a library may export it.
    let certainty = if module.is_installed { Certainty::Likely } else { Certainty::Proved };
    Some(
        Finding::new(&RULE, certainty, location, format!("{} does not export {text}", program.text(from)))
            .with_hint(hint)
            .with_fixes(fix),
    )
}
