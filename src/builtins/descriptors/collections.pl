% library(ordsets) and library(assoc). '$linear' stands for what they bind in a partial list or tree.

%: list_to_ord_set | -- B- pure gives=xX takes=l- det=-N
list_to_ord_set(L, S) :- sort(L, S).
%: ord_memberchk | -- pure semidet=-L
ord_memberchk(_, S) :- '$list'(S).
%: ord_subset ord_disjoint ord_intersect | -- pure semidet=LL
ord_subset(A, B) :- '$linear'(A-B).
%: ord_seteq | -- pure semidet
ord_seteq(A, B) :- A == B.
%: ord_add_element | --- pure det=L-N
ord_add_element(S, X, R) :- '$list'(S), '$same'(R, S-X).
%: ord_del_element | --- pure det=L-N
ord_del_element(S, _, R) :- '$list'(S), '$part'(R, S).
%: ord_selectchk | --- pure semidet=-L-
ord_selectchk(X, S, R) :- select(X, S, R).
%: ord_union | --- pure det=LLN
ord_union(A, B, U) :- '$linear'(A-B), ( '$same'(U, A-B) ; A = [], U = B ; B = [], U = A ).
%: ord_union | ---- pure semidet=LL--
ord_union(A, B, U, New) :- ord_union(A, B, U), '$part'(New, B).
%: ord_union | -- pure semidet=G-
ord_union(Sets, U) :- '$list'(Sets), '$same'(f(U), Sets).
%: ord_subtract | --- pure det=LLN
ord_subtract(A, B, R) :- '$linear'(A-B), '$part'(R, A).
%: ord_symdiff | --- pure det=LLN
ord_symdiff(A, B, R) :- '$linear'(A-B), '$part'(R, A-B).
%: ord_intersection ord_intersect | --- pure det=LLN
ord_intersection(A, B, R) :- '$linear'(A-B), '$some'(R, A), '$part'(R, B).
%: ord_intersection | ---- pure semidet=LL--
ord_intersection(A, B, R, Rest) :- ord_intersection(A, B, R), '$part'(Rest, B).
%: ord_intersection | -- pure semidet=G-
ord_intersection(Sets, R) :- '$list'(Sets), '$part'(R, Sets).

%: get_assoc | --- pure semidet
get_assoc(_, A, V) :- nonvar(A), '$part'(V, A).
%: get_assoc | ----- pure
get_assoc(K, A, V, B, W) :- '$list'(A), '$part'(V, A), put_assoc(K, A, W, B).
%: put_assoc | ---- pure semidet
put_assoc(K, A, V, B) :- '$list'(A), '$part'(Kept, A), '$same'(B, f(K, V, Kept)).
%: del_assoc | ---- pure
del_assoc(_, A, V, B) :- '$list'(A), '$part'(V-B, A).
%: del_min_assoc del_max_assoc | ---- pure
del_min_assoc(A, K, V, B) :- '$list'(A), '$part'(f(K, V, B), A).
%: gen_assoc | --- pure
gen_assoc(K, A, V) :- '$list'(A), '$part'(K-V, A).
%: min_assoc max_assoc | --- pure
min_assoc(A, K, V) :- gen_assoc(K, A, V).
%: list_to_assoc | -- pure semidet
list_to_assoc(L, A) :- '$list'(L), '$same'(A, L).
%: ord_list_to_assoc | -- pure
ord_list_to_assoc(L, A) :- '$list'(L), '$same'(A, L).
%: assoc_to_list | -- pure gives=-l semidet=G-
assoc_to_list(A, L) :- '$list'(A), '$same'(L, A).
%: assoc_to_keys assoc_to_values | -- pure gives=-l semidet=G-
assoc_to_keys(A, L) :- '$list'(A), '$some'(L, A).
%: map_assoc | 1- pure
map_assoc(_, t).
map_assoc(G, t(_, V, _, L, R)) :- map_assoc(G, L), call(G, V), map_assoc(G, R).
%: map_assoc | 2-- pure
map_assoc(_, t, t).
map_assoc(G, t(K, V, B, L, R), t(K, W, B, M, S)) :- map_assoc(G, L, M), call(G, V, W), map_assoc(G, R, S).
