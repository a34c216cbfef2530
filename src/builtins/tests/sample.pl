% Calls a predicate under SWI-Prolog on sample arguments. The driver that includes this file defines judge/2.

:- use_module(library(dcg/basics)).
:- use_module(library(dif)).
:- dynamic found/2.
:- include(closures).

% A sample list that lands in the place of a goal is not to be consulted.
:- redefine_system_predicate([_|_]).
[_|_] :- fail.

% Terms over three variables that the arguments of one call have in common.
pool(v(X, Y, Z), [
    _, X, Y, a, abc, '', '12', 'f(A,B,A)', '~w', '~p', [], "ab", 0, 1, 2, 97, 1.5, 1+2, X+1, in, out, read, write, true,
    f(a), f(X), f(X, X), f(Y, Z), a-X, stored(X), stored/1, atom(X), codes(X), codes(X, Y), count, bag(X), max(X),
    [a], [b, a, b], [1, 2], `12`, [X], [X, Y], [Z, Z], [1, X], [a|X], [X|Y], [0'1|Z], [[X], [Y]], [f(X)],
    [k-X, j-Y], [k-X, k-Y], [X-a], [variable_names(X)], [quoted(true)], t, t(a, X, <, t, t), t(a, X, Y, Z, t),
    d{a:X, b:Y}, Z{a:1}, @<, @>=, =, p, p(X), order, X = Y, member(X, [a, Y, f(Z, Z)])
]).

% Explores the calls of Name/Arity: all of the pool for few arguments, else a seeded walk from the calls that succeed.
explore(Name, Arity) :-
    set_random(seed(1)),
    forall(sample(Name, Arity, Goal, Variables), attempt(Goal, Variables)).

sample(',', 2, Goal, _) :- !, scenario(Goal).
sample(Name, Arity, Goal, _) :- functor(Goal, Name, Arity), seed(Goal).
sample(Name, Arity, Goal, Variables) :-
    length(Args, Arity),
    (   Arity =< 2
    ->  maplist(pooled(Variables), Args)
    ;   between(1, 2500, _),
        (   maybe(0.7), flag(found, Count, Count), Count > 0
        ->  N is random(Count), found(N, Old-Variables), mutate(Variables, Old, Args)
        ;   maplist(draw(Variables), Args)
        )
    ),
    Goal =.. [Name|Args].

pooled(Variables, Term) :- pool(Variables, Terms), member(Term, Terms).
draw(Variables, Term) :- ( maybe(0.25) -> true ; pool(Variables, Terms), random_member(Term, Terms) ).

mutate(Variables, Old, New) :-
    length(Old, Arity), random_between(1, Arity, Position),
    nth1(Position, Old, _, Rest), draw(Variables, Term), nth1(Position, New, Term, Rest).

attempt(Goal, Variables) :-
    duplicate_term(Goal-Variables, Before-Kept),
    setup_call_cleanup(open_streams, results(Goal, Results), close_streams),
    (   memberchk(success(_), Results)
    ->  flag(found, N, N + 1), Before =.. [_|Args], assertz(found(N, Args-Kept))
    ;   true
    ),
    judge(Before, Results).

% The first few answers, without attributes, or the error.
results(Goal, Results) :-
    catch(findall(success(Plain), ( limit(4, bounded(Goal)), copy_term_nat(Goal, Plain) ), Results),
          Error, Results = [raised(Error)]).

% Autoloading needs a generous limit, but a predicate that keeps looping is cut short.
bounded(Goal) :-
    flag(overruns, Overruns, Overruns),
    ( Overruns < 5 -> Limit = 50000 ; Limit = 1000 ),
    call_with_inference_limit(Goal, Limit, Ended),
    ( Ended == true -> nb_setval(left_choice, true) ; nb_setval(left_choice, false) ),
    ( Ended == inference_limit_exceeded -> !, flag(overruns, N, N + 1), fail ; true ).

open_streams :-
    open_string("f(A, B, A). b.\n12 c.", In), set_stream(In, alias(in)), set_input(In),
    open_null_stream(Out), set_stream(Out, alias(out)), set_output(Out),
    nb_setval(streams, [In, Out]).

close_streams :-
    current_input(In), current_output(Out), nb_getval(streams, Streams),
    forall(( member(S, [In, Out|Streams]), is_stream(S) ), close(S, [force(true)])),
    forall(( stream_property(S, file_name(_)), \+ stream_property(S, alias(report)) ), close(S, [force(true)])).

report(Format, Args) :- format(report, Format, Args), nl(report).

run(Name, Arity) :-
    open('report.txt', write, _, [alias(report)]),
    forall(member(File, [a, abc]), ( open(File, write, S), format(S, "f(A, B, A).~n", []), close(S) )),
    functor(Head, Name, Arity),
    (   predicate_property(Head, defined) -> explore(Name, Arity) ; report("undefined", []) ),
    report("done", []),
    close(report).

% Calls that succeed, where the pool has none or chance would miss them.
seed(Goal) :- member(Goal, [
    split_string("a b", " ", "", _), read_string(in, "\n", "", _, _), op(200, xfx, abc), statistics(runtime, _),
    statistics(cputime, _), set_random(seed(1)), char_type(_, digit(_)), char_type(a, to_lower(_)), code_type(_, alpha),
    set_stream(in, eof_action(error)), seek(in, 0, current, _), stream_position_data(line_count, '$stream_position'(0, 1, 0, 0), _),
    set_prolog_flag(gc, true), create_prolog_flag(abc, 1, []), stamp_date_time(0, _, 'UTC'), must_be(list, [_]),
    date_time_stamp(date(2000, 1, 1, 0, 0, 0, _, _, _), _), string_bytes(a, _, utf8), is_of_type(list, [_]),
    thread_statistics(main, cputime, _), tmp_file_stream(text, _, _), access_file(a, read), getenv('PATH', _),
    sort(1, @<, [k-_, k-_], _), sort(0, @>=, [_, _], _), numbervars(f(_, X, X), 0, _, [singletons(true)]),
    del_dict(a, d{a:_, b:_}, _, _), put_dict(a, d{a:_, b:_}, _, _), get_assoc(a, t(a, _, <, t, t), _, _, _),
    foldl(p, [_], [_], [_], _, _), foldl(p, [_], [_], _, _), maplist(p, [_], [_], [_], [_]), partition(side, [_, a], _, _, _),
    aggregate_all(bag(X), X, member(X, [_, a]), _), aggregate(bag(X), X, member(X, [_, a]), _), open(a, read, _, []),
    aggregate_all(max(X, W), member(X-W, [1-_]), _), aggregate_all(r(count, set(X)), member(X, [_, a]), _),
    order_by([asc(X)], member(X, [_, a])), style_check(?(_)), prolog_load_context(_, _), var_number('$VAR'(_), _),
    float_parts(1.5, _, _, _), blank(` a`, _), white(` a`, _), eol(`\na`, _), alpha_to_lower(_, `A`, _),
    source_file_property(_, _), set_prolog_stack(global, spare(2048)), directory_files('.', _), exists_directory('.'),
    is_absolute_file_name('/a'), exists_source(library(lists)), leash(+all), visible(+all),
    dcg_translate_rule((a(X) --> b(X, _)), _), expand_term((a(X) --> b(X, _)), _), unknown(_, error),
    call(p, _, _, _, _, _, _), call(call, p, _, _, _, _, _, _), var_number('$VAR'(1), _), divmod(7, 2, _, _),
    nth_integer_root_and_remainder(2, 97, _, _), read_term(in, _, [variable_names(_)]), read_clause(in, _, []),
    copy_stream_data(in, out, 1), initialization(true, main), when(nonvar(_), true), when(ground(a), _ = b),
    foldl(p, [_], [_], [_], [_], _, _), scanl(p, [_], [_], _, _), scanl(p, [_], [_], [_], _, _), prolog_var_name(_, `A`, _),
    aggregate(bag(X), member(X, [_, a]), _), get_assoc(a, t(a, _, <, t, t), _), del_assoc(a, t(a, _, -, t, t), _, _),
    chain([_, _], '#<'), global_cardinality([_], [1-_]), global_cardinality([_], [1-_], []),
    peek_string(in, 2, _), >>([], p, _, _, _, _, _), >>([], p, _, _, _, _, _, _), >>([_], p, _, _, _, _, _, _, _),
    scalar_product([2], [_], '#=', _), automaton([_], [source(a), sink(a)], [arc(a, 1, a)])
]).
seed(Goal) :- clause(stored(_), true, Ref), member(Goal, [instance(Ref, _), clause_property(Ref, _)]).
seed(erase(Ref)) :- recorda(a, b, Ref).
seed(current_key(_)) :- recorda(f(a), b).
seed(set_stream_position(S, Position)) :- open(a, read, S), stream_property(S, position(Position)).
seed(Goal) :- member(Goal, [mutex_unlock(a), mutex_destroy(a)]), mutex_lock(a), ( Goal = mutex_destroy(_) -> mutex_unlock(a) ; true ).
seed(thread_detach(Thread)) :- thread_create(true, Thread).
seed(Goal) :- member(Goal, [engine_next(E, _), engine_destroy(E)]), engine_create(f(X, X), true, E).
seed(Goal) :- member(Goal, [message_queue_destroy(Q), message_queue_property(Q, _)]), message_queue_create(Q).
seed(setrand(State)) :- getrand(State).
seed(delete_directory(empty)) :- make_directory(empty).
seed(put_byte(S, 97)) :- open(bytes, write, S, [type(binary)]).
seed(at_end_of_stream(S)) :- open_string("", S).
seed(debugging(_)) :- debug(f(_)).
seed(current_flag(_)) :- flag(a, _, 1).
seed(library_directory(_)) :- assertz(library_directory(a)).
seed(term_subsumer(f(X, a), f(X, _), _)) :- term_subsumer(f(a), f(b), _).
seed(tnot(tabled)) :- table(tabled/0), assertz((tabled :- fail)).
seed(trie_destroy(Trie)) :- trie_new(Trie).
