% Type tests, inspection, sorting and dicts.

%: @< @> @=< @>= =@= \=@= ?= subsumes_term subsumes_chk variant free_of_var contains_var free_of_term | -- pure semidet
%: acyclic_term cyclic_term | - pure semidet
%: compare | a-- pure flows gives=a-- det=N--
%: numbervars | g pure det
%: numbervars | gaa -B- pure gives=-ii semidet
%: numbervars | laa- -B-- pure gives=-ii- semidet
%: var_number | la pure semidet
%: variant_sha1 | -a pure names gives=-a det=-N
%: variant_hash | -a pure names det=-N
%: term_size | -a pure gives=-i det=-N
%: occurrences_of_var occurrences_of_term | --a pure gives=--i det=--N

%: atom | - pure inlined test gives=a semidet
atom(X) :- atomic(X).
%: number | - pure inlined test gives=n semidet
number(X) :- atomic(X).
%: integer | - pure inlined test gives=i semidet
integer(X) :- atomic(X).
%: float | - pure inlined test gives=f semidet
float(X) :- atomic(X).
%: rational | - pure inlined test gives=r semidet
rational(X) :- atomic(X).
%: string | - pure inlined test gives=s semidet
string(X) :- atomic(X).
%: rational | --- pure gives=rii semidet
rational(X, N, D) :- atomic(X), '$atomic'(N), '$atomic'(D).
%: blob | -- pure names semidet
blob(X, Type) :- atomic(X), '$atomic'(Type).
%: is_stream | - semidet
is_stream(X) :- ground(X).
%: callable | - pure inlined gives=c semidet
callable(X) :- nonvar(X).
%: is_callable | - pure semidet
is_callable(X) :- nonvar(X).
%: is_list | - pure test gives=l semidet
is_list(X) :- nonvar(X).
%: is_dict | - pure gives=o semidet
is_dict(X) :- compound(X).
%: is_dict | -- pure semidet
is_dict(X, Tag) :- compound(X), '$part'(Tag, X).
%: attvar | - pure semidet
attvar(X) :- var(X).
%: simple | - pure semidet
simple(X) :- ( var(X) ; atomic(X) ).
%: nonground | -- pure semidet
nonground(T, V) :- '$part'(W, T), var(W), V = W.

%: unify_with_occurs_check subsumes | -- pure semidet
unify_with_occurs_check(X, Y) :- X = Y.
%: same_term | -- pure semidet
same_term(X, Y) :- X == Y.
%: unifiable | --- pure names semidet
unifiable(X, Y, Unifier) :- '$some'(Unifier, f(X, X, Y, Y)).
%: term_subsumer | --- pure semidet
term_subsumer(X, Y, General) :- '$around'(General, X-Y).

%: functor | -aaa B---|-BB- pure names flows gives=--ia semidet
functor(T, _, _, _) :- '$skeleton'(T).
%: compound_name_arity | -aa B--|-BB pure flows gives=o-i det=BNN|NBB semidet
compound_name_arity(T, _, _) :- '$skeleton'(T), compound(T).
%: compound_name_arguments | -a- B--|-BB pure flows gives=o-l det=BNN|NBL semidet
compound_name_arguments(T, _, Args) :- ( compound(T), '$same'(Args, T) ; var(T), '$same'(T, Args) ).
%: $skeleton | - pure
'$skeleton'(T) :- ( nonvar(T) ; var(T), '$linear'(T), nonvar(T) ).
%: term_variables | -- pure det=-N gives=-l
term_variables(T, Vs) :- '$same'(Vs, T).
%: term_variables | --- pure semidet
term_variables(T, Vs, Tail) :- ( ground(T), Vs = Tail ; '$same'(Vs, T-Tail) ).
%: term_singletons | -- pure gives=-l det=-N
term_singletons(T, Vs) :- '$some'(Vs, T).
%: term_hash | -- pure det=-N
term_hash(T, Hash) :- ( ground(T) -> '$atomic'(Hash) ; true ).
%: duplicate_term copy_term_nat | -- pure det=-N
duplicate_term(T, C) :- '$copy'(T, C).
%: sub_term | -- pure
sub_term(S, T) :- '$part'(S, T).
%: contains_term | -- pure semidet
contains_term(S, T) :- '$part'(S, T).
%: strip_module | --- pure flows det=-NN
strip_module(T, M, Plain) :- '$part'(Plain, T), '$atomic'(M).

%: length | la pure gives=*i takes=li det=LN semidet=-B
length(L, _) :- nonvar(L).
%: sort msort keysort | -- B- pure gives=xX takes=l- det=-N
sort(L, S) :- '$same'(S, L).
% Dropping an element whose key repeats drops its other variables.
%: sort | gg-- B--- pure gives=--xX takes=--l- semidet
sort(Key, Order, L, S) :-
    nonvar(L), ( ( Key == 0 ; Order == (@=<) ; Order == (@>=) ) -> '$same'(S, L) ; '$some'(S, L) ).

%: . | --- names
'.'(D, F, V) :- ( compound(F) -> '$bind'(f(D, F, V)) ; '$atomic'(F), '$part'(V, D) ).
%: get_dict | a-- -B- pure names semidet=B--
get_dict(_, D, V) :- '$part'(V, D).
% A list in place of a dict gets a new variable as its tag.
%: put_dict | --- BB- pure gives=--o det=--N
put_dict(New, D, Out) :- '$some'(Out, f(New, D, _)).
%: put_dict | a--- BB-- pure gives=---o det=---N
put_dict(_, D, V, Out) :- '$part'(Kept, D-_), '$same'(Out, Kept-V).
%: del_dict | a--- -B-- pure names
del_dict(_, D, V, Out) :- '$part'(V, D), '$some'(Out, D-_).
% A list in place of the dict leaves the tag unbound.
%: dict_pairs | --- B--|--B pure det=BNN|N-B semidet
dict_pairs(D, Tag, Pairs) :-
    ( nonvar(D), ( '$same'(Tag-Pairs, D) ; '$some'(Pairs, D) ) ; var(D), '$same'(D, Tag-Pairs) ).
%: dict_create | --- --B pure gives=o-- det=N--
dict_create(D, Tag, Pairs) :- '$part'(Kept, Pairs), '$same'(D, Tag-Kept).
% A list in the place of the dict has no tag.
%: :< | -- BB pure semidet
':<'(Some, D) :- '$part'(Some, D-_).
%: >:< | -- BB pure semidet
'>:<'(A, B) :- '$part'(Common, A), '$part'(Common, B).
% An old value that is a variable is bound to the new one.
%: b_set_dict nb_link_dict nb_set_dict | a-- BB- mutates semidet
b_set_dict(_, D, V) :- ( '$part'(V, D) ; true ), '$mutate'(_, D, V).
