//! The wheel and the hooks, installed as the guide says: outside the checkout, in a new home, and with no Rust.

use std::path::PathBuf;
use std::{env, fs};

use super::page::Page;
use super::reader::Reader;

const FAULTY: &str = ":- module(a, [main/0]).\nmain :- lenght([], _).\n";
const FINDING: &str = "...\na.pl:2:9: error[undefined-predicate]: lenght/2 is not defined\n...\n";

/// Its folder has the wheel. `PACKAGING_TOOLS` is a path with pipx, uv, pre-commit and actionlint.
fn new_user() -> Reader {
    let [wheel, tools] = ["WHEEL", "PACKAGING_TOOLS"].map(|name| env::var(name).expect(name));
    let (reader, wheel) = (Reader::new(&format!("{tools}:/usr/bin:/bin")), PathBuf::from(wheel));
    fs::copy(&wheel, reader.folder().join(wheel.file_name().unwrap())).unwrap();
    reader.run("! command -v ground-share && ! cargo --version", 0, "...\n");
    reader
}

#[test]
#[ignore = "needs WHEEL, PACKAGING_TOOLS and REPOSITORY, as .ci/run sets them"]
fn the_wheel_installs_in_each_way_and_then_does_the_tutorial() {
    new_user().follow(&Page::read("README.md"));
    let user = new_user();
    user.follow(&Page::read("docs/guide/install.md"));
    user.run("rm -r ./* .venv", 0, "");
    user.follow(&Page::read("docs/guide/tutorial.md"));
}

#[test]
#[ignore = "needs WHEEL, PACKAGING_TOOLS and REPOSITORY, as .ci/run sets them"]
fn the_hooks_and_the_workflow_stop_a_fault() {
    let (user, page) = (new_user(), Page::read("docs/guide/ci.md"));
    user.run("mkdir tools && cp *.whl tools && git init -q", 0, "...\n");
    let workflow = page.file(".github/workflows/prolog.yml");
    let steps = Vec::from_iter(workflow.lines().filter_map(|line| line.trim().strip_prefix("- run: ")));
    let [install, check] = steps[..] else { panic!("{steps:?}") };
    user.run(install, 0, "...\n");
    user.follow(&page);
    user.run("actionlint", 0, "");
    user.run(check, 0, "...\n");
    user.write("a.pl", FAULTY);
    user.run(check, 1, "...\n::error title=ground-share (undefined-predicate),file=a.pl,line=2,[..]\n...\n");
    user.run("git add a.pl && pre-commit try-repo \"$REPOSITORY\" ground-share-system", 1, FINDING);
    user.run("pipx uninstall ground-share && git add .pre-commit-config.yaml", 0, "...\n");
    user.run("git -c user.name=test -c user.email=test@localhost commit -m faulty", 1, FINDING);
}
