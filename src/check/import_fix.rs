//! The edit that imports a predicate into a file's module.

use super::Fix;
use crate::paths::{relative, with_slashes};
use crate::program::{FileId, Key, Location, Program};
use crate::syntax::{Atom, TermId, quote_atom};

#[derive(Clone, Copy)]
pub enum Exporter {
    /// A module of the program.
    Module(Atom),
    /// `dcg/basics` for `library(dcg/basics)`.
    Library(&'static str),
}

/// Adds to the list of a directive that imports from there, or else adds a directive after those that open the file.
pub fn import(program: &Program, id: FileId, (module, name, arity): Key, exporter: Exporter) -> Option<Fix> {
    let file = &program.files[id];
    // A unit of tests sees what the module around it imports.
    if module != file.module && program.modules.get(&module)?.parent != Some(file.module) {
        return None;
    }
    let (indicator, path) = (program.functor_text(name, arity as usize), path_to(program, id, exporter)?);
    let title = format!("Import {indicator} from {path}");
    let opening = Vec::from_iter(file.items.iter().map_while(|item| match program.terms.functor(item.term)? {
        (Atom::NECK, &[goal]) if OPENING.contains(&program.parts(goal).0) => Some((goal, item.span.end)),
        _ => None,
    }));
    if let Some(last) = opening.iter().find_map(|&(goal, _)| last_import(program, id, goal, exporter)) {
        return Some(Fix::insertion(title, &file.source, program.terms.span(last).end, &format!(", {indicator}")));
    }
    let directive = format!(":- use_module({path}, [{indicator}]).");
    let Some(&(_, end)) = opening.last() else {
        let first = Location { file: id, span: file.items.first()?.span };
        return Fix::above(title, program, first, &format!("{directive}\n\n"));
    };
    let rest = file.source.text[end as usize..].lines().next().unwrap_or_default();
    let is_remark = rest.trim_start().chars().next().is_none_or(|it| it == '%');
    let offset = end + if is_remark { rest.len() as u32 } else { 0 };
    Some(Fix::insertion(title, &file.source, offset, &format!("\n{directive}")))
}

/// The directives that a new import goes after.
const OPENING: [&str; 6] = ["encoding", "module", "use_module", "autoload", "reexport", "ensure_loaded"];

/// As `use_module/2` takes it in the file.
fn path_to(program: &Program, from: FileId, exporter: Exporter) -> Option<String> {
    Some(match exporter {
        Exporter::Library(name) => format!("library({name})"),
        Exporter::Module(module) => {
            let target = &program.files[program.modules.get(&module)?.file?].path;
            let path = with_slashes(&relative(target, program.files[from].path.parent()?));
            quote_atom(path.strip_suffix(".pl").unwrap_or(&path)).into()
        }
    })
}

/// The last member of the directive's list, if that imports from the exporter.
fn last_import(program: &Program, file: FileId, directive: TermId, exporter: Exporter) -> Option<TermId> {
    let ("use_module" | "autoload", &[path, list]) = program.parts(directive) else { return None };
    let last = *program.terms.list_items(list, |it| it)?.last()?;
    let is_same = match (exporter, program.parts(path)) {
        (Exporter::Library(name), ("library", &[inner])) => program.path_text(inner)? == name,
        (Exporter::Library(_), _) => false,
        (Exporter::Module(module), _) => {
            let key = program.indicated(program.files[file].module, last)?;
            program.import_sources(key).iter().any(|source| source.0 == module)
        }
    };
    is_same.then_some(last)
}
