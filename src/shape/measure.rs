//! The time of a question on demand, against that of solving the whole graph.

use std::fmt::Write;
use std::time::{Duration, Instant};

use super::{Question, Shapes};
use crate::program::Program;
use crate::reachability::{Language, Vertex};

fn timed<T>(action: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (action(), start.elapsed())
}

/// The first quartile, the median, the third quartile and the greatest.
fn quartiles<T: Copy + Ord>(mut values: Vec<T>) -> [T; 4] {
    values.sort_unstable();
    [1, 2, 3, 4].map(|quarter| values[(values.len() - 1) * quarter / 4])
}

fn milliseconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64() * 1e3)
}

impl Shapes {
    /// Every variable at every point where it may be bound. The others need no search.
    fn questions(&self) -> Vec<(Question, Vertex)> {
        let points = self.flows.points.iter().filter(|((_, point), _)| point.is_some());
        let all = points.flat_map(|(&(clause, point), bindings)| {
            (0..bindings.len() as u32).map(move |variable| Question { clause, point, variable })
        });
        let mut questions: Vec<_> = all.filter_map(|question| Some((question, self.vertex(question)?))).collect();
        questions.sort_unstable();
        questions
    }

    /// Times up to `count` evenly spaced questions, each from cold, and checks their answers against all-pairs.
    pub(crate) fn measure(&mut self, program: &Program, count: usize) -> Result<String, &'static str> {
        let all = self.questions();
        let count = count.min(all.len());
        if count == 0 {
            return Err("there is nothing to measure: no variable is ever bound");
        }
        let sample: Vec<_> = (0..count).map(|index| all[index * all.len() / count]).collect();
        let (vertices, edges) = (self.solver.graph().vertex_count(), self.solver.graph().edges().len());
        let mut out = format!("{vertices} vertices, {edges} edges; {count} of {} questions\n", all.len());
        out += "times in ms; demand as first quartile / median / third quartile / worst\n";
        self.solver.forget();
        _ = writeln!(out, "summary edges of the whole graph: {}", milliseconds(timed(|| self.solver.exhaust()).1));
        for (name, language) in [("L1", Language::Balanced), ("L4", Language::Unmatched)] {
            self.solver.forget();
            let (pairs, exhaustive) = timed(|| self.solver.all_pairs(language));
            let (mut times, mut touched) = (Vec::new(), Vec::new());
            for &(_, vertex) in &sample {
                self.solver.forget();
                let (mut found, time) = timed(|| self.solver.sources(language, &[vertex]));
                found.sort_unstable();
                if !pairs.sources(vertex).eq(found) {
                    return Err("the demand and exhaustive answers differ");
                }
                times.push(time);
                touched.push(self.solver.touched());
            }
            let times = quartiles(times);
            _ = writeln!(
                out,
                "{name}: exhaustive {} for {} pairs; demand {}; median gain {:.1}; median vertices touched {}",
                milliseconds(exhaustive),
                pairs.count(),
                times.map(milliseconds).join(" / "),
                exhaustive.as_secs_f64() / times[1].as_secs_f64(),
                quartiles(touched)[1],
            );
        }
        self.solver.forget();
        let times = sample.iter().map(|&(question, _)| timed(|| self.grammar_of(program, question)).1).collect();
        _ = writeln!(out, "grammar, with results kept: {}", quartiles(times).map(milliseconds).join(" / "));
        Ok(out)
    }
}
