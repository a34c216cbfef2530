% Programs whose top/0 succeeds in SWI-Prolog, although a plain reading of the text says that it cannot.
% Each starts at a line `%---`. What follows a line `%file NAME` is another file of the same program.

%--- a shim that is not loaded hides no import
:- use_module(library(rbtrees)).
:- if(\+ current_predicate(rb_new/1)).
rb_new(t).
:- endif.
top :- rb_new(T), compound(T).
%--- a shim that is not loaded hides no import from a file
:- use_module(other).
:- if(current_op(_, _, foo)).
p(a).
:- endif.
top :- p(X), var(X).
%file other.pl
:- module(other, [p/1]).
p(_).
%--- a declaration under an undecided condition
:- if(current_op(_, _, foo)).
:- dynamic last/2.
:- endif.
top :- last([a], _).
%--- a declaration behind a guard
:- ( current_op(_, _, foo) -> dynamic(last/2) ; true ).
top :- last([a], _).
%--- a meta_predicate declaration under an undecided condition
:- if(current_op(_, _, foo)).
:- meta_predicate p(0).
:- endif.
p(G) :- atomic(G).
top :- p(a).
%--- a cut under an undecided condition
:- if(current_op(_, _, foo)).
p(X) :- var(X), !, fail.
:- endif.
p(_).
top :- p(_).
%--- an operator under an undecided condition
:- if(current_op(_, _, foo)).
:- op(500, xfy, -).
:- endif.
top :- a-b-c = _-c.
%--- an operator declared in a loop
:- forall(member(O, [-]), op(500, xfy, O)).
top :- a-b-c = a-_.
%--- a flag set inside catch/3
:- catch(set_prolog_flag(double_quotes, codes), _, true).
top :- "ab" = [_|_].
%--- a flag that makes a fraction a number
:- set_prolog_flag(rational_syntax, natural).
top :- X = 1/2, atomic(X).
%--- a flag's name may be qualified
top :- F = user:double_quotes, current_prolog_flag(F, _).
%--- a directive that loads yall compiles later lambdas
:- initialization(maplist([_]>>true, [1]), now).
top :- Y = 1, maplist([X]>>(X = Y), [A]), var(A).
%--- a meta_predicate declaration made while running
p(_:_).
top :- meta_predicate(p(0)), p(foo).
%--- clause/3 from a reference
:- dynamic d/1.
top :- assertz(d(_), R), clause(M:H, _, R), atomic(M), compound(H).
%--- clause/2 sees a grammar rule's terminals in the head
a --> [x].
top :- clause(a(A, _), _), nonvar(A).
%--- clause/2 sees a unification moved into the head
a(X) :- X = f(Y), b(Y).
b(_).
top :- clause(a(A), _), nonvar(A).
%--- the system has clauses of its own for a hook
user:file_search_path(my, '.').
top :- file_search_path(swi, _).
%--- an assert into another module
p(a).
top :- assertz(m:p(_)), m:p(X), var(X).
%--- a library predicate imported under another name
:- use_module(library(lists), [select/3 as delete]).
top :- delete(X, [_], _), var(X).
%--- a file's predicate imported under another name
:- use_module(other, [p/1 as q]).
top :- G = q(X), call(G), var(X).
%file other.pl
:- module(other, [p/1, q/1]).
p(_).
q(a).
%--- a type test is compiled in line
string([_|_]).
t(X) :- string(X), atomic(X).
top :- t("a").
%--- format/2 calls a goal after a numeric argument
:- dynamic seen/0.
see :- assertz(seen).
top :- format("~1@", [see]), seen.
%--- a message calls a goal
:- dynamic seen/0.
see :- assertz(seen).
top :- print_message(help, format("~@", [user:see])), seen.
%--- the answers of bagof/3 alias its witnesses
m(X, X, _).
m(X, _, X).
top :- bagof(X, m(X, A, B), [Z, Z]), A = a, nonvar(B).
%--- a join that needs an exact projection
top :- read_term_from_atom('_', A, []), p1(A, _).
p1(A, _) :- p2(_, A, f(_, _), _).
p2(_, _, _, _).
p2(_, A, A, A) :- p2(_, _, _, A).
p2(_, A, B, C) :- p2(_, B, A, f(C, C)), C = B.
