% Needs sharing groups. Every two edges of a triangle meet in a corner, but no corner lies on all
% three, and every corner of BC lies on another edge: fixing AB and CA grounds BC. Pairs cannot say that.

third_edge(BC) :-
    triangle(AB, BC, CA),
    place(AB),
    place(CA).

triangle(edge(A, B), edge(B, C), edge(C, A)).

place(edge(From, To)) :-
    corner(From),
    corner(To),
    From \== To.

corner(north).
corner(east).
corner(west).

:- third_edge(_BC).
