//! What a run says of itself on standard error: its warnings by cause, and one last line.

use ahash::HashSet;
use indexmap::IndexMap;

use super::diagnostic::Diagnostic;
use super::text::{count, visible};
use crate::program::{Origin, Program, Warning, WarningCode};

/// So many warnings are shown in full, with their source, and so many lines of more.
const MOST_IN_FULL: usize = 2;
const MOST_LINES: usize = 10;

/// A warning, and the program that its location is in.
pub type Placed<'a> = (&'a Program, &'a Warning);

/// Without those about a mere setting, and those that another program has said of the same place.
pub fn distinct<'a>(warnings: impl Iterator<Item = Placed<'a>>) -> Vec<Placed<'a>> {
    let mut seen = HashSet::default();
    let is_new = |&(program, warning): &Placed<'a>| {
        let place = warning.location.map(|at| (&program.files[at.file].path, at.span));
        program.concerns(warning.location) && seen.insert((place, warning.code, &warning.message))
    };
    warnings.filter(is_new).collect()
}

/// Each in full if they are few or all are asked for, and else one line for each cause, the most costly first.
pub fn render(warnings: &[Placed<'_>], shows_all: bool, colour: bool) -> String {
    if shows_all || warnings.len() <= MOST_IN_FULL {
        return warnings.iter().map(|(program, it)| Diagnostic::of(it).render(program, colour) + "\n\n").collect();
    }
    let mut causes = IndexMap::<_, Vec<Placed<'_>>>::new();
    warnings.iter().for_each(|it| causes.entry((it.1.code, &it.1.message)).or_default().push(*it));
    let mut groups: Vec<_> = causes.into_values().collect();
    groups.sort_by_key(|group| (group[0].1.code.cost_rank(), std::cmp::Reverse(group.len())));
    if groups.len() > MOST_LINES {
        groups = groups.chunk_by(|one, other| one[0].1.code == other[0].1.code).map(<[_]>::concat).collect();
    }
    let line = |group: &Vec<Placed<'_>>| {
        let (program, first) = group[0];
        let place = first.location.map(|at| format!("{}: ", program.position_text(at))).unwrap_or_default();
        let more = if group.len() > 1 { format!(" (and {} more like it)", group.len() - 1) } else { String::new() };
        let message = format!("{place}{}{more}", first.message);
        Diagnostic { message, ..Diagnostic::of(first) }.render_without_source(colour) + "\n"
    };
    let lines: String = groups.iter().take(MOST_LINES).map(line).collect();
    let has_more = warnings.len() > groups.len().min(MOST_LINES);
    lines + &if has_more { format!("--all-warnings shows all {}\n", warnings.len()) } else { String::new() }
}

/// `134 files, 2,956 predicates, 3 findings; 2 things not understood`, after the library and dialect that were used.
pub fn last_lines(programs: &[&Program], findings: Option<usize>, warnings: &[Placed<'_>]) -> String {
    let causes = warnings.iter().filter(|it| it.1.code.is_not_understood());
    let causes = causes.map(|(program, it)| {
        (
            &it.message,
            it.location.filter(|_| it.code.makes_incomplete()).map(|at| (&program.files[at.file].path, at.span)),
        )
    });
    let (files, predicates) = shown_counts(programs);
    let parts = [Some(count(files, "file")), Some(count(predicates, "predicate"))];
    let parts: Vec<String> = parts.into_iter().chain([findings.map(|it| count(it, "finding"))]).flatten().collect();
    let understood = match causes.collect::<HashSet<_>>().len() {
        0 => String::new(),
        causes => format!("; {} not understood", count(causes, "thing")),
    };
    let library = library(programs).map(|it| format!("library: {}\n", visible(it))).unwrap_or_default();
    let mut guessed: Vec<_> = programs.iter().filter(|it| it.is_dialect_guessed).map(|it| it.dialect.name()).collect();
    guessed.sort_unstable();
    guessed.dedup();
    let dialects: String = guessed.iter().map(|name| format!("dialect: {name}, as the source shows\n")).collect();
    format!("{library}{dialects}{}{understood}\n", parts.join(", "))
}

/// How many different files are shown, and how many different predicates in them.
fn shown_counts(programs: &[&Program]) -> (usize, usize) {
    let mut readings = ahash::HashMap::<_, usize>::default();
    for program in programs {
        let shown = program.files.iter_enumerated().filter(|(id, _)| program.is_shown(*id));
        shown.for_each(|(_, file)| *readings.entry(&file.path).or_default() += 1);
    }
    // Only the predicates of a file that was read twice need to be told apart by name.
    let (mut single, mut repeated) = (0, HashSet::default());
    for program in programs {
        let is_repeated = Vec::from_iter(program.files.iter().map(|it| readings.get(&it.path) > Some(&1)));
        for it in &program.predicates {
            match it.clauses.iter().map(|&id| program.clauses[id].location.file).find(|&file| program.is_shown(file)) {
                Some(file) if is_repeated[file.index()] => {
                    repeated.insert((
                        &program.files[file].path,
                        program.text(it.module),
                        program.text(it.name),
                        it.arity,
                    ));
                }
                Some(_) => single += 1,
                None => {}
            }
        }
    }
    (readings.len(), single + repeated.len())
}

/// The names of the programs' own files, each once.
pub fn files<'a>(programs: &[&'a Program]) -> Vec<&'a str> {
    let mut seen = HashSet::default();
    let all = programs.iter().flat_map(|program| &program.files).filter(|file| file.origin == Origin::Program);
    all.filter(|file| seen.insert(&file.path)).map(|file| file.source.name.as_str()).collect()
}

pub fn library<'a>(programs: &[&'a Program]) -> Option<&'a str> {
    programs.iter().find_map(|program| program.library.as_deref())
}

impl WarningCode {
    /// Source that is not read costs most, then what spoils every clause, then what spoils one call.
    fn cost_rank(self) -> usize {
        use WarningCode::*;
        let order = [
            MissingFile,
            SyntaxError,
            SkippedClause,
            TermExpansion,
            SkippedPath,
            ForeignSyntax,
            Summary,
            MissingLibrary,
            Mutation,
            GlobalVariable,
            DelayedGoal,
            UnknownGoal,
            UnknownPredicate,
            RuntimeLoad,
            Library,
            LoadTime,
            BadDirective,
            Redefined,
            Tabling,
        ];
        order.iter().position(|&code| code == self).unwrap_or(order.len())
    }

    /// Whether it is about code that we could not read or follow, and not about precision that known code costs.
    fn is_not_understood(self) -> bool {
        use WarningCode::*;
        !matches!(self, Mutation | GlobalVariable | DelayedGoal | Tabling | Widened | Redefined | Summary)
    }
}
