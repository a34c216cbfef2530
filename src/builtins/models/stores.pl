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
% X is made of T and of what attributes hold.
'$attached'(X, T) :- ( '$recall'(Stored) ; true ), '$around'(X, T-Stored), nonvar(X).
get_attrs(V, Attributes) :- var(V), '$attached'(Attributes, V).
frozen(T, G) :- '$attached'(G, T).
term_attvars(T, Vs) :- '$attached'(Vs, T).
call_residue_vars(G, Vs) :- call(G), '$attached'(Vs, G).
copy_term(T, C, Goals) :- '$copy'(T, D), '$around'(Gs, D), C = D, Goals = Gs, nonvar(Goals).

consult(_) :- '$load'.
reconsult(_) :- '$load'.
compile(_) :- '$load'.
ensure_loaded(_) :- '$load'.
use_module(_) :- '$load'.
use_module(_, _) :- '$load'.
load_files(_) :- '$load'.
load_files(_, _) :- '$load'.
load_foreign_library(_) :- '$load'.
use_foreign_library(_) :- '$load'.
make :- '$load'.
expand_term(T, X) :- '$call_later'(user:term_expansion(_, _)), expand_goal(T, X).
expand_goal(G, X) :- '$call_later'(user:goal_expansion(_, _)), '$bind'(G-X).
dcg_translate_rule(Rule, Clause) :- '$bind'(Rule-Clause).
