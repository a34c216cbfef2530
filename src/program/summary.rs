//! A module's summary, and the file that holds it. docs/reference/summaries.md describes the format.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{FileId, PredicateId};
use crate::domains::{Facts, Var, VarSet};

const MAGIC: &str = "ground-share summary ";
const VERSION: &str = "1";

/// In abstract clauses these mean what they do in the models.
pub const PRIMITIVES: [&str; 6] = ["$bind", "$ground", "$atomic", "$linear", "$same", "$part"];
/// The abstract predicate that makes every call that the reduced clauses can, with any arguments.
pub const ALL_CALLS: &str = "$all_calls";

/// What others link against in place of a module's source.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub(crate) module: String,
    pub(crate) method: String,
    pub(crate) dialect: String,
    /// The module's own file, then those that it includes or consults.
    pub(crate) files: Vec<Remainder>,
    /// The names and arities that were taken to be those of built-ins.
    pub(crate) built_ins: Vec<(String, u32)>,
    /// The greatest hazard that each of the two sets of states allows for.
    pub(crate) hazards: [u8; 2],
    pub(crate) reduced: Vec<Reduced>,
    /// Prolog text. It follows the JSON line in the file.
    #[serde(skip)]
    pub(crate) abstract_clauses: String,
}

/// A source file without the clauses that were reduced. What is left is on its old lines.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Remainder {
    /// From the summary's directory, with `/` between the parts.
    pub path: String,
    /// Of the whole text.
    pub digest: String,
    pub text: String,
}

/// A predicate whose clauses were replaced. Each pair holds the states for calls through the module's
/// interface, then those for any call of any of its predicates.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reduced {
    pub name: String,
    pub arity: u32,
    /// No abstract clause defines or calls it by this name.
    pub vanished: bool,
    pub call: [Option<Stored>; 2],
    pub success: [Option<Stored>; 2],
    pub clauses: Vec<ReducedClause>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReducedClause {
    pub line: u32,
    pub variables: Vec<String>,
    /// At each point, then at the exit.
    pub states: [Vec<Option<Stored>>; 2],
}

/// A letter for each variable, and the sets of variables within which any may share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stored(String, Vec<Vec<Var>>);

impl Stored {
    pub fn of(facts: &Facts, count: usize) -> Stored {
        let letter = |x| match (facts.is_ground(x), facts.compound.contains(x)) {
            _ if facts.atomic.contains(x) => 'a',
            _ if facts.is_free(x) => 'f',
            (true, true) => 'k',
            (true, false) => 'g',
            (false, true) => 'c',
            (false, false) if facts.is_bound(x) => 'b',
            (false, false) => 't',
        };
        let cased = |x| if facts.is_linear(x) { letter(x) } else { letter(x).to_ascii_uppercase() };
        let sets = facts.groups.iter().chain(&facts.cliques).filter(|set| set.len() > 1);
        Stored((0..count as Var).map(cased).collect(), sets.map(|set| set.iter().collect()).collect())
    }

    pub fn facts(&self) -> Facts {
        let with = |letters: &str| -> VarSet {
            (0..).zip(self.0.chars()).filter(|&(_, letter)| letters.contains(letter)).map(|(x, _)| x).collect()
        };
        Facts {
            nonground: with("fcbtCBT"),
            nonlinear: with("CBT"),
            free: with("f"),
            bound: with("cbCB"),
            atomic: with("a"),
            compound: with("kcC"),
            cliques: self.1.iter().map(|set| set.iter().copied().collect()).collect(),
            ..Facts::default()
        }
    }

    fn fits(&self, count: usize) -> bool {
        self.0.len() == count
            && self.0.chars().all(|letter| "agkfcbtCBT".contains(letter))
            && self.1.iter().flatten().all(|&x| (x as usize) < count)
    }
}

/// A summary that stands in for a file of the program.
#[derive(Clone, Debug)]
pub struct Linked {
    pub summary: Summary,
    /// What remains of the module's source.
    pub file: FileId,
    /// One for each of [`Summary::reduced`].
    pub predicates: Vec<PredicateId>,
    /// False if the program breaks an assumption, so that neither abstract clauses nor states are used.
    pub holds: bool,
}

/// The name under which a private predicate stays among the abstract clauses.
pub fn loop_name(name: &str) -> String {
    format!("$loop {name}")
}

pub fn digest(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}

impl Summary {
    /// The contents of a summary file.
    pub fn to_text(&self) -> String {
        let json = serde_json::to_string(self).expect("it has only strings as keys");
        let body = format!("{json}\n{}", self.abstract_clauses);
        format!("{MAGIC}{VERSION} {}\n{body}", digest(&body))
    }

    /// Whether the bytes begin as a summary of any version does.
    pub(crate) fn is_start(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC.as_bytes())
    }

    pub(crate) fn parse(text: &str) -> Result<Summary, String> {
        const DAMAGED: &str = "it is damaged; run `summarize` again";
        // Version control may have changed the line endings.
        let text = text.replace("\r\n", "\n");
        let (header, body) = text.split_once('\n').unwrap_or((&text, ""));
        let header = header.strip_prefix(MAGIC).ok_or("it is not a summary")?;
        let (version, checksum) = header.split_once(' ').unwrap_or((header, ""));
        match version.parse::<u32>() {
            _ if version == VERSION => {}
            Ok(version) => {
                return Err(format!("it has format version {version}, and this ground-share reads version {VERSION}"));
            }
            Err(_) => return Err(DAMAGED.into()),
        }
        let (json, clauses) = body.split_once('\n').filter(|_| checksum == digest(body)).ok_or(DAMAGED)?;
        let summary: Summary = serde_json::from_str(json).ok().filter(Summary::is_well_formed).ok_or(DAMAGED)?;
        Ok(Summary { abstract_clauses: clauses.into(), ..summary })
    }

    fn is_well_formed(&self) -> bool {
        let clause_fits = |ReducedClause { variables, states, .. }: &ReducedClause| {
            states[0].len() == states[1].len()
                && states[0].len() >= 2
                && states.iter().flatten().flatten().all(|state| state.fits(variables.len()))
        };
        let fits = |reduced: &Reduced| {
            reduced.arity <= 1 << 16
                && reduced.call.iter().chain(&reduced.success).flatten().all(|state| state.fits(reduced.arity as usize))
                && reduced.clauses.iter().all(clause_fits)
        };
        !self.files.is_empty() && self.reduced.iter().all(fits)
    }
}
