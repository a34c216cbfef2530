% Each case has a group. The comments say what the group must get right.
:- module(behaviour, []).
:- op(700, xfx, gives).

digit(1). digit(2). digit(3).
letter(a). letter(b).
never(_) :- fail.
forever(X) :- forever(X).
stubborn(X) :- catch(forever(X), _, true), stubborn(X).
raise(Ball) :- throw(Ball).
late(1).
late(_) :- throw(late).
count(0).
count(N) :- count(M), N is M + 1.
twins(f(X, X, _)).
knot(X) :- X = f(X).
bind(bound).
unbound(X) :- var(X).
X gives Y :- Y = 'é'(X).

% The order of answers.
case(product, X-Y-Z) :- digit(X), letter(Y), digit(Z).
case(endless, X-Y) :- letter(X), count(Y).
case(cut, X-Y) :- digit(X), letter(Y), !.
case(nested, X-Y) :- pairs(X), pairs(Y).
case(negated, _) :- \+ ( digit(_), never(a) ).
% A later goal counts only if the earlier ones succeed.
case(fail_then_loop, _) :- never(a), forever(b).
case(fail_then_catch_all, _) :- never(a), stubborn(b).
case(fail_then_raise, _) :- never(a), raise(second).
case(raise_then_loop, _) :- raise(first), forever(b).
case(raise_twice, _) :- raise(first), raise(second).
case(raise_later, X) :- digit(X), raise(second).
case(middle_fails, X) :- digit(X), never(a), forever(b).
% An earlier goal is retried even though a later one fails.
case(late_then_fail, X) :- late(X), never(a).
case(late_second, X-Y) :- digit(X), late(Y).
% What comes back from a thread.
case(sharing, X-Y) :- twins(X), twins(Y).
case(cyclic, X) :- digit(_), knot(Y), Y = f(f(_)), X = ok.
case(text, X-Y) :- 1 gives (X), % a comment, with a comma
    "two" gives (Y).
% The checks.
case(aliased, X) :- checked(X, X).
case(apart, X-Y) :- checked(X, Y).

pairs(X-Y) :- letter(X), letter(Y).

checked(X, Y) :- bind(X), unbound(Y).
