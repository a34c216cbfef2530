% library(dcg/basics), with the two lists written out.

blank(S0, S) :- '$text'(S0, S).
blanks(S0, S) :- '$text'(S0, S).
white(S0, S) :- '$text'(S0, S).
whites(S0, S) :- '$text'(S0, S).
blanks_to_nl(S0, S) :- '$text'(S0, S).
eol(S0, S) :- '$text'(S0, S).
nonblank(X, S0, S) :- '$ground'(X), '$same'(S0, S).
digit(X, S0, S) :- '$ground'(X), '$same'(S0, S).
xdigit(X, S0, S) :- '$ground'(X), '$same'(S0, S).
integer(X, S0, S) :- '$ground'(X), '$same'(S0, S).
float(X, S0, S) :- '$ground'(X), '$same'(S0, S).
number(X, S0, S) :- '$ground'(X), '$same'(S0, S).
xinteger(X, S0, S) :- '$ground'(X), '$same'(S0, S).
alpha_to_lower(X, S0, S) :- S0 = [C|S], ( '$ground'(C-X) ; var(C), X = C ).
prolog_var_name(X, S0, S) :- '$atomic'(X), '$same'(S0, S).
nonblanks(X, S0, S) :- '$ground'(X), '$text'(S0, S).
digits(X, S0, S) :- '$ground'(X), '$text'(S0, S).
xdigits(X, S0, S) :- '$ground'(X), '$text'(S0, S).
atom(X, S0, S) :- nonvar(X), '$text'(S0, S).
string(Codes, S0, S) :- append(Codes, S, S0).
string_without(_, Codes, S0, S) :- append(Codes, S, S0).
remainder(Rest, S0, S) :- Rest = S0, S = [].
eos(S0, S) :- S0 = [], S = [].
