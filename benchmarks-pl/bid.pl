% Chooses an opening bid for a hand of bridge: five-card majors, a strong no-trump and weak twos.
% A card is Rank-Suit; a holding is holding(Suit, Length, Ranks), with the ranks in descending order.

bid(Cards, Holdings, Points, Bid) :-
    suits(Suits),
    holdings(Suits, Cards, Holdings),
    evaluate(Holdings, 0, Points),
    shape(Holdings, Shape),
    opening(Shape, Points, Holdings, Bid).

suits([spades, hearts, diamonds, clubs]).

major(spades).
major(hearts).

% ---- Arranging the hand

holdings([], [], []).
holdings([Suit|Suits], Cards, [holding(Suit, Length, Ranks)|Holdings]) :-
    take_suit(Cards, Suit, Unsorted, Others),
    sort_ranks(Unsorted, [], Ranks),
    count(Ranks, 0, Length),
    holdings(Suits, Others, Holdings).

take_suit([], _, [], []).
take_suit([Rank-Suit|Cards], Suit, [Rank|Ranks], Others) :-
    !,
    take_suit(Cards, Suit, Ranks, Others).
take_suit([Card|Cards], Suit, Ranks, [Card|Others]) :-
    take_suit(Cards, Suit, Ranks, Others).

sort_ranks([], Sorted, Sorted).
sort_ranks([Rank|Ranks], Sorted0, Sorted) :-
    insert_rank(Sorted0, Rank, Sorted1),
    sort_ranks(Ranks, Sorted1, Sorted).

insert_rank([Top|Ranks], Rank, [Top|Inserted]) :-
    outranks(Top, Rank),
    !,
    insert_rank(Ranks, Rank, Inserted).
insert_rank(Ranks, Rank, [Rank|Ranks]).

outranks(High, Low) :-
    height(High, HighValue),
    height(Low, LowValue),
    HighValue > LowValue.

height(Rank, Height) :-
    honour(Rank, Points),
    !,
    Height is 10 + Points.
height(Rank, Rank).

count([], Count, Count).
count([_|Items], Count0, Count) :-
    Count1 is Count0 + 1,
    count(Items, Count1, Count).

% ---- Valuing it

honour(ace, 4).
honour(king, 3).
honour(queen, 2).
honour(jack, 1).

evaluate([], Points, Points).
evaluate([holding(_, Length, Ranks)|Holdings], Points0, Points) :-
    high_cards(Ranks, High),
    length_bonus(Length, Bonus),
    unguarded(Ranks, Penalty),
    Points1 is Points0 + High + Bonus - Penalty,
    evaluate(Holdings, Points1, Points).

high_cards([Rank|Ranks], Points) :-
    honour(Rank, Own),
    !,
    high_cards(Ranks, Rest),
    Points is Own + Rest.
high_cards(_, 0).

length_bonus(Length, Bonus) :-
    Length > 4,
    !,
    Bonus is Length - 4.
length_bonus(_, 0).

% A bare honour below the ace is worth a point less.
unguarded([Rank], 1) :-
    honour(Rank, Points),
    Points < 4,
    !.
unguarded(_, 0).

shape(Holdings, balanced) :-
    shortness(Holdings, Missing),
    Missing =< 1,
    !.
shape(_, unbalanced).

% How many cards the hand lacks to have three of every suit.
shortness([], 0).
shortness([holding(_, Length, _)|Holdings], Missing) :-
    shortness(Holdings, Rest),
    Missing is Rest + max(0, 3 - Length).

% ---- Bidding

opening(_, Points, _, bid(2, clubs)) :-
    Points >= 22,
    !.
opening(balanced, Points, _, bid(Level, no_trump)) :-
    no_trump_range(Level, Low, High),
    Points >= Low,
    Points =< High,
    !.
opening(_, Points, Holdings, bid(1, Suit)) :-
    Points >= 13,
    !,
    opening_suit(Holdings, Suit).
opening(unbalanced, Points, [First|Holdings], bid(Level, Suit)) :-
    Points >= 7,
    longest(Holdings, First, holding(Suit, Length, Ranks)),
    high_cards(Ranks, Strength),
    Strength >= 5,
    preempt(Length, Suit, Level),
    !.
opening(_, _, _, pass).

no_trump_range(1, 15, 17).
no_trump_range(2, 20, 21).

opening_suit([First|Holdings], Suit) :-
    longest(Holdings, First, holding(Suit, Length, _)),
    major(Suit),
    Length >= 5,
    !.
opening_suit([_, _, holding(_, 3, _), holding(_, 3, _)], clubs) :- !.
opening_suit([_, _, Diamonds, Clubs], Suit) :-
    longest([Clubs], Diamonds, holding(Suit, _, _)).

% Of two suits of one length, the earlier wins.
longest([], Best, Best).
longest([Holding|Holdings], Best0, Best) :-
    longer(Holding, Best0),
    !,
    longest(Holdings, Holding, Best).
longest([_|Holdings], Best0, Best) :-
    longest(Holdings, Best0, Best).

longer(holding(_, Length, _), holding(_, Other, _)) :-
    Length > Other.

preempt(6, Suit, 2) :-
    Suit \== clubs.
preempt(7, _, 3).
preempt(Length, _, 4) :-
    Length >= 8.

:- bid([7-hearts, ace-spades, 4-clubs, king-hearts, 9-spades, queen-diamonds, 2-spades,
        jack-spades, ace-hearts, 8-diamonds, 10-spades, 3-hearts, 6-diamonds],
       _Holdings, _Points, _Bid).
