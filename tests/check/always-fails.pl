top :- ( count(_) ; caller ; paint ; compute(1) ; passes ; step(1) ; typed(_) ; fine ; fine_too(_) ).

count(N) :-
    N = 0,
    N = 1,                                          % expect always-fails
    after(N).

after(_).

caller :- late(_).
late(X) :-
    atom_length(abc, X),
    var(X).                                         % expect always-fails

colour(red).
colour(green).
paint :- colour(gren).                              % expect always-fails

compute(X) :-
    Y is X + 1,
    Y = f(_).                                       % expect always-fails

passes :- X = f(_), unbound(X).                     % expect always-fails
unbound(X) :- var(X).

step(N) :- N is N + 1.                              % expect always-fails
step(N) :- index is N - 1.                          % expect always-fails
step(Name) :- atom_concat(Name, '.pl', Name).       % expect always-fails
step(_) :- ( shape(circle(_, _)) -> true ; true ).  % expect always-fails
shape(circle(_)).

typed(N) :- N is 1 + 2, Items = [a], size(N, Items). % expect always-fails
typed(_) :- length([a], N), atom(N).                % expect always-fails
size([], 0).
size([_|Rest], N) :- size(Rest, M), N is M + 1.

% None of these is a fault.
fine :- kind(a, _), each, \+ colour(blue), ( colour(blue) -> true ; true ), trace_it, \+ is_unbound(a).
fine :- ( never ; stop ; ask ; idiom ; true ).

kind(X, variable) :- var(X), !.
kind(X, variable) :- var(X).
kind(X, constant) :- atomic(X).
kind(X, structure) :- compound(X).

each :- colour(C), write(C), fail.
each.

tracing(off).
trace_it :- tracing(on), write(here).
trace_it :- tracing(State), State == on, write(here).
trace_it.

is_unbound(X) :- Y = X, var(Y).

never :- give_up.
give_up :- fail.
stop :- halt.
idiom :- a = b.

:- dynamic answer/1.
ask :- answer(_).

fine_too(_) :- serve(80).
fine_too(X) :- State = s(none), nb_setarg(1, State, X), State = s(some).
serve(Port) :- print(Port), serve(Port).
