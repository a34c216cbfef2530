% Goals that hold in SWI-Prolog, one a line. The evaluator must find that each does, and that its negation does not.
X = f(Y), Y = 1, X == f(1).
\+ a = b, a \= b, f(X) \== f(_), f(X, X) =@= f(Y, Y), f(X, X) \=@= f(X, Y).
( member(X, [1, 2, 3]), X > 1 -> X == 2 ; fail ).
findall(X, ( member(X, [1, 2, 3]) *-> X > 1 ; X = 0 ), [2, 3]).
findall(X, ( fail *-> X = 1 ; X = 0 ), [0]).
findall(X, ( member(X, [1, 2, 3]), ! ), [1]).
findall(X, ( member(X, [1, 2]), call(!) ), [1, 2]).
G = !, findall(X, ( member(X, [1, 2]), \+ \+ G ), [1, 2]).
catch(( member(X, [1, 2]), X > 1, throw(at(X)) ), at(Y), true), Y == 2, var(X).
catch(( catch(member(_, [1, 2]), _, fail), throw(late) ), late, true).
catch(catch(throw(a), b, fail), a, true).
findall(K-Vs, bagof(V, member(K-V, [b-1, a-2, b-3]), Vs), [a-[2], b-[1, 3]]).
setof(V, K^member(K-V, [b-3, a-2, b-3]), [2, 3]), \+ bagof(_, fail, _).
aggregate_all(count, member(_, [a, b]), 2), aggregate_all(sum(X), member(X, [1, 2]), 3).
msort([b, f(a), 2, a, 1.5, g(a, b), 2], [1.5, 2, 2, a, b, f(a), g(a, b)]), sort([c, a, c], [a, c]).
keysort([b-1, a-2, b-0], [a-2, b-1, b-0]), compare(<, 1.0, 1), compare(>, f(b), f(a)).
functor(T, f, 2), T = f(_, _), functor(a, a, 0), f(1) =.. [f, 1], U =.. [g, 1], arg(1, U, 1), \+ arg(2, U, _).
findall(N, arg(N, f(a, b), _), [1, 2]), term_variables(f(A, g(B, A)), [P, Q]), P == A, Q == B.
copy_term(f(X, X, Y), f(A, B, C)), A == B, A \== C, A \== X, C \== Y.
subsumes_term(f(_), f(a)), \+ subsumes_term(f(X, X), f(_, _)), numbervars(g(X), 0, 1), X == '$VAR'(0).
atom(a), \+ atom([]), atomic([]), \+ atom("a"), string("a"), callable(f(x)), number(1.0), \+ is_list([a|_]).
X is -7 // 2, X == -3, -7 mod 2 =:= 1, -7 div 2 =:= -4, -7 rem 2 =:= -1, 7 mod -2 =:= -1, 2 ** 10 =:= 1024.
X is 6 / 3, X == 2, Y is 7 / 2, Y == 3.5, Z is truncate(Y), Z == 3, 1 << 4 =:= 16, max(1, 2) =:= 2, 1 < 1.5.
findall(X, between(1, 3, X), [1, 2, 3]), succ(P, 3), P == 2, plus(1, Q, 3), Q == 2, numlist(1, 3, [1, 2, 3]).
atom_codes(abc, [97, 98, 99]), atom_chars(A, [a, b]), A == ab, atom_length('é1', 2), char_code(a, 97).
atom_number('12', 12), \+ atom_number(a, _), name(N, [49]), N == 1, number_codes(M, [50]), M == 2.
atom_concat(a, 1, a1), atom_concat(X, b, ab), X == a, findall(P, atom_concat(P, _, ab), ['', a, ab]).
findall(B, sub_atom(abab, B, _, _, ab), [0, 2]), sub_atom(hello, 1, 3, A, S), A == 1, S == ell, \+ sub_atom(a, 2, _, _, _).
atomic_list_concat([a, 1, "s"], '_', a_1_s), atomic_list_concat(L, ',', 'a,,b'), L == [a, '', b].
upcase_atom(aB, 'AB'), string_concat("a", b, S), S == "ab", atom_string(a, T), T == "a", string_codes("a", [97]).
format(atom(A), '~w_~a~d~q~~', [x, y, 1, 'Z']), A == 'x_y1\'Z\'~', split_string("a.b", ".", "", ["a", "b"]).
code_type(0'a, alpha), code_type(0'_, csym), \+ code_type(0'a, digit), char_type('A', upper).
append(X, [c], [a, c]), X == [a], length(L, 2), L = [_, _], nth1(2, [a, b], b), nth0(N, [a, b], b), N == 1.
reverse([1, 2], [2, 1]), last([1, 2], 2), flatten([a, [b, [], [c]]], [a, b, c]), list_to_set([a, b, a], [a, b]).
subtract([a, b], [a], [b]), union([a, b], [b, c], [a, b, c]), delete([a, b, a], a, [b]), max_list([1, 3, 2], 3).
maplist(succ, [1, 2], [2, 3]), foldl(plus, [1, 2], 0, 3), include(atom, [a, 1], [a]), exclude(atom, [a, 1], [1]).
maplist([X, Y]>>( Y is X * 2 ), [1, 2], [2, 4]), option(a(V), [b(1), a(2)]), V == 2, option(c(W), [], 3), W == 3.
phrase(( [a], ( [b] ; [c] ), { true } ), [a, c]), phrase([a], [a, b], [b]).
dcg_translate_rule(( a --> [] ), ( a(_, _) :- _ )), comma_list(( a, b, c ), [a, b, c]).
assertz(t1(1)), assertz(t1(2)), asserta(t1(0)), findall(X, t1(X), [0, 1, 2]), retractall(t1(_)), \+ t1(_).
retractall(t2(_)), assertz(t2(1)), findall(X, ( t2(X), assertz(t2(2)) ), [1]), retract(t2(1)), t2(2), \+ t2(1).
assertz(( t3(X) :- X = 1 ; X = 2 )), findall(X, t3(X), [1, 2]), retractall(t3(_)), \+ current_predicate(nowhere/3).
nb_setval(k, f(1)), nb_getval(k, f(1)), flag(n, Old, Old + 1), flag(n, New, New), New =:= Old + 1.
create_prolog_flag(mine, 1, []), current_prolog_flag(mine, 1), \+ current_prolog_flag(xref, true).
file_directory_name('/a/b.pl', '/a'), file_base_name('/a/b.pl', 'b.pl'), file_name_extension(b, pl, 'b.pl').
directory_file_path('/a', b, '/a/b'), file_name_extension(B, E, 'x.y.pl'), B == 'x.y', E == pl.
absolute_file_name('../c', P, [relative_to('/usr/lib')]), P == '/usr/c', strip_module(m:n:g, n, g).
setup_call_cleanup(true, X = 1, true), X == 1, must_be(list(atom), [a]), \+ is_of_type(boolean, 1).
sort(1, @>=, [f(1, a), f(2, b), f(1, c)], [f(2, b), f(1, a), f(1, c)]), sort(1, @<, [f(1, a), f(1, c)], [f(1, a)]).
term_to_atom(f('A', [1, b]), T), T == 'f(\'A\',[1,b])', format(atom(W), '~w', [g('A')]), W == 'g(A)'.
aggregate_all(max(X), member(X, [1, 3]), 3), pi_head(m:p//1, m:p(_, _, _)), string_upper(a, "A"), number_string(N, "1"), N == 1.
\+ debugging(topic), debug(topic), debugging(topic), current_prolog_flag(optimise, false).
