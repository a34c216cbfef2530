:- public debugging_aid/0.
:- dynamic stored/1.
:- multifile extension/1.

top :- sign(1, _), area(square(1), _), area(circle(1), _), maplist(closure, [1]), ( fail, behind_failure ; true ).

leftover(X) :- only_for_leftover(X).                % expect unreachable
only_for_leftover(_).

ping :- pong.                                       % expect unreachable
pong :- ping.

sign(0, zero) :- !.
sign(_, _) :- !.
sign(1, positive).                                  % expect unreachable

closure(_).
closure(_, _, _) :- closure(1).
sign(_).                                            % expect unreachable

area(square(Side), Area) :- Area is Side * Side.
area(circle(Radius), Area) :- Area is pi * Radius ** 2.
area(ring(Outer, Inner), Area) :- Area is pi * (Outer ** 2 - Inner ** 2). % expect unreachable

% None of these is a fault.
behind_failure.
debugging_aid.
stored(1).
extension(1).
portray(_).

:- initialization(at_start).
at_start.
