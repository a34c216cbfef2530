top :- ( above(roof, _) ; phrase(sum(_), [1]) ; ping(a) ; count(3) ; fine ).

above(roof, wall).
above(X, Z) :- above(X, Y), above(Y, Z).            % expect endless-recursion

sum(N) --> [N].
sum(A + B) --> sum(A), [+, B].                      % expect endless-recursion

ping(X) :- pong(X).                                 % expect endless-recursion
pong(X) :- ping(X).
pong(a).

count(0).
count(N) :- N > 0, M is N - 1, count(N), print(M).  % expect endless-recursion

% None of these is a fault.
fine :- natural(_), linked(a, _), down(3), normal(f(a), _), serve.

natural(0).
natural(N) :- natural(M), N is M + 1.

:- table linked/2.
linked(a, b).
linked(X, Z) :- linked(X, Y), linked(Y, Z).

down(0).
down(N) :- N > 0, M is N - 1, down(M).

normal(X, X) :- atom(X), !.
normal(f(X), Y) :- normal(X, Y).

serve :- read(Request), print(Request), serve.
