//! Naming a program point by a line.

use std::fmt;
use std::str::FromStr;

use super::{ClauseId, Program};

/// A program point, parsed from `LINE[:POINT]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct At {
    line: u32,
    point: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// After this goal; 0 is after the head.
    After(usize),
    /// The clause's success.
    Exit,
}

impl FromStr for At {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<At, Self::Err> {
        let (line, point) = text.split_once(':').unwrap_or((text, "0"));
        let line = line.parse().ok().filter(|&line| line > 0).ok_or("expected LINE[:POINT], with lines from 1")?;
        let point = match point {
            "exit" => Point::Exit,
            _ => Point::After(point.parse().map_err(|_| "a point is a goal's number, 0 for the head, or `exit`")?),
        };
        Ok(At { line, point })
    }
}

impl fmt::Display for At {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.point {
            Point::After(goal) => write!(formatter, "{}:{goal}", self.line),
            Point::Exit => write!(formatter, "{}:exit", self.line),
        }
    }
}

impl At {
    /// The first clause that starts on the line in the first file, and a point that it has.
    pub(crate) fn resolve(self, program: &Program) -> Result<(ClauseId, Point), String> {
        let &file = program.roots.first().ok_or("there is no file")?;
        let source = &program.files[file].source;
        let place = format!("{}:{}", source.name, self.line);
        let clauses = || {
            let own = program.clauses.iter_enumerated().filter(|(_, clause)| clause.location.file == file);
            own.map(|(id, clause)| (id, source.line(clause.location.span.start)))
        };
        let Some((id, _)) = clauses().find(|&(_, line)| line == self.line) else {
            let before = clauses().map(|(_, line)| line).filter(|&line| line < self.line).max();
            let after = clauses().map(|(_, line)| line).filter(|&line| line > self.line).min();
            let nearest = match (before, after) {
                (Some(before), Some(after)) => format!("the nearest start on lines {before} and {after}"),
                (Some(line), None) | (None, Some(line)) => format!("the nearest starts on line {line}"),
                (None, None) => "the file has none".into(),
            };
            return Err(format!("no clause starts at {place}; {nearest}"));
        };
        let goals = program.body(id).last_point();
        match self.point {
            Point::After(point) if point > goals => {
                let points = if goals == 0 { "0".into() } else { format!("0 to {goals}") };
                Err(format!("the clause at {place} has no point {point}; its points are {points} and `exit`"))
            }
            point => Ok((id, point)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::LoadOptions;

    fn resolve(at: &str) -> Result<(String, Point), String> {
        let program = Program::load(&LoadOptions::for_text("a.pl", "\np :-\n  q, r.\nq. r.\n")).unwrap();
        let (clause, point) = at.parse::<At>()?.resolve(&program)?;
        Ok((program.indicator(program.clauses[clause].predicate), point))
    }

    #[test]
    fn finds_the_first_clause_on_the_line() {
        assert_eq!(resolve("2:2"), Ok(("p/0".into(), Point::After(2))));
        assert_eq!(resolve("2:exit"), Ok(("p/0".into(), Point::Exit)));
        assert_eq!(resolve("4"), Ok(("q/0".into(), Point::After(0))));
    }

    #[test]
    fn says_what_there_is_instead() {
        assert_eq!(resolve("3").unwrap_err(), "no clause starts at a.pl:3; the nearest start on lines 2 and 4");
        assert_eq!(resolve("1").unwrap_err(), "no clause starts at a.pl:1; the nearest starts on line 2");
        assert_eq!(
            resolve("2:3").unwrap_err(),
            "the clause at a.pl:2 has no point 3; its points are 0 to 2 and `exit`"
        );
        for malformed in ["", "0", "x", "2:", "2:-1", "2:1:1"] {
            assert!(malformed.parse::<At>().is_err(), "{malformed}");
        }
    }
}
