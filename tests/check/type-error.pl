top :- ( area(2, 3, _) ; total([1], _) ; total([], _) ; size(_) ; passes ; checked ; swapped(_) ; half(_) ; fine(_) ).

area(_, Height, Area) :-
    Area is width * Height.                         % expect type-error

total([], 0).
total([N|Ns], Sum) :- Sum is N + total(Ns, 0).      % expect type-error

size(N) :- pairs(Pairs), atom_length(Pairs, N).     % expect type-error
pairs([a-1, b-2]).

passes :- double(box(1), _).
double(X, Y) :- Y is 2 * X.                         % expect type-error

checked :- length([a], N), must_be(atom, N).        % expect type-error
swapped(A) :- T = f(a), arg(T, 1, A).               % expect type-error
half(H) :- X is 2 * 1.5, H is X // 2.               % expect type-error

% None of these is a fault.
fine(X) :- read(Y), X is Y + pi * max(1, 2).
fine(X) :- X is roundtoward(1 / 3.0, to_negative).
fine(X) :- catch(atom_length(f(a), X), _, true).
fine(X) :- value(1 + 2, X), value(name(a), _).

value(name(N), N) :- !.
value(Expression, X) :- X is Expression.
