% Symbolic differentiation, with a simplifier that works from the leaves up.

% derivatives(Order, Expression, X, List): the first Order derivatives with respect to X.
derivatives(0, _, _, []) :- !.
derivatives(Order, Expression, X, [Derivative|Higher]) :-
    d(Expression, X, Raw),
    simplify(Raw, Derivative),
    Remaining is Order - 1,
    derivatives(Remaining, Derivative, X, Higher).

% ---- The rules of the calculus

d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C), !.
d(-U, X, -DU) :- !, d(U, X, DU).
d(U + V, X, DU + DV) :- !, d(U, X, DU), d(V, X, DV).
d(U - V, X, DU - DV) :- !, d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- !, d(U, X, DU), d(V, X, DV).
d(U / V, X, (DU * V - U * DV) / V ^ 2) :- !, d(U, X, DU), d(V, X, DV).
d(U ^ N, X, N * U ^ M * DU) :- number(N), !, M is N - 1, d(U, X, DU).
d(U ^ V, X, U ^ V * DW) :- !, d(V * log(U), X, DW).
d(F, X, Outer * DU) :- outer(F, U, Outer), d(U, X, DU).

% outer(F, U, Outer): F is a function of U, and Outer its derivative with respect to U.
outer(exp(U), U, exp(U)).
outer(log(U), U, 1 / U).
outer(sqrt(U), U, 1 / (2 * sqrt(U))).
outer(sin(U), U, cos(U)).
outer(cos(U), U, -sin(U)).
outer(tan(U), U, 1 / cos(U) ^ 2).
outer(asin(U), U, 1 / sqrt(1 - U ^ 2)).
outer(acos(U), U, -(1 / sqrt(1 - U ^ 2))).
outer(atan(U), U, 1 / (1 + U ^ 2)).
outer(sinh(U), U, cosh(U)).
outer(cosh(U), U, sinh(U)).

% ---- Simplifying

simplify(E, E) :- atomic(E), !.
simplify(-U, E) :- !, simplify(U, A), negation(A, E).
simplify(U + V, E) :- !, simplify(U, A), simplify(V, B), sum(A, B, E).
simplify(U - V, E) :- !, simplify(U, A), simplify(V, B), difference(A, B, E).
simplify(U * V, E) :- !, simplify(U, A), simplify(V, B), product(A, B, E).
simplify(U / V, E) :- !, simplify(U, A), simplify(V, B), quotient(A, B, E).
simplify(U ^ V, E) :- !, simplify(U, A), simplify(V, B), power(A, B, E).
simplify(F, E) :- F =.. [Name, U], simplify(U, A), E =.. [Name, A].

negation(A, E) :- number(A), !, E is -A.
negation(-A, A) :- !.
negation(A, -A).

sum(A, B, E) :- numbers(A, B), !, E is A + B.
sum(0, B, B) :- !.
sum(A, 0, A) :- !.
sum(A, A, E) :- !, product(2, A, E).
sum(A, -B, E) :- !, difference(A, B, E).
sum(A, B, A + B).

difference(A, B, E) :- numbers(A, B), !, E is A - B.
difference(0, B, E) :- !, negation(B, E).
difference(A, 0, A) :- !.
difference(A, A, 0) :- !.
difference(A, B, A - B).

% A numeric factor moves to the front, where it meets the others.
product(A, B, E) :- numbers(A, B), !, E is A * B.
product(0, _, 0) :- !.
product(1, B, B) :- !.
product(A, B, E) :- number(B), !, product(B, A, E).
product(A, K * B, E) :- numbers(A, K), !, C is A * K, product(C, B, E).
product(A, A, A ^ 2) :- !.
product(A, B, A * B).

quotient(0, _, 0) :- !.
quotient(A, 1, A) :- !.
quotient(A, A, 1) :- !.
quotient(A, B, A / B).

power(_, 0, 1) :- !.
power(A, 1, A) :- !.
power(A ^ M, N, E) :- integer(M), integer(N), !, K is M * N, power(A, K, E).
power(A, B, A ^ B).

numbers(A, B) :- number(A), number(B).

:- derivatives(2, x ^ 3 * cos(2 * x) - log(x + 1) / sqrt(x) + a ^ (-x), x, _Derivatives).
