% Shapes that several models use.

% L is bound to a list, if it was not one.
%: $list | - pure
'$list'(L) :- '$linear'(L), nonvar(L).

% S is a non-variable made of some of T's variable occurrences.
%: $some | -- pure
'$some'(S, T) :- '$part'(S, T), nonvar(S).

% X is made of new variables and T's, each any number of times.
%: $around | -- pure
'$around'(X, T) :- '$any'(New), '$part'(X, f(New, T, T)).

% Text is a ground prefix, perhaps empty, followed by Tail.
%: $text | -- pure
'$text'(Text, Tail) :- ( Text = Tail ; '$same'(Text, Tail) ).

% G runs and leaves no binding.
%: $try | 0 pure
'$try'(G) :- ( call(G), fail ; true ).

% The system may call the program's predicate of this name, if there is one.
%: $hook | :
'$hook'(G) :- ( '$bind'(G), '$call_hook'(G), fail ; true ).
