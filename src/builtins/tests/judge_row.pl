% Reports the sample calls that contradict row(Outcomes, Needs, Flags).

:- include(sample).

judge(Before, Results) :-
    row(Outcomes, Needs, Flags),
    Before =.. [_|Args],
    (   Needs \== [], \+ ( member(Alternative, Needs), maplist(met(Args), Alternative) ), Results \= [raised(_)]
    ->  report("needs: ~q gives ~q", [Before, Results])
    ;   true
    ),
    forall(member(success(After), Results), judge_success(Outcomes, Flags, Before, After)),
    judge_types(Flags, Before, Results).

met(Args, Position-bound) :- nth0(Position, Args, Arg), nonvar(Arg).
met(Args, Position-ground) :- nth0(Position, Args, Arg), ground(Arg).

judge_success(Outcomes, Flags, Before, After) :-
    ( flag(successes, 0, 1) -> report("succeeds", []) ; true ),
    (   memberchk(never, Flags)
    ->  report("never: ~q", [After])
    ;   \+ explains(Outcomes, Flags, Before, After)
    ->  report("outcome: ~q gives ~q", [Before, After])
    ;   \+ memberchk(names, Flags), \+ memberchk(modelled, Flags), new_name(Before, After, Name)
    ->  report("names: ~q gives ~q", [Before, Name])
    ;   true
    ).

% Unifying each argument with a new term of its outcome's sort gives the answer. A model may bind more.
explains(Outcomes, Flags, Before, After) :-
    Before =.. [_|Args],
    copy_term(After, Copy),
    Copy =.. [_|Answers],
    maplist(new_term, Outcomes, Answers, Args),
    ( memberchk(modelled, Flags) -> true ; Before =@= After ).

new_term(nothing, _, _).
new_term(atomic, Term, Term) :- atomic(Term).
new_term(ground, Term, Term) :- ground(Term).
new_term(linear, Term, New) :- ( acyclic_term(Term) -> linearised(Term, Linear), New = Linear ; true ).
new_term(any, Term, Term).

linearised(Term, Linear) :- ( var(Term) -> true ; compound(Term) -> mapargs(linearised, Term, Linear) ; Linear = Term ).

new_name(Before, After, Name) :-
    acyclic_term(After), name_in(After, Name), \+ name_in(Before, Name), \+ fixed_name(Name).

name_in(Term, Name) :- sub_term(Sub, Term), ( atom(Sub) -> Name = Sub ; compound(Sub), compound_name_arity(Sub, Name, _) ).

% These come from a short fixed vocabulary, which no program uses for predicates that it calls by name.
fixed_name(Name) :- memberchk(Name, ['[|]', <, =, >, -, '$VAR', '_', t, end_of_file, zero, normal, .., inf, sup, user]).
