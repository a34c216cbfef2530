% ---- Added by ground-share: independent goals on threads, with the answers of a sequential run. ----
% The flag ground_share_threads bounds the workers. A thread starts at most one group of them in
% ground_share_grain inferences, which bounds what small goals can waste.
:- if(\+ current_predicate(ground_share:ready/0)).
:- set_module(ground_share:base(system)).
:- current_prolog_flag(cpu_count, Cores), Workers is max(1, Cores - 1),
   create_prolog_flag(ground_share_threads, Workers, [keep(true)]),
   create_prolog_flag(ground_share_grain, 20000, [keep(true)]).
:- meta_predicate(ground_share:ground_share_parallel(0, 0)).

ground_share:(ready :-
    statistics(inferences, Now),
    \+ ( nb_current(ground_share_next, Next), Now < Next ),
    current_prolog_flag(ground_share_grain, Grain),
    Later is Now + Grain,
    nb_setval(ground_share_next, Later),
    has_room).

ground_share:(has_room :-
    current_prolog_flag(threads, true),
    current_prolog_flag(ground_share_threads, Most),
    get_flag(ground_share_busy, Busy),
    Busy < Most).

ground_share:(indep(X, Y) :-
    term_variables(X, Xs), term_variables(Y, Ys), term_variables(Xs-Ys, Both),
    length(Xs, M), length(Ys, N), length(Both, Count),
    Count =:= M + N).

% The goals after the first start early. Their results are looked at only when a sequential run would get to them.
% They are meta-arguments, so that goal expansion treats them as it does the clause's other goals.
ground_share:(ground_share_parallel(First, Others) :-
    ( term_attvars(First-Others, []) -> Early = true ; Early = false ),
    run(Others, Early, First)).

ground_share:(run(Module:Goals, Early, Before) :-
    (   Goals = ground_share_parallel(Goal, Others)
    ->  Rest = run(Module:Others, Early)
    ;   Goal = Goals, Rest = call
    ),
    term_variables(Goal, Variables),
    setup_call_cleanup(
        start(Early, Module:Goal, Variables, Job),
        call(Rest, (Before, finish(Job, Module:Goal, Variables))),
        cancel(Job))).

ground_share:(start(true, Goal, Variables, job(Thread, Queue, waiting)) :-
    with_mutex(ground_share, ( has_room, flag(ground_share_busy, Busy, Busy + 1) )),
    message_queue_create(Queue),
    catch(thread_create(work(Goal, Variables, Queue), Thread, [at_exit(leave(Queue))]),
          error(_, _),
          ( flag(ground_share_busy, Now, Now - 1), fail )),
    !,
    flag(ground_share_started, Started, Started + 1)).
ground_share:start(_, _, _, job(none, none, over)).

% A worker looks for the first answer only. After an exception it says nothing, and the goal is run again in place.
ground_share:(work(Goal, Variables, Queue) :-
    catch(( first_answer(Goal, Variables, Result), thread_send_message(Queue, Result) ), _, true)).

ground_share:(first_answer(Goal, Variables, Result) :-
    call_cleanup(Goal, Exited = true),
    ( Exited == true -> Result = only(Variables) ; Result = first(Variables) ),
    !).
ground_share:first_answer(_, _, failed).

% Workers are joined. A detached one reports its cancellation, and one that detaches as it exits can crash SWI-Prolog 9.0.
ground_share:(leave(Queue) :-
    flag(ground_share_busy, Busy, Busy - 1),
    thread_send_message(Queue, unknown)).

ground_share:(finish(Job, Goal, Variables) :-
    (   Job = job(Thread, Queue, waiting)
    ->  thread_get_message(Queue, Result),
        nb_setarg(3, Job, over),
        thread_join(Thread, _),
        answer(Result, Goal, Variables)
    ;   call(Goal)
    )).

ground_share:answer(only(Variables), _, Variables).
ground_share:(answer(first(Answer), Goal, Variables) :-
    (   Variables = Answer
    ;   Seen = seen(_),
        call(Goal),
        ( arg(1, Seen, Mark), Mark == true -> true ; nb_setarg(1, Seen, true), fail )
    )).
ground_share:(answer(unknown, Goal, _) :- call(Goal)).

% abort/0 would discard the output that is not yet flushed, so only its ball is thrown.
% A goal may catch its cancellation and go on, so the wait for it is bounded.
ground_share:(cancel(Job) :-
    (   Job = job(Thread, Queue, waiting),
        catch(thread_signal(Thread, throw('$aborted')), error(_, _), true),
        thread_get_message(Queue, unknown, [timeout(1)])
    ->  thread_join(Thread, _)
    ;   true
    )).

:- ground_share:export(ground_share_parallel/2).
:- endif.
:- import(ground_share:ground_share_parallel/2).
:- style_check(-singleton).
% ---- The program. ----
