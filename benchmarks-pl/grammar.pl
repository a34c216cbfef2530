% A fragment of English, run backwards: it generates sentences with their meanings in first-order logic.
% The meanings hold unbound variables, and hold each of them more than once.

parse(Words, Meaning) :-
    sentence(Meaning, Words, []).

sentence(Meaning) -->
    noun_phrase(Number, X, Claim, Meaning),
    verb_phrase(Number, X, Claim).

% noun_phrase(Number, X, Claim, Meaning): Meaning says for which X the Claim holds.
noun_phrase(Number, X, Claim, Meaning) -->
    determiner(Number, X, Kind, Claim, Meaning),
    noun(Number, X, Kind).
noun_phrase(singular, X, Claim, Claim) -->
    proper_noun(X).

verb_phrase(Number, X, Meaning) -->
    transitive_verb(Number, X, Y, Claim),
    noun_phrase(_, Y, Claim, Meaning).
verb_phrase(Number, X, Meaning) -->
    intransitive_verb(Number, X, Meaning).

determiner(singular, X, Kind, Claim, all(X, implies(Kind, Claim))) --> [every].
determiner(_, X, Kind, Claim, exists(X, and(Kind, Claim))) --> [some].

noun(singular, X, planet(X)) --> [planet].
noun(plural, X, comet(X)) --> [comets].

proper_noun(jupiter) --> [jupiter].

transitive_verb(singular, X, Y, attracts(X, Y)) --> [attracts].
transitive_verb(plural, X, Y, attracts(X, Y)) --> [attract].

intransitive_verb(singular, X, shines(X)) --> [shines].
intransitive_verb(plural, X, shines(X)) --> [shine].

:- parse(_Words, _Meaning).
