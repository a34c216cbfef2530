top :- export(_, _), fine(_, _).

export(Name, Target) :-
    (   atom(Name)
    ->  atom_concat(Name, '.txt', Target)
    ;   Target = Target                             % expect no-effect
    ).

% None of these is a fault.
fine(X, Y) :- X = Y, a = a.
fine(X, Y) :- Y{a:X} = Y{b:X}.
