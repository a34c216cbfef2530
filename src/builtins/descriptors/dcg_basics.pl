% library(dcg/basics), with the two lists written out.

%: blank blanks white whites blanks_to_nl eol | -- pure semidet=L-
blank(S0, S) :- '$text'(S0, S).
%: nonblank digit xdigit | --- pure semidet=-G-
nonblank(X, S0, S) :- '$ground'(X), '$same'(S0, S).
%: integer xinteger | --- pure takes=?-- gives=i-- semidet=-G-
integer(X, S0, S) :- '$ground'(X), '$same'(S0, S).
%: float number | --- pure takes=?-- gives=n-- semidet=-G-
float(X, S0, S) :- '$ground'(X), '$same'(S0, S).
%: alpha_to_lower | --- pure semidet=-G-
alpha_to_lower(X, S0, S) :- S0 = [C|S], ( '$ground'(C-X) ; var(C), X = C ).
%: prolog_var_name | --- pure names semidet=-G-
prolog_var_name(X, S0, S) :- '$atomic'(X), '$same'(S0, S).
%: nonblanks digits xdigits | --- pure semidet=-G-
nonblanks(X, S0, S) :- '$ground'(X), '$text'(S0, S).
%: atom | --- pure
atom(X, S0, S) :- nonvar(X), '$text'(S0, S).
%: string | --- pure
string(Codes, S0, S) :- append(Codes, S, S0).
%: string_without | ---- pure semidet=--L-
string_without(_, Codes, S0, S) :- append(Codes, S, S0).
%: remainder | --- pure semidet
remainder(Rest, S0, S) :- Rest = S0, S = [].
%: eos | -- pure semidet
eos(S0, S) :- S0 = [], S = [].
