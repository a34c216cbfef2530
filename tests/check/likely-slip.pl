top :- count([], 0, _), walk([]), next(1, _), paint(_), fine(_, _).

walk([]).
walk([Item, Items]) :- print(Item), walk(Items).    % expect likely-slip

count([], N, N).
count([_|Items], N, Total) :-
    Next = N - 1,                                   % expect likely-slip
    count(Items, Next, Total).

next(N, Next) :- Next = N + 1.                      % expect likely-slip

paint(X) :- X = colour(green), show(colour(green)), show(colour(gren)). % expect likely-slip
show(_).

% None of these is a fault.
fine(Key, Pair) :- Pair = Key-1.
fine(N, Value) :- Sum = N + 1, Value is Sum * 2.
fine([Left, Right], X) :- fine(Left, X), fine(Right, X).
fine(X, Y) :- X = size(row), Y = size(rows), show(size(row)).
