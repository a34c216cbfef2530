% library(apply), and the other predicates that call a closure on a list's elements.

%: maplist checklist | 1- pure exact
maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
%: maplist | 2-- pure exact
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
%: maplist | 3--- pure exact
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
%: maplist | 4---- pure exact
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).

%: foldl | 3--- pure exact
foldl(_, [], V, V).
foldl(G, [A|As], U, W) :- call(G, A, U, V), foldl(G, As, V, W).
%: foldl | 4---- pure exact
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], U, W) :- call(G, A, B, U, V), foldl(G, As, Bs, V, W).
%: foldl | 5----- pure exact
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], U, W) :- call(G, A, B, C, U, V), foldl(G, As, Bs, Cs, V, W).
%: foldl | 6------ pure exact
foldl(_, [], [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], [D|Ds], U, W) :- call(G, A, B, C, D, U, V), foldl(G, As, Bs, Cs, Ds, V, W).
%: scanl | 3--- pure exact
scanl(_, [], V, [V]).
scanl(G, [A|As], U, [U, V|Vs]) :- call(G, A, U, V), scanl(G, As, V, [V|Vs]).
%: scanl | 4---- pure exact
scanl(_, [], [], V, [V]).
scanl(G, [A|As], [B|Bs], U, [U, V|Vs]) :- call(G, A, B, U, V), scanl(G, As, Bs, V, [V|Vs]).
%: scanl | 5----- pure exact
scanl(_, [], [], [], V, [V]).
scanl(G, [A|As], [B|Bs], [C|Cs], U, [U, V|Vs]) :- call(G, A, B, C, U, V), scanl(G, As, Bs, Cs, V, [V|Vs]).

%: include | 1-- pure det=-LN
include(_, [], []).
include(G, [X|L], R) :- ( call(G, X), R = [X|S] ; R = S ), include(G, L, S).
%: exclude | 1-- pure det=-LN
exclude(_, [], []).
exclude(G, [X|L], R) :- ( call(G, X), R = S ; R = [X|S] ), exclude(G, L, S).
%: convlist | 2-- pure det=-LN
convlist(_, [], []).
convlist(G, [X|L], R) :- ( call(G, X, Y), R = [Y|S] ; R = S ), convlist(G, L, S).
%: partition | 1--- pure det=-LNN
partition(_, [], [], []).
partition(G, [X|L], I, E) :- ( call(G, X), I = [X|J], E = F ; I = J, E = [X|F] ), partition(G, L, J, F).
%: partition | 2---- pure
partition(_, [], [], [], []).
partition(G, [X|Xs], L, E, H) :-
    call(G, X, Order), '$atomic'(Order),
    ( f(L, E, H) = f([X|M], F, I) ; f(L, E, H) = f(M, [X|F], I) ; f(L, E, H) = f(M, F, [X|I]) ),
    partition(G, Xs, M, F, I).
%: map_list_to_pairs | 2-- pure exact
map_list_to_pairs(_, [], []).
map_list_to_pairs(G, [X|L], [K-X|Ps]) :- call(G, X, K), map_list_to_pairs(G, L, Ps).

%: predsort | 3-- pure gives=-ll
predsort(G, L, S) :- '$list'(L), '$order'(G, L), '$some'(S, L).
%: $order | 3- pure
'$order'(_, _).
'$order'(G, L) :- '$part'(A-B, L), call(G, Order, A, B), '$atomic'(Order), '$order'(G, L).
%: max_member min_member | 2-- pure
max_member(G, X, L) :- '$list'(L), '$rank'(G, L), '$part'(X, L).
%: $rank | 2- pure
'$rank'(_, _).
'$rank'(G, L) :- '$part'(A-B, L), call(G, A, B), '$rank'(G, L).
