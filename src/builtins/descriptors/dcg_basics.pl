% library(dcg/basics), with the two lists written out.

%: blank blanks white whites blanks_to_nl eol | -- pure
blank(S0, S) :- '$text'(S0, S).
%: nonblank digit xdigit integer float number xinteger | --- pure
nonblank(X, S0, S) :- '$ground'(X), '$same'(S0, S).
%: alpha_to_lower | --- pure
alpha_to_lower(X, S0, S) :- S0 = [C|S], ( '$ground'(C-X) ; var(C), X = C ).
%: prolog_var_name | --- pure names
prolog_var_name(X, S0, S) :- '$atomic'(X), '$same'(S0, S).
%: nonblanks digits xdigits | --- pure
nonblanks(X, S0, S) :- '$ground'(X), '$text'(S0, S).
%: atom | --- pure
atom(X, S0, S) :- nonvar(X), '$text'(S0, S).
%: string | --- pure
string(Codes, S0, S) :- append(Codes, S, S0).
%: string_without | ---- pure
string_without(_, Codes, S0, S) :- append(Codes, S, S0).
%: remainder | --- pure
remainder(Rest, S0, S) :- Rest = S0, S = [].
%: eos | -- pure
eos(S0, S) :- S0 = [], S = [].
