//! Besson and Jensen, "Modular Class Analysis with Datalog": the classes of the objects that each variable may hold.

#[path = "../common/mod.rs"]
mod common;
mod datalog;
mod generation;
mod language;
#[cfg(test)]
mod tests;
mod unfolding;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use datalog::Clause;
use generation::Contexts;
use language::Class;
use unfolding::unfold;

/// Analyses a program whole, and with its classes reduced apart and then linked
#[derive(Parser)]
struct Arguments {
    file: PathBuf,
    #[arg(long, default_value = "0-cfa")]
    contexts: Contexts,
    /// Print the clauses instead
    #[arg(long)]
    clauses: Option<Form>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// As Figure 2 generates them
    Generated,
    /// With each class reduced by itself, as in section 6.2
    Reduced,
}

fn clauses(classes: &[Class<'_>], contexts: Contexts, form: Form) -> Vec<Clause> {
    let of_class = |class: &Class<'_>| match (generation::of_class(class, contexts), form) {
        (generated, Form::Generated) => generated,
        // Other classes may add to any predicate but those of this one's variables and call sites.
        (generated, Form::Reduced) => {
            let prefixes =
                Vec::from_iter(class.methods.iter().map(|it| format!("{}.{}.", class.name.text, it.signature)));
            unfold(&generated, &|predicate| !prefixes.iter().any(|it| predicate.starts_with(it)))
        }
    };
    [generation::start(contexts)].into_iter().chain(classes.iter().flat_map(of_class)).collect()
}

/// Links the clauses, and gives their least Herbrand model.
fn model(mut program: Vec<Clause>) -> Vec<Clause> {
    program.extend(generation::look_up(&program));
    unfold(&program, &|_| false)
}

/// For each `class.method.variable`, its classes in all contexts.
fn variables(model: &[Clause]) -> BTreeMap<&str, BTreeSet<String>> {
    let mut classes = BTreeMap::<_, BTreeSet<_>>::new();
    for fact in model.iter().map(Clause::head).filter(|it| it.predicate.matches('.').count() == 2) {
        classes.entry(&*fact.predicate).or_default().insert(fact.arguments[0].to_string());
    }
    classes
}

fn answer(classes: &[Class<'_>], Arguments { contexts, clauses: form, .. }: &Arguments) -> Vec<String> {
    if let Some(form) = form {
        return clauses(classes, *contexts, *form).iter().map(Clause::to_string).collect();
    }
    let [whole, linked] = [Form::Generated, Form::Reduced].map(|form| model(clauses(classes, *contexts, form)));
    let covered = whole.iter().filter(|fact| linked.contains(fact)).count();
    let verdict = format!(
        "The linked classes give {covered} of the whole program's {} facts, and {} more.",
        whole.len(),
        linked.len() - covered
    );
    let (whole, linked) = (variables(&whole), variables(&linked));
    let text = |classes: Option<&BTreeSet<String>>| {
        Vec::from_iter(classes.into_iter().flatten().map(String::as_str)).join(" ")
    };
    let row = |variable: &str, whole: &str, linked: &str| format!("{variable:<22} {whole:<14} {linked}");
    let names = BTreeSet::from_iter(whole.keys().chain(linked.keys()));
    let rows = names.into_iter().map(|name| row(name, &text(whole.get(name)), &text(linked.get(name))));
    [row("variable", "whole", "linked")].into_iter().chain(rows).chain([verdict]).collect()
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::run(&arguments.file, |text| Ok(answer(&language::parse(text)?, &arguments)))
}
