//! Code actions: the fixes of findings, and the PlDoc lines that the analysis has found.

use lsp_types::{CodeActionContext, CodeActionKind, NumberOrString, Range};
use serde::Deserialize;
use serde_json::{Value, json};

use super::analysed::Analysed;
use crate::check::Fix;
use crate::program::{FileId, Location};
use crate::report::pldoc::Documentation;
use crate::report::text::visible;
use crate::syntax::Span;

pub const KINDS: [CodeActionKind; 2] = [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];

#[derive(Deserialize)]
pub struct Question {
    range: Range,
    #[serde(default)]
    context: CodeActionContext,
}

/// They are JSON, since an edit must name the document by `uri` just as the client spells it.
pub fn offered(analysed: &Analysed, file: FileId, uri: &str, Question { range, context }: Question) -> Vec<Value> {
    let (read, lines) = (&analysed.program.files[file], analysed.lines(file));
    // An `encoding` directive may have made other characters of the text, and then the places are off.
    if analysed.texts.get(&read.path).is_none_or(|text| text.trim_start_matches('\u{feff}') != read.source.text) {
        return Vec::new();
    }
    let (start, end) = (lines.offset(range.start), lines.offset(range.end));
    let is_touched = |at: Location| at.file == file && at.span.start <= end && start <= at.span.end;
    let action = |kind: &CodeActionKind, fix: &Fix| {
        let edits = json!([{ "range": lines.range(fix.span), "newText": fix.text }]);
        json!({ "title": visible(&fix.title), "kind": kind, "edit": { "changes": { uri: edits } } })
    };
    let is_wanted = |kind: &CodeActionKind| {
        let covers = |wanted: &CodeActionKind| kind.as_str().starts_with(wanted.as_str());
        context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let ([quick_fix, rewrite], mut actions) = (&KINDS, Vec::new());
    for finding in analysed.findings.iter().filter(|it| is_touched(it.location) && is_wanted(quick_fix)) {
        let (range, code) = (lines.range(finding.location.span), NumberOrString::String(finding.rule.code.into()));
        let mended = Vec::from_iter(
            context.diagnostics.iter().filter(|it| it.range == range && it.code.as_ref() == Some(&code)),
        );
        actions.extend(finding.fixes.iter().map(|fix| {
            let mut action = action(quick_fix, fix);
            (action["diagnostics"], action["isPreferred"]) = (json!(mended), json!(finding.fixes.len() == 1));
            action
        }));
    }
    let is_head = |span: Span| is_wanted(rewrite) && is_touched(Location { file, span });
    actions.extend(documentation(analysed, file, is_head).map(|fix| action(rewrite, &fix)));
    actions
}

/// For the first predicate with such a head, unless it has PlDoc lines already.
fn documentation(analysed: &Analysed, file: FileId, is_head: impl Fn(Span) -> bool) -> Option<Fix> {
    let program = &analysed.program;
    let mut clauses = analysed.clauses(file).map(|it| it.1).filter(|it| it.is_in_source());
    let id = clauses.clone().find(|it| is_head(program.terms.span(it.head)))?.predicate;
    let Documentation { lines, definitions } = Documentation::of(program, &analysed.outcome, id);
    if lines.is_empty() || program.predicates[id].pldoc_lines().next().is_some() {
        return None;
    }
    let mut text: String = lines.iter().map(|line| format!("%!  {}\n", line.text(program, id))).collect();
    // PlDoc takes the first lines of a comment for modes, and the rest for prose.
    if !definitions.is_empty() {
        text += "%\n";
        text.extend(definitions.iter().map(|it| format!("%   {it}\n")));
    }
    let title = format!(
        "Add the PlDoc line of {}",
        program.functor_text(program.predicates[id].name, program.predicates[id].arity as usize)
    );
    Fix::above(title, program, clauses.find(|it| it.predicate == id)?.location, &text)
}
