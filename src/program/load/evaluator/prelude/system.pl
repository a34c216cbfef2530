% Control, terms, text, the database and output. A clause starts a line with its name, and its other lines are indented.
% Goals that are passed in run in the caller's module. A call of '$stuck' has no known outcome.

false :- fail.
otherwise.
'$'.
'$'(G) :- call(G).
repeat.
repeat :- repeat.
not(G) :- \+ G.
once(G) :- call(G), !.
ignore(G) :- ( call(G) -> true ; true ).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
'^'(_, G) :- call(G).
apply(G, Arguments) :- Call =.. [call, G|Arguments], call(Call).
catch_with_backtrace(G, Ball, Recovery) :- catch(G, Ball, Recovery).
with_mutex(_, G) :- once(G).
assertion(G) :- ( \+ \+ G -> true ; '$stuck' ).
setup_call_cleanup(Setup, G, Cleanup) :- once(Setup), call_cleanup(G, Cleanup).
% When the clean-up runs depends on choice points, so a second answer is not asked for.
call_cleanup(G, Cleanup) :-
    (   catch(G, Ball, ( ignore(Cleanup), throw(Ball) ))
    ->  ignore(Cleanup), ( true ; '$stuck' )
    ;   ignore(Cleanup), fail
    ).

findall(Template, G, List) :- '$new_bag'(Bag), ( call(G), '$add_to_bag'(Bag, Template), fail ; '$bag_items'(Bag, List) ).
findall(Template, G, List, Tail) :- findall(Template, G, Found), append(Found, Tail, List).
bagof(Template, Quantified, List) :-
    '$quantified'(Quantified, G, Template, Bound),
    term_variables(Bound, Local), term_variables(Local-G, All), append(Local, Witness, All),
    findall(Witness-Template, G, Pairs),
    (   pairs_keys(Pairs, Keys), ground(Keys) -> true ; '$stuck' ),
    keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups), member(Witness-List, Groups).
'$quantified'(G, G, Bound, Bound) :- var(G), !.
'$quantified'(V^Inner, G, Bound0, Bound) :- !, '$quantified'(Inner, G, V-Bound0, Bound).
'$quantified'(M:Inner, M:G, Bound0, Bound) :- !, '$quantified'(Inner, G, Bound0, Bound).
'$quantified'(G, G, Bound, Bound).
setof(Template, G, Set) :- bagof(Template, G, List), sort(List, Set).
aggregate_all(Spec, G, Result) :-
    (   Spec == count -> findall(x, G, L), length(L, Result)
    ;   var(Spec) -> '$stuck'
    ;   Spec = sum(X) -> findall(X, G, L), sum_list(L, Result)
    ;   Spec = max(X) -> findall(N, ( G, N is X ), L), max_list(L, Result)
    ;   Spec = min(X) -> findall(N, ( G, N is X ), L), min_list(L, Result)
    ;   Spec = bag(X) -> findall(X, G, Result)
    ;   Spec = set(X) -> findall(X, G, L), sort(L, Result)
    ;   '$stuck'
    ).

'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'$lambda'(Parameters, Body, Arguments) :-
    ( Parameters = Free/List -> true ; Free = [], List = Parameters ),
    copy_term(Free-List-Body, Free-Formal-Copy),
    ( append(Formal, Extra, Arguments) -> apply(Copy, Extra) ; length(Formal, N), length(Arguments, M), N > M, '$stuck' ).

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :- ( var(Body) -> '$stuck' ; '$grammar_body'(Body, S0, S, G), S0 = List, S = Rest, call(G) ).
dcg_translate_rule((Left --> Body), (Head :- Goal)) :-
    (   nonvar(Left), Left = (NonTerminal, Pushback)
    ->  '$grammar_body'(Body, S0, S1, First), '$grammar_body'(Pushback, S, S1, Second), Goal = (First, Second)
    ;   NonTerminal = Left, '$grammar_body'(Body, S0, S, Goal)
    ),
    extend_goal(NonTerminal, [S0, S], Head).
extend_goal(G, _, _) :- var(G), !, '$stuck'.
extend_goal(M:G, Extra, M:Extended) :- !, extend_goal(G, Extra, Extended).
extend_goal(G, Extra, Extended) :- G =.. Parts, append(Parts, Extra, All), Extended =.. All.
% The loader expands the goals of what a hook gives it, so they need not be expanded here.
expand_goal(G, G).
expand_term(Term, Expanded) :-
    prolog_load_context(module, Module),
    (   member(M, [Module, user, system]), '$make_dynamic'(M:term_expansion(_, _)), call(M:term_expansion, Term, _)
    ->  '$stuck'
    ;   nonvar(Term), Term = (_ --> _) -> dcg_translate_rule(Term, Expanded)
    ;   Expanded = Term
    ).

ground(Term) :- term_variables(Term, []).
compare(Order, A, B) :- ( A == B -> Order = (=) ; A @< B -> Order = (<) ; Order = (>) ).
subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), General = Specific, term_variables(Before, After), Before == After ).
functor(Term, Name, Arity) :-
    (   compound(Term) -> compound_name_arity(Term, Name, Arity)
    ;   nonvar(Term) -> Name = Term, Arity = 0
    ;   Arity == 0, atomic(Name) -> Term = Name
    ;   compound_name_arity(Term, Name, Arity)
    ).
'=..'(Term, List) :-
    (   compound(Term) -> compound_name_arguments(Term, Name, Arguments), List = [Name|Arguments]
    ;   nonvar(Term) -> List = [Term]
    ;   List = [Name|Arguments], ( Arguments == [], atomic(Name) -> Term = Name ; compound_name_arguments(Term, Name, Arguments) )
    ).
arg(N, Term, Argument) :- ( var(N) -> compound_name_arity(Term, _, Arity), between(1, Arity, N) ; true ), '$argument'(N, Term, Argument).
sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).
numbervars(Term, First, Next) :- term_variables(Term, Variables), '$numbered'(Variables, First, Next).
'$numbered'([], N, N).
'$numbered'(['$VAR'(N)|Variables], N, Next) :- M is N + 1, '$numbered'(Variables, M, Next).
pi_head(Indicator, Head) :- '$pi_head'(Indicator, Head).
'$pi_head'(Indicator, Head) :-
    (   nonvar(Indicator), Indicator = M:Plain -> Head = M:Inner, '$pi_head'(Plain, Inner)
    ;   nonvar(Head), Head = M:Inner -> Indicator = M:Plain, '$pi_head'(Plain, Inner)
    ;   nonvar(Indicator), Indicator = Name//N -> Arity is N + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).
strip_module(Term, Module, Plain) :- context_module(Here), '$stripped'(Term, Here, Module, Plain).
'$stripped'(Term, Here, Module, Plain) :-
    ( nonvar(Term), Term = M:Inner, atom(M) -> '$stripped'(Inner, M, Module, Plain) ; Module = Here, Plain = Term ).
var_property(Variable, name(Name)) :- !, prolog_load_context(variable_names, Names), member(Name = V, Names), V == Variable, !.
var_property(_, _) :- '$stuck'.
must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$stuck' ).
is_of_type(Type, X) :-
    (   var(Type) -> '$stuck'
    ;   Type = any -> true
    ;   memberchk(Type, [atom, atomic, callable, var, nonvar, integer, number, float, compound, ground, string]) -> call(Type, X)
    ;   Type = list -> is_list(X)
    ;   Type = list(Item) -> is_list(X), forall(member(Y, X), is_of_type(Item, Y))
    ;   Type = boolean -> ( X == true -> true ; X == false )
    ;   Type = nonneg -> integer(X), X >= 0
    ;   Type = positive_integer -> integer(X), X > 0
    ;   Type = oneof(Choices) -> nonvar(X), memberchk(X, Choices)
    ;   '$stuck'
    ).

between(Low, High, X) :-
    (   nonvar(X) -> X >= Low, ( atom(High) -> true ; X =< High )
    ;   ( atom(High) -> true ; Low =< High ), ( X = Low ; Next is Low + 1, between(Next, High, X) )
    ).
succ(A, B) :- ( var(A) -> B > 0, A is B - 1 ; B is A + 1 ).
plus(A, B, C) :- ( var(A) -> A is C - B ; var(B) -> B is C - A ; C is A + B ).

atom_codes(Atom, Codes) :- '$converted'(Atom, atom, Codes, codes).
atom_chars(Atom, Chars) :- '$converted'(Atom, atom, Chars, chars).
atom_string(Atom, String) :- '$converted'(Atom, atom, String, string).
string_codes(String, Codes) :- '$converted'(String, string, Codes, codes).
string_chars(String, Chars) :- '$converted'(String, string, Chars, chars).
string_to_atom(String, Atom) :- '$converted'(String, string, Atom, atom).
text_to_string(Text, String) :- '$joined'([Text], string, String).
number_codes(N, Codes) :- ( '$converted'(N, number, Codes, codes) -> true ; '$stuck' ).
number_chars(N, Chars) :- ( '$converted'(N, number, Chars, chars) -> true ; '$stuck' ).
atom_number(Atom, N) :- '$converted'(Atom, atom, N, number).
name(Atomic, Codes) :-
    ( nonvar(Atomic) -> atom_codes(Atomic, Codes) ; '$joined'([Codes], number, N) -> Atomic = N ; atom_codes(Atomic, Codes) ).
% As a list, [] is the empty text. As a name it is not.
'$converted'(A, FormA, B, FormB) :- ( var(A) -> '$joined'([B], FormA, A) ; A == [], FormA == atom -> '$stuck' ; '$joined'([A], FormB, B) ).
char_code(Char, Code) :- atom_codes(Char, [Code]).
number_string(N, String) :- '$converted'(N, number, String, string).
string_upper(Text, String) :- upcase_atom(Text, Atom), atom_string(Atom, String).
string_lower(Text, String) :- downcase_atom(Text, Atom), atom_string(Atom, String).
term_to_atom(Term, Atom) :- ( var(Atom) -> format(atom(Atom), '~q', [Term]) ; '$stuck' ).
term_string(Term, String) :- ( var(String) -> format(string(String), '~q', [Term]) ; '$stuck' ).
atom_length(Atom, Length) :- sub_atom(Atom, 0, Length, 0, _).
string_length(String, Length) :- sub_string(String, 0, Length, 0, _).
atom_concat(A, B, Both) :-
    (   nonvar(A), nonvar(B) -> '$joined'([A, B], atom, Joined), ( var(Both) -> Both = Joined ; '$joined'([Both], atom, Joined) )
    ;   nonvar(B) -> sub_atom(Both, N, _, 0, B), sub_atom(Both, 0, N, _, A)
    ;   sub_atom(Both, 0, N, _, A), sub_atom(Both, N, _, 0, B)
    ).
string_concat(A, B, Both) :-
    (   nonvar(A), nonvar(B) -> '$joined'([A, B], string, Joined), ( var(Both) -> Both = Joined ; '$joined'([Both], string, Joined) )
    ;   nonvar(B) -> sub_string(Both, N, _, 0, B), sub_string(Both, 0, N, _, A)
    ;   sub_string(Both, 0, N, _, A), sub_string(Both, N, _, 0, B)
    ).
atomic_concat(A, B, Both) :- atomic_list_concat([A, B], Both).
atomic_list_concat(Parts, Atom) :- atomic_list_concat(Parts, '', Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    (   ground(Parts) -> '$separated'(Parts, Separator, All), '$joined'(All, atom, Atom)
    ;   Separator \== '' -> '$split'(Atom, Separator, atom, Parts)
    ;   '$stuck'
    ).
'$separated'([], _, []).
'$separated'([Part|Parts], Separator, [Part|Rest]) :-
    ( atomic(Part), Part \== [] -> true ; '$stuck' ),
    ( Parts == [] -> Rest = [] ; Rest = [Separator|More], '$separated'(Parts, Separator, More) ).
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
split_string(Text, Separator, Pad, Parts) :-
    ( string_length(Separator, 1), string_length(Pad, 0) -> '$split'(Text, Separator, string, Parts) ; '$stuck' ).
char_type(Char, Type) :- code_type(Char, Type).
code_type(Char, Type) :-
    ( integer(Char) -> C = Char ; char_code(Char, C) ),
    (   ( C > 127 ; \+ atom(Type) ) -> '$stuck'
    ;   Type = digit -> between(0'0, 0'9, C)
    ;   Type = upper -> between(0'A, 0'Z, C)
    ;   Type = lower -> between(0'a, 0'z, C)
    ;   Type = alnum -> once(( member(Kind, [digit, upper, lower]), code_type(C, Kind) ))
    ;   ( Type = alpha ; Type = csym ) -> ( C =:= 0'_ -> true ; code_type(C, alnum) )
    ;   Type = space -> ( C =:= 32 -> true ; between(9, 13, C) )
    ;   '$stuck'
    ).

assert(Clause) :- assertz(Clause).
assertz(Clause) :- '$add_clause'(Clause, last), '$stores'(assertz(Clause)).
asserta(Clause) :- '$add_clause'(Clause, first), '$stores'(asserta(Clause)).
'$add_clause'(Clause, End) :-
    strip_module(Clause, M, Plain),
    (   var(Plain) -> '$stuck'
    ;   Plain = (Head :- Body) -> M:'$assert'(End, Head, Body)
    ;   ( Plain = (_ => _) ; Plain = (_ --> _) ) -> '$stuck'
    ;   M:'$assert'(End, Plain, true)
    ).
retract(Clause) :-
    strip_module(Clause, M, Plain),
    ( nonvar(Plain), Plain = (Head :- Body) -> true ; Head = Plain, Body = true ),
    M:'$make_dynamic'(Head), M:'$retract'(Head, Body).
retractall(Head) :- '$make_dynamic'(Head), ( '$retract'(Head, _), fail ; true ).
current_predicate(Indicator) :-
    strip_module(Indicator, M0, Plain),
    ( ground(Plain), ( Plain = Qualified/Arity ; Plain = Qualified//N, Arity is N + 2 ) -> true ; '$stuck' ),
    strip_module(M0:Qualified, M, Name), functor(Head, Name, Arity),
    '$definition'(M:Head, Home, Kind),
    % Systems differ on a predicate that is imported, or that has no clauses.
    ( ( Home == M ; Home == system ), ( Kind == static ; \+ \+ clause(M:Head, _) ) -> true ; '$stuck' ).
predicate_property(Head, Property) :-
    strip_module(Head, M, Plain),
    (   var(Property) -> '$stuck'
    ;   Property = defined -> '$definition'(M:Plain, _, _)
    ;   Property = (dynamic) -> '$definition'(M:Plain, _, dynamic)
    ;   Property = imported_from(Home) -> '$definition'(M:Plain, Home, _), Home \== M
    ;   Property = implementation_module(Home), '$definition'(M:Plain, Own, _) -> Home = Own
    ;   '$stuck'
    ).

nb_setval(Key, Value) :- '$set'(variable(Key), Value), '$stores'(nb_setval(Key, Value)).
nb_getval(Key, Value) :- ( '$get'(variable(Key), Stored) -> Value = Stored ; '$stuck' ).
nb_current(Key, Value) :- nb_getval(Key, Value).
flag(Key, Old, New) :- ( '$get'(flag(Key), Stored) -> Old = Stored ; Old = 0 ), Value is New, '$set'(flag(Key), Value).
gensym(Base, Atom) :- flag(gensym(Base), Old, Old + 1), New is Old + 1, atom_concat(Base, New, Atom).
set_prolog_flag(Flag, Value) :- '$declare'(set_prolog_flag(Flag, Value)), '$set'(prolog_flag(Flag), Value).
create_prolog_flag(Flag, Value, Options) :- ( memberchk(keep(true), Options) -> true ; '$set'(prolog_flag(Flag), Value) ).
current_prolog_flag(Flag, Value) :-
    (   Flag == xref -> Value = false
    ;   Flag == optimise -> ( '$get'(prolog_flag(optimise), _) -> '$stuck' ; Value = false )
    ;   Flag == dialect -> prolog_load_context('$system', Value)
    ;   Flag == bounded -> prolog_load_context('$system', System), ( System == gprolog -> Value = true ; Value = false )
    % These belong to a module or a file.
    ;   \+ memberchk(Flag, [double_quotes, back_quotes, character_escapes, unknown, var_prefix]),
        '$get'(prolog_flag(Flag), Stored)
    ->  Value = Stored
    ;   '$stuck'
    ).
'$set'(Key, Value) :-
    ( ground(Key) -> true ; '$stuck' ),
    '$make_dynamic'(system:'$global'(_, _)), '$assert'(first, system:'$global'(Key, Value), true).
'$get'(Key, Value) :- '$make_dynamic'(system:'$global'(_, _)), clause(system:'$global'(Key, Stored), true), !, Value = Stored.

format(Format) :- '$print'(Format).
format(Format, _) :- '$print'(Format).
format(Sink, Format, Arguments) :-
    (   compound(Sink), Sink =.. [Form, Text] -> '$formatted'(Format, Arguments, Form, Text)
    ;   '$terminal'(Sink), '$print'(Format)
    ).
'$terminal'(Stream) :- ( ( Stream == user_error ; Stream == user_output ) -> '$print'('') ; '$stuck' ).
nl :- '$print'('').
nl(Stream) :- '$terminal'(Stream).
write(_) :- nl.
write(Stream, _) :- nl(Stream).
writeln(_) :- nl.
writeln(Stream, _) :- nl(Stream).
writeq(_) :- nl.
write_canonical(_) :- nl.
portray_clause(_) :- nl.
print_message(_, _) :- nl.
flush_output.
debug(_, _, _).
debug(Topic) :- '$set'(debugging(Topic), true).
debugging(Topic) :- ( ground(Topic) -> '$get'(debugging(Topic), true) ; '$stuck' ).
