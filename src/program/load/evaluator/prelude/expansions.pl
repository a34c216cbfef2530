% What the libraries that rewrite the source make of it, as their manuals describe. These serve whether or not a Prolog
% system is installed.

% '$library_expansion'(+Term, -Clauses)
'$library_expansion'((:- record(Records)), Clauses) :- '$each'(Records, '$record', Clauses).
'$library_expansion'((:- persistent(Tables)), Clauses) :- '$each'(Tables, '$persistent', Clauses).
'$each'(Declared, Kind, Clauses) :-
    ( is_list(Declared) -> Items = Declared ; comma_list(Declared, Items) ),
    findall(Clause, ( member(Item, Items), ( var(Item) -> '$stuck' ; '$made'(Kind, Item, Clause) ) ), Clauses).
'$named'(Parts, Arguments, Head) :- atomic_list_concat(Parts, Name), Head =.. [Name|Arguments].

'$made'('$record', Record, Clause) :-
    Record =.. [Name|Written], maplist('$field', Written, Fields),
    '$record_clause'(Name, Fields, Clause).
'$made'('$persistent', Table, Clause) :-
    strip_module(Table, _, Plain), Plain =.. [Name|Written], maplist('$field', Written, Fields),
    same_length(Fields, Values), Fact =.. [Name|Values], length(Values, Arity),
    (   Clause = (:- '$persistent'(Name/Arity))
    ;   member(Verb-Goal, [assert-assertz(Fact), asserta-asserta(Fact)]),
        '$named'([Verb, '_', Name], Values, Head), foldl('$checked', Fields, Values, Goal, Body), Clause = (Head :- Body)
    ;   member(Verb, [retract, retractall]), Goal =.. [Verb, Fact],
        '$named'([Verb, '_', Name], Values, Head), Clause = (Head :- Goal)
    ).

% Name, Name:Type, Name = Default or Name:Type = Default.
'$field'(Written, field(Name, Type, Default)) :-
    ( Written = (Typed = Default) -> true ; Typed = Written ),
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ).
'$checked'(field(_, Type, _), Value, Goal, Body) :- ( Type == any -> Body = Goal ; Body = (must_be(Type, Value), Goal) ).
'$rule'(Head, Body, Clause) :-
    ( Body == true -> Clause = Head ; Body = (Check, true) -> Clause = (Head :- Check) ; Clause = (Head :- Body) ).

'$record_clause'(Name, Fields, Clause) :-
    findall(Default, member(field(_, _, Default), Fields), Defaults), Record =.. [Name|Defaults],
    '$named'([default_, Name], [Record], Clause).
'$record_clause'(Name, Fields, Clause) :-
    member(Kind, [get, data, copy, set, nb_set, field]),
    nth1(N, Fields, Field), Field = field(Key, _, _),
    same_length(Fields, Old), nth1(N, Old, Value, Others), nth1(N, New, Given, Others),
    Record =.. [Name|Old], Changed =.. [Name|New], Setting =.. [Key, Given],
    (   Kind = get -> '$named'([Name, '_', Key], [Record, Value], Clause)
    ;   Kind = data -> '$named'([Name, '_data'], [Key, Record, Value], Clause)
    ;   (   Kind = copy -> '$named'([set_, Key, '_of_', Name], [Given, Record, Changed], Head), Goal = true
        ;   Kind = set -> '$named'([set_, Key, '_of_', Name], [Given, R], Head), Goal = setarg(N, R, Given)
        ;   Kind = nb_set -> '$named'([nb_set_, Key, '_of_', Name], [Given, R], Head), Goal = nb_setarg(N, R, Given)
        ;   '$named'([set_, Name, '_field'], [Setting, Record, Changed], Head), Goal = true
        ),
        '$checked'(Field, Given, Goal, Body), '$rule'(Head, Body, Clause)
    ).
'$record_clause'(Name, Fields, Clause) :-
    same_length(Fields, Values), Record =.. [Name|Values],
    '$named'([is_, Name], [R], Is), '$named'([default_, Name], [R0], Default),
    '$named'([make_, Name], [List, R], Make), '$named'([make_, Name], [List, R, Rest], MakeRest),
    '$named'([set_, Name, '_field'], [F, R0, R1], One), '$named'([set_, Name, '_fields'], [List, R0, R], Set),
    '$named'([set_, Name, '_fields'], [List, R0, R, Rest], All), '$named'([set_, Name, '_fields'], [Fs, R1, R, More], Others),
    foldl('$typed', Fields, Values, true, Types),
    (   Clause = (Is :- nonvar(R), R = Record, Types)
    ;   Rest = [], Clause = (Make :- MakeRest)
    ;   Clause = (MakeRest :- Default, All)
    ;   Rest = [], Clause = (Set :- All)
    ;   List = [], R = R0, Rest = [], Clause = All
    ;   List = [F|Fs], Clause = (All :- ( One -> Rest = More ; R1 = R0, Rest = [F|More] ), Others)
    ).
'$typed'(field(_, Type, Default), Value, Goals, All) :-
    ( Type == any -> All = Goals ; var(Default) -> All = (( var(Value) -> true ; is_of_type(Type, Value) ), Goals)
    ; All = (is_of_type(Type, Value), Goals) ).

% library(macros). '$macro_expansion'(+Term, -Expanded) fails if the term has no macro.
'$macro_expansion'(Term, Expanded) :-
    ( Term = (Left :- Code), nonvar(Left) -> true ; Left = Term, Code = true ),
    (   Left = #(Definition), nonvar(Definition), Definition = define(Macro, Replacement)
    ->  '$add_macros'('$macro'(Macro, Replacement, Code)), Expanded = []
    ;   Left = #(Import), nonvar(Import), Import = import(File)
    ->  Expanded = [(:- use_module(File, [])), (:- '$import_macros'(File))]
    ;   '$with_macros'(Term, Expanded), Expanded \== Term
    ).
'$macros_from'(Module) :- '$add_macros'(imported(Module)).
'$add_macros'(Fact) :- prolog_load_context(module, M), '$assert'(last, system:'$macros'(M, Fact), true).
'$with_macros'(Term, Expanded) :-
    (   \+ '$has_macro'(Term) -> Expanded = Term
    ;   Term = \#(Kept) -> Expanded = Kept
    ;   Term = #(Written), callable(Written)
    ->  prolog_load_context(module, M), '$make_dynamic'(system:'$macros'(_, _)),
        '$with_macros'(Written, Macro),
        ( '$macro'(M, Macro, Replacement) -> '$with_macros'(Replacement, Expanded) ; '$stuck' )
    ;   compound_name_arguments(Term, Name, Parts), '$all_with_macros'(Parts, New), compound_name_arguments(Expanded, Name, New)
    ).
'$all_with_macros'([], []).
'$all_with_macros'([Part|Parts], [New|News]) :- '$with_macros'(Part, New), '$all_with_macros'(Parts, News).
'$macro'(M, Written, Replacement) :-
    clause(system:'$macros'(M, Fact), true),
    (   Fact = imported(Other) -> '$macro'(Other, Written, Replacement)
    ;   Fact = '$macro'(Macro, Replacement, Code), subsumes_term(Macro, Written), Macro = Written, call(M:Code)
    ).
