top :- fill(2, _), side(left, _), member(Way, [right, up]), side(Way, _), outer(1, _), flag_text(true, _), fine.

%!  fill(+Count, -List) is det.
fill(0, []).                                        % expect determinism
fill(N, [x|Rest]) :- N > 0, M is N - 1, fill(M, Rest).

:- det(side/2).
side(left, -1).                                     % expect determinism
side(right, 1).

%!  flag_text(+Flag:boolean, -Text) is det.
flag_text(true, yes).                               % expect determinism

%!  outer(+Number, -Sign) is det.
outer(N, Sign) :- inner(N, Sign).

inner(N, plus) :- N > 0.                            % expect determinism
inner(N, minus) :- N =< 0.

% None of these is a fault.
fine :- size([a], _), sign(1, _), first(1, _), some(_).

%!  size(+List:list, -Size) is det.
size([], 0).
size([_|Rest], N) :- size(Rest, M), N is M + 1.

%!  sign(+Number, -Sign) is det.
sign(N, Sign) :- N < 0, !, Sign = minus.
sign(_, plus).

%!  first(+Number, -Sign) is semidet.
first(N, Sign) :- some(Sign), N > 0, !.

%!  some(-Sign) is multi.
some(plus).
some(minus).
