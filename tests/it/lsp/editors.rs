//! Real editors, set up as docs/guide/editors.md says.

use std::fs;
use std::process::{Command, Stdio};

use crate::cli::{folder_of, path_with_binary};
use crate::docs::Page;

const PROGRAM: &str = "main :- write('😀'), X is Y + 1, lenght([X, Y], _).\n";

/// What the editor prints, when it is started in a folder with the manual's set-up and the script that drives it.
fn drive(editor: &mut Command, set_up: &str, script: (&str, &str)) -> String {
    let folder = folder_of(&[("a.pl", PROGRAM), script]);
    fs::write(folder.path().join(set_up), Page::read("docs/guide/editors.md").file(set_up)).unwrap();
    let homes = ["HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME"].map(|name| (name, folder.path()));
    editor.current_dir(&folder).env("PATH", path_with_binary()).envs(homes).stdin(Stdio::null());
    let output = editor.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_findings_and_hovers() {
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile drive.lua", "-c", "qa!"]);
    // Neovim counts columns in bytes.
    assert_eq!(
        drive(&mut neovim, "init.lua", ("drive.lua", include_str!("neovim.lua"))),
        "instantiation-error 0:23\nundefined-predicate 0:35\n`Y`\nsyntax-error 1:9\nhints: Y ground; X ground\n"
    );
}

#[test]
#[ignore = "needs Emacs and Eglot"]
fn emacs_shows_findings_and_hovers_and_applies_a_fix() {
    let mut emacs = Command::new("emacs");
    emacs
        .args(["--batch", "-f", "package-initialize", "-l", "init.el", "-l", "drive.el", "-f", "drive"])
        .env("LC_ALL", "C.UTF-8");
    assert_eq!(
        drive(&mut emacs, "init.el", ("drive.el", include_str!("emacs.el"))),
        format!("X is Y + 1\nlenght([X, Y], _)\n`Y`\n{}X is Y + 1\n", PROGRAM.replace("lenght", "length"))
    );
}
