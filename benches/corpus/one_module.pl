% Writes source files as one Ciao module that exports an entry. The files are read, and none of their goals is run.
%
%     swipl one_module.pl -- 'parse(ground,free)' FILE...

:- initialization(main, main).

main([Text|Files]) :-
    set_prolog_flag(double_quotes, codes),
    op(1150, fx, [mode, entry, pred]),
    term_to_atom(Entry, Text),
    Entry =.. [Name|Modes],
    length(Modes, Arity),
    emit((:- module(m, [Name/Arity], [assertions, nativeprops, classic]))),
    emit_entry(Name, Modes),
    maplist(copy_file, Files).

emit_entry(_, []) :- !.
emit_entry(Name, Modes) :-
    maplist(property, Modes, Variables, Properties),
    Head =.. [Name|Variables],
    comma_list(Condition, Properties),
    emit((:- entry(Head : Condition))).

property(ground, X, ground(X)).
property(free, X, var(X)).

copy_file(File) :-
    setup_call_cleanup(open(File, read, In), copy_terms(In), close(In)).

copy_terms(In) :-
    read_term(In, Term, [module(user), double_quotes(codes), syntax_errors(dec10)]),
    (   Term == end_of_file
    ->  true
    ;   translate(Term),
        copy_terms(In)
    ).

translate((:- op(Priority, Type, Names))) :- !, catch(op(Priority, Type, Names), error(_, _), true).
translate((:- dynamic(Predicates))) :- !, emit((:- dynamic(Predicates))).
translate((:- _)) :- !.
translate((?- _)) :- !.
translate((Head --> Body)) :- !, dcg_translate_rule((Head --> Body), Clause), emit(Clause).
translate(Clause) :- emit(Clause).

emit(Term) :-
    term_variables(Term, Variables),
    foldl(name_variable, Variables, Names, 0, _),
    write_term(Term, [quoted(true), ignore_ops(true), variable_names(Names), fullstop(true), nl(true)]).

name_variable(Variable, Name = Variable, Number, Next) :-
    atom_concat('V', Number, Name),
    Next is Number + 1.
