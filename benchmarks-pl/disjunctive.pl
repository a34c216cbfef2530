% Needs Pos. After either/2, X or Y is ground, though neither surely is. Z is ground as soon as one
% of them is, so it is ground.

choose(Z) :-
    either(X, Y),
    link(X, Y, Z).

either(left, _).
either(_, right).

link(V, V, chosen(V)).

:- choose(_Z).
