% Needs freeness. Aliasing leaves a variable unbound, so the first clause of value/2 never gets
% past its test, and Value is ground.

default(Value) :-
    alias(Setting, Copy),
    alias(Copy, Option),
    value(Option, Value),
    Setting = Value.

alias(X, X).

value(Option, given(Option, _Source)) :-
    nonvar(Option).
value(Option, none) :-
    var(Option).

:- default(_Value).
