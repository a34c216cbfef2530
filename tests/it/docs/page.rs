//! A Markdown page, as its code blocks, links and anchors.

use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Block {
    /// `page:line`.
    pub place: String,
    /// The language, then words and `key=value` pairs.
    info: Vec<String>,
    pub text: String,
}

impl Block {
    pub fn language(&self) -> &str {
        self.info.first().map_or("", String::as_str)
    }

    pub fn has(&self, word: &str) -> bool {
        self.info.iter().any(|it| it == word)
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        self.info.iter().find_map(|it| it.strip_prefix(key)?.strip_prefix('='))
    }
}

#[derive(Default)]
pub struct Page {
    pub path: PathBuf,
    /// Without those of a generated part, which has a test of its own.
    pub blocks: Vec<Block>,
    pub links: Vec<String>,
    pub anchors: Vec<String>,
}

impl Page {
    pub fn read(name: impl AsRef<Path>) -> Page {
        let mut page = Page { path: Path::new(ROOT).join(&name), ..Page::default() };
        let source = std::fs::read_to_string(&page.path).unwrap().replace("\r\n", "\n");
        let (mut text, mut info, mut is_generated) = (String::new(), Vec::new(), false);
        for (event, range) in Parser::new_ext(&source, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Start(Tag::CodeBlock(kind)) => {
                    let words = if let CodeBlockKind::Fenced(words) = &kind { words } else { "" };
                    (text, info) = (String::new(), words.split_whitespace().map(String::from).collect());
                }
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::End(TagEnd::CodeBlock) if !is_generated => {
                    let place =
                        format!("{}:{}", name.as_ref().display(), source[..range.start].matches('\n').count() + 1);
                    page.blocks.push(Block { place, info: info.clone(), text: text.clone() });
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string())
                }
                Event::Html(comment) => is_generated |= comment.contains("generated from"),
                _ => {}
            }
        }
        page
    }

    /// The README first.
    pub fn all() -> Vec<Page> {
        let pages = ignore::Walk::new(Path::new(ROOT).join("docs")).map(|entry| entry.unwrap().into_path());
        let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
        [Page::read("README.md")].into_iter().chain(pages.map(Page::read)).collect()
    }

    /// The text of the block with this title.
    pub fn file(&self, title: &str) -> &str {
        &self.blocks.iter().find(|block| block.value("title") == Some(title)).expect("the page has it").text
    }
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
}
