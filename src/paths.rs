//! Naming files.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::inputs;

/// Links in a longer row are taken for a cycle.
const MOST_LINKS: usize = 40;

/// Without `.`, and without the `..` that follow a name. This does not look at the disk.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components().filter(|&component| component != Component::CurDir) {
        match (component, plain.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_) | Component::RootDir)) => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}

/// The same for all paths to one file, even if it is not on disk.
pub fn identity(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    inputs::real_path(path).unwrap_or_else(|_| {
        let mut plain = normalised(std::path::absolute(path).as_deref().unwrap_or(path));
        // A link may lead to a file that is yet to be saved, and so may a link among its folders.
        for _ in 0..MOST_LINKS {
            let real =
                plain.ancestors().find_map(|it| Some((inputs::real_path(it).ok()?, plain.strip_prefix(it).ok()?)));
            let Some((folder, mut rest)) = real.map(|it| (it.0, it.1.components())) else { break };
            let Some(first) = rest.next().map(|it| folder.join(it)) else { return folder };
            let target = inputs::link(&first).ok();
            plain = normalised(&target.as_ref().map_or(first, |it| folder.join(it)).join(rest));
            if target.is_none() {
                break;
            }
        }
        plain
    })
}

/// The way to `path` from `directory`. Both are identities.
pub fn relative(path: &Path, directory: &Path) -> PathBuf {
    let common = directory.ancestors().enumerate().find_map(|(up, it)| Some((up, path.strip_prefix(it).ok()?)));
    common.map_or(path.to_owned(), |(up, rest)| std::iter::repeat_n(Path::new(".."), up).chain([rest]).collect())
}

/// A short name for a file that was found: absolute or not, as the user's own `example` is.
pub fn named_like(path: &Path, example: &Path) -> PathBuf {
    let (own, plain) = (identity(path), normalised(path));
    match path.is_absolute() {
        true if !example.is_absolute() => relative(&own, &identity(Path::new("."))),
        _ if plain == path || identity(&plain) == own => plain,
        _ => path.to_owned(),
    }
}

/// The root of the git repository that has the identity `folder`.
pub fn repository_around(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|it| inputs::exists(&it.join(".git")))
}

/// The way down from `root`, or the whole path if it lies elsewhere. Both are identities.
pub fn within<'a>(path: &'a Path, root: &Path) -> &'a Path {
    path.strip_prefix(root).unwrap_or(path)
}

/// As every system writes it.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/")
}

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn uri(path: &Path) -> String {
    const IN_ABSOLUTE: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');
    // Here a colon would seem to end a scheme.
    const IN_RELATIVE: &AsciiSet = &IN_ABSOLUTE.add(b':');
    let text = with_slashes(path);
    let (scheme, escaped) = match path.is_absolute() {
        true => (if text.starts_with('/') { "file://" } else { "file:///" }, IN_ABSOLUTE),
        false => ("", IN_RELATIVE),
    };
    format!("{scheme}{}", utf8_percent_encode(&text, escaped))
}
