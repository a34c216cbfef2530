% Reports the sample calls that contradict types(Takes, Gives) or answers(Det, Semidet).

judge_types(Flags, Before, Results) :-
    Before =.. [_|Args],
    forall(fault(Flags, Args, Results, Fault), report("~w: ~q gives ~q", [Fault, Before, Results])).

fault(_, Args, Results, takes) :-
    types(Takes, _), nth0(Position, Takes, some(Sort)), nth0(Position, Args, Arg),
    (   member(success(After), Results), nonvar(Arg), argument(Position, After, Bound), \+ has(Sort, Bound)
    ;   Results == [], ground(Arg), \+ has(Sort, Arg), length(Args, Arity), Arity =< 2, forall(member(Other, Args), ( Other == Arg ; var(Other) ))
    ).
fault(_, Args, Results, gives) :-
    types(Takes, Gives), nth0(Position, Gives, Given), nth0(Position, Args, Arg),
    ( var(Arg) -> true ; \+ nth0(Position, Takes, some(_)) ),
    % A variable that another argument has too may be bound from there.
    \+ ( var(Arg), nth0(Position, Takes, some(_)), nth0(Position, Args, _, Others), \+ free_of_var(Arg, Others) ),
    member(success(After), Results), argument(Position, After, Bound), \+ is_given(Given, Bound).
fault(Flags, [Arg], [], test) :-
    memberchk(test, Flags), types(_, [one(Sort)]), has(Sort, Arg).
fault(_, Args, [], det) :-
    answers(Det, _), flag(overruns, Overruns, Overruns), Overruns == 0, member(Way, Det), maplist(is_so(Args), Way).
fault(_, Args, Results, semidet) :-
    ( Results = [_, _|_] -> true ; Results = [success(_)], nb_current(left_choice, true) ),
    answers(Det, Semidet), ( member(Way, Det) ; member(Way, Semidet) ),
    forall(( member((Position, State), Way), State \== new ), is_so(Args, (Position, State))).

argument(Position, Term, Arg) :- Index is Position + 1, arg(Index, Term, Arg).

is_so(Args, (Position, State)) :- nth0(Position, Args, Arg, Others), is_so(State, Arg, Others).
is_so(bound, Arg, _) :- nonvar(Arg).
is_so(ground, Arg, _) :- ground(Arg).
is_so(list, Arg, _) :- is_list(Arg).
is_so(new, Arg, Others) :- var(Arg), \+ ( member(Other, Others), Other == Arg ).

is_given(unsaid, _).
is_given(computed, _).
is_given(one(Sort), Term) :- has(Sort, Term).
is_given(listof(Sort), List) :- is_list(List), maplist(has(Sort), List).
is_given(elements, List) :- is_list(List).
is_given(rearranged, List) :- is_list(List).

has(Sort, Term) :- memberchk(Sort, [integer, float, rational, number, atom, string, atomic, compound, callable]), call(Sort, Term).
has(text, Term) :- ( atomic(Term) -> true ; is_list(Term), forall(member(Letter, Term), ( integer(Letter) ; atom(Letter) )) ).
has(stream, Term) :- blob(Term, _), Term \== [].
has(list, Term) :- is_list(Term).
has(term, Term) :- nonvar(Term).
