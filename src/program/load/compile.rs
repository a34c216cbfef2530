//! What becomes of one term of the source: it chooses a branch, is expanded, and is then a clause or a directive.

use super::builder::{Frame, Place};
use super::conditions::{Branch, Truth, by_control};
use super::directives::Declarations;
use super::evaluator::{self, Effect, Evaluation, Query};
use super::goal_expansion::GoalExpansion;
use super::imports::{FileName, Load};
use super::latent::{self, OF_LOADING, OF_PREDICATES};
use super::load_time::{LoadTime, STEPS, STEPS_OF_DIRECTIVE};
use super::rule::conjunction;
use super::set_up::Purpose;
use super::term_expansion::{self, Item};
use super::{chr, hooks, known_operators};
use crate::program::{Declaration, Expansion, Location, Origin, Program, WarningCode, Written};
use crate::syntax::{Atom, Node, Read, ReadTerm, Span, SyntaxError, TermId, deeper};

/// What compiling asks of the loader.
pub trait Compiler: LoadTime {
    fn with_frame(&mut self) -> (&mut Program, &mut Declarations, &mut Frame);

    /// Runs the query, and does nothing else.
    fn evaluate_alone(&mut self, place: Place, query: Query, variable_names: &[(u32, Atom)]) -> Evaluation;

    fn load(&mut self, place: Place, load: Load);

    /// The module that the file declares.
    fn module_of(&mut self, place: Place, file: &FileName) -> Option<Atom>;
}

fn place_at(frame: &Frame, span: Span) -> Place {
    let location = Location { file: frame.file, span };
    Place { module: frame.module, location, truth: frame.conditions.truth(), is_latent: false }
}

pub fn term(loader: &mut impl Compiler, read: Read) {
    let (program, declarations, frame) = loader.with_frame();
    let read = match read {
        Ok(read) => read,
        Err(error) => return skip_unreadable(program, declarations, frame, error),
    };
    let place = place_at(frame, read.span);
    if let Some((Atom::NECK | Atom::QUERY, &[directive])) = program.terms.functor(read.term) {
        let (tried, condition) = match program.parts(directive) {
            ("if", &[condition]) => (place.truth, condition),
            ("elif", &[condition]) => (frame.conditions.tries_next_branch(), condition),
            _ => (Truth::No, directive),
        };
        let holds = decide(loader, Place { truth: tried, ..place }, condition, read.variable_count);
        let (program, _, frame) = loader.with_frame();
        if frame.conditions.obey(program, holds, place, directive) {
            return;
        }
    }
    let (program, _, frame) = loader.with_frame();
    if place.truth == Truth::No {
        return program.unread_names.extend(program.terms.names(read.term));
    }
    program.files[frame.file].items.push(Written { term: read.term, span: read.span });
    if program.terms.node(read.term) == Node::Atom(Atom::END_OF_FILE) {
        program.files[frame.file].ends_early = place.truth == Truth::Yes;
        frame.conditions.outer.loaded = Truth::Maybe;
        return;
    }
    term_expansion::expand(loader, place, read).into_iter().for_each(|item| compile(loader, place, item));
}

/// Shows the hooks `begin_of_file` or `end_of_file`, which they may add clauses for.
pub fn boundary(loader: &mut impl Compiler, name: &str, offset: u32) {
    let (program, _, frame) = loader.with_frame();
    if hooks::modules(program, frame.module, "term_expansion").is_empty() {
        return;
    }
    let (span, (terms, atoms)) = (Span { start: offset, end: offset }, program.terms_mut());
    let (name, place) = (atoms.intern(name), Place { truth: frame.is_loaded, ..place_at(frame, span) });
    let read = ReadTerm { term: terms.callable(name, &[], span), variable_count: 0, named_variables: Vec::new(), span };
    for item in term_expansion::expand(loader, place, read) {
        if loader.program().terms.node(item.read.term) != Node::Atom(name) {
            compile(loader, place, item);
        }
    }
}

fn compile(loader: &mut impl Compiler, place: Place, Item { read, expansion, truth }: Item) {
    let (program, declarations, frame) = loader.with_frame();
    let place = Place { module: frame.module, ..place };
    if let Some((Atom::NECK | Atom::QUERY, &[goal])) = program.terms.functor(read.term) {
        // A directive is obeyed even if `term_expansion` got stuck on it, since to doubt `:- module` would lose the module.
        // Those that the hook's heads name do not get here.
        return directive(loader, place, goal, &read, expansion);
    }
    let is_chr = declarations.using_chr.contains(&place.module);
    if let Some(goal) = is_chr.then(|| chr::rule_goal(program, place.module, read.term)).flatten() {
        return declarations.starts.add_query(false, place, goal, read.variable_count);
    }
    program.compiles_lambdas |= declarations.may_have_run_lambda;
    declarations.scopes.warn_of_unknown_change(program);
    let names = if program.atoms.get("goal_expansion").is_some() { read.named_variables.clone() } else { Vec::new() };
    let Some(mut clause) = declarations.translate(program, place, read) else { return };
    (clause.expansion, clause.may_be_absent) = (expansion, truth != Truth::Yes);
    let rule = &mut clause.rule;
    if let Some(mut goals) = GoalExpansion::new(loader, place, &names, rule.variable_count) {
        let parts = [rule.guard, rule.body].map(|part| part.map(|part| goals.body(clause.module, part)));
        if parts != [rule.guard, rule.body] {
            ([rule.guard, rule.body], rule.head) =
                (parts.map(|part| part.map(|it| goals.bound(it))), goals.bound(rule.head));
            rule.variable_count = goals.variable_count;
            clause.expansion = expansion.max(Expansion::Goals);
            clause.has_uncertain_goal = goals.is_uncertain;
        }
    }
    let (program, declarations, frame) = loader.with_frame();
    declarations.add_clause(program, frame, place, clause);
}

/// Whether the condition of `:- if` holds. It is never an entry, and is analysed only if it may store something.
fn decide(loader: &mut impl Compiler, place: Place, condition: TermId, mut variable_count: u32) -> Truth {
    if place.truth == Truth::No {
        return Truth::No;
    }
    let condition = expand_goals(loader, place, condition, &mut variable_count);
    let query = Query {
        module: place.module,
        goal: condition,
        template: condition,
        variable_count,
        steps: STEPS,
        takes_all: false,
    };
    let evaluation = loader.evaluate(place, query, &[]);
    let (program, declarations, frame) = loader.with_frame();
    let may_store = |name| program.text(name).starts_with("assert") || !program.predicates_named(name).is_empty();
    let stores = |goal| program.parts(goal).0 != "current_predicate" && program.terms.names(goal).any(may_store);
    if evaluation.stuck.is_some() && frame.origin != Origin::Installed && program.leaves(condition).any(stores) {
        declarations.starts.add_query(false, Place { truth: Truth::Maybe, ..place }, condition, variable_count);
    }
    let whole = outcome(loader, Place { truth: Truth::Maybe, ..place }, condition, &evaluation);
    if whole != Truth::Maybe {
        return whole;
    }
    // A question that changes nothing can be asked alone, as in `( unknown ; exists_source(a) )`.
    let program = loader.program();
    let is_question =
        |&it: &TermId| matches!(program.parts(it).0, "exists_source" | "current_predicate" | "current_prolog_flag");
    let questions: Vec<_> =
        program.leaves(condition).filter(is_question).filter(|&it| program.terms.is_ground(it)).collect();
    let answer = |goal| {
        let evaluation = loader.evaluate_alone(place, Query { goal, template: goal, ..query }, &[]);
        evaluation.stuck.is_none().then_some((goal, Truth::of(!evaluation.answers.is_empty())))
    };
    let answers: Vec<_> = questions.into_iter().filter(|&it| it != condition).filter_map(answer).collect();
    by_control(loader.program(), condition, &answers)
}

/// Whether a goal that has been evaluated succeeds. If it got stuck, this allows for what the rest of it may do.
fn outcome(loader: &mut impl Compiler, place: Place, goal: TermId, evaluation: &Evaluation) -> Truth {
    let (program, declarations, evaluator) = loader.parts();
    let may_run_lambda = |name| program.text(name) == ">>" || !program.predicates_named(name).is_empty();
    declarations.may_have_run_lambda |= program.terms.names(goal).any(may_run_lambda);
    let Some(stuck) = evaluation.stuck else { return Truth::of(!evaluation.answers.is_empty()) };
    if stuck.is_refusal() {
        let message = format!("this was not run to its end while loading, since it {}", stuck.describe(program));
        program.warn(WarningCode::LoadTime, place.location, message);
    }
    evaluator.doubt(goal);
    allow_for(loader, place, goal);
    by_control(loader.program(), goal, &[])
}

/// Runs a goal of a directive or of `initialization/1`, whose stores the analysis will see for itself.
pub fn run(loader: &mut impl Compiler, place: Place, goal: TermId, variable_count: u32) -> Evaluation {
    let evaluation = evaluate_directive(loader, place, goal, variable_count);
    outcome(loader, place, goal, &evaluation);
    evaluation
}

fn evaluate_directive(loader: &mut impl Compiler, place: Place, goal: TermId, variable_count: u32) -> Evaluation {
    let (module, steps) = (place.module, STEPS_OF_DIRECTIVE);
    let query = Query { module, goal, template: goal, variable_count, steps, takes_all: false };
    let evaluation = loader.evaluate_alone(place, query, &[]);
    if place.truth != Truth::Yes {
        loader.parts().2.doubt(goal);
    }
    carry_out(loader, place, &evaluation.effects, false);
    evaluation
}

/// Obeys the declarations that an evaluation has made. With `adds_stores`, its stores become goals to analyse.
pub fn carry_out(loader: &mut impl Compiler, place: Place, effects: &[Effect], adds_stores: bool) {
    for effect in effects {
        let (Effect::Declare(module, record) | Effect::Store(module, record)) = effect else { continue };
        let ((program, declarations, frame), span) = (loader.with_frame(), place.location.span);
        let (place, mut variable_count) = (Place { module: *module, ..place }, 0);
        let term = record.export(program.terms_mut().0, &mut variable_count, span);
        match (effect, program.parts(term)) {
            (Effect::Store(..), _) if adds_stores && frame.origin != Origin::Installed => {
                declarations.starts.add_query(false, place, term, variable_count)
            }
            (Effect::Store(..), _) => {}
            (_, ("compile_aux_clauses", &[clauses])) => {
                let read = ReadTerm { term, variable_count, named_variables: Vec::new(), span };
                let item = Item { read, expansion: Expansion::Term, truth: Truth::Yes };
                let items = term_expansion::results(program, item, clauses, Expansion::Term);
                items.into_iter().for_each(|item| nested(loader, place, |loader| compile(loader, place, item)));
            }
            _ => _ = declare(loader, place, term),
        }
    }
}

/// Limits how deeply `compile_aux_clauses/1` may nest.
fn nested<L: Compiler>(loader: &mut L, place: Place, compile: impl FnOnce(&mut L)) {
    const DEEPEST: u32 = 32;
    let (program, declarations, _) = loader.with_frame();
    if declarations.nesting >= DEEPEST {
        return program.warn(WarningCode::TermExpansion, place.location, "the expansion of this has no end");
    }
    declarations.nesting += 1;
    deeper(|| compile(loader));
    loader.with_frame().1.nesting -= 1;
}

/// Leading declarations are obeyed, and the rest is evaluated. Where that gets stuck, a later declaration counts only
/// if the goals before it succeed.
fn directive(loader: &mut impl Compiler, whole: Place, directive: TermId, read: &ReadTerm, expansion: Expansion) {
    let (mut parts, mut pending) = (Vec::new(), vec![directive]);
    while let Some(part) = pending.pop() {
        match loader.program().terms.functor(part) {
            Some((Atom::COMMA, &[first, second])) => pending.extend([second, first]),
            _ => parts.push(part),
        }
    }
    let (mut goals, mut truth, mut count) = (Vec::new(), whole.truth, read.variable_count);
    let (mut evaluation, mut is_rewritten) = (None::<Evaluation>, false);
    for (index, &part) in parts.iter().enumerate() {
        let (program, _, frame) = loader.with_frame();
        let ((module, term), is_installed) =
            (program.unqualified(frame.module, part), frame.origin == Origin::Installed);
        let place = Place { module, truth, ..whole };
        let is_declaration = match &evaluation {
            Some(done) if done.stuck.is_none() => {
                let (name, arguments) = program.parts(term);
                program.terms.is_ground(term) && evaluator::is_declaration(name, arguments.len())
            }
            _ => truth != Truth::No && obey(loader, place, term, (parts.len() == 1, count)),
        };
        if is_declaration {
            loader.program().declarations.push(Declaration {
                module,
                is_uncertain: truth != Truth::Yes,
                term,
                location: place.location,
            });
        } else if is_installed {
            truth = truth.min(Truth::Maybe);
            allow_for(loader, place, term);
        } else if truth != Truth::No {
            if evaluation.is_none() {
                let rest = conjunction(loader.program().terms_mut().0, parts[index..].to_vec(), None).unwrap_or(part);
                let place = Place { module: loader.with_frame().2.module, ..place };
                let expanded = expand_goals(loader, place, rest, &mut count);
                evaluation = Some(run(loader, place, expanded, count));
                if expanded != rest {
                    (goals, is_rewritten) = (vec![expanded], true);
                    break;
                }
            }
            truth = truth.min(by_control(loader.program(), term, &[]).max(Truth::of(is_done(&evaluation))));
            goals.push(part);
        }
    }
    let Some(evaluation) = evaluation else { return };
    let effects = || evaluation.effects.iter();
    let (program, declarations, frame) = loader.with_frame();
    // To the analysis, a file that a goal has loaded would be code that is loaded at run time.
    if evaluation.stuck.is_none() && evaluation.has_loaded && !effects().any(|it| matches!(it, Effect::Print)) {
        program.unread_names.extend(program.terms.names(directive));
        let stores: Vec<_> = evaluation.effects.into_iter().filter(|it| matches!(it, Effect::Store(..))).collect();
        return carry_out(loader, whole, &stores, true);
    }
    let is_whole = goals.len() == parts.len() && !is_rewritten;
    let goal = if is_whole { Some(directive) } else { conjunction(program.terms_mut().0, goals, None) };
    let is_first = frame.first && expansion != Expansion::Library;
    goal.into_iter().for_each(|goal| declarations.starts.add_query(is_first, whole, goal, count));
    if evaluation.stuck.is_none() && effects().len() > 0 && !effects().any(|it| matches!(it, Effect::Print)) {
        declarations.starts.mark_last(Purpose::SetUp);
    }
}

fn is_done(evaluation: &Option<Evaluation>) -> bool {
    evaluation.as_ref().is_some_and(|evaluation| evaluation.stuck.is_none())
}

fn expand_goals(loader: &mut impl Compiler, place: Place, goal: TermId, variable_count: &mut u32) -> TermId {
    let Some(mut goals) = GoalExpansion::new(loader, place, &[], *variable_count) else { return goal };
    let expanded = goals.body(place.module, goal);
    *variable_count = goals.variable_count;
    goals.bound(expanded)
}

/// Obeys a part of a directive if it is a declaration or `initialization`, and says whether it is.
fn obey(loader: &mut impl Compiler, place: Place, term: TermId, (is_alone, count): (bool, u32)) -> bool {
    let (program, declarations, frame) = loader.with_frame();
    match program.parts(term) {
        ("initialization", _) if frame.origin == Origin::Installed => {}
        // Among other goals, it may get bindings from them.
        ("initialization", &[goal, ref when @ ..])
            if when.len() <= 1 && (is_alone || program.terms.is_ground(term)) =>
        {
            let when = when.first().and_then(|&when| program.word(when));
            declarations.starts.add_query(frame.first, place, goal, count);
            match when {
                Some("now") => _ = run(loader, place, goal, count),
                Some("main") => declarations.starts.mark_last(Purpose::Main),
                _ => frame.pending.push((place, goal, count)),
            }
        }
        ("set_prolog_flag" | "create_prolog_flag", [_, _, ..]) if frame.origin != Origin::Installed => {
            let is_declaration = declare(loader, place, term);
            // Conditions may ask for it.
            let query = Query {
                module: place.module,
                goal: term,
                template: term,
                variable_count: count,
                steps: 0,
                takes_all: false,
            };
            if loader.evaluate_alone(place, query, &[]).stuck.is_some() || place.truth != Truth::Yes {
                loader.parts().2.doubt(term);
            }
            return is_declaration;
        }
        ("$import_macros", &[file]) => {
            let from = FileName::of(program, file).and_then(|file| loader.module_of(place, &file));
            let (terms, atoms) = loader.program().terms_mut();
            let from = terms.callable(from.unwrap_or(Atom::NIL), &[], place.location.span);
            let goal = terms.compound(atoms.intern("$macros_from"), &[from], place.location.span);
            run(loader, place, goal, 0);
        }
        _ => return declare(loader, place, term),
    }
    true
}

/// Allows for what a goal that may run at this point, and that was not evaluated, may do to the rest of the loading.
fn allow_for(loader: &mut impl Compiler, place: Place, goal: TermId) {
    let (program, declarations, _) = loader.with_frame();
    let has = |start| program.terms.names(goal).any(|name| program.text(name).starts_with(start));
    if has("assert") && (has("term_expansion") || has("goal_expansion")) {
        program.warn_of_misreading(place.location, "this may add an expansion that is not known, and none is applied");
    }
    let searched = declarations.clauses.may_declare.then_some(&mut declarations.searched);
    for (module, term) in latent::declarations(program, (place.module, goal), &[OF_PREDICATES, OF_LOADING], searched) {
        declare(loader, place.latent(module), term);
    }
}

/// Obeys the term if it is a declaration, and says whether it is.
fn declare(loader: &mut impl Compiler, place: Place, term: TermId) -> bool {
    if let Some(load) = Load::of(loader.program(), place, term) {
        loader.load(place, load);
        return true;
    }
    let (program, declarations, frame) = loader.with_frame();
    declarations.obey(program, frame, place, term)
}

pub fn skip_unreadable(program: &mut Program, declarations: &mut Declarations, frame: &Frame, error: SyntaxError) {
    let is_installed = frame.origin == Origin::Installed;
    program.unread_names.extend(error.names.iter().filter(|_| !is_installed));
    let code = match frame.conditions.branch() {
        Branch { loaded: Truth::No, .. } => return,
        Branch { for_some_systems: true, .. } => WarningCode::ForeignSyntax,
        _ => WarningCode::SyntaxError,
    };
    if let Some((first, second)) = error.head {
        program.module_mut(frame.module).has_unread_directive |= first == Atom::NECK && !is_installed;
        declarations.properties.skip(frame.module, first, error.names.iter().copied());
        second.into_iter().for_each(|name| declarations.properties.skip(first, name, error.names.iter().copied()));
    }
    // `X #= 1` stops at the operator, and `:- record p(a)` after it.
    let source = program.source(frame.file);
    let before = source.slice(Span { end: error.span.start, ..error.clause }).split_whitespace().next_back();
    let operator =
        [source.slice(error.span)].into_iter().chain(before).find_map(|it| Some((it, known_operators::source_of(it)?)));
    let hint = operator.map(|(name, source)| format!("; for the operator `{name}`, {source}")).unwrap_or_default();
    program.warn(code, Location { file: frame.file, span: error.span }, error.message + &hint);
}
