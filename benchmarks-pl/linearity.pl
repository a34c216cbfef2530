% Needs linearity. A tree of distinct variables has subtrees that share nothing; a domain that
% does not know them distinct must assume that Left and Right share.

subtrees(Depth, Left, Right) :-
    blank_tree(Depth, Tree),
    Tree = node(Left, Right).

blank_tree(0, leaf(_)).
blank_tree(Depth, node(Left, Right)) :-
    Depth > 0,
    Below is Depth - 1,
    blank_tree(Below, Left),
    blank_tree(Below, Right).

:- subtrees(3, _Left, _Right).
