% The built-in and library predicates that are easier to write in Prolog. They are not observed.

X \= Y :- \+ X = Y.
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
_ ^ Goal :- call(Goal).
freeze(X, Goal) :- ( var(X) -> '$freeze'(X, call(Goal)) ; call(Goal) ).
retractall(Head) :- ( retract((Head :- _)), fail ; true ).

compare(Order, _, _) :- \+ member(Order, [(<), (=), (>)]), '$type_error'(order, Order).
compare(Order, X, Y) :- ( X == Y -> Order = (=) ; X @< Y -> Order = (<) ; Order = (>) ).

succ(X, Y) :- ( integer(X) -> Y is X + 1 ; integer(Y) -> Y > 0, X is Y - 1 ; '$type_error'(integer, X) ).

between(_, _, X) :- nonvar(X), \+ integer(X), '$type_error'(integer, X).
between(Low, High, Low) :- Low =< High.
between(Low, High, X) :- Low < High, Next is Low + 1, between(Next, High, X).

arg(N, Term, Argument) :-
    (   \+ compound(Term) -> '$type_error'(compound, Term)
    ;   integer(N), N >= 0 -> '$arg'(N, Term, Argument)
    ;   var(N) -> '$any_arg'(N, Term, Argument)
    ;   '$type_error'(natural, N)
    ).

% SWI-Prolog goes its own way when unifying the argument binds the index.
'$any_arg'(N, Term, Argument) :-
    functor(Term, _, Arity),
    between(1, Arity, I),
    '$arg'(I, Term, Argument),
    (   var(N) -> true ; '$unportable' ),
    N = I.

% ---- Attributes, of one module only. An attribute is a frozen goal that calls the hook.

put_attr(X, user, Value) :-
    (   '$frozen'(X, Old) -> '$without_attribute'(Old, Others) ; Others = true ),
    '$refreeze'(X, (Others, '$attribute'(Value, X))).

get_attr(X, user, Value) :- '$frozen'(X, Goals), '$attribute_in'(Goals, Found), !, Value = Found.

'$attribute'(Value, X) :- attr_unify_hook(Value, X).

'$attribute_in'('$attribute'(Value, _), Value).
'$attribute_in'((A, B), Value) :- ( '$attribute_in'(A, Value) ; '$attribute_in'(B, Value) ).

% SWI-Prolog wakes each module in the order in which it first had an attribute.
'$without_attribute'(Goals, Others) :-
    (   Goals = (true, '$attribute'(_, _)) -> Others = true
    ;   '$attribute_in'(Goals, _) -> '$stop'
    ;   Others = Goals
    ).

% ---- Lists

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   nonvar(Length), \+ integer(Length) -> '$type_error'(integer, Length)
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> '$type_error'(list, List)
    ;   integer(Length) -> Missing is Length - Known, Missing >= 0, functor(Blank, f, Missing), Blank =.. [_|Tail]
    ;   Tail == Length -> '$type_error'(list, [])
    ;   '$grow'(Tail, Known, Length)
    ).

'$grow'([], Length0, Length) :- Length = Length0.
'$grow'([_|Tail], Length0, Length) :- Length1 is Length0 + 1, '$grow'(Tail, Length1, Length).

maplist(_, []).
maplist(Goal, [X|Xs]) :- call(Goal, X), maplist(Goal, Xs).

maplist(_, [], []).
maplist(Goal, [X|Xs], [Y|Ys]) :- call(Goal, X, Y), maplist(Goal, Xs, Ys).

foldl(Goal, List, V0, V) :- '$foldl'(List, Goal, V0, V).

'$foldl'([], _, V, V).
'$foldl'([X|Xs], Goal, V0, V) :- call(Goal, X, V0, V1), '$foldl'(Xs, Goal, V1, V).

% ---- Lambdas, which are copied before each call but for the variables of Free in Free/Parameters

'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).

'$lambda'(Free/Parameters, Body, Arguments) :-
    !,
    copy_term_nat(Free-Parameters-Body, Free-Arguments-Goal),
    call(Goal).
'$lambda'(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Arguments-Goal),
    call(Goal).

% ---- All solutions

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

bagof(Template, Quantified, Bag) :-
    '$strip'(Quantified, Template, Bound, Goal),
    term_variables(Bound, Hidden),
    term_variables(Hidden-Goal, All),
    append(Hidden, Witness, All),
    findall(Witness-Template, Goal, Answers),
    '$align'(Answers, _),
    keysort(Answers, Sorted),
    '$group'(Sorted, Key, Group),
    Witness-Bag = Key-Group.

'$strip'(Goal, Bound0, Bound, Inner) :-
    (   nonvar(Goal), Goal = Variables ^ Rest -> '$strip'(Rest, Bound0-Variables, Bound, Inner)
    ;   Bound = Bound0, Inner = Goal
    ).

% Gives all witnesses the same variables, so that variants become identical.
'$align'([], _).
'$align'([Witness-_|Answers], Shared) :-
    term_variables(Witness, Variables),
    append(Variables, _, Shared),
    '$align'(Answers, Shared).

'$group'([First-Item|Answers], Key, Group) :-
    '$same_key'(Answers, First, Items, Others),
    ( Key = First, Group = [Item|Items] ; '$group'(Others, Key, Group) ).

'$same_key'([Other-Item|Answers], Key, [Item|Items], Rest) :- Other == Key, !, '$same_key'(Answers, Key, Items, Rest).
'$same_key'(Rest, _, [], Rest).
