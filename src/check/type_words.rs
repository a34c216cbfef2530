//! Types, as messages word them.

use super::checker::Checker;
use super::site::Site;
use crate::types::{Limits, Names, Type};

impl Checker<'_> {
    /// For a message: "is `a`", or "has the type `list`".
    pub fn type_phrase(&self, of: Type) -> String {
        let verb = if self.types()[of].is_constant() { "is" } else { "has the type" };
        format!("{verb} {}", self.type_text(of))
    }

    /// The same of an argument, whose text may say all already.
    pub fn argument_phrase(&self, site: Site<'_>, position: usize, of: Type) -> String {
        match site.arguments().get(position).map(|&it| site.quote(it)) {
            Some(text) if text == self.type_text(of) => format!("it is {text}"),
            text => {
                format!("{} {}", text.unwrap_or_else(|| format!("argument {}", position + 1)), self.type_phrase(of))
            }
        }
    }

    /// The type in backquotes, or its kinds if it is long.
    pub fn type_text(&self, of: Type) -> String {
        let mut types = self.types();
        let outline = if types.depth(of) > 2 { types.widen(of, Type::NONE, Limits::OUTLINE) } else { of };
        let mut names = Names::new(&types, &self.program.atoms, 0);
        let text = names.text(outline);
        match names.definitions().len() {
            0 if types[of].is_constant() => {
                format!("`{}`", text.strip_prefix("oneof([").and_then(|it| it.strip_suffix("])")).unwrap_or(&text))
            }
            0 => format!("`{text}`"),
            _ => format!("`{}`", Vec::from_iter(types.words(of)).join("|")),
        }
    }
}
