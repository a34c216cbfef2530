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
%--- a library whose names are not listed hides a predicate of user
:- use_module(m).
json_write(a,a).
top :- p.
%file m.pl
:- module(m,[p/0]).
:- use_module(library(http/json)).
p :- json_write(user_output,1).
%--- a re-exported library hides a predicate of user
:- use_module(m).
last(a,a).
top :- p.
%file m.pl
:- module(m,[p/0]).
:- use_module(n).
p :- last([_],_).
%file n.pl
:- module(n,[]).
:- reexport(library(lists)).
%--- a shim after use_module/1 inside catch/3
:- catch(use_module(m),_,true).
:- if(\+ current_predicate(p/1)).
p(a).
:- endif.
top :- p(X), var(X).
%file m.pl
:- module(m,[p/1]).
p(_).
%--- a shim after a load behind exists_source/1
:- ( exists_source(m) -> use_module(m) ; true ).
:- if(\+ current_predicate(p/1)).
p(a).
:- endif.
top :- p(X), var(X).
%file m.pl
:- module(m,[p/1]).
p(_).
%--- a shim after a guarded load of a library
:- catch(use_module(library(clpb)),_,true).
:- if(\+ current_predicate(sat/1)).
sat(a).
:- endif.
top :- sat(1).
%--- guarded import with as
:- ( true -> use_module(library(lists),[select/3 as delete]) ; true ).
top :- delete(X,[_],_), var(X).
%--- a guarded load of yall compiles later lambdas
:- use_module(library(apply)).
:- catch(use_module(library(yall)),_,true).
top :- Y=1, maplist([X]>>(X=Y),[A]), var(A).
%--- the condition of :- if asserts
:- dynamic p/1.
setup :- assertz(p(_)).
:- if(setup).
:- endif.
top :- p(_).
%--- load in the condition of :- if
:- if(catch(use_module(m),_,fail)).
:- endif.
top :- last(X,_), var(X).
%file m.pl
:- module(m,[last/2]).
last(_,_).
%--- op in the condition of :- if
:- if(op(500,xfy,-)).
:- endif.
top :- a-b-c = a-_.
%--- lambda in the condition of :- if loads yall
:- if(maplist([_]>>true,[1])).
:- endif.
top :- Y=1, maplist([X]>>(X=Y),[A]), var(A).
%--- dynamic/1 with a variable argument
:- forall(member(P,[p/1]),dynamic(P)).
p(a).
i(C) :- assertz(C).
top :- forall(member(T,[p(_),q(_)]),i(T)), p(X), var(X).
%--- maplist(dynamic, ...) lets a clause with a cut be retracted
:- maplist(dynamic,[p/1]).
p(_) :- !, fail.
p(a).
top :- retract((p(_):-!,fail)), p(_).
%--- op/3 as data in a predicate that a directive calls
ev(op(O,A,B),V) :- ev2(op(O,A,B),V).
ev2(_,1).
:- ev(op(+,1,2),_).
top.
%--- op/3 as data inside assertz/1
:- dynamic tree/1.
mk(O,A,B) :- assertz(tree(op(O,A,B))).
:- mk(+,1,2).
top.
%--- six prefix operators under an undecided if
:- if(current_prolog_flag(dialect,swi)).
:- op(200,fy,a), op(200,fy,b), op(200,fy,c), op(200,fy,d), op(200,fy,e), op(200,fy,f).
:- endif.
top :- X=[a,b,c,d,e,f], X=[_|_].
%--- table inside catch/3
:- catch(table(p(_,lattice(j/3))), _, true).
p(a,1). p(a,2).
j(_,_,f(_)).
top :- p(a,X), \+ ground(X).
%--- table inside once/1
:- once(table(p(_,lattice(j/3)))).
p(a,1). p(a,2).
j(_,_,f(_)).
top :- p(a,X), \+ ground(X).
%--- qualified meta_predicate inside catch/3
:- catch(m:meta_predicate(p(0)),_,true).
m:p(_:_).
top :- m:p(a).
%--- meta_predicate with a variable argument
:- forall(member(S,[p(0)]),meta_predicate(S)).
p(_:_).
top :- p(a).
%--- initialization/1 of a loaded file sets an operator
:- use_module(m).
top :- a-b-c = a-_.
%file m.pl
:- module(m,[]).
:- initialization(op(500,xfy,user:(-))).
%--- initialization/1 of a loaded file sets a flag
:- ensure_loaded(m).
top :- "a"=[_].
%file m.pl
:- initialization(set_prolog_flag(double_quotes,codes)).
%--- initialization/1 of a loaded file loads yall
:- use_module(library(apply)).
:- use_module(m).
top :- Y=1, maplist([X]>>(X=Y),[A]), var(A).
%file m.pl
:- module(m,[]).
:- initialization(maplist([_]>>true,[1])).
%--- dynamic hook in user has clauses from a library
:- dynamic user:term_expansion/2.
:- dynamic user:prolog_load_file/2.
:- dynamic user:portray/1.
:- use_module(library(portray_text)).
top :- clause(portray(_),_).
%--- autoload/1 loses to a later use_module/1
:- autoload(m).
:- use_module(n).
top :- p(X), var(X).
%file m.pl
:- module(m,[p/1]).
p(a).
%file n.pl
:- module(n,[p/1]).
p(_).
%--- autoload/1 imports no operators
:- autoload(m).
top :- a-b-c=_-c.
%file m.pl
:- module(m,[op(500,xfy,-)]).
%--- module that may not be loaded sets an operator in user
:- if(current_op(_,_,zork)).
:- use_module(m).
:- endif.
top :- a-b-c = _-c.
%file m.pl
:- module(m,[]).
:- op(500,xfy,user:(-)).
%--- current_predicate(m:p/1) of a module that may not be loaded
:- if(current_op(_,_,zork)).
:- use_module(m).
:- endif.
:- if(current_predicate(m:p/1)).
q(a).
:- else.
q(_).
:- endif.
top :- q(X), var(X).
%file m.pl
:- module(m,[p/1]).
p(a).
%--- op/3 terms in the heads of facts, called by a directive
ops(op(500,xfy,-)).
:- forall(ops(O), O).
top :- a-b-c = a-_.
%--- m:op(...) acts on the module being loaded
:- m:op(500,xfy,-).
top :- a-b-c = a-_.
%--- export/1 as a goal
:- use_module(m).
top :- last(X,_), var(X).
%file m.pl
:- module(m,[]).
last(_,_).
:- forall(member(P,[last/2]), export(P)).
%--- import/1 as a goal
m:last(_,_).
:- m:export(last/2).
:- catch(import(m:last/2),_,true).
top :- last(X,_), var(X).
%--- clause/2 on an as import sees a wrapper clause
:- use_module(m,[p/1 as q]).
top :- clause(q(X),B), B\==true, var(X).
%file m.pl
:- module(m,[p/1]).
p(a).
%--- catch(G, _, fail) fails if G raises
:- if(catch((atom_length(_,_);true),_,fail)).
p(a).
:- else.
p(_).
:- endif.
top :- p(X), var(X).
%--- cut in a condition
:- if((!,fail;true)).
p(a).
:- else.
p(_).
:- endif.
top :- p(X), var(X).
%--- leash(?(X)) binds X
top :- leash(?(X)), nonvar(X).
%--- visible(?(X)) binds X
top :- visible(?(X)), nonvar(X).
%--- debug/3 binds its topic
top :- debug(t(a)), debug(t(X), "x", []), nonvar(X).
%--- print_message/2: a message rule binds the message
:- multifile prolog:message//1.
prolog:message(m(a)) --> [x].
top :- print_message(informational, m(X)), nonvar(X).
%--- print_message/2: message_hook/3 binds the message
message_hook(m(a),_,_).
top :- print_message(informational, m(X)), nonvar(X).
%--- message_to_string/2: a message rule binds the message
:- multifile prolog:message//1.
prolog:message(m(a)) --> [x].
top :- message_to_string(m(X), _), nonvar(X).
%--- print_message/2: the system's rules bind the message
top :- print_message(informational, error(E,_)), nonvar(E).
%--- message_to_string/2: the system's rules bind the message
top :- message_to_string(query(X),_), nonvar(X).
%--- print_message/2: a hook binds the kind
message_hook(_,debug(t),_).
top :- print_message(debug(K), a), nonvar(K).
%--- assertion/1: assertion_failed/2 binds the goal
:- multifile prolog:assertion_failed/2.
prolog:assertion_failed(_,_:p(a)).
p(_) :- fail.
top :- assertion(p(X)), nonvar(X).
%--- on_signal/3 leaves the module of M:Old unbound
top :- on_signal(usr1,M:O,M:O), var(M).
%--- read_file_to_codes/3 with tail = T gives a partial list
top :- tmp_file(t,F), open(F,write,S), close(S), read_file_to_codes(F,C,[tail=T]), \+ ground(C), var(T).
%--- format's ~W calls portray_goal
:- dynamic hit/0.
mark :- assertz(hit).
pg(_,_) :- mark.
top :- format("~W", [a, [portray_goal(pg)]]), hit.
%--- term_string/3 calls portray_goal
:- dynamic hit/0.
mark :- assertz(hit).
pg(_,_) :- mark.
top :- term_string(a, _, [portray_goal(user:pg)]), hit.
%--- write_length/3 calls portray/1
:- dynamic hit/0.
mark :- assertz(hit).
portray(_) :- mark.
top :- write_length(a, _, [portray(true)]), hit.
%--- write_length/3 calls portray_goal
:- dynamic hit/0.
mark :- assertz(hit).
pg(_,_) :- mark.
top :- write_length(a, _, [portray_goal(user:pg)]), hit.
%--- print/1 calls the portray_goal of print_write_options
:- dynamic hit/0.
mark :- assertz(hit).
pg(_,_) :- mark.
top :- set_prolog_flag(print_write_options, [portray_goal(user:pg)]), print(a), hit.
%--- frozen/2 calls attribute_goals//1
:- dynamic hit/0.
mark :- assertz(hit).
attribute_goals(_) --> {mark}.
top :- put_attr(X,user,1), frozen(X,_), hit.
%--- print_term/2 calls attribute_goals//1
:- dynamic hit/0.
mark :- assertz(hit).
m:attribute_goals(_,L,L) :- mark.
top :- put_attr(X,m,1), print_term(f(X),[]), hit.
%--- write_term/2 calls attr_portray_hook/2
:- dynamic hit/0.
mark :- assertz(hit).
attr_portray_hook(_,_) :- mark.
top :- put_attr(X,user,1), write_term(X,[attributes(portray)]), hit.
%--- time/1 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- time(true), hit.
%--- statistics/0 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- statistics, hit.
%--- assertion/1 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- catch(assertion(fail),_,true), hit.
%--- debug/1 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- debug(nosuch), hit.
%--- spy/1 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
p.
top :- spy(p/0), hit.
%--- read_term/3 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- open_string("a b.\nc.",S), read_term(S,_,[syntax_errors(dec10)]), hit.
%--- read_clause/3 prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- open_string("a(X).",S), read_clause(S,_,[singletons(warning)]), hit.
%--- a detached thread that fails prints a message
:- dynamic hit/0.
mark :- assertz(hit).
message_hook(_,_,_) :- mark.
top :- thread_create(fail,_,[detached(true)]), sleep(0.3), hit.
%--- assertion/1 calls assertion_failed/2
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:assertion_failed/2.
prolog:assertion_failed(_,_) :- mark.
top :- assertion(fail), hit.
%--- debug/3 calls debug_print_hook/3
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:debug_print_hook/3.
prolog:debug_print_hook(_,_,_) :- mark.
top :- debug(t), debug(t,"x",[]), hit.
%--- messages call message_property/2
:- dynamic hit/0.
mark :- assertz(hit).
message_property(_,_) :- mark, fail.
top :- print_message(informational, format("x",[])), hit.
%--- messages call thread_message_hook/3
:- dynamic hit/0.
mark :- assertz(hit).
thread_message_hook(_,_,_) :- mark.
top :- print_message(informational, format("x",[])), hit.
%--- messages call message_context//1
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:message_context//1.
prolog:message_context(_) --> {mark}.
top :- message_to_string(error(type_error(a,b),c),_), hit.
%--- messages call message_location//1
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:message_location//1.
prolog:message_location(_) --> {mark}.
top :- message_to_string(error(type_error(a,b),c),_), hit.
%--- messages call message//2
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:message//2.
prolog:message(_,m) --> {mark}.
top :- message_to_string(m,_), hit.
%--- absolute_file_name/3 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, '.') :- mark.
top :- absolute_file_name(mine(x), _, []), hit.
%--- absolute_file_name/2 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, '.') :- mark.
top :- absolute_file_name(mine(x), _), hit.
%--- exists_source/1 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, '.') :- mark.
top :- \+ exists_source(mine(nofile)), hit.
%--- read_file_to_string/3 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, D) :- mark, current_prolog_flag(tmp_dir, D).
top :- tmp_file(t,F), open(F,write,S), close(S), file_base_name(F,B), read_file_to_string(mine(B),_,[]), hit.
%--- read_file_to_codes/3 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, D) :- mark, current_prolog_flag(tmp_dir, D).
top :- tmp_file(t,F), open(F,write,S), close(S), file_base_name(F,B), read_file_to_codes(mine(B),_,[]), hit.
%--- read_file_to_terms/3 calls file_search_path/2
:- dynamic hit/0.
mark :- assertz(hit).
file_search_path(mine, D) :- mark, current_prolog_flag(tmp_dir, D).
top :- tmp_file(t,F), open(F,write,S), close(S), file_base_name(F,B), read_file_to_terms(mine(B),_,[]), hit.
%--- absolute_file_name/3 calls prolog_file_type/2
:- dynamic hit/0.
mark :- assertz(hit).
prolog_file_type(x,mine) :- mark.
top :- absolute_file_name(a, _, [file_type(mine)]), hit.
%--- exists_source/1 calls library_directory/1
:- dynamic hit/0.
mark :- assertz(hit).
library_directory('.') :- mark.
top :- \+ exists_source(library(nofile)), hit.
%--- nb_getval/2 calls exception/3
:- dynamic hit/0.
mark :- assertz(hit).
exception(undefined_global_variable,k,retry) :- mark, nb_setval(k,1).
top :- nb_getval(k,_), hit.
%--- b_getval/2 calls exception/3
:- dynamic hit/0.
mark :- assertz(hit).
exception(undefined_global_variable,k,retry) :- mark, nb_setval(k,1).
top :- b_getval(k,_), hit.
%--- listing/1 calls locate_clauses/2
:- dynamic hit/0.
mark :- assertz(hit).
:- dynamic p/1.
:- multifile prolog:locate_clauses/2.
prolog:locate_clauses(_,_) :- mark, fail.
top :- listing(p/1), hit.
%--- read_clause/3 calls comment_hook/3
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:comment_hook/3.
prolog:comment_hook(_,_,_) :- mark.
top :- open_string("% c\na.",S), read_clause(S,_,[process_comment(true)]), hit.
%--- ansi_format/3 calls console_color/2
:- dynamic hit/0.
mark :- assertz(hit).
:- multifile prolog:console_color/2.
prolog:console_color(_,_) :- mark, fail.
top :- set_stream(user_output,tty(true)), set_prolog_flag(color_term,true), ansi_format(code,"x",[]), hit.
%--- must_be/2 calls has_type/2 on list elements
:- multifile error:has_type/2.
error:has_type(mine,a).
top :- must_be(list(mine),[X]), nonvar(X).
%--- $/1 is compiled in line
$(_) :- fail.
top :- $(true).
%--- $/0 is compiled in line
($) :- fail.
top :- $, true.
%--- @/2 is compiled in line
@(_,_) :- fail.
top :- @(true,user).
%--- setup_call_catcher_cleanup/4 makes a name
exit.
top :- setup_call_catcher_cleanup(true,true,C,true), call(C).
%--- float_class/2 makes a name
normal.
top :- float_class(1.0,C), call(C).
%--- blob/2 makes a name
text.
top :- blob(a,C), call(C).
%--- functor/4 makes a name
compound.
top :- functor(f(a),_,_,C), call(C).
%--- call_with_depth_limit/3 makes a name
depth_limit_exceeded.
p :- p.
top :- call_with_depth_limit(p,5,C), call(C).
%--- on_signal/3 makes a name
default.
top :- on_signal(usr1,C,C), call(C).
%--- fd_inf/2 makes a name
:- use_module(library(clpfd)).
inf.
top :- fd_inf(_,C), call(C).
%--- get_attrs/2 makes a name
att(_,_,_).
top :- put_attr(X,m,1), get_attrs(X,C), call(C).
%--- call_time/2 makes a name
cpu.
top :- call_time(true,T), get_dict(C,T,_), catch(C,_,fail).
%--- catch/3 makes a name
instantiation_error.
top :- catch(atom_length(_,_), error(E,_), true), call(E).
%--- strip_module/3 makes a name
user.
top :- strip_module(a,C,_), call(C).
%--- seeing/1 makes a name
user.
top :- seeing(C), call(C).
%--- empty_assoc/1 makes a name
t.
top :- empty_assoc(C), call(C).
%--- list_to_assoc/2 makes a name
t(_,_,_,_,_).
top :- list_to_assoc([a-1],C), call(C).
%--- numbervars/3 makes a name
'$VAR'(_).
top :- numbervars(C,0,_), call(C).
%--- read_line_to_string/2 makes a name
(end_of_file :- true).
top :- open_string("",S), read_line_to_string(S,C), call(C).
%--- :</2 against a list leaves the tag unbound
top :- T{a:1} :< [a=1], var(T).
%--- dynamic/2 as a goal
p(_) :- !, fail.
p(a).
top :- dynamic([p/1],[]), retract((p(_):-!,fail)), p(_).
%--- file_search_path/2 is called by absolute_file_name/2
:- dynamic p/0.
user:file_search_path(foo,'/tmp') :- assertz(p).
top :- absolute_file_name(foo(x),_), p.
%--- a variable can be pushed back
peek(Codes), Codes --> [C], { Codes = [C] }.
top :- phrase(peek(_), [a], Rest), Rest == [a].
%--- a lambda that is lost
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, G), X = ([Z]>>hit(Z)), call(G, a), seen.
%--- a lambda that is read
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- term_to_atom(G, '[X,Y]>>hit(X-Y)'), call(G, _, _), seen.
%--- a grammar body that is lost
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, G), X = {hit(_)}, phrase(G, []), seen.
%--- call/N that is lost
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, G), X = call(hit, a), G, seen.
%--- a bare call that is thrown
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- catch(throw(call), G, true), call(G, hit, _), seen.
%--- a negation that lacks its goal
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, G), X = (\+), call(G, (hit(_), fail)), seen.
%--- a lost goal that a built-in has looked at
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, G), X = hit, wildcard_match("*", G), call(G, a), seen.
%--- a format text that is lost
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(X, F), X = "~@", same([hit(_)], A), format(F, A), seen.
%--- a format text that is thrown
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- catch(throw(e("~@", [hit(_)])), e(F, A), format(F, A)), seen.
%--- the arguments of a format have a module
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- say("~@", [hit(_)]), seen.
:- meta_predicate say(+, :).
say(F, A) :- format(F, A).
%--- an order is a closure
top :- compare(O, 1, 1), call(O, X, a), X == a.
%--- an alias is a closure
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- message_queue_create(Q, [alias(hit)]), call(Q, _), seen.
%--- a merged option is a closure
:- dynamic seen/0.
hit(_) :- assertz(seen).
top :- merge_options([hit=1], [], L), L = [G|_], ( G = (N=V) -> call(N, V) ; G ), seen.
%--- a compound has no arguments
top :- compound_name_arity(G, done, 0), compound(G), G.
done.
%--- a functor is copied from a compound without arguments
:- dynamic seen/0.
hit(_) :- assertz(seen).
same(X, X).
top :- same(hit(), S), compound_name_arity(S, N, A), functor(T, N, A), call(T, _), seen.
%--- a single-sided rule is asserted
same(X, X).
top :- same((made(_) => true), C), assertz(C), made(_).
:- dynamic made/1.
%--- a module's name is a closure
top :- strip_module(a, M, _), call(M, _).
user(_).
%--- a promise about goals leaves facts alone
same(X, X).
top :- same(X, H), X = made(1), keep(H), made(_).
:- dynamic made/1.
% ground-share: calls(keep/1, [])
keep(H) :- assertz(H).
