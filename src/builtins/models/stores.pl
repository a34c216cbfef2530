% Records, queues, tries, attributes and loading.

recorda(_, T) :- '$record'(T).
recordz(_, T) :- '$record'(T).
recorda(_, T, Ref) :- '$record'(T), '$ground'(Ref).
recordz(_, T, Ref) :- '$record'(T), '$ground'(Ref).
recorded(Key, T) :- '$skeleton'(Key), '$recorded'(T).
% With a reference, the key is an output.
recorded(Key, T, Ref) :- ( atomic(Key) -> true ; '$linear'(Key) ), '$recorded'(T), '$ground'(Ref).
thread_send_message(_, T) :- '$record'(T).
thread_send_message(_, T, _) :- '$record'(T).
thread_get_message(T) :- '$recorded'(T).
thread_get_message(_, T) :- '$recorded'(T).
thread_get_message(_, T, _) :- '$recorded'(T).
thread_peek_message(T) :- '$recorded'(T).
thread_peek_message(_, T) :- '$recorded'(T).
trie_insert(Trie, Key) :- trie_insert(Trie, Key, true).
trie_insert(_, Key, V) :- '$record'(Key), '$record'(V).
trie_update(Trie, Key, V) :- trie_insert(Trie, Key, V).
trie_lookup(_, _, V) :- '$recorded'(V).
trie_delete(_, _, V) :- '$recorded'(V).
trie_gen(_, Key) :- '$recorded'(Key).
trie_gen(_, Key, V) :- '$recorded'(Key), '$recorded'(V).

nb_linkval(_, V) :- '$escape'(V).
nb_current(_, V) :- ( '$recall'(V) ; '$any'(V) ).
put_attrs(V, Attributes) :- '$escape'(Attributes), '$atomic'(M), '$part'(A, Attributes), put_attr(V, M, A).
% It binds nothing, but it can make a later unification fail.
dif(X, Y) :- '$part'(_, X-Y), ( '$delay'(X-Y), '$part'(V, X-Y), '$escape'(V), fail ; true ).
% X is made of T and of what attributes hold. Through dif/2 that includes variables which are still known
% to be free and independent, and only a mutation makes the analysis give up such knowledge.
'$attached'(X, T) :-
    ( '$recall'(V), var(V), '$mutate'(V) ; true ), '$recall'(Stored), '$around'(X, T-Stored), nonvar(X).
get_attrs(V, Attributes) :- var(V), '$attached'(Attributes, V).
frozen(T, G) :- '$attached'(G, T).
term_attvars(T, Vs) :- '$attached'(Vs, T).
call_residue_vars(G, Vs) :- call(G), '$attached'(Vs, G).
copy_term(T, C, Goals) :-
    '$hook'(attribute_goals(_, _, _)), '$copy'(T, D), '$around'(Gs, D), C = D, Goals = Gs, nonvar(Goals).

consult(Files) :- '$load', '$linear'(Files).
reconsult(Files) :- '$load', '$linear'(Files).
compile(Files) :- '$load', '$linear'(Files).
ensure_loaded(Files) :- '$load', '$linear'(Files).
use_module(Files) :- '$load', '$linear'(Files).
use_module(Files, Options) :- '$load', '$linear'(Files-Options).
load_files(Files) :- '$load', '$linear'(Files).
load_files(Files, Options) :- '$load', '$linear'(Files-Options).
load_foreign_library(_) :- '$load'.
use_foreign_library(_) :- '$load'.
make :- '$load'.
expand_term(T, X) :- '$hook'(term_expansion(_, _)), '$hook'(term_expansion(_, _, _, _)), expand_goal(T, X).
expand_goal(G, X) :- '$hook'(goal_expansion(_, _)), '$hook'(goal_expansion(_, _, _, _)), '$bind'(G-X).
dcg_translate_rule(Rule, Clause) :- '$bind'(Rule-Clause).
