:- use_module(library(lists)).
:- use_module(library(not_installed), [imported/1]).
:- dynamic declared/1.

top :- ( typo ; arity ; nested ; fine ).

typo :- lenght([], _).                              % expect undefined-predicate
arity :- helper(1, 2).                              % expect undefined-predicate
nested :- forall(member(X, [1]), absent(X)).        % expect undefined-predicate
nested :- maplist(missing, [1]).                    % expect undefined-predicate

nested :- run(vanished).                            % expect undefined-predicate
nested :- read(Dict), print(Dict.putt(a, 1)).       % expect undefined-predicate

run(Goal) :- call(Goal, 1).

helper(_).

% None of these is a fault.
fine :- helper(1), declared(1), imported(1), elsewhere:thing(1).
fine :- tcp_socket(1), prolog_stack_property(1, 1), max_member(_, [1]).
fine :- assertz(made(1)), made(_), retractall(cleared(_)), cleared(1).
fine :- ( current_predicate(optional/0) -> optional ; true ).
fine :- catch(perhaps, _, true), user:file_search_path(_, _).

:- if(current_prolog_flag(dialect, sicstus)).
fine :- only_in_sicstus.
:- endif.
