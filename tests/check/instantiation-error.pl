top :- ( order(3, _) ; misspelt(1, _) ; both ; nested ; deep ; sums ; bits ; fee(small, _) ; down(3) ; fine ).

order(Count, Total) :- price(Count, _, Total).

price(Count, Unit, Total) :-
    Total is Count * Unit.                          % expect instantiation-error

misspelt(Count, Next) :-
    Next is Cuont + 1,                              % expect instantiation-error singleton
    never_gets_here(Count).

never_gets_here(_).

both :- length_of(abc, _), length_of(_, _).
length_of(Atom, Length) :-
    atom_length(Atom, Length).                      % expect instantiation-error

nested :- findall(Y, ( member(X, [1]), Y is X + _ ), _).    % expect instantiation-error
nested :- forall(member(_, [1]), atom_codes(_, _)).         % expect instantiation-error
nested :- _Goal.                                              % expect instantiation-error

deep :- catch(reported, Error, print_message(error, Error)).
reported :- _ > 0.                                  % expect instantiation-error

sums :- sum([1, 2], _, _).
sum([], Sum, Sum).
sum([X|Xs], Before, Sum) :-
    After is Before + X,                            % expect instantiation-error
    sum(Xs, After, Sum).

bits :- read(Set), ground(Set), overlaps(Set, _).
overlaps(_-Bits, _-Others) :- !, Bits /\ Others > 0.       % expect instantiation-error
overlaps(_-Bits, Others) :- !, Bits /\ Others > 0.

fee(Size, Fee) :-
    (   Size == small -> Rate = 1
    ;   Size == large -> print(large)
    ;   Size == none -> throw(no_size)
    ;   Rate = 2
    ),
    Fee is Rate * 2.                                % expect instantiation-error

down(0) :- !.
down(N) :- down(M), M is N - 1.                     % expect instantiation-error

% None of these is a fault.
fine :- convert(out, _), convert(in, 1), branch(out, _), branch(in, 1), relay(out, _).
fine :- guarded(_), guarded(1), first(_), !.
fine :- catch(_ is _ + 1, _, true), catch(expected, error(instantiation_error, _), true).
fine :- findall(Y, ( member(X, [1]), Y is X + 1 ), _), A = B, forall(A = 1, B > 0).
fine :- catch(throw(1), Ball, Ball > 0), freeze(X, X > 0), X = 1.
fine :- inner(out, _).
fine :- read(X), ( X == a -> N = 1 ; X == b -> type_error(size, X) ; N = 2 ), N > 0.
fine :- read(X), ( X == a -> N = 1 ; true ), ( X == a -> N > 0 ; true ).

convert(in, X) :- X > 0.
convert(out, 1).

branch(Way, X) :- ( Way == in -> X > 0 ; X = 1 ).

:- public relay/2.
relay(in, X) :- positive(X).
relay(out, 1).
positive(X) :- X > 0.

guarded(X) :- \+ number(X), !.
guarded(X) :- X > 0.

first(0).
first(X) :- X > 0.

inner(Way, X) :- once(( Way == out -> X = 1 ; X > 0 )).

expected :- _ is _ + 1.

:- if(current_prolog_flag(some_flag, true)).
fine :- _ is _ + 1.
:- endif.
