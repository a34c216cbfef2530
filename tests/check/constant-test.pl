top :- target(_, _), send(_), same(_, _), late, known(_), typed([a]), fine(_).

target(Short, Out) :-
    (   atom(Short), var(Full)                      % expect constant-test
    ->  Out = Short-Full
    ;   Out = Short
    ).

send(Reply) :- ( ground(reply) -> print(Reply) ; true ). % expect constant-test
send(Reply) :- ( reply == done -> print(Reply) ; true ). % expect constant-test
same(X, Y) :- ( X \== X -> print(Y) ; true ).       % expect constant-test
late :- ( Mode == quiet -> true ; read(Mode) ), print(Mode). % expect constant-test
known(X) :- X = f(_), ( atom(X) -> true ; print(X) ). % expect constant-test
typed(L) :- length(L, N), ( atom(N) -> true ; print(N) ). % expect constant-test

% None of these is a fault.
fine(X) :- ( var(X) -> X = 1 ; true ), ( X =\= X -> print(nan) ; true ).
fine(_) :- ( read(Y) ; true ), ( var(Y) -> true ; print(Y) ).
fine(X) :- freeze(X, nonvar(Y)), Y = 1, X = 2.
fine(_) :- State = s(0), nb_setarg(1, State, _), ( ground(State) -> true ; print(State) ).
