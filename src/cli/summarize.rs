//! `summarize`.

// It looks at the files that it is about to write.
#![expect(clippy::disallowed_methods)]

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::Result;
use super::arguments::{dialect_parser, domain_parser, one_of};
use super::session::{Session, Status};
use crate::analysis::DEFAULT_DOMAIN;
use crate::report::text::{count, visible};
use crate::{Dialect, LoadOptions, Method, Summary, SummaryOptions, summarize};

const EXAMPLES: &str = "\
Examples:
  ground-share summarize queue.pl
  ground-share summarize lib/*.pl --method worst-case -o summaries/
  ground-share analyze main.pl --summary summaries/";

/// Reduce a module to a summary that others link against in place of its source
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Module files, each of which is summarised alone
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The file to write, or a directory for NAME.summary [default: beside the source]
    #[arg(long, short, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,
    /// How to reduce the module
    #[arg(long, short, default_value = Method::default().name())]
    #[arg(value_parser = one_of(Method::ALL.map(|method| (method.name(), method))))]
    method: Method,
    /// When unfolding, keep a private predicate that would be widened
    #[arg(long)]
    keep_loops: bool,
    /// The domain of the states that the summary carries; its clauses serve every domain
    #[arg(long, short, default_value = DEFAULT_DOMAIN, value_parser = domain_parser())]
    domain: &'static str,
    /// Look for library(...) sources in this directory; may be repeated
    #[arg(long, short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Input")]
    library: Vec<PathBuf>,
    /// Take the exports and operators of imports from this summary, or those in this directory; may be repeated
    #[arg(long, value_name = "FILE_OR_DIR", value_hint = ValueHint::AnyPath, help_heading = "Input")]
    summary: Vec<PathBuf>,
    /// Whose syntax to read, where systems differ
    #[arg(long, default_value = "auto", value_parser = dialect_parser(), help_heading = "Input")]
    dialect: Dialect,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let Arguments { files, output, method, keep_loops, domain, library, summary, dialect } = arguments;
    if keep_loops && method != Method::Unfold {
        return Err("--keep-loops goes with --method unfold".into());
    }
    let outputs: Vec<PathBuf> = files.iter().map(|file| output_for(file, output.as_deref(), files.len())).collect();
    if let Some(index) = (1..outputs.len()).find(|&index| outputs[..index].contains(&outputs[index])) {
        return Err(format!("two of the files would both be summarised to {}", outputs[index].display()).into());
    }
    let reading = LoadOptions { library_directories: library, summaries: summary, dialect, ..LoadOptions::default() };
    let options = SummaryOptions { method, keep_loops, domain: domain.into() };
    let mut status = Status::Done;
    for (file, output) in files.iter().zip(&outputs) {
        let made = summarize(file, output, &reading, &options).map_err(Into::into);
        match made.and_then(|summary| store(&summary, output).map(|()| summary)) {
            Ok(summary) => session.print(|out| describe(&summary, output, out))?,
            Err(error) => {
                session.report_error(&error);
                status = Status::BadInput;
            }
        }
    }
    Ok(status)
}

fn output_for(file: &Path, output: Option<&Path>, files: usize) -> PathBuf {
    let beside = file.with_extension("summary");
    match output {
        None => beside,
        Some(path) if files > 1 || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => {
            path.join(beside.file_name().unwrap_or_default())
        }
        Some(path) => path.to_owned(),
    }
}

fn describe(summary: &Summary, output: &Path, out: &mut impl Write) -> io::Result<()> {
    let gone = summary.reduced.iter().filter(|predicate| predicate.vanished).count();
    let (output, reduced) = (output.to_string_lossy(), count(summary.reduced.len(), "predicate"));
    let (output, module) = (visible(&output), visible(&summary.module));
    writeln!(out, "{output}: module {module}, {reduced} reduced, {gone} of them private")
}

/// Replaces `path` in one step, if it is absent or a summary.
fn store(summary: &Summary, path: &Path) -> Result<()> {
    let write = || {
        if fs::symlink_metadata(path).is_ok() && !is_summary(path)? {
            return Err(io::Error::other("it exists and is not a summary"));
        }
        let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(directory)?;
        // Made like any other file, so that the umask rather than the crate decides who may read it.
        let mut file = tempfile::Builder::new().make_in(directory, |path| File::create_new(path))?;
        file.write_all(summary.to_text().as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn is_summary(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?.take(64).read_to_end(&mut start)?;
    }
    Ok(Summary::is_start(&start))
}
