//! `completions` and `man`.

use std::io::{self, Write};

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::session::{Session, Status};
use super::{Cli, Result};
use crate::program::WarningCode;

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  ground-share completions bash > ~/.local/share/bash-completion/completions/ground-share
  ground-share completions fish > ~/.config/fish/completions/ground-share.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  ground-share man | man -l -
  ground-share man analyze > ~/.local/share/man/man1/ground-share-analyze.1";

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub struct CompletionsArguments {
    /// The shell
    shell: Shell,
}

/// Print a manual page, in roff
#[derive(Args)]
#[command(after_help = MAN_EXAMPLES)]
pub struct ManArguments {
    /// The page of this command alone [default: one page for them all]
    command: Option<String>,
}

pub fn completions(arguments: CompletionsArguments, session: &Session) -> Result<Status> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "ground-share", &mut script);
    session.print_text(script)?;
    Ok(Status::Done)
}

pub fn man(arguments: ManArguments, session: &Session) -> Result<Status> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    match arguments.command {
        Some(name) => {
            let command = root.find_subcommand(&name).ok_or_else(|| format!("there is no command `{name}`"))?;
            session.print(|out| Man::new(command.clone()).render(out))?;
        }
        None => session.print(|out| write_whole_page(out, &root))?,
    }
    Ok(Status::Done)
}

fn write_whole_page(out: &mut impl Write, root: &Command) -> io::Result<()> {
    let page = Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    write_examples(out, root)?;
    for command in root.get_subcommands() {
        let own = command.clone().mut_args(|argument| {
            let is_said_above = argument.is_global_set() || argument.get_id() == "help";
            argument.hide(is_said_above)
        });
        let (page, mut sections) = (Man::new(own), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        writeln!(out, ".SH \"COMMAND: {}\"", command.get_name())?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
        write_examples(out, command)?;
    }
    writeln!(out, ".SH WARNINGS")?;
    WarningCode::ALL
        .iter()
        .try_for_each(|code| writeln!(out, ".TP\n.B {}\n{}", roff(code.as_str()), roff(code.description())))
}

fn write_examples(out: &mut impl Write, command: &Command) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(out, ".PP\n.nf")?;
    for line in examples.to_string().lines() {
        writeln!(out, "{}", roff(line))?;
    }
    writeln!(out, ".fi")
}

/// A line that roff prints as it is.
fn roff(line: &str) -> String {
    format!("\\&{}", line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
}
