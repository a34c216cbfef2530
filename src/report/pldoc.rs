//! The PlDoc lines that a person would write for a predicate: one for each distinct use.

use crate::domains::Facts;
use crate::interpreter::{Outcome, joined};
use crate::program::{PredicateId, Program};
use crate::syntax::Node;
use crate::types::{Names, Type};
use crate::typing::{Determinism, indicators};

/// How many of a predicate's clauses are searched for the names of its arguments.
const NAMING_CLAUSES: usize = 8;

/// An indicator for each argument.
pub type Modes = Vec<&'static str>;

pub struct Line {
    pub call: Modes,
    pub success: Option<Modes>,
    /// Of each argument at success. `None` where its mode says all that is known.
    pub types: Vec<Option<String>>,
    pub determinism: Option<Determinism>,
}

#[derive(Default)]
pub struct Documentation {
    /// Empty if it is never called.
    pub lines: Vec<Line>,
    /// Such as `T1 ::= leaf | node(T1,T1)`.
    pub definitions: Vec<String>,
}

impl Documentation {
    pub fn of(program: &Program, outcome: &Outcome, id: PredicateId) -> Documentation {
        let (arity, patterns) = (program.predicates[id].arity, &outcome.patterns[id]);
        let Some(typing) = outcome.typing.as_ref().filter(|it| !it.predicates[id].uses.is_empty()) else {
            let line = Line::of_all_calls(program, outcome, id);
            return Documentation { lines: line.into_iter().collect(), definitions: Vec::new() };
        };
        let (mut names, mut lines) = (Names::new(&typing.types, &program.atoms, 0), Vec::new());
        for it in &typing.predicates[id].uses {
            let call = joined(it.patterns.iter().map(|&index| &*patterns[index].call));
            let success = joined(it.patterns.iter().filter_map(|&index| patterns[index].success.as_deref()));
            let success = success.filter(|_| it.call.success.is_some());
            let text = |&of: &Type| (!of.is_mode()).then(|| names.text(of).to_string());
            let (types, determinism) =
                (it.call.success.iter().flatten().map(text).collect(), Some(it.call.determinism()));
            lines.push(Line {
                types,
                determinism,
                ..Line::of_modes(&call.unwrap_or_default(), success.as_ref(), arity)
            });
        }
        Documentation {
            lines,
            definitions: names.definitions().map(|(name, rule)| format!("{name} ::= {rule}")).collect(),
        }
    }

    /// The lines and then the definitions, as comments without their `%`. Empty if it says nothing of types.
    pub fn typed_text(&self, program: &Program, id: PredicateId) -> Vec<String> {
        let lines = self.lines.iter().filter(|line| line.determinism.is_some()).map(|line| line.text(program, id));
        lines.chain(self.definitions.iter().map(|it| format!("  {it}"))).collect()
    }
}

impl Line {
    /// The modes that hold for all calls. `None` if there is no call.
    pub fn of_all_calls(program: &Program, outcome: &Outcome, id: PredicateId) -> Option<Line> {
        Some(Line::of_modes(&outcome.call(id)?, outcome.success(id).as_ref(), program.predicates[id].arity))
    }

    pub fn of_modes(call: &Facts, success: Option<&Facts>, arity: u32) -> Line {
        let success = success.map(|facts| indicators(facts, arity));
        Line { call: indicators(call, arity), success, types: Vec::new(), determinism: None }
    }

    /// `qsort(++List:list(integer), --Sorted:list(integer)) is det.`
    pub fn text(&self, program: &Program, id: PredicateId) -> String {
        let shown = self.call.len() - program.hidden_arguments(id);
        let argument = |(position, name): (usize, String)| match self.types.get(position) {
            Some(Some(of)) if of.starts_with(|it: char| it.is_alphanumeric() || "(['".contains(it)) => {
                format!("{}{name}:{of}", self.call[position])
            }
            // A symbol would run together with the colon.
            Some(Some(of)) => format!("{}{name}:({of})", self.call[position]),
            _ => format!("{}{name}", self.call[position]),
        };
        let arguments = Vec::from_iter(argument_names(program, id).into_iter().enumerate().take(shown).map(argument));
        let arguments = if shown == 0 { String::new() } else { format!("({})", arguments.join(", ")) };
        let slashes = if shown < self.call.len() { "//" } else { "" };
        let determinism = self.determinism.map(|it| format!(" is {}", it.as_str())).unwrap_or_default();
        format!("{}{arguments}{slashes}{determinism}.", program.name_of(id))
    }

    /// What the line itself cannot say.
    pub fn remark(&self, program: &Program, id: PredicateId) -> String {
        let success = match &self.success {
            None => "never succeeds".into(),
            Some(modes) if modes.is_empty() => "may succeed".into(),
            Some(modes) => format!("succeeds with ({})", modes.join(", ")),
        };
        match &self.call[self.call.len() - program.hidden_arguments(id)..] {
            [] => success,
            lists => format!("lists ({}); {success}", lists.join(", ")),
        }
    }
}

/// For each argument a variable that some head has there, or else `Arg1` and so on. No two are the same.
fn argument_names(program: &Program, id: PredicateId) -> Vec<String> {
    let predicate = &program.predicates[id];
    let mut names = vec![None; predicate.arity as usize];
    let mut taken = ahash::HashSet::default();
    for clause in predicate.clauses.iter().take(NAMING_CLAUSES).map(|&clause| &program.clauses[clause]) {
        for (name, &argument) in names.iter_mut().zip(program.terms.arguments(clause.head)) {
            let (None, Node::Var(number)) = (&name, program.terms.node(argument)) else { continue };
            let Some(index) = clause.named_index(number) else { continue };
            let text = program.text(clause.named_variables[index as usize].1).trim_start_matches('_');
            let is_like_ours = text.strip_prefix("Arg").is_some_and(|rest| rest.parse::<u32>().is_ok());
            if text.starts_with(char::is_uppercase) && !is_like_ours && taken.insert(text) {
                *name = Some(text);
            }
        }
    }
    (1..).zip(names).map(|(position, name)| name.map_or_else(|| format!("Arg{position}"), String::from)).collect()
}
