//! What is being loaded, file names, and declarations. Names are worked out as text, and the one question that reaches
//! the disk is whether a source file exists.

use std::path::Path;

use super::super::context::{Answer, Context, Effect};
use super::super::heap::Value;
use super::super::stuck::{Result, Stuck};
use super::text::text_of;
use crate::paths::normalised;
use crate::paths::with_slashes;
use crate::syntax::{Atom, Dialect, Node};

pub fn call(it: &mut Context<'_>, module: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    Ok(Some(match (name, arguments) {
        ("context_module", &[result]) => it.gives_node(result, Node::Atom(module))?,
        ("prolog_load_context", &[key, result]) => {
            let key = it.word(key)?.to_owned();
            let value = load_context(it, &key)?;
            it.gives(result, value)?
        }
        ("$module_file", &[module, result]) => {
            let module = it.atom(module)?;
            let file = path(it, &it.host.file_of(it.program, module).ok_or(Stuck::Unsupported)?)?;
            it.gives(result, file)?
        }
        // The file of the first clause of a predicate of this module.
        ("$clause_file", &[head, result]) => {
            let (key, _) = it.key(module, head)?;
            let program = &it.program;
            let first = program.names.defined.get(&key).and_then(|&id| program.predicates[id].clauses.first());
            let file = program.files[program.clauses[*first.ok_or(Stuck::Unsupported)?].location.file].path.clone();
            let file = path(it, &file)?;
            it.gives(result, file)?
        }
        ("$absolute", &[directory, name, result]) => {
            let absolute = normalised(&Path::new(&text_of(it, directory)?).join(text_of(it, name)?));
            let absolute = path(it, &absolute)?;
            it.gives(result, absolute)?
        }
        // The alias is `[]` for a plain path.
        ("$exists_source", &[alias, name]) => {
            let (alias, name) = (text_of(it, alias)?, text_of(it, name)?);
            let alias = Some(alias.as_str()).filter(|alias| !alias.is_empty());
            Answer::Holds(it.host.exists_source(alias, &name).ok_or(Stuck::Unsupported)?)
        }
        ("$declare", &[declaration]) => {
            let record = it.heap.record(declaration)?;
            it.effects.push(Effect::Declare(module, record));
            Answer::Holds(true)
        }
        _ => {
            if !is_declaration(name, arguments.len()) {
                return Ok(None);
            }
            it.awaits_file |= is_load(name, arguments.len());
            let name = it.program.atoms.intern(name);
            let declaration = it.heap.compound(name, arguments)?;
            return call(it, module, "$declare", &[declaration]);
        }
    }))
}

/// Whether the evaluator hands such a goal to the loader.
pub fn is_declaration(name: &str, arity: usize) -> bool {
    let of_predicates = matches!(
        name,
        "dynamic" | "discontiguous" | "multifile" | "meta_predicate" | "module_transparent" | "table" | "thread_local"
    );
    let of_others = matches!(name, "public" | "volatile" | "style_check" | "export" | "import" | "compile_aux_clauses");
    arity == 1 && (of_predicates || of_others) || (name, arity) == ("op", 3) || is_load(name, arity)
}

pub fn is_load(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("use_module" | "load_files" | "reexport" | "autoload", 1 | 2) | ("ensure_loaded" | "consult", 1) | ("[|]", 2)
    )
}

fn path(it: &mut Context<'_>, path: &Path) -> Result<Value> {
    it.new_atom(&with_slashes(path))
}

fn load_context(it: &mut Context<'_>, key: &str) -> Result<Value> {
    let loading = it.loading;
    match key {
        "module" => it.heap.atomic(Node::Atom(loading.module)),
        "file" => path(it, loading.file),
        "source" => path(it, loading.source),
        "directory" => path(it, loading.file.parent().unwrap_or(loading.file)),
        "$line" => it.heap.integer(loading.line as usize),
        "dialect" if loading.dialect == Dialect::Auto => it.new_atom("swi"),
        "dialect" | "$system" => it.new_atom(loading.dialect.flag().ok_or(Stuck::Unsupported)?),
        "variable_names" => {
            let mut pairs = Vec::new();
            for &(number, name) in loading.variable_names {
                let variable = Value { frame: 0, ..it.heap.atomic(Node::Var(number))? };
                let name = it.heap.atomic(Node::Atom(name))?;
                pairs.push(it.heap.compound(Atom::EQUALS, &[name, variable])?);
            }
            it.heap.list(&pairs)
        }
        _ => Err(Stuck::Unsupported),
    }
}
