% library(lists), library(pairs), library(option) and library(random). A partial list may be extended.

%: numlist | aag BB- pure gives=--I takes=ii- semidet
%: sum_list sumlist | ga pure evaluates gives=ln det=LN
%: proper_length | -a pure gives=li det=LN semidet
%: is_set is_ordset | - pure gives=l semidet
%: is_assoc | l pure semidet
%: empty_assoc | g pure gives=a det=N
%: ord_empty | a pure gives=l det=N

%: append | --- pure exact
append([], L, L).
append([X|A], B, [X|C]) :- append(A, B, C).
%: append | -- B- pure exact
append([], []).
append([L|Ls], All) :- append(L, Rest, All), append(Ls, Rest).
%: prefix | -- pure exact
prefix(P, L) :- append(P, _, L).
%: member | -- pure exact
member(X, [X|_]).
member(X, [_|L]) :- member(X, L).
%: memberchk | -- pure exact semidet
memberchk(X, L) :- member(X, L).
%: select | --- pure exact
select(X, [X|L], L).
select(X, [Y|L], [Y|R]) :- select(X, L, R).
%: selectchk | --- pure exact semidet
selectchk(X, L, Y) :- select(X, L, Y).
%: select | ---- pure exact
select(X, [X|L], Y, [Y|L]).
select(X, [Z|L], Y, [Z|R]) :- select(X, L, Y, R).
%: selectchk | ---- pure exact semidet
selectchk(X, L, Y, R) :- select(X, L, Y, R).
%: nextto | --- pure
nextto(X, Y, L) :- append(_, [X, Y|_], L).
%: last | -- pure gives=l- semidet=L-
last(L, X) :- append(_, [X], L).
%: nth0 nth1 | --- pure takes=i-- gives=i-- semidet=B--
nth0(I, L, X) :- '$atomic'(I), member(X, L).
%: nth0 nth1 | ---- pure takes=i--- gives=i--- semidet=B---
nth0(I, L, X, R) :- '$atomic'(I), select(X, L, R).
%: same_length | -- pure gives=ll det=LN|NL
same_length(A, B) :- '$list'(A), '$list'(B).
%: reverse | -- pure gives=xX det=LN
reverse(L, R) :- '$list'(L), '$same'(R, L).
%: permutation | -- pure gives=xX
permutation(L, P) :- '$list'(L), '$same'(P, L).
%: clumped | -- pure gives=ll semidet=L-
clumped(L, Counts) :- '$list'(L), '$same'(Counts, L).
%: flatten | -- pure gives=-l det=-N
flatten(T, L) :- '$same'(L, T).
%: list_to_set | -- B- pure gives=xX takes=l- det=-N
list_to_set(L, S) :- nonvar(L), '$same'(S, L).
%: delete | --- pure gives=x-X det=L-N
delete(L, _, R) :- '$list'(L), '$some'(R, L).
%: max_member min_member | -- pure semidet=-L
max_member(X, L) :- '$list'(L), '$part'(X, L).
% A single element is not evaluated.
%: max_list min_list | -- pure evaluates semidet=L-
max_list(L, X) :- ( L = [X] ; '$ground'(L), '$atomic'(X) ).

% These find an element by unifying it.
%: subset | -- pure semidet=L-
subset([], _).
subset([X|A], B) :- member(X, B), subset(A, B).
%: subtract | --- pure det=LLN semidet=L--
subtract([], _, []).
subtract([X|A], B, R) :- ( member(X, B), R = S ; R = [X|S] ), subtract(A, B, S).
%: intersection | --- pure det=LLN semidet=L--
intersection([], _, []).
intersection([X|A], B, R) :- ( member(X, B), R = [X|S] ; R = S ), intersection(A, B, S).
%: union | --- pure det=LLN semidet=L--
union([], B, B).
union([X|A], B, R) :- ( member(X, B), R = S ; R = [X|S] ), union(A, B, S).

%: pairs_keys_values | --- pure exact
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Ps], [K|Ks], [V|Vs]) :- pairs_keys_values(Ps, Ks, Vs).
%: pairs_keys | -- pure exact
pairs_keys(Ps, Ks) :- pairs_keys_values(Ps, Ks, _).
%: pairs_values | -- pure exact
pairs_values(Ps, Vs) :- pairs_keys_values(Ps, _, Vs).
%: transpose_pairs | -- pure gives=ll semidet=L-
transpose_pairs(Ps, Ts) :- '$list'(Ps), '$same'(Ts, Ps).
%: group_pairs_by_key | -- pure gives=ll semidet=L-
group_pairs_by_key(Ps, Groups) :- '$list'(Ps), '$same'(Groups, Ps).

%: option | -- pure semidet
option(O, Os) :- '$linear'(Os), '$part'(O, Os).
%: option | --- B-- pure semidet
option(O, Os, Default) :- ( option(O, Os) ; arg(1, O, Default) ).
%: select_option | --- B-- pure semidet
select_option(O, Os, Rest) :- '$linear'(Os), '$same'(O-Rest, Os).
%: select_option | ---- B--- pure semidet
select_option(O, Os, Rest, Default) :- ( select_option(O, Os, Rest) ; Rest = Os, arg(1, O, Default) ).
%: merge_options | --- pure names semidet
merge_options(New, Old, Os) :- '$linear'(New-Old), '$part'(Os, New-Old).

%: random_member | -- -B semidet
random_member(X, L) :- '$list'(L), '$part'(X, L).
%: random_select | --- -B-|--B semidet
random_select(X, L, R) :- select(X, L, R).
%: random_permutation | -- B-|-B semidet
random_permutation(L, P) :- permutation(L, P).
