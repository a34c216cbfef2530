% Reports each sample call that succeeds as a line of JSON: its text, and what its answers looked like.
% The call's variables are named V0, V1, ... and its arguments A0, A1, ...

:- use_module(library(http/json)).
:- include(sample).

judge(Before, Results) :-
    memberchk(success(_), Results),
    variant_sha1(Before, Hash),
    flag(Hash, 0, 1),
    \+ ( sub_term(Sub, Before), blob(Sub, Type), \+ memberchk(Type, [text, reserved_symbol]) ),
    !,
    term_variables(Before, Variables),
    Before =.. [_|Args],
    named('V', Variables, Names),
    named('A', Args, ArgNames),
    maplist(text(Names), Args, Texts),
    findall(Kind-Subject,
            ( member(success(After), Results), subsumes_term(Before, After), Before = After,
              member(Terms, [Names, ArgNames]), seen(Terms, Kind, Subject) ),
            Seen),
    sort(Seen, Distinct),
    findall([Kind|Subject], member(Kind-Subject, Distinct), Facts),
    json_write_dict(report, _{arguments: Texts, seen: Facts}, [width(0)]),
    nl(report).
judge(_, _).

named(Prefix, Terms, Names) :- findall(Name, ( nth0(N, Terms, _), atom_concat(Prefix, N, Name) ), Ns), maplist(pair, Ns, Terms, Names).
pair(Name, Term, Name = Term).

text(Names, Term, Text) :-
    with_output_to(string(Text), write_term(Term, [variable_names(Names), quoted(true), ignore_ops(true)])).

% Each kind is the claim that the answer refutes.
seen(Terms, ground, [Name]) :- member(Name = T, Terms), \+ ground(T).
seen(Terms, free, [Name]) :- member(Name = T, Terms), nonvar(T).
seen(Terms, linear, [Name]) :-
    member(Name = T, Terms), acyclic_term(T), term_variables(T, Vs), member(V, Vs), occurrences_of_var(V, T, N), N > 1.
seen(Terms, pair, [A, B]) :-
    append(_, [A = S|Later], Terms), member(B = T, Later),
    term_variables(S, Vs), term_variables(T, Ws), member(V, Vs), member(W, Ws), V == W.

% What only several calls in a row show. These are the samples of ','/2.
scenario((recorda(k, f(X, X, _)), recorded(k, _))).
scenario((recordz(g(a), f(_), Ref), recorded(_, _, Ref))).
scenario((recorda(k, f(X, X), Ref), instance(Ref, _))).
scenario((thread_send_message(main, f(X, X)), thread_peek_message(f(_, _)), thread_get_message(_))).
scenario((trie_new(T), trie_insert(T, f(X, X), g(_)), trie_gen(T, _, _), trie_lookup(T, f(Y, Y), _))).
scenario((engine_create(f(X, X), p(X), E), engine_next(E, _))).
scenario((nb_linkval(k, f(_)), nb_current(k, _))).
scenario((b_setval(k, f(_)), nb_current(k, _))).
scenario((dict_pairs(D, d, [a-1]), b_set_dict(a, D, _))).
scenario((dict_pairs(D, d, [a-1]), nb_set_dict(a, D, f(X, X)))).
scenario((dif(X, a), ( X = a -> true ; _ = b ))).
scenario((dif(X, _), frozen(X, _))).
scenario((dif(X, _), term_attvars(X, _))).
scenario((dif(X, _), copy_term(X, _, _))).
scenario((freeze(X, p(_, _)), frozen(X, _))).
scenario((put_attr(X, m, f(_)), get_attrs(X, _))).
scenario((put_attrs(X, att(m, f(_), [])), get_attr(X, m, _))).
scenario((call_residue_vars(dif(_, _), _), true)).
scenario((reset((shift(f(X)), X = Y, p(Y, _)), _, Rest), call(Rest))).
scenario((format("~@~p", [_ = a, f(_)]), print(f(_)))).
scenario(('#='(X, Y), '#='(_, X + 1), Y = 1)).
scenario((in(X, '..'(1, 2)), '#='(Y, X + 1), labeling([min(Y)], [X]))).
