% Takeuchi's function. Its three inner calls are independent, and everything ends up ground.

tak(X, Y, Z, Result) :-
    X =< Y,
    Result = Z.
tak(X, Y, Z, Result) :-
    X > Y,
    X1 is X - 1,
    Y1 is Y - 1,
    Z1 is Z - 1,
    tak(X1, Y, Z, A),
    tak(Y1, Z, X, B),
    tak(Z1, X, Y, C),
    tak(A, B, C, Result).

:- tak(12, 8, 4, _Result).
