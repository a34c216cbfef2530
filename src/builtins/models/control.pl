% Control, meta-calls, taking terms apart, the clause store and attributes.

:- meta_predicate
    once(0), ignore(0), not(0), forall(0, 0), ^(?, 0), catch(0, ?, 0), catch_with_backtrace(0, ?, 0),
    call_cleanup(0, 0), setup_call_cleanup(0, 0, 0), findall(?, 0, -), findall(?, 0, -, ?),
    bagof(?, ^, -), setof(?, ^, -), freeze(?, 0), when(?, 0), '$call_later'(0).

once(G) :- call(G).
ignore(G) :- ( G -> true ; true ).
not(G) :- \+ G.
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
apply(G, Arguments) :- '$apply'(G, Arguments).
_ ^ G :- call(G).

catch(G, Ball, Recovery) :- ( G ; '$any'(Ball), Recovery ).
catch_with_backtrace(G, Ball, Recovery) :- catch(G, Ball, Recovery).

% The clean-up may run long after the call has returned, when a cut removes its choice points.
call_cleanup(G, Cleanup) :- '$delay'(Cleanup), '$call_later'(Cleanup), G.
setup_call_cleanup(Setup, G, Cleanup) :- Setup, call_cleanup(G, Cleanup).

'$call_later'(G) :- ( '$copy'(G, Later), '$bind'(Later), '$deferred', Later, fail ; true ).
% A list of options may hold a goal, under this name.
'$option_goal'(Name) :- ( '$mentioned'(Name), '$deferred', '$call_anything', fail ; true ).
'$unknown_goal'(G) :- ( '$call_anything', fail ; '$bind'(G) ).

findall(T, G, List) :- ( '$copy'(T-G, T1-G1), G1, '$same'(Found, T1) ; Found = [] ), List = Found.
findall(T, G, List, Tail) :- ( '$copy'(T-G, T1-G1), G1, '$same'(Found, T1-Tail) ; Found = Tail ), List = Found.

% The solutions share their witness, so a variable in both may repeat in the list. What looks like a
% witness is left unbound if it is really part of the template.
bagof(T, G, List) :-
    '$witness'(T, G, Goal, Local, Witness),
    '$copy'(t(T, Goal, Witness), t(T1, Goal1, Witness1)),
    Goal1,
    ( '$same'(Found, T1) ; '$may_share'(T1, Witness1), '$same'(Found, T1-T1) ),
    ( Witness = Witness1, List = Found ; '$may_share'(Local, Witness), '$bind'(Witness-List) ).
setof(T, G, List) :- bagof(T, G, List).

functor(T, Name, Arity) :-
    (   nonvar(T), '$atomic'(Name), '$atomic'(Arity)
    ;   var(T), atomic(Name), atomic(Arity), '$linear'(Skeleton), nonvar(Skeleton), T = Skeleton
    ).
arg(N, T, Argument) :- compound(T), '$atomic'(N), '$part'(Argument, T).
T =.. List :-
    (   nonvar(T), '$atomic'(Name), '$same'(Arguments, T), List = [Name|Arguments]
    ;   var(T), nonvar(List), List = [Name|Arguments], atomic(Name), nonvar(Arguments), '$same'(T, Arguments)
    ).
copy_term(T, Copy) :- '$copy'(T, Copy).

assert(Clause) :- '$assert'(Clause).
asserta(Clause) :- '$assert'(Clause).
assertz(Clause) :- '$assert'(Clause).
assert(Clause, Reference) :- '$assert'(Clause), '$atomic'(Reference).
asserta(Clause, Reference) :- '$assert'(Clause), '$atomic'(Reference).
assertz(Clause, Reference) :- '$assert'(Clause), '$atomic'(Reference).
retract(Clause) :- '$retract'(Clause).
retractall(_).
dynamic(Indicators) :- '$makes_dynamic'(Indicators).
abolish(Indicator) :- '$makes_dynamic'(Indicator).
abolish(Name, Arity) :- '$makes_dynamic'(Name/Arity).
clause(Head, Body) :- '$clause'(Head, Body).
clause(Head, Body, Reference) :-
    ( nonvar(Head), '$clause'(Head, Body) ; var(Head), '$any'(Head-Body) ), '$atomic'(Reference).

% A rule is stored as it is, and also as a fact for whatever its body may answer.
'$store_rule'(Head, Body) :-
    '$store'(Head, Body),
    ( '$copy'(Head-Body, Head1-Body1), '$bind'(Head1), '$deferred', Body1, '$store'(Head1, Body1), fail ; true ).
'$store_unknown'(Clause) :- '$store_anywhere'(Clause), ( '$rules_as_data', '$store_unknown_rule'(Clause) ; true ).
'$store_unknown_rule'(Clause) :-
    ( '$copy'(Clause, Copy), '$deferred', '$unknown_goal'(Copy), '$store_anywhere'(Copy), fail ; true ),
    '$store_anywhere'(Clause).

freeze(X, G) :- '$delay'(X-G), '$call_later'(G).
when(Condition, G) :- '$delay'(Condition-G), '$call_later'(G).
put_attr(X, _, Value) :-
    '$delay'(X-Value), '$escape'(Value),
    ( '$any'(Held-Other), '$deferred', '$call_hook'(attr_unify_hook(Held, Other)), fail ; true ).
get_attr(_, _, Value) :- '$recall'(Value).

b_setval(_, Value) :- '$escape'(Value).
nb_setval(_, Value) :- '$copy'(Value, Copy), '$escape'(Copy).
b_getval(_, Value) :- '$recall'(Value).
nb_getval(_, Value) :- '$recall'(Value).

% If the old argument is a variable, SWI-Prolog binds it.
setarg(N, T, Value) :- compound(T), '$atomic'(N), ( '$part'(Value, T) ; true ), '$mutate'(Value).
nb_setarg(N, T, Value) :- setarg(N, T, Value).
nb_linkarg(N, T, Value) :- setarg(N, T, Value).
