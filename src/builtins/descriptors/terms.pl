% Type tests, inspection, sorting and dicts.

%: @< @> @=< @>= =@= \=@= ?= subsumes_term subsumes_chk variant free_of_var contains_var free_of_term | -- pure
%: acyclic_term cyclic_term | - pure
%: compare | a-- pure flows gives=a--
%: numbervars | g pure
%: numbervars | gaa -B- pure
%: numbervars | laa- -B-- pure
%: var_number | la pure
%: variant_sha1 variant_hash | -a pure names
%: term_size | -a pure
%: occurrences_of_var occurrences_of_term | --a pure

%: atom number integer float rational string | - pure inlined
atom(X) :- atomic(X).
%: rational | --- pure
rational(X, N, D) :- atomic(X), '$atomic'(N), '$atomic'(D).
%: blob | -- pure names
blob(X, Type) :- atomic(X), '$atomic'(Type).
%: is_stream | -
is_stream(X) :- ground(X).
%: callable | - pure inlined
callable(X) :- nonvar(X).
%: is_callable is_list | - pure
is_callable(X) :- nonvar(X).
%: is_dict | - pure
is_dict(X) :- compound(X).
%: is_dict | -- pure
is_dict(X, Tag) :- compound(X), '$part'(Tag, X).
%: attvar | - pure
attvar(X) :- var(X).
%: simple | - pure
simple(X) :- ( var(X) ; atomic(X) ).
%: nonground | -- pure
nonground(T, V) :- '$part'(W, T), var(W), V = W.

%: unify_with_occurs_check subsumes | -- pure
unify_with_occurs_check(X, Y) :- X = Y.
%: same_term | -- pure
same_term(X, Y) :- X == Y.
%: unifiable | --- pure names
unifiable(X, Y, Unifier) :- '$some'(Unifier, f(X, X, Y, Y)).
%: term_subsumer | --- pure
term_subsumer(X, Y, General) :- '$around'(General, X-Y).

%: functor | -aaa B---|-BB- pure names flows
functor(T, _, _, _) :- '$skeleton'(T).
%: compound_name_arity | -aa B--|-BB pure flows
compound_name_arity(T, _, _) :- '$skeleton'(T), compound(T).
%: compound_name_arguments | -a- B--|-BB pure flows
compound_name_arguments(T, _, Args) :- ( compound(T), '$same'(Args, T) ; var(T), '$same'(T, Args) ).
%: $skeleton | - pure
'$skeleton'(T) :- ( nonvar(T) ; var(T), '$linear'(T), nonvar(T) ).
%: term_variables | -- pure
term_variables(T, Vs) :- '$same'(Vs, T).
%: term_variables | --- pure
term_variables(T, Vs, Tail) :- ( ground(T), Vs = Tail ; '$same'(Vs, T-Tail) ).
%: term_singletons | -- pure
term_singletons(T, Vs) :- '$some'(Vs, T).
%: term_hash | -- pure
term_hash(T, Hash) :- ( ground(T) -> '$atomic'(Hash) ; true ).
%: duplicate_term copy_term_nat | -- pure
duplicate_term(T, C) :- '$copy'(T, C).
%: sub_term contains_term | -- pure
sub_term(S, T) :- '$part'(S, T).
%: strip_module | --- pure flows
strip_module(T, M, Plain) :- '$part'(Plain, T), '$atomic'(M).

%: length | la pure gives=*i
length(L, _) :- nonvar(L).
%: sort msort keysort | -- B- pure gives=xX
sort(L, S) :- '$same'(S, L).
% Dropping an element whose key repeats drops its other variables.
%: sort | gg-- B--- pure gives=--xX
sort(Key, Order, L, S) :-
    nonvar(L), ( ( Key == 0 ; Order == (@=<) ; Order == (@>=) ) -> '$same'(S, L) ; '$some'(S, L) ).

%: . | --- names
'.'(D, F, V) :- ( compound(F) -> '$bind'(f(D, F, V)) ; '$atomic'(F), '$part'(V, D) ).
%: get_dict | a-- -B- pure names
get_dict(_, D, V) :- '$part'(V, D).
% A list in place of a dict gets a new variable as its tag.
%: put_dict | --- BB- pure
put_dict(New, D, Out) :- '$some'(Out, f(New, D, _)).
%: put_dict | a--- BB-- pure
put_dict(_, D, V, Out) :- '$part'(Kept, D-_), '$same'(Out, Kept-V).
%: del_dict | a--- -B-- pure names
del_dict(_, D, V, Out) :- '$part'(V, D), '$some'(Out, D-_).
% A list in place of the dict leaves the tag unbound.
%: dict_pairs | --- B--|--B pure
dict_pairs(D, Tag, Pairs) :-
    ( nonvar(D), ( '$same'(Tag-Pairs, D) ; '$some'(Pairs, D) ) ; var(D), '$same'(D, Tag-Pairs) ).
%: dict_create | --- --B pure
dict_create(D, Tag, Pairs) :- '$part'(Kept, Pairs), '$same'(D, Tag-Kept).
% A list in the place of the dict has no tag.
%: :< | -- BB pure
':<'(Some, D) :- '$part'(Some, D-_).
%: >:< | -- BB pure
'>:<'(A, B) :- '$part'(Common, A), '$part'(Common, B).
% An old value that is a variable is bound to the new one.
%: b_set_dict nb_link_dict nb_set_dict | a-- BB- mutates
b_set_dict(_, D, V) :- ( '$part'(V, D) ; true ), '$mutate'(_, D, V).
