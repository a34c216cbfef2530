% Control, meta-calls, taking terms apart, the clause store and attributes.

%: repeat | . pure
%: halt abort | . never
%: halt | - B never
%: throw | - B pure never
%: undefined | .
%: abolish_all_tables abolish_private_tables abolish_shared_tables | . det
%: abolish_table_subgoals | - semidet
%: abolish_module_tables untable | - B semidet

%: once | 0 B pure exact semidet
once(G) :- call(G).
%: ignore | 0 B pure exact
ignore(G) :- ( G -> true ; true ).
%: not | 0 B pure exact
not(G) :- \+ G.
%: forall | 00 B- pure exact
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
%: apply | :- BB
apply(G, Arguments) :- '$apply'(G, Arguments).
%: ^ | -0 -B pure exact
_ ^ G :- call(G).

%: catch catch_with_backtrace | 0-0 pure catches exact
catch(G, Ball, Recovery) :- ( G ; '$any'(Ball), Recovery ).

% The clean-up may run long after the call has returned, when a cut removes its choice points.
%: call_cleanup | 00 B- exact
call_cleanup(G, Cleanup) :- '$delay'(Cleanup), '$call_later'(Cleanup), G.
%: setup_call_cleanup | 000 B-- exact
setup_call_cleanup(Setup, G, Cleanup) :- Setup, call_cleanup(G, Cleanup).

%: $call_later | 0 det
'$call_later'(G) :- ( '$copy'(G, Later), '$bind'(Later), '$deferred', Later, fail ; true ).
% A list of options may hold a goal, under this name.
%: $option_goal | -
'$option_goal'(Name) :- ( '$mentioned'(Name), '$written'(Name, G), '$any'(Arguments), '$deferred', '$apply'(G, Arguments), fail ; true ).
% What an unknown predicate may take for a closure, in one of the arguments of the term.
%: $closure_in | -- pure flows
'$closure_in'(Term, Closure) :- '$part'(Closure, Term).
%: $unknown_goal | :
'$unknown_goal'(G) :- ( '$call_anything', fail ; '$bind'(G) ).

%: findall | -0- -B- pure det=--N
findall(T, G, List) :- ( '$copy'(T-G, T1-G1), G1, '$solutions'(Found, T1, [], []) ; Found = [] ), List = Found.
%: findall | -0-- -B-- pure det=--N-
findall(T, G, List, Tail) :- ( '$copy'(T-G, T1-G1), G1, '$solutions'(Found, T1, Tail, []) ; Found = Tail ), List = Found.
% A list of instances of Element that ends in Tail. The instances may have the variables of More too.
%: $solutions | ---- pure gives=*---
'$solutions'(List, Element, Tail, More) :- '$same'(List, f(Element, Tail, More)).

% The solutions share their witness. So if one has a variable of it, the others may have that or any other of them.
% What looks like a witness is left unbound if it is really part of the template.
%: bagof setof | -^- -B- pure gives=--l
bagof(T, G, List) :-
    '$witness'(T, G, Goal, Local, Witness),
    '$copy'(t(T, Goal, Witness), t(T1, Goal1, Witness1)),
    Goal1,
    (   '$solutions'(Found, T1, [], [])
    ;   '$may_share'(T1, Witness1), '$around'(More, Witness1), '$solutions'(Found, T1, [], T1-More)
    ),
    ( Witness = Witness1, List = Found ; '$may_share'(Local, Witness), '$bind'(Witness-List) ).

%: functor | --- B--|-BB pure gives=*-i det=BNN|NBB semidet
functor(T, Name, Arity) :-
    (   nonvar(T), '$atomic'(Name), '$atomic'(Arity)
    ;   var(T), atomic(Name), atomic(Arity), '$linear'(Skeleton), nonvar(Skeleton), T = Skeleton
    ).
%: arg | --- -B- pure gives=i-* takes=io- semidet=B--
arg(N, T, Argument) :- compound(T), '$atomic'(N), '$part'(Argument, T).
%: =.. | -- B-|-B pure flows takes=-l det=BN|NL semidet
T =.. List :-
    (   nonvar(T), '$atomic'(Name), '$same'(Arguments, T), List = [Name|Arguments]
    ;   var(T), nonvar(List), List = [Name|Arguments], atomic(Name), nonvar(Arguments), '$same'(T, Arguments)
    ).
%: copy_term | -- pure det=-N
copy_term(T, Copy) :- '$copy'(T, Copy).

%: assert asserta assertz | c B det
assert(Clause) :- '$assert'(Clause).
%: assert asserta assertz | c- B- det=-N
assert(Clause, Reference) :- '$assert'(Clause), '$atomic'(Reference).
%: retract | r B
retract(Clause) :- '$retract'(Clause).
%: retractall | r B det
retractall(_).
%: dynamic thread_local | - det
dynamic(Indicators) :- '$makes_dynamic'(Indicators).
%: dynamic | -- B- semidet
dynamic(Indicators, _) :- '$makes_dynamic'(Indicators).
%: rule | h? names
rule(Head, _) :- '$bind'(Head).
%: abolish | - B semidet
abolish(Indicator) :- '$makes_dynamic'(Indicator).
%: abolish | -- BB semidet
abolish(Name, Arity) :- '$makes_dynamic'(Name/Arity).
%: clause | h- B- names
clause(Head, Body) :- '$clause'(Head, Body).
%: clause | h-- B--|--B names
clause(Head, Body, Reference) :-
    ( nonvar(Head), '$clause'(Head, Body) ; nonvar(Reference), '$any'(Head-Body) ), '$atomic'(Reference).

% A rule is stored as it is, and also as a fact for whatever its body may answer.
%: $store_rule | -0
'$store_rule'(Head, Body) :-
    '$store'(Head, Body),
    ( '$copy'(Head-Body, Head1-Body1), '$bind'(Head1), '$deferred', Body1, '$store'(Head1, Body1), fail ; true ).
% The same where the body has been called already.
%: $store_called_rule | --
'$store_called_rule'(Head, Body) :-
    '$store'(Head, Body),
    ( '$copy'(Head-Body, Head1-Body1), '$bind'(Head1-Body1), '$store'(Head1, Body1), fail ; true ).
%: $store_unknown | -
'$store_unknown'(Clause) :- '$store_anywhere'(Clause), ( '$rules_as_data', '$store_unknown_rule'(Clause) ; true ).
%: $store_unknown_rule | -
'$store_unknown_rule'(Clause) :-
    ( '$copy'(Clause, Copy), '$deferred', '$unknown_goal'(Copy), '$store_anywhere'(Copy), fail ; true ),
    '$store_anywhere'(Clause).

%: freeze | -0 wakes
freeze(X, G) :- '$delay'(X-G), '$call_later'(G).
%: when | -0 B- wakes
when(Condition, G) :- '$delay'(Condition-G), '$call_later'(G).
%: put_attr | --- -B- wakes det
put_attr(X, M, Value) :-
    '$delay'(X-Value), '$escape'(M, Value),
    ( '$copy'(Value, Held), '$any'(Held-Other), '$deferred', '$call_hook'(M:attr_unify_hook(Held, Other)), fail ; true ).
%: get_attr | --- semidet
get_attr(_, M, Value) :- '$recall'(M, Value).

%: b_setval | -- B- det
b_setval(Key, Value) :- '$escape'(Key, Value).
%: nb_setval | -- B- det
nb_setval(Key, Value) :- '$copy'(Value, Copy), '$escape'(Key, Copy).
% A hook may set a variable that has no value yet.
%: b_getval nb_getval | -- B- semidet
b_getval(Key, Value) :- '$hook'(exception(_, _, _)), '$recall'(Key, Value).

% If the old argument is a variable, SWI-Prolog binds it.
%: setarg nb_setarg nb_linkarg | --- -B- mutates takes=io- semidet
setarg(N, T, Value) :- compound(T), '$atomic'(N), ( arg(N, T, Old), var(Old), Old = Value ; true ), '$mutate'(N, T, Value).
