top :- ( grow(_) ; indirect ; queue ; fine ).

grow(List) :-
    List = [item|List].                             % expect occurs-check

indirect :-
    Tree = node(Left, _),
    Left = node(Tree, _).                           % expect occurs-check

queue :- empty([a|Tail]-Tail).                      % expect occurs-check
empty(List-List).

% None of these is a fault.
fine :- empty(Tail-Tail), Y = f(Z), Z = g(_), write(Y).
fine :- ( X = f(Y) ; true ), \+ \+ Y = g(_), write(X).
fine :- \+ unify_with_occurs_check(X, f(X)), \+ f(X, a) = f(g(X), b). % ground-share: allow(constant-test)
fine :- rebuilt(a), same(X, f(X), _).

same(X, X, Flag) :- Flag == yes, !.
same(_, _, no).

rebuilt(X) :- \+ X = f(X).
