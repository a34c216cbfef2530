//! `--cache` repeats a run only while all that it read is the same.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use super::{Run, command, finish, folder_of};

const FILES: [(&str, &str); 6] = [
    ("app/main.pl", ":- use_module(util).\n:- use_module(library(extra)).\n:- top.\ntop :- one(X), auto(X), more(_)."),
    ("app/util.pl", ":- module(util, [one/1]).\none(1)."),
    ("app/ground-share.toml", "libraries = ['../libs']"),
    ("libs/notes.txt", ""),
    ("home/library/INDEX.pl", "index((auto), 1, auto, auto).\n"),
    ("home/library/auto.pl", ":- module(auto, [auto/1]).\nauto(1)."),
];

fn run(folder: &Path, line: &str) -> Run {
    finish(command(folder.join("app"), &Vec::from_iter(line.split(' '))).env("SWI_HOME_DIR", folder.join("home")))
}

/// A run that is repeated writes nothing, so it leaves the times of the cache's files as they are.
fn is_repeated(folder: &Path, line: &str) -> bool {
    let files = || fs::read_dir(folder.join("app/kept")).into_iter().flatten().map(|it| it.unwrap().path());
    files()
        .for_each(|it| fs::File::options().write(true).open(it).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap());
    assert_eq!(run(folder, &format!("{line} --cache kept")), run(folder, line));
    files().count() > 0 && files().all(|it| it.metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH)
}

#[test]
fn any_change_to_what_was_read_or_looked_for_is_seen() {
    let changes = [
        ("app/util.pl", ":- module(util, [one/1]).\none(X)."),
        ("app/sub/new.pl", "n :- _ is _."),
        ("app/script", "#!/usr/bin/env swipl\ns :- _ is _."),
        ("app/.gitignore", "sub"),
        ("libs/deep/extra.pl", ":- module(extra, [more/1]).\nmore(a)."),
        ("home/library/auto.pl", ":- module(auto, [auto/1]).\nauto(2)."),
        ("home/library/INDEX.pl", ""),
        ("app/ground-share.toml", "allow = ['singleton']"),
    ];
    for line in ["check", "modes . -f json", "analyze ."] {
        let folder = folder_of(&FILES);
        assert!(!is_repeated(folder.path(), line) && is_repeated(folder.path(), line));
        for (path, text) in changes.map(|(name, text)| (folder.path().join(name), text)) {
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, text)).unwrap();
            assert!(!is_repeated(folder.path(), line) && is_repeated(folder.path(), line), "{line}: {path:?}");
        }
        fs::remove_file(folder.path().join("app/util.pl")).unwrap();
        assert!(!is_repeated(folder.path(), line));
    }
}

#[test]
fn a_baseline_is_written_each_time_and_read_again() {
    let folder = folder_of(&[("app/a.pl", "a :- _ is _.")]);
    let (folder, known) = (folder.path(), folder.path().join("app/known.json"));
    for _ in 0..2 {
        run(folder, "check --write-baseline known.json --cache kept");
        assert_eq!(run(folder, "check --baseline known.json --cache kept").status, Some(0));
        fs::remove_file(&known).unwrap();
        assert_eq!(run(folder, "check --baseline known.json --cache kept").status, Some(2));
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_is_read_each_time() {
    use std::io::Write;
    let folder = folder_of(&[]);
    for name in ["one", "two"] {
        let (input, mut text) = std::io::pipe().unwrap();
        write!(text, "{name}.").unwrap();
        drop(text);
        let run = finish(command(&folder, &["modes", "/dev/stdin", "--cache", "kept"]).stdin(input));
        assert!(run.out.contains(name), "{run:?}");
    }
}
