% library(clpfd). A constraint may bind its variables now or later.

%: label indomain | g B
%: fd_inf fd_sup fd_size | -a names
%: fd_dom | -g names

%: #= #\= #< #> #=< #>= #<==> #==> #<== #\/ #/\ #\ tuples_in global_cardinality chain serialized cumulative | --
'#='(A, B) :- '$delay'(A-B).
%: #\ all_different all_distinct circuit lex_chain cumulative disjoint2 | -
'#\\'(A) :- '$delay'(A).
%: in ins | --
in(A, Domain) :- '$ground'(Domain), '$delay'(A).
%: sum element zcompare global_cardinality automaton | ---
sum(A, B, C) :- '$delay'(f(A, B, C)).
%: scalar_product | ----
scalar_product(A, B, C, D) :- '$delay'(f(A, B, C, D)).
%: labeling | --
labeling(Options, Vs) :- '$ground'(Vs), '$delay'(Options).
%: fd_var | - pure
fd_var(X) :- var(X).
%: transpose | -- pure
transpose(Rows, Columns) :- '$list'(Rows), '$same'(Columns, Rows).
