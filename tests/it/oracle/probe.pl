% Runs probed programs under SWI-Prolog. It prints two lines for each observation,
%
%     seen Site Free Compound Repeating Group...
%     words Site Type...
%
% with sets of variables as bit masks, and after each query `end Solutions Ending`.

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_wrap)).

observe_ports(Module:Name/Arity, CallSite) :-
    functor(Head, Name, Arity),
    Head =.. [_|Arguments],
    SuccessSite is CallSite + 1,
    Call =.. [at, CallSite|Arguments],
    Success =.. [at, SuccessSite|Arguments],
    wrap_predicate(Module:Head, probe, Wrapped, (user:'$probe'(Call), Wrapped, user:'$probe'(Success))).

run_query(Goal) :-
    flag(solutions, _, 0),
    flag(probes_left, _, 20000),
    catch(call_with_inference_limit(forall(Goal, flag(solutions, N, N + 1)), 20000000, Result), _, Result = thrown),
    flag(probes_left, Left, 0),
    flag(solutions, Solutions, 0),
    (   ( Left =< 0 ; Result == inference_limit_exceeded ) -> Ending = stopped
    ;   Result == thrown -> Ending = exception
    ;   Ending = exhausted
    ),
    format("~Nend ~d ~w~n", [Solutions, Ending]).

% Past the limit every probe throws, so that a catch/3 in the program cannot keep the run going.
'$probe'(At) :-
    flag(probes_left, Left, Left - 1),
    (   Left > 0 -> true ; throw(probe_limit) ),
    copy_term_nat(At, Plain),
    Plain =.. [at, Site|Values],
    maplist(mask(Values), [var, compound, repeats], Masks),
    term_variables(Values, Variables),
    findall(Group, ( member(Variable, Variables), mask(Values, contains(Variable), Group) ), Groups),
    sort(Groups, Distinct),
    append([[seen, Site], Masks, Distinct], Words),
    atomic_list_concat(Words, ' ', Line),
    maplist(word, Values, Types),
    atomic_list_concat([words, Site|Types], ' ', Second),
    format("~N~w~n~w~n", [Line, Second]).

word(Term, Word) :-
    member(Test-Word, [var-var, is_list-list, compound-compound, integer-integer, float-float, atom-atom, string-string, nonvar-other]),
    call(Test, Term),
    !.

mask([], _, 0).
mask([Value|Values], Test, Mask) :-
    mask(Values, Test, Higher),
    (   call(Test, Value) -> Mask is Higher * 2 + 1 ; Mask is Higher * 2 ).

contains(Variable, Term) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable.

% Two paths to one variable part at some subterm, which then has it in two arguments.
repeats(Term) :-
    \+ ground(Term),
    subterms([Term], [], Compounds),
    member(Compound, Compounds),
    Compound =.. [_|Arguments],
    maplist(term_variables, Arguments, Lists),
    append(Lists, All),
    term_variables(All, Distinct),
    \+ same_length(All, Distinct).

subterms([], Found, Found).
subterms([Term|Terms], Found0, Found) :-
    (   compound(Term), \+ ground(Term), \+ ( member(Old, Found0), same_term(Old, Term) )
    ->  Term =.. [_|Arguments],
        append(Arguments, Terms, Pending),
        subterms(Pending, [Term|Found0], Found)
    ;   subterms(Terms, Found0, Found)
    ).
