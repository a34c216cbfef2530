//! How much a listing says of a state, and in which words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::comment::{Comment, FAINT, NOTE, SHARING};
use crate::Analysis;
use crate::domains::{Facts, Pairs, Var, VarSet};
use crate::report::words::{Word, names_of};

#[derive(Clone, Copy)]
pub struct Vocabulary {
    pub full: bool,
    has_kinds: bool,
    /// Whether `atomic` and `compound` are told from `ground` and `bound`.
    tells_kinds: bool,
}

impl Vocabulary {
    pub fn new(analysis: &Analysis<'_>, full: bool) -> Vocabulary {
        let has_kinds = analysis.outcome.has_kinds;
        // Elsewhere kinds are a by-product, and would bury the rest.
        Vocabulary { full, has_kinds, tells_kinds: has_kinds && (full || analysis.domain == "compcon") }
    }

    pub fn word(self, facts: &Facts, x: Var) -> Word {
        let word = Word::of(facts, x);
        if self.tells_kinds { word } else { word.brief() }
    }

    /// `X, Y ground; Z free`.
    pub fn add_words(self, comment: &mut Comment, facts: &Facts, variables: &VarSet, names: &[&str]) {
        let mut words: Vec<(Word, Var)> = variables.iter().map(|x| (self.word(facts, x), x)).collect();
        words.sort_unstable();
        for alike in words.chunk_by(|a, b| a.0 == b.0) {
            let word = alike[0].0;
            comment.separate();
            comment.list(alike.iter().map(|&(_, x)| (word.style().bold(), names[x as usize].to_owned())));
            comment.push(NOTE, " ");
            comment.push(word.style(), word.as_str());
        }
    }

    /// All that may share: by groups in a full listing that has them, and otherwise by pairs.
    pub fn add_sharing(self, comment: &mut Comment, facts: &Facts, names: &[impl AsRef<str>]) {
        if !(self.full && facts.lists_groups) {
            return add_pairs(comment, &Pairs::of(facts), names);
        }
        let sets = facts.groups.iter().map(|group| (group, "")).chain(facts.cliques.iter().map(|set| (set, "*")));
        if !facts.groups.is_empty() || !facts.cliques.is_empty() {
            comment.separate();
            comment.list(sets.map(|(set, mark)| (SHARING, format!("{{{}}}{mark}", names_of(set, names, ",")))));
        }
    }

    pub fn legend(self) -> Vec<Comment> {
        let mut words = Comment::default();
        let bound = self.has_kinds.then_some((Word::Bound, "not a variable"));
        let meanings = [(Word::Ground, "no variables"), (Word::Free, "unbound"), (Word::Linear, "no variable twice")];
        for (word, meaning) in meanings.into_iter().chain(bound).chain([(Word::Any, "unknown")]) {
            words.separate();
            words.push(word.style(), word.as_str());
            words.push(FAINT, format!(" = {meaning}"));
        }
        words.push(FAINT, ".");
        let mut sharing = Comment::of(SHARING, "X~Y");
        sharing.push(
            FAINT,
            " = may share a variable; X~(Y|Z) = X~Y, X~Z. Other pairs are independent. 1~2 = arguments 1 and 2.",
        );
        let places = match self.full {
            true => "Above a predicate: call => success. Beside a head or goal: the state just after it.",
            false => "Above a predicate: call => success. Beside a head: the state. Beside a goal: what it changes.",
        };
        let mut lines = vec![Comment::of(FAINT, places), words, sharing];
        if self.full {
            let mut groups = Comment::of(SHARING, "{X,Y}");
            groups.push(FAINT, " = a variable may occur in just these; with *, in any subset of them.");
            lines.push(groups);
        }
        lines
    }
}

/// `X~Y~Z, W~(X|V)`.
pub fn add_pairs(comment: &mut Comment, partners: &Pairs, names: &[impl AsRef<str>]) {
    let (pairs, larger): (Vec<_>, Vec<_>) = partners.cliques().into_iter().partition(|clique| clique.len() == 2);
    if pairs.is_empty() && larger.is_empty() {
        return;
    }
    let mut degrees = BTreeMap::<Var, usize>::new();
    pairs.iter().flat_map(VarSet::iter).for_each(|x| *degrees.entry(x).or_default() += 1);
    // Each pair is listed under the variable that is in more of them.
    let mut stars = BTreeMap::<Var, VarSet>::new();
    for mut pair in pairs {
        let centre = pair.iter().min_by_key(|x| Reverse(degrees[x])).expect("a pair has two variables");
        pair.remove(centre);
        stars.entry(centre).or_default().union_with(&pair);
    }
    let stars = stars.iter().map(|(&centre, others)| match (names[centre as usize].as_ref(), others.len()) {
        (centre, 1) => format!("{centre}~{}", names_of(others, names, "")),
        (centre, _) => format!("{centre}~({})", names_of(others, names, "|")),
    });
    comment.separate();
    comment.list(larger.iter().map(|clique| names_of(clique, names, "~")).chain(stars).map(|text| (SHARING, text)));
}
