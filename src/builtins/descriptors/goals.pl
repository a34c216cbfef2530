% Predicates that run a goal.

%: notrace transaction snapshot | 0 B semidet
notrace(G) :- call(G).
% The report is printed even if the goal fails.
%: time | 0
time(G) :- ( '$message', fail ; call(G) ).
%: $ | 0 inlined
'$'(G) :- call(G).
%: $ | . inlined semidet
'$'.
%: @ | :- inlined
'@'(G, _) :- '$ground'(AnyModule), AnyModule:G.
%: with_mutex | g0 B- semidet
with_mutex(_, G) :- call(G).
%: call_time | 0- names
call_time(G, Time) :- call(G), '$linear'(Time).
%: call_with_time_limit | -0 semidet
call_with_time_limit(_, G) :- call(G).
%: call_with_depth_limit call_with_inference_limit | 0-- names
call_with_depth_limit(G, _, Result) :- ( call(G) ; true ), '$atomic'(Result).
%: call_cleanup | 0-0 names
call_cleanup(G, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, G, Catcher, Cleanup).
%: setup_call_catcher_cleanup | 00-0 names
setup_call_catcher_cleanup(Setup, G, Catcher, Cleanup) :-
    setup_call_cleanup(Setup, G, ( '$any'(Catcher), call(Cleanup) ; true )).
%: call_dcg | /-- B-- pure
call_dcg(Body, S0, S) :- ( phrase(Body, S0, S) ; Body = [_|_], append(Body, S, S0) ).
%: tnot not_exists | 0 B
tnot(G) :- '$try'(G).
% A failed assertion is printed, unless a hook takes it. The hook may bind the goal.
%: assertion | 0 det
assertion(G) :-
    '$try'(G), '$message', ( true ; '$any'(Why-Goal), '$call_hook'(assertion_failed(Why, Goal)), '$bind'(G) ).
% What a continuation binds is not followed.
%: reset | 0-- B--
reset(G, Ball, Continuation) :- '$delay'(f(G, Ball, Continuation)), ( call(G) ; true ).
%: shift | - jumps
shift(Ball) :- '$delay'(Ball).

%: limit offset | -0 B- pure evaluates
limit(_, G) :- call(G).
%: distinct order_by | -0 -B pure
distinct(_, G) :- call(G).
%: distinct | 0 B pure
distinct(G) :- call(G).
%: call_nth | 0- B- pure
call_nth(G, N) :- call(G), '$atomic'(N).
%: findnsols | --0- B--- pure
findnsols(_, T, G, L) :- ( findall(T, G, L) ; L = [] ).
%: findnsols | --0-- B---- pure
findnsols(_, T, G, L, Tail) :- ( findall(T, G, L, Tail) ; L = Tail ).

%: aggregate_all | -0- pure evaluates semidet
aggregate_all(Spec, G, Result) :- '$spec'(Spec), findall(Spec, G, L), '$aggregate'(Spec, L, Result).
%: aggregate_all | --0- pure evaluates semidet
aggregate_all(Spec, _, G, Result) :- aggregate_all(Spec, G, Result).
%: aggregate | -^- pure evaluates
aggregate(Spec, G, Result) :- '$spec'(Spec), bagof(Spec, G, L), '$aggregate'(Spec, L, Result).
%: aggregate | --^- pure evaluates
aggregate(Spec, Key, G, Result) :- '$spec'(Spec), bagof(Key-Spec, G, L), '$aggregate'(Spec, L, Result).
% A variable in the place of an operation is bound to one.
%: $spec | - pure
'$spec'(S) :-
    (   ( var(S) ; S \= bag(_), S \= set(_), S \= sum(_), S \= max(_), S \= min(_), S \= max(_, _), S \= min(_, _) ),
        '$linear'(S)
    ;   true
    ).
% The result is made of numbers and parts of the solutions. An unbound witness may come back without being copied.
%: $aggregate | --- pure
'$aggregate'(Spec, L, Result) :-
    (   '$part'(Result, L)
    ;   ( Spec = max(_, W) ; Spec = min(_, W) ), '$part'(V, L), var(V), '$part'(Result, L-W)
    ).
%: free_variables | ----
free_variables(G, _, Known, Vs) :- '$part'(Vs, G-Known).
%: foreach | 00
foreach(Generator, G) :- ( call(Generator), '$bind'(G), call(G), fail ; '$bind'(G) ).

%: initialization thread_initialization | 0
initialization(G) :- '$elsewhere'(G).
%: initialization | 0- B-
initialization(G, When) :- '$elsewhere'(G), '$linear'(When).
%: at_halt | 0 det
at_halt(G) :- '$call_later'(G).
%: thread_at_exit | 0 semidet
thread_at_exit(G) :- '$call_later'(G).
% In Module:Old, the module may stay unbound.
%: on_signal | a-: names semidet
on_signal(_, Old, New) :- '$linear'(Old), '$call_later'(call(New, _)).
%: thread_signal | g0 B- semidet
thread_signal(_, G) :- '$call_later'(G).
%: thread_create | 0- semidet
thread_create(G, Id) :- '$call_later'(G), '$ground'(Id).
% A detached thread that fails or raises prints a message.
%: thread_create | 0-: B-- names semidet
thread_create(G, Id, _) :- '$option_goal'(at_exit), ( '$deferred', '$message', fail ; true ), thread_create(G, Id).
% With a type such as list(Type), the hook is called on parts of the arguments.
%: is_of_type | -- B- semidet
is_of_type(Type, X) :- ( true ; '$any'(T-Y), '$call_hook'(has_type(T, Y)), '$bind'(Type-X) ).
%: must_be | -- B- det
must_be(Type, X) :- ( true ; '$any'(T-Y), '$call_hook'(has_type(T, Y)), '$bind'(Type-X) ).
%: engine_create | -0- semidet
engine_create(_, G, Engine) :- '$call_later'(G), '$ground'(Engine).
%: concurrent_forall | 00 semidet
concurrent_forall(Condition, G) :- '$try'(( call(Condition), '$call_later'(G) )).
%: concurrent_maplist | 1-
concurrent_maplist(G, A) :- '$elsewhere'(maplist(G, A)).
%: concurrent_maplist | 2--
concurrent_maplist(G, A, B) :- '$elsewhere'(maplist(G, A, B)).
%: concurrent_maplist | 3---
concurrent_maplist(G, A, B, C) :- '$elsewhere'(maplist(G, A, B, C)).
%: $elsewhere | 0
'$elsewhere'(G) :- '$call_later'(G), '$bind'(G).
