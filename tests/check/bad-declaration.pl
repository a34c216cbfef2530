:- module(stock, [top/0, total/1]).                 % expect bad-declaration
:- use_module(library(lists), [last/2, middle_of/2]). % expect bad-declaration
:- meta_predicate keep_if(2, +, -), each(1, +).     % expect bad-declaration
:- det(total/3).                                    % expect bad-declaration
:- det(total/2).
:- discontiguous spread/1.

top :- total([], _), keep_if(succ, [], _), each(print, []), price(_, _), name_of(_, _), spread(_), twice(_), size([], _).

total(Prices, Sum) :- sum_list(Prices, Sum).

keep_if(_, [], []).
keep_if(Test, [X|Xs], Ys) :- ( call(Test, X) -> Ys = [X|Zs] ; Ys = Zs ), keep_if(Test, Xs, Zs).

price(apple, 3).
price(pear, 4).
pirce(plum, 2).                                     % expect bad-declaration

name_of(1, one).
name_of(2, two).
name_of(3).                                         % expect bad-declaration

twice(1).
spread(1).
twice(2).                                           % expect bad-declaration

atom_length(nothing, 0).                            % expect bad-declaration

% None of these is a fault.
spread(2).

each(Goal, Items) :- maplist(Goal, Items).

%!  size(+Items, -Size) is det.
%!  a_hook(+Event) is semidet.
size(Items, Size) :- length(Items, Size).
