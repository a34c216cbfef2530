% library(clpfd). A constraint may bind its variables now or later.

'#='(A, B) :- '$delay'(A-B).
'#\\='(A, B) :- '$delay'(A-B).
'#<'(A, B) :- '$delay'(A-B).
'#>'(A, B) :- '$delay'(A-B).
'#=<'(A, B) :- '$delay'(A-B).
'#>='(A, B) :- '$delay'(A-B).
'#<==>'(A, B) :- '$delay'(A-B).
'#==>'(A, B) :- '$delay'(A-B).
'#<=='(A, B) :- '$delay'(A-B).
'#\\/'(A, B) :- '$delay'(A-B).
'#/\\'(A, B) :- '$delay'(A-B).
'#\\'(A, B) :- '$delay'(A-B).
'#\\'(A) :- '$delay'(A).
all_different(A) :- '$delay'(A).
all_distinct(A) :- '$delay'(A).
circuit(A) :- '$delay'(A).
lex_chain(A) :- '$delay'(A).
cumulative(A) :- '$delay'(A).
disjoint2(A) :- '$delay'(A).
in(A, Domain) :- '$ground'(Domain), '$delay'(A).
ins(A, Domain) :- '$ground'(Domain), '$delay'(A).
tuples_in(A, B) :- '$delay'(A-B).
global_cardinality(A, B) :- '$delay'(A-B).
chain(A, B) :- '$delay'(A-B).
serialized(A, B) :- '$delay'(A-B).
cumulative(A, B) :- '$delay'(A-B).
sum(A, B, C) :- '$delay'(f(A, B, C)).
element(A, B, C) :- '$delay'(f(A, B, C)).
zcompare(A, B, C) :- '$delay'(f(A, B, C)).
global_cardinality(A, B, C) :- '$delay'(f(A, B, C)).
automaton(A, B, C) :- '$delay'(f(A, B, C)).
scalar_product(A, B, C, D) :- '$delay'(f(A, B, C, D)).
labeling(Options, Vs) :- '$ground'(Vs), '$delay'(Options).
fd_var(X) :- var(X).
transpose(Rows, Columns) :- '$list'(Rows), '$same'(Columns, Rows).
