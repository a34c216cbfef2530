//! Naming files.

use std::fs;
use std::path::{Component, Path, PathBuf};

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
    fs::canonicalize(path).unwrap_or_else(|_| {
        let plain = normalised(std::path::absolute(path).as_deref().unwrap_or(path));
        // The directory may be there, behind a link.
        let directory = plain.parent().and_then(|directory| fs::canonicalize(directory).ok());
        directory.zip(plain.file_name()).map_or(plain.clone(), |(directory, name)| directory.join(name))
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
