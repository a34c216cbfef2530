% Quicksort with difference lists: Front-Rest stands for the elements of Front that come before Rest.
% The two recursive calls share Bigger, but the first one leaves it unbound.

qsort(List, Sorted) :-
    qsort_dl(List, Sorted-[]).

qsort_dl([], Rest-Rest).
qsort_dl([Pivot|List], Front-Rest) :-
    split(List, Pivot, Small, Large),
    qsort_dl(Small, Front-[Pivot|Bigger]),
    qsort_dl(Large, Bigger-Rest).

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :-
    X =< Pivot,
    split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :-
    X > Pivot,
    split(Xs, Pivot, Small, Large).

:- qsort([5, 2, 8, 3, 9, 1], _Sorted).
