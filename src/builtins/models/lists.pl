% library(lists), library(pairs), library(option) and library(random). A partial list may be extended.

append([], L, L).
append([X|A], B, [X|C]) :- append(A, B, C).
append([], []).
append([L|Ls], All) :- append(L, Rest, All), append(Ls, Rest).
prefix(P, L) :- append(P, _, L).
member(X, [X|_]).
member(X, [_|L]) :- member(X, L).
memberchk(X, L) :- member(X, L).
select(X, [X|L], L).
select(X, [Y|L], [Y|R]) :- select(X, L, R).
selectchk(X, L, R) :- select(X, L, R).
select(X, [X|L], Y, [Y|L]).
select(X, [Z|L], Y, [Z|R]) :- select(X, L, Y, R).
selectchk(X, L, Y, R) :- select(X, L, Y, R).
nextto(X, Y, L) :- append(_, [X, Y|_], L).
last(L, X) :- append(_, [X], L).
nth0(I, L, X) :- '$atomic'(I), member(X, L).
nth1(I, L, X) :- '$atomic'(I), member(X, L).
nth0(I, L, X, R) :- '$atomic'(I), select(X, L, R).
nth1(I, L, X, R) :- '$atomic'(I), select(X, L, R).
same_length(A, B) :- '$list'(A), '$list'(B).
reverse(L, R) :- '$list'(L), '$same'(R, L).
permutation(L, P) :- '$list'(L), '$same'(P, L).
clumped(L, Counts) :- '$list'(L), '$same'(Counts, L).
flatten(T, L) :- '$same'(L, T).
list_to_set(L, S) :- nonvar(L), '$same'(S, L).
delete(L, _, R) :- '$list'(L), '$some'(R, L).
max_member(X, L) :- '$list'(L), '$part'(X, L).
min_member(X, L) :- '$list'(L), '$part'(X, L).
% A single element is not evaluated.
max_list(L, X) :- ( L = [X] ; '$ground'(L), '$atomic'(X) ).
min_list(L, X) :- max_list(L, X).

% These find an element by unifying it.
subset([], _).
subset([X|A], B) :- member(X, B), subset(A, B).
subtract([], _, []).
subtract([X|A], B, R) :- ( member(X, B), R = S ; R = [X|S] ), subtract(A, B, S).
intersection([], _, []).
intersection([X|A], B, R) :- ( member(X, B), R = [X|S] ; R = S ), intersection(A, B, S).
union([], B, B).
union([X|A], B, R) :- ( member(X, B), R = S ; R = [X|S] ), union(A, B, S).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Ps], [K|Ks], [V|Vs]) :- pairs_keys_values(Ps, Ks, Vs).
pairs_keys(Ps, Ks) :- pairs_keys_values(Ps, Ks, _).
pairs_values(Ps, Vs) :- pairs_keys_values(Ps, _, Vs).
transpose_pairs(Ps, Ts) :- '$list'(Ps), '$same'(Ts, Ps).
group_pairs_by_key(Ps, Groups) :- '$list'(Ps), '$same'(Groups, Ps).

option(O, Os) :- '$linear'(Os), '$part'(O, Os).
option(O, Os, Default) :- ( option(O, Os) ; arg(1, O, Default) ).
select_option(O, Os, Rest) :- '$linear'(Os), '$same'(O-Rest, Os).
select_option(O, Os, Rest, Default) :- ( select_option(O, Os, Rest) ; Rest = Os, arg(1, O, Default) ).
merge_options(New, Old, Os) :- '$linear'(New-Old), '$part'(Os, New-Old).

random_member(X, L) :- '$list'(L), '$part'(X, L).
random_select(X, L, R) :- select(X, L, R).
random_permutation(L, P) :- permutation(L, P).
