% Closures that bind, alias and leave alone. Both SWI-Prolog and the analyser read them.
p(_).
p(a).
p(X, X).
p(_, f(Y, Y)).
p(X, Y, X-Y).
p(_, a, _).
p(X, Y, Z, f(X, Y, Z)).
p(X, _, Y, Y, X).
p(X, _, _, Y, Y, X).
order(<, X, X).
order(=, _, _).
side(a, <).
side(_, >).
portray(f(a)).
:- dynamic stored/1.
stored(f(X, X)).
