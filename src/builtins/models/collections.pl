% library(ordsets) and library(assoc). '$linear' stands for what they bind in a partial list or tree.

list_to_ord_set(L, S) :- sort(L, S).
ord_memberchk(_, S) :- '$list'(S).
ord_subset(A, B) :- '$linear'(A-B).
ord_disjoint(A, B) :- '$linear'(A-B).
ord_intersect(A, B) :- '$linear'(A-B).
ord_seteq(A, B) :- A == B.
ord_add_element(S, X, R) :- '$list'(S), '$same'(R, S-X).
ord_del_element(S, _, R) :- '$list'(S), '$part'(R, S).
ord_selectchk(X, S, R) :- select(X, S, R).
ord_union(A, B, U) :- '$linear'(A-B), ( '$same'(U, A-B) ; A = [], U = B ; B = [], U = A ).
ord_union(A, B, U, New) :- ord_union(A, B, U), '$part'(New, B).
ord_union(Sets, U) :- '$list'(Sets), '$same'(f(U), Sets).
ord_subtract(A, B, R) :- '$linear'(A-B), '$part'(R, A).
ord_symdiff(A, B, R) :- '$linear'(A-B), '$part'(R, A-B).
ord_intersection(A, B, R) :- '$linear'(A-B), '$some'(R, A), '$part'(R, B).
ord_intersect(A, B, R) :- ord_intersection(A, B, R).
ord_intersection(A, B, R, Rest) :- ord_intersection(A, B, R), '$part'(Rest, B).
ord_intersection(Sets, R) :- '$list'(Sets), '$part'(R, Sets).

get_assoc(_, A, V) :- nonvar(A), '$part'(V, A).
get_assoc(K, A, V, B, W) :- '$list'(A), '$part'(V, A), put_assoc(K, A, W, B).
put_assoc(K, A, V, B) :- '$list'(A), '$part'(Kept, A), '$same'(B, f(K, V, Kept)).
del_assoc(_, A, V, B) :- '$list'(A), '$part'(V-B, A).
del_min_assoc(A, K, V, B) :- '$list'(A), '$part'(f(K, V, B), A).
del_max_assoc(A, K, V, B) :- del_min_assoc(A, K, V, B).
gen_assoc(K, A, V) :- '$list'(A), '$part'(K-V, A).
min_assoc(A, K, V) :- gen_assoc(K, A, V).
max_assoc(A, K, V) :- gen_assoc(K, A, V).
list_to_assoc(L, A) :- '$list'(L), '$same'(A, L).
ord_list_to_assoc(L, A) :- list_to_assoc(L, A).
assoc_to_list(A, L) :- '$list'(A), '$same'(L, A).
assoc_to_keys(A, L) :- '$list'(A), '$some'(L, A).
assoc_to_values(A, L) :- '$list'(A), '$some'(L, A).
map_assoc(_, t).
map_assoc(G, t(_, V, _, L, R)) :- map_assoc(G, L), call(G, V), map_assoc(G, R).
map_assoc(_, t, t).
map_assoc(G, t(K, V, B, L, R), t(K, W, B, M, S)) :- map_assoc(G, L, M), call(G, V, W), map_assoc(G, R, S).
