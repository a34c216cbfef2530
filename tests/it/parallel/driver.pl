% Prints a query's first answers in order, and how it ends.

:- create_prolog_flag(ground_share_threads, 3, []), create_prolog_flag(ground_share_grain, 0, []).

show(Module:Query) :-
    catch(( forall(limit(30, Module:Query), print_line(answer(Query))), print_line(end) ),
          Ball,
          ( Ball = error(Formal, _) -> print_line(error(Formal)) ; print_line(ball(Ball)) )).

print_line(Term) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _),
    ( cyclic_term(Copy) -> Depth = 7 ; Depth = 0 ),
    write_term(Copy, [quoted(true), numbervars(true), max_depth(Depth)]),
    nl.

% A worker that was cancelled must end by itself.
report_workers :-
    once(( between(1, 2000, _), ( get_flag(ground_share_busy, 0) -> true ; sleep(0.01), fail ) )),
    get_flag(ground_share_started, Started),
    format("workers ~d~n", [Started]).
