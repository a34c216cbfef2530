//! The table of arithmetic functions against real SWI-Prolog.

use super::swipl;
use crate::builtins::functions::indicators;
use crate::types::Kinds;
use crate::typing::result_of;

/// The others are those of other systems and versions.
const FEWEST_IN_SWIPL: usize = 60;
const KINDS: [(&str, Kinds); 3] = [("i", Kinds::INTEGER), ("f", Kinds::FLOAT), ("r", Kinds::RATIONAL)];

/// Reports the kinds of the result and the operands, under the flags that change them.
const JUDGE: &str = "
    kind(X, K) :- ( integer(X) -> K = i ; float(X) -> K = f ; K = r ).
    sample(X) :- member(X, [0, 1, 2, -3, 0.5, 2.0, -1.5, 1r2, 3r2, 1.0Inf]).
    seen(Name, Arity, Kinds) :-
        member(Flag, [iso, prefer_rationals]), member(Value, [true, false]), set_prolog_flag(Flag, Value),
        length(Operands, Arity), maplist(sample, Operands), Expression =.. [Name|Operands],
        % Other operands can crash SWI-Prolog here.
        ( Name == powm -> maplist(integer, Operands), maplist(<(0), Operands) ; true ),
        catch(Result is Expression, _, fail), maplist(kind, [Result|Operands], Kinds).
    run(Name, Arity) :-
        findall(Kinds, seen(Name, Arity, Kinds), All), sort(All, Distinct), open('report.txt', write, Out),
        forall(member(Kinds, Distinct), ( atomic_list_concat(Kinds, ' ', Line), writeln(Out, Line) )),
        writeln(Out, done), close(Out).
";

#[test]
#[ignore = "needs swipl"]
fn every_function_agrees_with_swipl() {
    let (mut faults, mut judged) = (Vec::new(), 0);
    for (function, (name, arity)) in indicators() {
        let (lines, indicator) = (swipl::report(JUDGE, name, arity), format!("{name}/{arity}"));
        judged += usize::from(!lines.is_empty());
        for line in lines {
            let kind = |word| KINDS.iter().find(|it| it.0 == word).unwrap_or_else(|| panic!("{indicator}: {line}")).1;
            let kinds = Vec::from_iter(line.split(' ').map(kind));
            if !result_of(function, kinds[1..].iter().copied()).contains(kinds[0]) {
                faults.push(format!("{indicator}: {line}"));
            }
        }
    }
    assert!(faults.is_empty() && judged >= FEWEST_IN_SWIPL, "{judged} judged: {faults:#?}");
}
