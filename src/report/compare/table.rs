//! A comparison for reading, as text or Markdown: one row a program, one group of columns an analysis.

use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::{Axis, Comparison, Disagreement, Measure};
use crate::report::text::{style_if, visible};

/// A heading, and how to write the figure under it.
type Figure = (&'static str, fn(&Measure) -> String);

/// The cells as words. The first of each line is a name, and the rest are figures.
pub struct Table {
    /// For each column, its group (empty if it has none) and its own heading.
    pub headings: Vec<(String, &'static str)>,
    pub lines: Vec<Vec<String>>,
    /// Only for several programs.
    pub total: Option<Vec<String>>,
    pub notes: Vec<String>,
}

impl Table {
    pub fn of(comparison: &Comparison) -> Table {
        let Comparison { rows, columns, axis, .. } = comparison;
        let figures = figures(comparison);
        let of_solvers = *axis != Axis::Domains;
        let mut headings = vec![(String::new(), "program"), (String::new(), "clauses")];
        headings.extend(columns.iter().flat_map(|column| figures.iter().map(|figure| (column.clone(), figure.0))));
        headings.extend(of_solvers.then(|| (String::new(), "agree")));
        let line = |name: &str, clauses: usize, cells: &[Option<Measure>], agree: bool| {
            let mut line = vec![visible(name).into_owned(), clauses.to_string()];
            for cell in cells {
                line.extend(figures.iter().enumerate().map(|(index, (_, write))| match cell {
                    Some(measure) if measure.widened && index == 0 => format!("*{}", write(measure)),
                    Some(measure) => write(measure),
                    None => if index == 0 { "refused" } else { "" }.into(),
                }));
            }
            line.extend(of_solvers.then(|| if agree { "yes" } else { "no" }.into()));
            line
        };
        let (clauses, agree) = (rows.iter().map(|row| row.clauses).sum(), rows.iter().all(|row| row.agree));
        Table {
            headings,
            lines: rows.iter().map(|row| line(&row.file, row.clauses, &row.cells, row.agree)).collect(),
            total: (rows.len() > 1).then(|| line("total", clauses, &comparison.totals(), agree)),
            notes: notes(comparison),
        }
    }
}

/// Whether the counts of some row are over different points.
fn differs_in_reach(comparison: &Comparison) -> bool {
    comparison.rows.iter().any(|row| {
        let counts = || row.cells.iter().flatten().map(|measure| measure.unreached);
        counts().min() != counts().max()
    })
}

fn figures(comparison: &Comparison) -> Vec<Figure> {
    let mut figures: Vec<Figure> = match comparison.axis {
        Axis::Domains => vec![
            ("pairs", |measure| measure.pairs.to_string()),
            ("ground", |measure| measure.ground.to_string()),
            ("free", |measure| measure.free.to_string()),
        ],
        Axis::Solvers { .. } => vec![("evals", |measure| measure.evaluations.to_string())],
    };
    if comparison.axis == Axis::Domains && differs_in_reach(comparison) {
        figures.push(("dead", |measure| measure.unreached.to_string()));
    }
    if comparison.timed {
        figures.push(("ms", |measure| format!("{:.2}", measure.milliseconds())));
    }
    figures
}

fn notes(comparison: &Comparison) -> Vec<String> {
    let mut notes = vec![match &comparison.axis {
        Axis::Domains => "Summed over all points: pairs that may share (fewer is better), and variables proved \
                          ground or free."
            .into(),
        Axis::Solvers { domain, oldt } => {
            format!("Evaluations in domain {domain}, {} --oldt.", if *oldt { "with" } else { "without" })
        }
    }];
    let cells = || comparison.rows.iter().flat_map(|row| &row.cells);
    if comparison.axis == Axis::Domains && differs_in_reach(comparison) {
        notes.push("dead: points proved unreachable, which add to no other count.".into());
    }
    if cells().any(Option::is_none) {
        notes.push("refused: differences are right only for a distributive system; add --oldt.".into());
    }
    if cells().flatten().any(|measure| measure.widened) {
        notes.push("*: widened; a larger --budget may prove more.".into());
    }
    let incomplete = comparison.rows.iter().filter(|row| !row.complete);
    notes.extend(incomplete.map(|row| format!("{} could not be read in full.", visible(&row.file))));
    notes
}

fn widths<'a>(lines: impl Iterator<Item = &'a Vec<String>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for line in lines {
        widths.resize(line.len(), 0);
        widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    widths
}

fn padded(line: &[String], widths: &[usize]) -> Vec<String> {
    let pad = |(column, (cell, width)): (usize, (&String, &usize))| {
        let padding = " ".repeat(width - cell.width());
        if column == 0 { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
    };
    line.iter().zip(widths).enumerate().map(pad).collect()
}

impl Table {
    pub fn write_text(self, out: &mut impl Write, colour: bool) -> io::Result<()> {
        let (bold, faint) = (style_if(colour, Style::new().bold()), style_if(colour, Style::new().dimmed()));
        let Table { headings, lines, total, notes } = self;
        let names: Vec<String> = headings.iter().map(|heading| heading.1.into()).collect();
        let mut widths = widths([&names].into_iter().chain(&lines).chain(&total));
        let (mut groups, mut titles, mut rules) = (Vec::new(), Vec::new(), Vec::new());
        for group in headings.chunk_by(|a, b| a.0 == b.0) {
            let start = groups.last().map_or(0, |last: &std::ops::Range<usize>| last.end);
            let (title, columns) = (&group[0].0, start..start + group.len());
            let width = widths[columns.clone()].iter().sum::<usize>() + 2 * (group.len() - 1);
            widths[start] += title.width().saturating_sub(width);
            titles.push(format!("{title:^width$}"));
            rules.push("-".repeat(width.max(title.width())));
            groups.push(columns);
        }
        let joined = |line: &[String]| {
            let cells = padded(line, &widths);
            groups.iter().map(|columns| cells[columns.clone()].join("  ")).collect::<Vec<_>>().join("    ")
        };
        let rule = rules.join("    ");
        writeln!(out, "{bold}{}{bold:#}", titles.join("    ").trim_end())?;
        writeln!(out, "{}\n{faint}{rule}{faint:#}", joined(&names))?;
        lines.iter().try_for_each(|line| writeln!(out, "{}", joined(line)))?;
        if let Some(total) = total {
            writeln!(out, "{faint}{rule}{faint:#}\n{bold}{}{bold:#}", joined(&total))?;
        }
        writeln!(out, "\n{faint}{}{faint:#}", notes.join("\n"))?;
        Ok(())
    }

    pub fn write_markdown(self, out: &mut impl Write) -> io::Result<()> {
        let Table { headings, lines, total, notes } = self;
        let names = headings.iter().map(|(group, name)| format!("{group} {name}").trim_start().to_owned()).collect();
        let all = [names].into_iter().chain(lines).chain(total);
        let lines: Vec<Vec<String>> = all.map(|line| line.iter().map(|cell| escaped(cell)).collect()).collect();
        let widths = widths(lines.iter());
        for (index, line) in lines.iter().enumerate() {
            writeln!(out, "| {} |", padded(line, &widths).join(" | "))?;
            if index == 0 {
                let figures: Vec<_> = widths[1..].iter().map(|width| "-".repeat(width - 1) + ":").collect();
                writeln!(out, "| {} | {} |", "-".repeat(widths[0]), figures.join(" | "))?;
            }
        }
        notes.iter().try_for_each(|note| writeln!(out, "\n{}", escaped(note)))?;
        Ok(())
    }
}

pub fn write_text(out: &mut impl Write, comparison: &Comparison, colour: bool) -> io::Result<()> {
    let bold = style_if(colour, Style::new().bold());
    Table::of(comparison).write_text(out, colour)?;
    for at in comparison.disagreements() {
        writeln!(out, "\n{bold}{}{bold:#}  {}", place(at), at.text)?;
        let views = views(comparison, at);
        let width = views.iter().map(|(columns, _)| columns.width()).max().unwrap_or(0);
        views.iter().try_for_each(|(columns, words)| writeln!(out, "    {columns:width$}  {words}"))?;
    }
    Ok(())
}

pub fn write_markdown(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
    Table::of(comparison).write_markdown(out)?;
    for (index, at) in comparison.disagreements().enumerate() {
        writeln!(out, "{}- {}: {}", if index == 0 { "\n" } else { "" }, escaped(&place(at)), escaped(&at.text))?;
        for (columns, words) in views(comparison, at) {
            writeln!(out, "  - {columns}: {}", escaped(&words))?;
        }
    }
    Ok(())
}

fn escaped(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>|~&#$".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn place(at: &Disagreement) -> String {
    format!("{}:{}, point {}", visible(&at.file), at.line, at.point)
}

/// The names of the columns that agree, and what they say.
fn views(comparison: &Comparison, at: &Disagreement) -> Vec<(String, String)> {
    let is_about_reach = at.views.iter().filter(|(_, view)| view.is_some()).count() == 1;
    let describe = |(columns, view): &(Vec<usize>, Option<super::disagreement::View>)| {
        let words = match view {
            None => "never reached".into(),
            Some(_) if is_about_reach => "may be reached".into(),
            Some(view) => view.in_words(),
        };
        (comparison.names(columns).join(", "), words)
    };
    at.views.iter().map(describe).collect()
}
