% Splits the character codes of one Prolog clause into tokens:
%
%     atom(Name)  var(Variable)  number(Value)  string(Codes)  punct(Name)  open_ct
%
% open_ct is a parenthesis with no layout before it. Tokens of the same variable hold the same
% Prolog variable, found in a dictionary: a list of Name = Variable whose tail stays open until the end.

tokenise(Codes, Tokens, Dictionary) :-
    tokens(Dictionary, Tokens, Codes, _),
    close_list(Dictionary).

tokens(Dictionary, Tokens) -->
    layout(tight, Spacing),
    next_tokens(Spacing, Dictionary, Tokens).

next_tokens(_, _, []) -->
    full_stop,
    !.
next_tokens(Spacing, Dictionary, [Token|Tokens]) -->
    [Code],
    { class(Code, Class) },
    token(Class, Code, Spacing, Dictionary, Token),
    tokens(Dictionary, Tokens).

full_stop([0'.], []).
full_stop([0'., Code|Rest], Rest) :-
    class(Code, space).

% ---- Layout and comments

layout(_, Spacing) --> [Code], { class(Code, space) }, !, layout(spaced, Spacing).
layout(_, Spacing) --> [0'%], !, line_comment, layout(spaced, Spacing).
layout(_, Spacing) --> [0'/, 0'*], !, block_comment, layout(spaced, Spacing).
layout(Spacing, Spacing) --> [].

line_comment --> [0'\n], !.
line_comment --> [_], line_comment.

block_comment --> [0'*, 0'/], !.
block_comment --> [_], block_comment.

% ---- Tokens, by the class of their first character

token(lower, Code, _, _, atom(Name)) -->
    word(Codes),
    { atom_codes(Name, [Code|Codes]) }.
token(upper, Code, _, Dictionary, var(Variable)) -->
    word(Codes),
    { atom_codes(Name, [Code|Codes]), variable(Name, Dictionary, Variable) }.
token(digit, Code, _, _, number(Value)) -->
    { Digit is Code - 0'0 },
    numeral(Digit, Value).
token(symbol, Code, _, _, atom(Name)) -->
    symbols(Codes),
    { atom_codes(Name, [Code|Codes]) }.
token(solo, Code, _, _, atom(Name)) -->
    { char_code(Name, Code) }.
token(punct, Code, Spacing, _, Token) -->
    { punctuation(Code, Spacing, Token) }.
token(quote, Code, _, _, atom(Name)) -->
    quoted(Code, Codes),
    { atom_codes(Name, Codes) }.
token(double_quote, Code, _, _, string(Codes)) -->
    quoted(Code, Codes).

punctuation(0'(, tight, open_ct) :- !.
punctuation(Code, _, punct(Name)) :-
    char_code(Name, Code).

word([Code|Codes]) -->
    [Code],
    { class(Code, Class), one_of([lower, upper, digit], Class) },
    !,
    word(Codes).
word([]) --> [].

symbols([Code|Codes]) --> [Code], { class(Code, symbol) }, !, symbols(Codes).
symbols([]) --> [].

numeral(0, Value) --> [0'\'], !, character(Value).
numeral(First, Value) --> digits(First, Whole, 1, _), fraction(Whole, Value).

fraction(Whole, Value) -->
    [0'.],
    digits(Whole, Scaled, 1, Scale),
    { Scale > 1, !, Value is float(Scaled) / Scale }.
fraction(Whole, Whole) --> [].

digits(Value0, Value, Scale0, Scale) -->
    [Code],
    { class(Code, digit), !, Value1 is Value0 * 10 + Code - 0'0, Scale1 is Scale0 * 10 },
    digits(Value1, Value, Scale1, Scale).
digits(Value, Value, Scale, Scale) --> [].

quoted(Quote, [Quote|Codes]) --> [Quote, Quote], !, quoted(Quote, Codes).
quoted(Quote, []) --> [Quote], !.
quoted(Quote, [Code|Codes]) --> character(Code), quoted(Quote, Codes).

character(Code) --> [0'\\, Letter], !, { escape(Letter, Code) }.
character(Code) --> [Code].

escape(0'n, 10) :- !.
escape(0't, 9) :- !.
escape(Code, Code).

% ---- The dictionary

variable('_', _, _) :- !.
variable(Name, Dictionary, Variable) :-
    one_of(Dictionary, Name = Variable).

% Finds an element, or adds it if the list is open.
one_of([Element|_], Element) :- !.
one_of([_|Elements], Element) :-
    one_of(Elements, Element).

close_list([]) :- !.
close_list([_|Elements]) :-
    close_list(Elements).

% ---- Character classes

class(Code, Class) :-
    class_range(Low, High, Found),
    Code >= Low,
    Code =< High,
    !,
    Class = Found.
class(Code, Class) :-
    char_code(Char, Code),
    (   one_of(['(', ')', '[', ']', '{', '}', ',', '|'], Char) -> Class = punct
    ;   one_of([!, ;], Char) -> Class = solo
    ;   Char == '_' -> Class = upper
    ;   Char == '\'' -> Class = quote
    ;   Char == '"' -> Class = double_quote
    ;   Class = symbol
    ).

class_range(0, 32, space).
class_range(0'a, 0'z, lower).
class_range(0'A, 0'Z, upper).
class_range(0'0, 0'9, digit).

:- atom_codes('area([R|_], A) :- /* disc */ A is 3.14 * R ** 2, !, % done\n say(\'it\'\'s\', "cm\\n", 0\'a, (A)).', Codes),
   tokenise(Codes, _Tokens, _Dictionary).
