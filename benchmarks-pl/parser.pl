% An operator-precedence parser for Prolog clauses. It reads the tokens that tokeniser.pl makes:
%
%     atom(Name)  var(Variable)  number(Value)  string(Codes)  punct(Name)  open_ct
%
% The same variable may stand in several tokens, so the tokens and the term that they spell share.

% parse_all(Clauses, Operators, Results): an op/3 directive holds for the clauses after it.
parse_all([], _, []).
parse_all([Tokens|Clauses], Operators0, [Result|Results]) :-
    parse(Tokens, Operators0, Result),
    obey(Result, Operators0, Operators),
    parse_all(Clauses, Operators, Results).

parse(Tokens, Operators, Result) :-
    term(Operators, 1200, Term, Tokens, []),
    !,
    classify(Term, Result).
parse(Tokens, _, error(Cause)) :-
    diagnose(Tokens, [], Cause).

classify(Term, error(variable_as_clause)) :- var(Term), !.
classify((:- Goal), directive(Goal)) :- !.
classify((Head :- Body), clause(Head, Goals)) :- !, conjuncts(Body, Goals, []).
classify(Head, clause(Head, [])).

conjuncts(Goal, [call(Goal)|Goals], Goals) :- var(Goal), !.
conjuncts((First, Second), Goals0, Goals) :-
    !,
    conjuncts(First, Goals0, Goals1),
    conjuncts(Second, Goals1, Goals).
conjuncts(Goal, [Goal|Goals], Goals).

obey(directive(Goal), Operators, [op(Priority, Type, Name)|Operators]) :-
    nonvar(Goal),
    Goal = op(Priority, Type, Name),
    integer(Priority),
    atom(Type),
    atom(Name),
    !.
obey(_, Operators, Operators).

% ---- Terms

% term(Operators, Limit, Term): a term whose priority is at most Limit.
term(Operators, Limit, Term) -->
    [Token],
    primary(Token, Operators, Limit, Left, Priority),
    continuation(Operators, Limit, Left, Priority, Term).

primary(var(Variable), _, _, Variable, 0) --> [].
primary(number(Value), _, _, Value, 0) --> [].
primary(string(Codes), _, _, Codes, 0) --> [].
primary(atom(Name), Operators, Limit, Term, Priority) -->
    after_atom(Name, Operators, Limit, Term, Priority).
primary(open_ct, Operators, _, Term, 0) -->
    parenthesised(Operators, Term).
primary(punct('('), Operators, _, Term, 0) -->
    parenthesised(Operators, Term).
primary(punct('['), Operators, _, List, 0) -->
    list(Operators, List).
primary(punct('{'), Operators, _, Term, 0) -->
    braces(Operators, Term).

after_atom(Name, Operators, _, Term, 0) -->
    [open_ct],
    !,
    term(Operators, 999, First),
    arguments(Operators, Others),
    { Term =.. [Name, First|Others] }.
after_atom(-, _, _, Negative, 0) -->
    [number(Value)],
    !,
    { Negative is -Value }.
after_atom(Name, Operators, Limit, Term, Priority) -->
    { prefix(Operators, Name, Priority, OperandLimit), Priority =< Limit },
    term(Operators, OperandLimit, Operand),
    { Term =.. [Name, Operand] }.
after_atom(Name, _, _, Name, 0) --> [].

parenthesised(Operators, Term) -->
    term(Operators, 1200, Term),
    [punct(')')].

arguments(_, []) --> [punct(')')], !.
arguments(Operators, [Argument|Arguments]) -->
    [punct(',')],
    term(Operators, 999, Argument),
    arguments(Operators, Arguments).

list(_, []) --> [punct(']')], !.
list(Operators, [Head|Tail]) -->
    term(Operators, 999, Head),
    list_tail(Operators, Tail).

list_tail(_, []) --> [punct(']')], !.
list_tail(Operators, Tail) -->
    [punct('|')],
    !,
    term(Operators, 999, Tail),
    [punct(']')].
list_tail(Operators, [Head|Tail]) -->
    [punct(',')],
    term(Operators, 999, Head),
    list_tail(Operators, Tail).

braces(_, {}) --> [punct('}')], !.
braces(Operators, {Term}) -->
    term(Operators, 1200, Term),
    [punct('}')].

% Extends Left with the infix and postfix operators that follow it.
continuation(Operators, Limit, Left, LeftPriority, Term) -->
    operator_name(Name),
    { infix(Operators, Name, Priority, LeftLimit, RightLimit), Priority =< Limit, LeftPriority =< LeftLimit },
    term(Operators, RightLimit, Right),
    { Joined =.. [Name, Left, Right] },
    continuation(Operators, Limit, Joined, Priority, Term).
continuation(Operators, Limit, Left, LeftPriority, Term) -->
    operator_name(Name),
    { postfix(Operators, Name, Priority, LeftLimit), Priority =< Limit, LeftPriority =< LeftLimit },
    { Applied =.. [Name, Left] },
    continuation(Operators, Limit, Applied, Priority, Term).
continuation(_, _, Term, _, Term) --> [].

operator_name(Name) --> [atom(Name)].
operator_name(',') --> [punct(',')].
operator_name(;) --> [punct('|')].

% ---- Operators

prefix(Operators, Name, Priority, Limit) :-
    operator(Operators, Priority, Type, Name),
    prefix_type(Type, Gap),
    Limit is Priority - Gap.

infix(Operators, Name, Priority, LeftLimit, RightLimit) :-
    operator(Operators, Priority, Type, Name),
    infix_type(Type, LeftGap, RightGap),
    LeftLimit is Priority - LeftGap,
    RightLimit is Priority - RightGap.

postfix(Operators, Name, Priority, Limit) :-
    operator(Operators, Priority, Type, Name),
    postfix_type(Type, Gap),
    Limit is Priority - Gap.

prefix_type(fx, 1).
prefix_type(fy, 0).

infix_type(xfx, 1, 1).
infix_type(xfy, 1, 0).
infix_type(yfx, 0, 1).

postfix_type(xf, 1).
postfix_type(yf, 0).

operator([op(Priority, Type, Name)|_], Priority, Type, Name).
operator([_|Operators], Priority, Type, Name) :-
    operator(Operators, Priority, Type, Name).
operator([], Priority, Type, Name) :-
    standard(Name, Priority, Type).

standard((:-), 1200, xfx).
standard((:-), 1200, fx).
standard((-->), 1200, xfx).
standard((;), 1100, xfy).
standard((->), 1050, xfy).
standard(',', 1000, xfy).
standard((\+), 900, fy).
standard((=), 700, xfx).
standard((\=), 700, xfx).
standard((==), 700, xfx).
standard((=..), 700, xfx).
standard((is), 700, xfx).
standard((<), 700, xfx).
standard((>), 700, xfx).
standard((=<), 700, xfx).
standard((>=), 700, xfx).
standard((+), 500, yfx).
standard((-), 500, yfx).
standard((*), 400, yfx).
standard((/), 400, yfx).
standard((^), 200, xfy).
standard((-), 200, fy).

% ---- Saying why a clause has no parse

% diagnose(Tokens, Awaited, Cause): Awaited is the stack of brackets that have yet to close.
diagnose([], [], operator_expected).
diagnose([], [Close|_], missing(Close)).
diagnose([Token|Tokens], Awaited, Cause) :-
    bracket(Token, Close),
    !,
    diagnose(Tokens, [Close|Awaited], Cause).
diagnose([Token|Tokens], [Token|Awaited], Cause) :-
    !,
    diagnose(Tokens, Awaited, Cause).
diagnose([Token|_], _, unexpected(Token)) :-
    bracket(_, Token),
    !.
diagnose([_|Tokens], Awaited, Cause) :-
    diagnose(Tokens, Awaited, Cause).

bracket(open_ct, punct(')')).
bracket(punct('('), punct(')')).
bracket(punct('['), punct(']')).
bracket(punct('{'), punct('}')).

% :- op(200, xf, squared).
% norm([X, Y|_], N) :- \+ X = {}, N is (X squared + Y squared) * -1.
% broken([X).
:- parse_all([ [ atom(:-), atom(op), open_ct, number(200), punct(','), atom(xf), punct(','), atom(squared),
                 punct(')') ],
               [ atom(norm), open_ct, punct('['), var(X), punct(','), var(Y), punct('|'), var(_), punct(']'),
                 punct(','), var(N), punct(')'), atom(:-), atom(\+), var(X), atom(=), punct('{'), punct('}'),
                 punct(','), var(N), atom(is), punct('('), var(X), atom(squared), atom(+), var(Y), atom(squared),
                 punct(')'), atom(*), atom(-), number(1) ],
               [ atom(broken), open_ct, punct('['), var(_), punct(')') ] ],
             [], _Results).
