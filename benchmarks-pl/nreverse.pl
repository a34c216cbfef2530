% Naive reverse, of a list of distinct variables: the result shares with the input and repeats nothing.

nreverse([], []).
nreverse([X|Xs], Reversed) :-
    nreverse(Xs, Front),
    concatenate(Front, [X], Reversed).

concatenate([], Ys, Ys).
concatenate([X|Xs], Ys, [X|Zs]) :-
    concatenate(Xs, Ys, Zs).

:- nreverse([_, _, _, _, _, _], _Reversed).
