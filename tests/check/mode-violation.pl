:- use_package(assertions).

top :- ( documented ; declared ; asserted ; forward(_) ; fine ).

%!  scale(+Factor:number, ++Items:list,
%!        --Scaled) is det.
scale(Factor, Items, Scaled-Items) :- Scaled is Factor * 2.

documented :- scale(_, [1], _).                     % expect mode-violation
documented :- scale(2, [1, _], _).                  % expect mode-violation
documented :- Result = a-b, scale(2, [1], Result).  % expect mode-violation
documented :- scale([1], 2, _).                     % expect mode-violation
documented :- phrase(greeting, _).
documented :- swap(_, _).                           % expect mode-violation

greeting --> word(_).                               % expect mode-violation

%%  word(+Word)// is det.
word(Word) --> [Word].

%!  swap(+Pair, -Swapped) is det.
%!  swap(-Pair, +Swapped) is det.
swap(A-B, B-A).

:- mode twice(+, -), other(?).
twice(X, X-X).
other(_).

declared :- twice(1, 1-1).                          % expect mode-violation
declared :- findall(Y, twice(_, Y), _).             % expect mode-violation

:- pred size(Term, Size) : (ground(Term), var(Size)) => int(Size).
size(_, 1).

:- pred pair/2 : int * var.
pair(X, X).

:- calls named(X) : nonvar(X).
named(_).

asserted :- size(f(_), _).                          % expect mode-violation
asserted :- pair(1, 1).                             % expect mode-violation
asserted :- named(_).                               % expect mode-violation

forward(X) :- twice(X, _).                          % expect mode-violation

% None of these is a fault.
fine :- swap(_-_, _), swap(_, a-b), swap(a-b, b-a), twice(f(_), _), other(_), size(a, _), named(f(_)).
fine :- show(_), either(_), prose(_), old(_), pick(out, _), catch(twice(_, _), _, true).

fine :- pair_of_items(_, []).
pair_of_items --> item, item.

%!  item(-List, +Tail) is det.
item --> [item].

%!  show(+Term:any) is det.
show(_).

:- pred either(X) : ground(X).
:- pred either(X) => ground(X).
either(1).

%% prose(+X) is not how this is called
prose(_).

/*
%!  old(+X) is det.
*/
old(_).

pick(in, X) :- twice(X, _).
pick(out, 1).
:- public pick/2.
