% Lists, pairs and options.

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).
append([], []).
append([List|Lists], All) :- append(List, Rest, All), append(Lists, Rest).
member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
memberchk(X, List) :- member(X, List), !.
length(List, Length) :-
    (   integer(Length) -> Length >= 0, '$of_length'(Length, List)
    ;   var(Length) -> '$counted'(List, 0, Length)
    ;   '$stuck'
    ).
'$of_length'(N, List) :- ( N =:= 0 -> List = [] ; List = [_|Rest], M is N - 1, '$of_length'(M, Rest) ).
'$counted'([], N, N).
'$counted'([_|Xs], N0, N) :- N1 is N0 + 1, '$counted'(Xs, N1, N).
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).
reverse(List, Reversed) :- '$reversed'(List, [], Reversed).
'$reversed'([], List, List).
'$reversed'([X|Xs], Seen, Reversed) :- '$reversed'(Xs, [X|Seen], Reversed).
select(X, [X|Xs], Xs).
select(X, [Y|Ys], [Y|Zs]) :- select(X, Ys, Zs).
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.
last(List, X) :- append(_, [X], List).
nth0(N, List, X) :- nth0(N, List, X, _).
nth1(N, List, X) :- nth1(N, List, X, _).
nth0(N, List, X, Rest) :-
    ( var(N) -> append(Before, [X|After], List), length(Before, N) ; length(Before, N), append(Before, [X|After], List) ),
    append(Before, After, Rest).
nth1(N, List, X, Rest) :- ( var(N) -> nth0(M, List, X, Rest), N is M + 1 ; M is N - 1, nth0(M, List, X, Rest) ).
numlist(Low, High, List) :- Low =< High, findall(N, between(Low, High, N), List).
sum_list(List, Sum) :- foldl('$add', List, 0, Sum).
'$add'(X, Sum0, Sum) :- Sum is Sum0 + X.
sumlist(List, Sum) :- sum_list(List, Sum).
max_list(List, Max) :- msort(List, Sorted), last(Sorted, Max).
min_list(List, Min) :- msort(List, [Min|_]).
flatten(Nested, List) :- '$flat'(Nested, Flat, []), List = Flat.
'$flat'(X, List, Rest) :-
    (   X == [] -> List = Rest
    ;   nonvar(X), X = [First|Others] -> '$flat'(First, List, Middle), '$flat'(Others, Middle, Rest)
    ;   List = [X|Rest]
    ).
delete([], _, []).
delete([X|Xs], Unwanted, Kept) :- ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Unwanted, Rest).
subtract([], _, []).
subtract([X|Xs], Others, Kept) :- ( memberchk(X, Others) -> Kept = Rest ; Kept = [X|Rest] ), subtract(Xs, Others, Rest).
union(Xs, Ys, All) :- subtract(Xs, Ys, New), append(New, Ys, All).
intersection([], _, []).
intersection([X|Xs], Others, Both) :- ( memberchk(X, Others) -> Both = [X|Rest] ; Both = Rest ), intersection(Xs, Others, Rest).
list_to_set([], []).
list_to_set([X|Xs], [X|Set]) :- exclude(==(X), Xs, Others), list_to_set(Others, Set).

msort(List, Sorted) :- pairs_keys(Pairs, List), keysort(Pairs, Ordered), pairs_keys(Ordered, Sorted).
sort(List, Sorted) :- ( is_list(List) -> msort(List, All), '$distinct'(All, Sorted) ; '$stuck' ).
'$distinct'([], []).
'$distinct'([X|Xs], Set) :- ( Xs = [Y|_], X == Y -> Set = Rest ; Set = [X|Rest] ), '$distinct'(Xs, Rest).
sort(Key, Order, List, Sorted) :-
    maplist('$keyed'(Key), List, Pairs),
    (   memberchk(Order, [@<, @=<]) -> keysort(Pairs, All)
    ;   memberchk(Order, [@>, @>=]) -> reverse(Pairs, Backwards), keysort(Backwards, Rising), reverse(Rising, All)
    ;   '$stuck'
    ),
    (   memberchk(Order, [@<, @>]) -> group_pairs_by_key(All, Groups), maplist('$first', Groups, Sorted)
    ;   pairs_values(All, Sorted)
    ).
'$keyed'(Key, X, Part-X) :- ( Key == 0 -> Part = X ; arg(Key, X, Part) -> true ; '$stuck' ).
'$first'(_-[X|_], X).
list_to_ord_set(List, Set) :- sort(List, Set).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Keys], [V|Values]) :- pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :- '$same_key'(Pairs, K, Vs, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'(Pairs, K, Values, Rest) :-
    ( Pairs = [J-V|More], J == K -> Values = [V|Vs], '$same_key'(More, K, Vs, Rest) ; Values = [], Rest = Pairs ).

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).
foldl(_, [], V, V).
foldl(G, [A|As], V0, V) :- call(G, A, V0, V1), foldl(G, As, V1, V).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], V0, V) :- call(G, A, B, V0, V1), foldl(G, As, Bs, V1, V).
partition(_, [], [], []).
partition(G, [X|Xs], In, Out) :- ( call(G, X) -> In = [X|I], Out = O ; In = I, Out = [X|O] ), partition(G, Xs, I, O).
include(G, List, In) :- partition(G, List, In, _).
exclude(G, List, Out) :- partition(G, List, _, Out).
convlist(_, [], []).
convlist(G, [X|Xs], List) :- ( call(G, X, Y) -> List = [Y|Rest] ; List = Rest ), convlist(G, Xs, Rest).

option(Option, Options) :- Option =.. [Name, Value], '$option'(Name, Options, Found), Value = Found.
option(Option, Options, Default) :- Option =.. [Name, Value], ( '$option'(Name, Options, Found) -> Value = Found ; Value = Default ).
'$option'(Name, Options, Value) :-
    Option =.. [Name, Value], ( \+ is_list(Options) -> '$stuck' ; memberchk(Option, Options) -> true ; memberchk(Name = Value, Options) ).
comma_list(Conjunction, List) :-
    (   var(Conjunction), is_list(List) -> ( List = [Conjunction] -> true ; List = [A|As], Conjunction = (A, B), comma_list(B, As) )
    ;   nonvar(Conjunction), Conjunction = (A, B) -> comma_list(A, As), comma_list(B, Bs), append(As, Bs, List)
    ;   List = [Conjunction]
    ).
