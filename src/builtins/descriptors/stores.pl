% Records, queues, tries, attributes and loading.

%: erase | g B semidet
%: instance | g? B- names semidet
%: current_key current_flag | l names
%: flag | -ag B-- names det=-N-
%: get_flag | -a B- names semidet
%: set_flag | -a BB det
%: nb_delete | a B det
%: discontiguous multifile public volatile mode | - semidet
%: compile_predicates | - B semidet
%: export import | - B semidet
%: del_attrs | - det
%: current_predicate | l names asks
%: current_predicate | al names asks
%: predicate_property | l? names asks
%: nth_clause | llg B--|--B names
%: clause_property | gg names
%: current_module | a names asks
%: context_module | a names gives=a det=N
%: source_file | a names
%: module_property | ag names
%: source_file | la names
%: source_file_property prolog_load_context | a? names
%: source_location | aa names gives=-i semidet
%: trie_new | a semidet
%: trie_destroy | a B semidet
%: del_attr | -a -B det

%: recorda recordz | -- B- det
recorda(_, T) :- '$record'(T).
%: recorda recordz | --- B-- det=--N
recorda(_, T, Ref) :- '$record'(T), '$ground'(Ref).
%: recorded | --
recorded(Key, T) :- '$skeleton'(Key), '$recorded'(T).
% With a reference, the key is an output.
%: recorded | ---
recorded(Key, T, Ref) :- ( atomic(Key) -> true ; '$linear'(Key) ), '$recorded'(T), '$ground'(Ref).
%: thread_send_message | g- B- semidet
thread_send_message(_, T) :- '$record'(T).
%: thread_send_message | g-- B-- semidet
thread_send_message(_, T, _) :- '$record'(T).
%: thread_get_message thread_peek_message | - semidet
thread_get_message(T) :- '$recorded'(T).
%: thread_get_message thread_peek_message | g- B- semidet
thread_get_message(_, T) :- '$recorded'(T).
%: thread_get_message | g-- B-- semidet
thread_get_message(_, T, _) :- '$recorded'(T).
%: trie_insert | a- B- semidet
trie_insert(Trie, Key) :- trie_insert(Trie, Key, true).
%: trie_insert trie_update | a-- B-- semidet
trie_insert(_, Key, V) :- '$record'(Key), '$record'(V).
%: trie_lookup trie_delete | a-- B-- semidet
trie_lookup(_, _, V) :- '$recorded'(V).
%: trie_gen | a- B-
trie_gen(_, Key) :- '$recorded'(Key).
%: trie_gen | a-- B--
trie_gen(_, Key, V) :- '$recorded'(Key), '$recorded'(V).

%: nb_linkval | -- B- det
nb_linkval(Key, V) :- '$escape'(Key, V).
%: nb_current | a- names
nb_current(Key, V) :- '$recall'(Key, V).
%: put_attrs | -- wakes det
put_attrs(V, Attributes) :- '$escape'(_, Attributes), '$atomic'(M), '$part'(A, Attributes), put_attr(V, M, A).
% It binds nothing, but it can make a later unification fail.
%: dif | -- semidet
dif(X, Y) :- '$part'(_, X-Y), '$watch'(X-Y), ( '$delay'(X-Y), '$part'(V, X-Y), '$escape'(dif, V), fail ; true ).
% X is made of T and of what attributes hold. Through dif/2 that includes variables which are still known
% to be free and independent, and only a mutation makes the analysis give up such knowledge.
%: $attached | -- mutates
'$attached'(X, T) :-
    ( '$recall'(_, V), var(V), '$mutate'(_, [], V) ; true ), '$recall'(_, Stored), '$around'(X, T-Stored), nonvar(X).
%: get_attrs | -- mutates names semidet
get_attrs(V, Attributes) :- var(V), '$attached'(Attributes, V).
%: frozen | -- mutates semidet
frozen(T, G) :- '$hook'(attribute_goals(_, _, _)), '$attached'(G, T).
%: term_attvars | -- mutates gives=-l det=-N
term_attvars(T, Vs) :- '$attached'(Vs, T).
%: call_residue_vars | 0- B- mutates
call_residue_vars(G, Vs) :- call(G), '$attached'(Vs, G).
%: copy_term | --- mutates gives=--l semidet
copy_term(T, C, Goals) :-
    '$hook'(attribute_goals(_, _, _)), '$copy'(T, D), '$around'(Gs, D), C = D, Goals = Gs, nonvar(Goals).

%: consult reconsult compile ensure_loaded use_module load_files | - B names
consult(Files) :- '$load_source', '$linear'(Files).
%: use_module load_files | -- B- names
use_module(Files, Options) :- '$load_source', '$linear'(Files-Options).
% A file may add any fact to a dynamic predicate.
%: $load_source | .
'$load_source' :- '$load', '$any'(Fact), '$store_anywhere'(Fact).
%: load_foreign_library use_foreign_library | - names semidet
load_foreign_library(_) :- '$load'.
%: make | . names
make :- '$load'.
%: expand_term | -- names
expand_term(T, X) :- '$hook'(term_expansion(_, _)), '$hook'(term_expansion(_, _, _, _)), expand_goal(T, X).
%: expand_goal | -- names
expand_goal(G, X) :- '$hook'(goal_expansion(_, _)), '$hook'(goal_expansion(_, _, _, _)), '$bind'(G-X).
%: dcg_translate_rule | -- pure names
dcg_translate_rule(Rule, Clause) :- '$bind'(Rule-Clause).
% Called while the program runs, these change what it means. The loader allows for those whose argument it can read.
%: meta_predicate module_transparent table compile_aux_clauses | - semidet
meta_predicate(_) :- '$load'.
%: copy_predicate_clauses | -- semidet
copy_predicate_clauses(_, _) :- '$load'.

% What a module's summary must allow for: other modules may store any term anywhere and make any name.
% They may also delay goals, and pass terms through global variables.
%: $foreign_stores | .
'$foreign_stores' :- '$any'(T), '$escape'(_, T), '$record'(T), '$store_anywhere'(T).
%: $foreign_hazards | . wakes
'$foreign_hazards' :- '$any'(T), '$delay'(T), '$recall'(_, _).
% A constraint of CHR, whose rules may bind its arguments later, and alias them to those of other constraints.
%: $constraint | - wakes
'$constraint'(C) :- '$delay'(C), '$escape'(chr, C), '$recall'(chr, _).
