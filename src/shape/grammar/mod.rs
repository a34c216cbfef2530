//! Regular tree grammars in which a rule has at most one alternative for each functor.

mod infer;
mod narrow;
mod text;

use ahash::HashMap;
pub(super) use infer::{Root, infer};
pub(super) use narrow::admitted;

use super::flows::{Class, Symbol};

/// A root, and a rule for each of its arguments.
pub(super) type Alternative = (Symbol, Vec<usize>);

/// The first rule is the start. A cyclic term belongs if no finite part of it is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Grammar {
    pub rules: Vec<Vec<Alternative>>,
    /// Some of it was left out to keep it small.
    pub is_widened: bool,
}

impl Grammar {
    pub fn empty() -> Grammar {
        Grammar { rules: vec![Vec::new()], is_widened: false }
    }

    pub fn of_class(class: Class) -> Grammar {
        Grammar { rules: vec![vec![(Symbol::Class(class), Vec::new())]], is_widened: false }
    }

    pub fn root_functors(&self) -> Vec<Symbol> {
        self.rules[0].iter().map(|(symbol, _)| *symbol).filter(|symbol| matches!(symbol, Symbol::Functor(..))).collect()
    }

    /// Drops the alternatives that need a term from a rule that has none.
    fn prune(&mut self) {
        loop {
            let is_empty: Vec<bool> = self.rules.iter().map(Vec::is_empty).collect();
            for rule in &mut self.rules {
                rule.retain(|(_, arguments)| arguments.iter().all(|&argument| !is_empty[argument]));
            }
            if self.rules.iter().map(Vec::is_empty).eq(is_empty) {
                return;
            }
        }
    }

    /// The same terms with the fewest rules, numbered in the order in which they are first used.
    fn minimised(mut self) -> Grammar {
        self.prune();
        let renamed = |rule: &[Alternative], name: &mut dyn FnMut(usize) -> usize| -> Vec<Alternative> {
            rule.iter().map(|(symbol, arguments)| (*symbol, arguments.iter().map(|&at| name(at)).collect())).collect()
        };
        let mut blocks = vec![0; self.rules.len()];
        loop {
            let mut numbers = HashMap::default();
            let number = |rule: &Vec<Alternative>| {
                let next = numbers.len();
                *numbers.entry(renamed(rule, &mut |at| blocks[at])).or_insert(next)
            };
            let finer: Vec<usize> = self.rules.iter().map(number).collect();
            if finer == blocks {
                break;
            }
            blocks = finer;
        }
        let (mut kept, mut rules) = (vec![0], Vec::new());
        while let Some(&next) = kept.get(rules.len()) {
            rules.push(renamed(&self.rules[next], &mut |at| {
                kept.iter().position(|&other| blocks[other] == blocks[at]).unwrap_or_else(|| {
                    kept.push(at);
                    kept.len() - 1
                })
            }));
        }
        Grammar { rules, ..self }
    }
}
