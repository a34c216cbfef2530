//! Whether clauses, or the branches of a disjunction, exclude one another, and whether they cover their input.

use smallvec::SmallVec;

use super::TypeList;
use super::course::Course;
use super::heap::Tables;
use super::values::{Outcomes, Test};
use crate::types::{Kinds, Symbol, Type};

/// How many cases a proof of coverage may look at.
const MOST_CASES: u32 = 400;
/// Among more alternatives than this, only those with the same root are compared, and at most so many.
const MOST_COMPARED: usize = 48;
/// How far into terms that may have variables a difference is looked for.
const DEEPEST_DIFFERENCE: u32 = 3;

pub struct Alternative {
    pub course: Course,
    /// The types of the terms that the alternatives are given, when it has succeeded. `None` if it never does.
    pub success: Option<TypeList>,
    /// The Prolog system can tell that no later alternative matches.
    pub is_last: bool,
}

/// The course of trying them in turn on terms of the types `given`.
pub fn in_turn(tables: &mut Tables, given: &[Type], all: &[Alternative]) -> Course {
    let answering = Vec::from_iter(all.iter().filter(|it| it.success.is_some()));
    let mut course = answering.iter().map(|it| it.course.clone()).reduce(Course::either).unwrap_or_default();
    course.may_cut = all.iter().any(|it| it.course.may_cut);
    course.may_fail_after_cut = all.iter().any(|it| it.course.may_fail_after_cut);
    course.may_leave_choice |= answering.iter().any(|it| !it.is_last && !it.course.commits);
    course.may_repeat = course.may_repeat || !are_exclusive(tables, given, answering);
    let rows = all.iter().filter(|it| !it.course.may_fail).map(|it| it.course.tests.clone());
    course.may_fail = !covers(tables, rows.collect(), &mut { MOST_CASES });
    if !course.may_fail {
        course.tests.clear();
    }
    course
}

/// Whether at most one of them answers any call.
fn are_exclusive(tables: &mut Tables, given: &[Type], all: Vec<&Alternative>) -> bool {
    let are_apart = |tables: &mut Tables, group: &[&Alternative]| {
        let mut open = group.iter().enumerate().filter(|it| !it.1.course.commits);
        open.all(|(index, one)| group[index + 1..].iter().all(|other| exclude(tables, given, one, other)))
    };
    if all.iter().filter(|it| !it.course.commits).count() <= MOST_COMPARED {
        return are_apart(tables, &all);
    }
    (0..given.len()).filter(|&position| given[position] != Type::ANY).any(|position| {
        let root = |it: &&Alternative| tables.types[it.success.as_ref()?[position]].only_root();
        let mut keyed = Vec::from_iter(all.iter().map(|it| (root(it), *it)));
        keyed.sort_by_key(|it| it.0);
        keyed[0].0.is_some()
            && keyed.chunk_by(|one, other| one.0 == other.0).all(|group| {
                group.len() <= MOST_COMPARED && are_apart(tables, &Vec::from_iter(group.iter().map(|it| it.1)))
            })
    })
}

fn exclude(tables: &mut Tables, given: &[Type], one: &Alternative, other: &Alternative) -> bool {
    let mut successes = given.iter().zip(one.success.iter().flatten().zip(other.success.iter().flatten()));
    successes.any(|(&given, (&one, &other))| differ(tables, given, [one, other], DEEPEST_DIFFERENCE))
        || one.course.tests.iter().any(|&one| other.course.tests.iter().any(|&other| contradict(tables, one, other)))
}

/// Whether no term of the type `given` has an instance in each of the two.
fn differ(tables: &mut Tables, given: Type, [one, other]: [Type; 2], depth: u32) -> bool {
    let types = &mut tables.types;
    if given == Type::ANY || one == other {
        return false;
    } else if let (Some(one), Some(other)) = (types[one].only_root(), types[other].only_root())
        && one != other
    {
        return true;
    } else if types.is_ground(given) {
        return types.are_disjoint(one, other);
    }
    let roots = [one, other].map(|it| types.with_arguments(it, Type::ANY));
    let common = types.meet(roots[0], roots[1]);
    let common = types[common].clone();
    common.kinds.is_empty()
        && common.symbols().iter().all(|&root| {
            let [given, one, other] =
                [given, one, other].map(|it| tables.types[it].arguments_of(root).unwrap_or_default());
            let mut parts = given.into_iter().zip(one.into_iter().zip(other));
            depth > 0 && parts.any(|(given, (one, other))| differ(tables, given, [one, other], depth - 1))
        })
}

fn contradict(tables: &mut Tables, one: Test, other: Test) -> bool {
    match (one, other) {
        (Test::Has(value, one, holds), Test::Has(others, other, also)) if value == others => match (holds, also) {
            (true, true) => tables.types.are_disjoint(one, other),
            (true, false) => tables.types.is_subset(one, other),
            (false, true) => tables.types.is_subset(other, one),
            (false, false) => false,
        },
        (Test::Compares(one, outcomes), Test::Compares(other, others)) if one == other => !outcomes.intersects(others),
        _ => range(tables, one)
            .zip(range(tables, other))
            .is_some_and(|((value, one), (others, other))| value == others && (one[1] < other[0] || other[1] < one[0])),
    }
}

/// The bounds that a test sets a number, in halves, so that `X < 1` and `X > 0` overlap.
fn range(tables: &Tables, test: Test) -> Option<(super::values::Value, [i64; 2])> {
    let (value, constant, outcomes) = match test {
        Test::Has(value, of, true) if let Some(Symbol::Integer(it)) = tables.types[of].only_root() => {
            (value, it, Outcomes::EQUAL)
        }
        Test::Compares(it, outcomes) if it.is_arithmetic => {
            (it.sides[0], tables.values.integer(it.sides[1])?, outcomes)
        }
        _ => return None,
    };
    let may_be_nan = tables.types[tables.values.type_of(value)].kinds.contains(Kinds::FLOAT);
    let (middle, gap) = (2 * i64::from(constant), i64::from(!outcomes.contains(Outcomes::EQUAL)));
    let low = if outcomes.contains(Outcomes::LESS) { i64::MIN } else { middle + gap };
    let high = if outcomes.contains(Outcomes::GREATER) { i64::MAX } else { middle - gap };
    (!may_be_nan || !outcomes.contains(Outcomes::UNORDERED)).then_some((value, [low, high]))
}

type Row = SmallVec<[Test; 2]>;

/// Whether every input passes all the tests of some row. This splits on one value at a time, as Maranget's
/// "Warnings for pattern matching" does.
fn covers(tables: &mut Tables, rows: Vec<Row>, fuel: &mut u32) -> bool {
    if rows.iter().any(|row| row.is_empty()) {
        return true;
    }
    let Some(&first) = rows.first().and_then(|row| row.first()).filter(|_| *fuel > 0) else { return false };
    *fuel -= 1;
    // `decide` tells of each test whether it surely holds, if the case speaks of it.
    let mut in_case = |tables: &mut Tables, decide: &dyn Fn(&mut Tables, Test) -> Option<bool>| {
        let rest = |row: &Row| {
            let open = row
                .iter()
                .filter_map(|&test| decide(tables, test).map_or(Some(Some(test)), |holds| (!holds).then_some(None)));
            open.collect::<Option<Row>>()
        };
        let rows = rows.iter().filter_map(rest).collect();
        covers(tables, rows, fuel)
    };
    match first {
        Test::Has(value, ..) => tables.types.cases(tables.values.type_of(value)).into_iter().all(|case| {
            in_case(tables, &|tables, test| match test {
                Test::Has(other, of, true) if other == value => Some(tables.types.is_subset(case, of)),
                Test::Has(other, of, false) if other == value => Some(tables.types.are_disjoint(case, of)),
                _ => None,
            })
        }),
        Test::Compares(comparison, _) => {
            let may_be_float =
                |&side| !tables.types[tables.values.type_of(side)].has_only(Kinds::INTEGER | Kinds::RATIONAL);
            let mut outcomes = Outcomes::all();
            outcomes.set(Outcomes::UNORDERED, comparison.is_arithmetic && comparison.sides.iter().any(may_be_float));
            outcomes.iter().all(|outcome| {
                in_case(tables, &|_, test| match test {
                    Test::Compares(other, allowed) if other == comparison => Some(allowed.contains(outcome)),
                    _ => None,
                })
            })
        }
    }
}
