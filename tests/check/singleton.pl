top :- size(_, _), branch(_), negated(_), marked(_), phrase(word, _), fine(_).

size(Items, Size) :-
    length(Items, Size),
    print(Itmes).                                   % expect singleton

branch(X) :-
    (   X = a(Value)                                % expect singleton
    ;   X = b(Value), print(Value)
    ).

negated(X) :- \+ X = f(Part), X = g(Part).          % expect singleton

marked(_Pair) :- print(_Pair).                      % expect singleton
marked(_pair).                                      % expect singleton

word --> ( [Letter] ; { read(Letter), print(Letter) } ). % expect singleton

% None of these is a fault.
fine(X) :- ( X = a(Value) ; X = b(Value) ), print(Value).
fine(X) :- read(Value), ( X = a(Value) ; true ), \+ X = b(Value).
fine(X) :- ( X = a(_Value) ; X = b(_Value) ).
fine(X) :- X = f(_, _, _lower, _lower, _1, _1, _Once).
fine(X) :- ( X = a(Value) -> print(Value) ; true ).

?- fine(Answer).
