% tree.pl is absent. Each folder has a version 1 summary of it, by the method that it is named after.
:- use_module(tree).

top(Tree, List, N, Z, Seen) :- leaves(Tree, List), count(List, N), twice(succ, N, Z), seen(Seen).
