//! Follows a page from top to bottom in an empty folder, as its reader would. docs/internals/testing.md has the notation.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use super::page::{Block, Page, ROOT};

pub struct Reader {
    /// trycmd runs `case.trycmd` in the folder `case.in`.
    scratch: TempDir,
    pub variables: Vec<(String, String)>,
}

impl Reader {
    /// `path` is where the commands are found.
    pub fn new(path: &str) -> Reader {
        let scratch = TempDir::new().unwrap();
        let home = scratch.path().join("home");
        [&home, &scratch.path().join("case.in")].iter().for_each(|folder| fs::create_dir(folder).unwrap());
        let (home, path) = (home.to_str().unwrap(), &format!("{}/.local/bin:{path}", home.display()));
        let variables = [("HOME", home), ("PATH", path), ("SWI_HOME_DIR", "none"), ("NO_COLOR", "1")];
        Reader { variables: variables.map(|(name, value)| (name.into(), value.into())).into(), scratch }
    }

    pub fn folder(&self) -> PathBuf {
        self.scratch.path().join("case.in")
    }

    /// The blocks marked `wheel` are run only if that is in the folder, and those marked `checkout` have a test of their own.
    pub fn follow(&self, page: &Page) {
        let has_wheel =
            fs::read_dir(self.folder()).unwrap().any(|it| it.unwrap().path().extension().is_some_and(|it| it == "whl"));
        let is_run = |block: &&Block| (has_wheel || !block.has("wheel")) && !block.has("checkout");
        page.blocks.iter().filter(is_run).for_each(|block| self.block(block));
    }

    pub fn block(&self, block @ Block { place, text, .. }: &Block) {
        println!("{place}");
        let status = block.value("status").map_or(0, |it| it.parse().unwrap());
        let run = |command: &str, output: &str| match block.has("checkout") {
            true => self.run(&format!("cd '{ROOT}' && {command}"), status, output),
            false => self.run(command, status, output),
        };
        if text.contains("benchmarks-pl/") && !block.has("ci") {
            self.run(&format!("cp -R '{ROOT}/benchmarks-pl' ."), 0, "");
        }
        match (block.language(), block.value("title"), block.value("from")) {
            (_, Some(title), _) => self.write(title, text),
            ("json", _, Some(file)) => {
                let [part, whole] = [text, &self.read(file)].map(|it| serde_json::from_str(it).expect(place));
                assert!(is_part(&part, &whole), "{place} is no part of {whole}");
            }
            (_, _, Some(file)) => assert!(self.read(file).contains(text), "{place} is no part of {}", self.read(file)),
            ("sh", ..) if block.has("ci") => {
                let script = fs::read_to_string(Path::new(ROOT).join(".ci/run")).unwrap();
                let commands = text.lines().map(|line| line.split(" #").next().unwrap().trim());
                commands.for_each(|command| assert!(script.contains(command), "{place}: .ci/run lacks `{command}`"));
            }
            ("sh", ..) => text.lines().for_each(|command| run(command, "...\n")),
            ("console", ..) => {
                for step in format!("\n{text}").split("\n$ ").skip(1) {
                    let (command, output) = step.split_once('\n').unwrap_or((step, ""));
                    run(command, &String::from_iter(output.lines().flat_map(|line| [line, "\n"])));
                }
            }
            // rustdoc runs these.
            ("rust", ..) if place.contains("library.md") => {}
            _ => panic!("{place}: nothing tests this block"),
        }
    }

    pub fn write(&self, name: &str, text: &str) {
        crate::cli::write_file(&self.folder().join(name), text);
    }

    /// A file that the page has made, or else one of the repository.
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder().join(name))
            .or_else(|_| fs::read_to_string(Path::new(ROOT).join(name)))
            .expect(name)
    }

    /// `output` is both streams together, and `...` in it stands for any lines.
    pub fn run(&self, command: &str, status: i32, output: &str) {
        let (case, command) = (self.scratch.path().join("case.trycmd"), command.replace('\'', r"'\''"));
        fs::write(&case, format!("```console\n$ sh -c '{command}'\n? {status}\n{output}\n```\n")).unwrap();
        let cases = trycmd::TestCases::new();
        self.variables.iter().for_each(|(name, value)| _ = cases.env(name, value));
        cases.register_bin("sh", Path::new("/bin/sh")).case(case).run();
    }
}

/// Keys and elements may be left out.
fn is_part(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Object(keys), Value::Object(all)) => {
            keys.iter().all(|(key, it)| all.get(key).is_some_and(|whole| is_part(it, whole)))
        }
        (Value::Array(items), Value::Array(all)) if !items.is_empty() => {
            items.iter().all(|it| all.iter().any(|whole| is_part(it, whole)))
        }
        _ => part == whole,
    }
}
