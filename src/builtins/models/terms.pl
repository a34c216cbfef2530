% Type tests, inspection, sorting and dicts.

atom(X) :- atomic(X).
number(X) :- atomic(X).
integer(X) :- atomic(X).
float(X) :- atomic(X).
rational(X) :- atomic(X).
rational(X, N, D) :- atomic(X), '$atomic'(N), '$atomic'(D).
string(X) :- atomic(X).
blob(X, Type) :- atomic(X), '$atomic'(Type).
is_stream(X) :- ground(X).
callable(X) :- nonvar(X).
is_callable(X) :- nonvar(X).
is_list(X) :- nonvar(X).
is_dict(X) :- compound(X).
is_dict(X, Tag) :- compound(X), '$part'(Tag, X).
attvar(X) :- var(X).
simple(X) :- ( var(X) ; atomic(X) ).
nonground(T, V) :- '$part'(W, T), var(W), V = W.

unify_with_occurs_check(X, Y) :- X = Y.
subsumes(X, Y) :- X = Y.
same_term(X, Y) :- X == Y.
unifiable(X, Y, Unifier) :- '$some'(Unifier, f(X, X, Y, Y)).
term_subsumer(X, Y, General) :- '$around'(General, X-Y).

functor(T, _, _, _) :- '$skeleton'(T).
compound_name_arity(T, _, _) :- '$skeleton'(T), compound(T).
compound_name_arguments(T, _, Args) :- ( compound(T), '$same'(Args, T) ; var(T), '$same'(T, Args) ).
'$skeleton'(T) :- ( nonvar(T) ; var(T), '$linear'(T), nonvar(T) ).
term_variables(T, Vs) :- '$same'(Vs, T).
term_variables(T, Vs, Tail) :- ( ground(T), Vs = Tail ; '$same'(Vs, T-Tail) ).
term_singletons(T, Vs) :- '$some'(Vs, T).
term_hash(T, Hash) :- ( ground(T) -> '$atomic'(Hash) ; true ).
duplicate_term(T, C) :- '$copy'(T, C).
copy_term_nat(T, C) :- '$copy'(T, C).
sub_term(S, T) :- '$part'(S, T).
contains_term(S, T) :- '$part'(S, T).
strip_module(T, M, Plain) :- '$part'(Plain, T), '$atomic'(M).

length(L, _) :- nonvar(L).
sort(L, S) :- '$same'(S, L).
msort(L, S) :- '$same'(S, L).
keysort(L, S) :- '$same'(S, L).
% Dropping an element whose key repeats drops its other variables.
sort(Key, Order, L, S) :-
    nonvar(L), ( ( Key == 0 ; Order == (@=<) ; Order == (@>=) ) -> '$same'(S, L) ; '$some'(S, L) ).

'.'(D, F, V) :- ( compound(F) -> '$bind'(f(D, F, V)) ; '$atomic'(F), '$part'(V, D) ).
get_dict(_, D, V) :- '$part'(V, D).
% A list in place of a dict gets a new variable as its tag.
put_dict(New, D, Out) :- '$some'(Out, f(New, D, _)).
put_dict(_, D, V, Out) :- '$part'(Kept, D-_), '$same'(Out, Kept-V).
del_dict(_, D, V, Out) :- '$part'(V, D), '$some'(Out, D-_).
% A list in place of the dict leaves the tag unbound.
dict_pairs(D, Tag, Pairs) :-
    ( nonvar(D), ( '$same'(Tag-Pairs, D) ; '$some'(Pairs, D) ) ; var(D), '$same'(D, Tag-Pairs) ).
dict_create(D, Tag, Pairs) :- '$part'(Kept, Pairs), '$same'(D, Tag-Kept).
':<'(Some, D) :- '$part'(Some, D).
'>:<'(A, B) :- '$part'(Common, A), '$part'(Common, B).
% An old value that is a variable is bound to the new one.
b_set_dict(_, D, V) :- ( '$part'(V, D) ; true ), '$mutate'(V).
nb_link_dict(K, D, V) :- b_set_dict(K, D, V).
nb_set_dict(K, D, V) :- b_set_dict(K, D, V).
