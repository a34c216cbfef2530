//! Makes a failing sample small enough to read.

use super::ast::Term;
use super::generator::Sample;

/// Removes and simplifies parts for as long as `fails` holds. The entry stays, and the queries still fit it.
pub fn shrink(mut sample: Sample, fails: impl Fn(&Sample) -> bool) -> Sample {
    // Each search goes on from the last change, since the candidates before it have just been refused.
    let mut resume_at = 0;
    loop {
        let mut candidates = smaller_samples(&sample);
        let count = candidates.len();
        match (0..count).map(|offset| (resume_at + offset) % count).find(|&index| fails(&candidates[index])) {
            Some(index) => (sample, resume_at) = (candidates.swap_remove(index), index),
            None => return sample,
        }
    }
}

fn smaller_samples(sample: &Sample) -> Vec<Sample> {
    let mut found = Vec::new();
    let mut add = |change: &dyn Fn(&mut Sample)| {
        let mut smaller = sample.clone();
        change(&mut smaller);
        found.push(smaller);
    };
    (0..sample.queries.len()).for_each(|index| add(&|it| drop(it.queries.remove(index))));
    (0..sample.program.clauses.len()).for_each(|index| add(&|it| drop(it.program.clauses.remove(index))));
    (0..sample.program.directives.len()).for_each(|index| add(&|it| drop(it.program.directives.remove(index))));
    for (index, clause) in sample.program.clauses.iter().enumerate() {
        for smaller in smaller_clauses(clause) {
            add(&|it| it.program.clauses[index] = smaller.clone());
        }
    }
    found
}

fn smaller_clauses(clause: &Term) -> Vec<Term> {
    let (":-", [head, body]) = clause.parts() else { return with_smaller_argument(clause, smaller_terms) };
    let mut found = vec![head.clone()];
    found.extend(smaller_goals(body).into_iter().map(|body| Term::binary(":-", head.clone(), body)));
    let heads = with_smaller_argument(head, smaller_terms);
    found.extend(heads.into_iter().map(|head| Term::binary(":-", head, body.clone())));
    found
}

fn smaller_goals(goal: &Term) -> Vec<Term> {
    if goal.is_control() {
        [goal.parts().1.to_vec(), with_smaller_argument(goal, smaller_goals)].concat()
    } else {
        with_smaller_argument(goal, smaller_terms)
    }
}

fn smaller_terms(term: &Term) -> Vec<Term> {
    match term {
        Term::Var("_") => Vec::new(),
        Term::Compound(_, arguments) => {
            [vec![Term::Var("_"), Term::Atom("a")], arguments.clone(), with_smaller_argument(term, smaller_terms)]
                .concat()
        }
        _ => vec![Term::Var("_")],
    }
}

fn with_smaller_argument(term: &Term, smaller: fn(&Term) -> Vec<Term>) -> Vec<Term> {
    let (name, arguments) = term.parts();
    let mut found = Vec::new();
    for (index, argument) in arguments.iter().enumerate() {
        for replacement in smaller(argument) {
            let mut arguments = arguments.to_vec();
            arguments[index] = replacement;
            found.push(Term::Compound(name, arguments));
        }
    }
    found
}
