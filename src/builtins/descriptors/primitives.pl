% What the normaliser implements itself. Models are written in terms of these.

%: true | . pure fixed is=True
%: otherwise | . pure is=True
%: ! | . pure fixed is=Cut
%: fail | . pure fixed never is=Fail
%: false | . pure never is=Fail
%: = | -- pure fixed is=Unify
%: \= | -- pure is=NotUnifiable
%: == | -- pure inlined is=Identical
%: \== | -- pure inlined is=Distinct
%: var | - pure inlined is=Var
%: nonvar | - pure inlined is=Nonvar
%: ground | - pure is=Ground
%: atomic | - pure inlined is=Atomic
%: compound | - pure inlined is=Compound
%: call | 0 B pure fixed is=Call
%: call | +* B pure is=Call
%: phrase | /- B- pure is=Phrase
%: phrase | /-- B-- pure is=Phrase
%: >> | ->* pure is=Lambda
%: / | -+* pure is=FreeLambda
%: \ | +* pure is=CopyingLambda
%: ^ | -+-* pure is=HatLambda
% A list as a goal consults files.
%: [|] | -- is=Load
%: $load | . is=Load

% The argument is unified with a new term that is ground, atomic, or has no variable twice.
%: $ground | - pure is=NewGround
%: $atomic | - pure is=NewAtomic
%: $linear | - pure is=NewLinear
% The argument's variables are bound to anything.
%: $any $bind | - pure is=Bind det
% The first is unified with a term that has just the second's variables, or with one that has some of them.
%: $same | -- pure is=Same
%: $part | -- pure is=Part
%: $copy | -- pure is=Copy
% Fails if the two are proved independent.
%: $may_share | -- pure is=MayShare
% From the template and goal of bagof/3: the goal without ^, its local variables and its witness.
%: $witness | ----- pure is=Witness

%: $apply | :- is=Apply
%: $call_anything | . is=CallAnything
% Calls the program's predicates of this name in any module, and fails if there are none.
%: $call_hook | : is=CallHook
% Calls the arguments if the text may have the directive ~@.
%: $formats_goals | -: is=FormatsGoals
% Succeeds if the program has a text with that directive in its data.
%: $formats_any_goal | . is=FormatsAnyGoal
% What follows may run at any later time.
%: $deferred | . is=Deferred
% The argument's variables may be bound at any later time.
%: $delay | - is=Delay det
% Writing and reading global variables and attributes by name, which hold the term itself, and records, which hold a copy.
%: $escape | -- is=Escape
%: $recall | -- is=Recall
%: $record | - is=Record
%: $recorded | - is=Recorded
% The argument at this position of the term is replaced by the value.
%: $mutate | --- flows is=Mutate
% The last argument is the second as a meta-predicate receives it from the module.
%: $qualify | --- pure flows
% phrase/2 has succeeded for the argument, which is taken to be a list.
%: $phrased | - pure flows
% Something outside the clause now knows the argument's variables. It binds none, but `'$attached'/2` may hand them out.
%: $watch | - is=Watch
% The second argument is what the program writes in some term with this name and one argument.
%: $written | -? flows

%: $assert | c is=Assert
%: $retract | r is=Retract
%: $clause | h- is=Clause
% Stores a clause as its head and body, or whole if its predicate is not known.
%: $store | -- is=Store
%: $store_anywhere | - is=StoreAnywhere
%: $makes_dynamic | - is=MakesDynamic
% These succeed if the program can build a term with the name :- or with the argument's name.
%: $rules_as_data | . is=RulesAsData
%: $mentioned | - is=Mentioned
