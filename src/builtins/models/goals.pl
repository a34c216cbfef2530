% Predicates that run a goal.

time(G) :- call(G).
notrace(G) :- call(G).
'$'(G) :- call(G).
'$'.
'@'(G, _) :- '$ground'(AnyModule), AnyModule:G.
transaction(G) :- call(G).
snapshot(G) :- call(G).
with_mutex(_, G) :- call(G).
call_time(G, Time) :- call(G), '$linear'(Time).
call_with_time_limit(_, G) :- call(G).
call_with_depth_limit(G, _, Result) :- ( call(G) ; true ), '$atomic'(Result).
call_with_inference_limit(G, _, Result) :- ( call(G) ; true ), '$atomic'(Result).
call_cleanup(G, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, G, Catcher, Cleanup).
setup_call_catcher_cleanup(Setup, G, Catcher, Cleanup) :-
    setup_call_cleanup(Setup, G, ( '$any'(Catcher), call(Cleanup) ; true )).
call_dcg(Body, S0, S) :- ( phrase(Body, S0, S) ; Body = [_|_], append(Body, S, S0) ).
assertion(G) :- '$try'(G).
tnot(G) :- '$try'(G).
not_exists(G) :- '$try'(G).
% What a continuation binds is not followed.
reset(G, Ball, Continuation) :- '$delay'(f(G, Ball, Continuation)), ( call(G) ; true ).
shift(Ball) :- '$delay'(Ball).

limit(_, G) :- call(G).
offset(_, G) :- call(G).
distinct(G) :- call(G).
distinct(_, G) :- call(G).
order_by(_, G) :- call(G).
call_nth(G, N) :- call(G), '$atomic'(N).
findnsols(_, T, G, L) :- ( findall(T, G, L) ; L = [] ).
findnsols(_, T, G, L, Tail) :- ( findall(T, G, L, Tail) ; L = Tail ).

aggregate_all(Spec, G, Result) :- '$spec'(Spec), findall(Spec, G, L), '$aggregate'(Spec, L, Result).
aggregate_all(Spec, _, G, Result) :- aggregate_all(Spec, G, Result).
aggregate(Spec, G, Result) :- '$spec'(Spec), bagof(Spec, G, L), '$aggregate'(Spec, L, Result).
aggregate(Spec, Key, G, Result) :- '$spec'(Spec), bagof(Key-Spec, G, L), '$aggregate'(Spec, L, Result).
% A variable in the place of an operation is bound to one.
'$spec'(S) :-
    (   ( var(S) ; S \= bag(_), S \= set(_), S \= sum(_), S \= max(_), S \= min(_), S \= max(_, _), S \= min(_, _) ),
        '$linear'(S)
    ;   true
    ).
% The result is made of numbers and parts of the solutions. An unbound witness may come back without being copied.
'$aggregate'(Spec, L, Result) :-
    (   '$part'(Result, L)
    ;   ( Spec = max(_, W) ; Spec = min(_, W) ), '$part'(V, L), var(V), '$part'(Result, L-W)
    ).
free_variables(G, _, Known, Vs) :- '$part'(Vs, G-Known).
foreach(Generator, G) :- ( call(Generator), '$bind'(G), call(G), fail ; '$bind'(G) ).

initialization(G) :- '$elsewhere'(G).
initialization(G, When) :- '$elsewhere'(G), '$linear'(When).
at_halt(G) :- '$call_later'(G).
on_signal(_, Old, New) :- '$ground'(Old), '$call_later'(call(New, _)).
thread_at_exit(G) :- '$call_later'(G).
thread_initialization(G) :- '$elsewhere'(G).
thread_signal(_, G) :- '$call_later'(G).
thread_create(G, Id) :- '$call_later'(G), '$ground'(Id).
thread_create(G, Id, _) :- '$option_goal'(at_exit), thread_create(G, Id).
is_of_type(Type, X) :- ( true ; '$call_hook'(has_type(Type, X)) ).
must_be(Type, X) :- is_of_type(Type, X).
engine_create(_, G, Engine) :- '$call_later'(G), '$ground'(Engine).
concurrent_forall(Condition, G) :- '$try'(( call(Condition), '$call_later'(G) )).
concurrent_maplist(G, A) :- '$elsewhere'(maplist(G, A)).
concurrent_maplist(G, A, B) :- '$elsewhere'(maplist(G, A, B)).
concurrent_maplist(G, A, B, C) :- '$elsewhere'(maplist(G, A, B, C)).
'$elsewhere'(G) :- '$call_later'(G), '$bind'(G).
