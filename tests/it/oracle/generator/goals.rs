//! The templates of goals, by level. [`super::template`] explains their notation.

use fastrand::Rng;

use super::{Level, flows, loops};

pub(super) type Templates = &'static [&'static str];

/// What a program of this level draws from. Its own feature weighs most, and the rare ones come in few programs.
pub(super) fn menu(level: Level, rng: &mut Rng) -> Vec<(u32, Templates)> {
    let mut menu = vec![(8, UNIFICATIONS), (4, &["$C"][..]), (2, RECURSIONS)];
    for (needs, templates, percent) in [
        (Level::Control, CONTROL, 100),
        (Level::Builtins, BUILTINS, 100),
        (Level::Loops, loops::CALLS, 20),
        (Level::Meta, META, 100),
        (Level::State, STORE, 85),
        (Level::State, GLOBALS, 25),
        (Level::State, FREEZE, 20),
        (Level::State, SETARG, 15),
        (Level::Flows, flows::CLOSURES_IN_DATA, 60),
        (Level::Flows, flows::CLOSURES_IN_STORES, 35),
        (Level::Flows, flows::MUTATION, 45),
        (Level::Flows, flows::ATTRIBUTES, 40),
    ] {
        if needs <= level && rng.u32(..100) < percent {
            menu.push((if needs == level { 14 } else { 4 }, templates));
        }
    }
    menu
}

pub(super) const UNIFICATIONS: Templates = &[
    "$v = $v",
    "$r = $o",
    "$v = $c",
    "$v = $c",
    "$n = $c",
    "$n = $c",
    "$o = $t",
    "$r = $g",
    "$c = $r",
    "f($t, $v) = f($r, $t)",
];

const RECURSIONS: Templates = &[
    "join($l, $t, $r)",
    "join($r, $r, $l)",
    "each({$l#$l#[$o, $o]}, $r)",
    "each($r, $l)",
    "onto($l, $t, $r)",
    "among($t, $l)",
    "flat({$l#[$l, $l]}, $r - $t)",
    "same($v, $t)",
    "either($r, $r)",
    "either($1, $2), same({$1, $2#f($1, $2), f($v, $v)})",
];

pub(super) const TESTS: Templates = &[
    "var($o)",
    "var($o)",
    "var($o)",
    "nonvar($o)",
    "nonvar($o)",
    "ground($o)",
    "atomic($o)",
    "compound($o)",
    "{atom#integer#number#callable#is_list}($o)",
    "$o == {$o#$o#$g#$c}",
    "$o \\== {$o#$o#$g#$c}",
    "$o = {$o#a#$g#$c#$c}",
    "$o = {a#[]#f(_, _)#[_|_]#g(_)}",
    "$o \\= {$o#a#$c#f(_, _)}",
    "\\+ {var#nonvar#ground#atomic#compound}($o)",
    "{var#nonvar#ground}({$c#$o})",
];

const CONTROL: Templates = &[
    "($B ; $B)",
    "($B ; true)",
    "($T -> $B ; $B)",
    "($T -> $B ; $B)",
    "($T -> true ; $B)",
    "($T -> $B ; $T -> $B ; $B)",
    "($T, $T -> $B ; $B)",
    "(($T ; $T) -> $B ; $B)",
    "({$u, $T#$T, $u#$G} -> $B ; $B)",
    "({var#nonvar#atomic#compound#ground}($x) -> $u ; {var#nonvar#atomic#compound}($x) -> $C ; $x = $t)",
    "($x {==#=#\\==#\\=} $y -> $u ; $x = $y {#, $C} ; true)",
    "($G *-> $B ; $B)",
    "($T *-> $B ; $B)",
    "(($G {->#*->} $B), true ; true)",
    "(\\+ $B -> $u ; $u)",
    "\\+ \\+ $B",
    "\\+ ($G, {fail#!, fail#$T, fail})",
    "($T, !, $B ; $B)",
    "($T -> ! ; $u)",
    "($T, $B ; $B)",
    "($x = $t ; true), ({var#nonvar#ground}($x) -> $B ; $B)",
    "(($T, ! ; $u), $T -> $u ; $u)",
    "($G, fail ; true)",
    "{!#($T ; true)}",
];

const BUILTINS: Templates = &[
    "$r is $i {+#-#*} $i",
    "$1 = $i, $r is {$1 + 1#max($1, $i)#$1 * $1}",
    "(integer($x) -> $v is $x + 1 ; $u)",
    "($T -> true ; {$v is $o + 1#$o < $i#$o =:= $o#succ($o, $v)})",
    "between(1, 2, $1), ($1 {<#>#=<#>=#=:=#=\\=} $i -> $u ; $u)",
    "functor($c, $r, $n)",
    "functor({$n#$n#$v}, {f, 2#f, 2#g, 1#h, 3#a, 0#1, 0})",
    "(nonvar($x) -> functor($x, $1, $2), functor($r, $1, $2) ; functor($x, f, $i))",
    "arg({1#$i#$n}, $c, $t)",
    "$1 = $c, arg({1#$n}, $1, $t)",
    "(compound($x) -> arg({1#$i#$n}, $x, $t) ; $u)",
    "$c =.. {$r#[$n|$r]#[_, $t|$r]}",
    "$r =.. {[f, $t, $t]#[h|$l]#[a]}",
    "(nonvar($x) -> $x =.. [$1|$2], $r =.. [{$1#$1#f}|$2] ; $x =.. [f, $t, $t])",
    "{functor($o, $v, $v)#arg($i, $o, $v)#$o =.. $v#length($o, $i)#msort($o, $v)}",
    "copy_term($t, $t)",
    "copy_term($o, $n)",
    "copy_term(f($o, $t), f($v, $v))",
    "term_variables($t, $n)",
    "(term_variables($c, {$v#[$v|$v]#[$v]#[]}) -> $u ; true)",
    "length({$n#$n#[$t|$n]#$v}, {1#2})",
    "length($l, $r)",
    "length({$n#$v#[$t|$n]}, $n), !",
    "{sort#msort}($l, {$n#$v#[$v|$v]})",
    "keysort([{a#b#$v} - $t, a - $t], {$n#[_ - $v|$v]})",
    "(is_list($x) -> {sort#msort#length}($x, $v) ; $u)",
    "compare($n, $g, $t)",
    "append($l, $t, $r)",
    "append($r, $r, $l)",
    "(append($v, $t, $v) -> true ; true)",
    "member($t, $l)",
    "(member($t, $v) -> $u ; true)",
];

/// By the number of missing arguments. Most closures are instead the program's own predicates.
pub(super) const CLOSURES: [Templates; 3] = [
    &[
        "=($t)",
        "=($t)",
        "same($t)",
        "copy_term($t)",
        "call($K2, $t)",
        "[$1] >> ($1 = $t)",
        "$b($x) / [$1] >> ($x = g($1))",
    ],
    &["(=)", "(=)", "copy_term", "term_variables", "join([$t])", "call($K3, $t)", "[$1, $2] >> ($2 = f($1, $t))"],
    &["[$1, $2, $3] >> ($3 = f($1, $2))", "triple($t)"],
];

const META: Templates = &[
    "call($B)",
    "{once#ignore}($B)",
    "call(($G, !))",
    "call($K1, $t)",
    "call($K2, $t, $t)",
    "$1 = $B, {$1#call($1)#\\+ \\+ $1#($1 ; true)}",
    "$1 = $K1, $u, call($1, $t)",
    "($T -> $1 = $K1 ; $1 = $K1), call($1, $t)",
    "member($1, [$K1, $K1]), call($1, $t)",
    "same(box($K1), $1), $1 = box($2), call($2, $t)",
    "copy_term($K1, $1), call($1, $t)",
    "findall($1, ($1 = $K1 ; $1 = $K1), $2), member($3, $2), call($3, $t)",
    "chosen($1), call($1, $t)",
    "$C =.. $1, $2 =.. $1, $2",
    "$K1 =.. $1, append($1, [$t], $2), $3 =.. $2, call($3)",
    "functor($C, $1, $2), functor($3, $1, $2), (arg(1, $3, {z#$t}) -> once($3) ; true)",
    "atom_concat(trip, le, $1), {call($1, $t, $t, $t, $t)#$2 =.. [$1, $t, $t, $t, $t], $2}, \\+ \\+ triple(_, _, _, _)",
    "run_on($K1, $t)",
    "run_twice($K2, $t, $r)",
    "run_over($l, $K2, $r)",
    "findall($t, $B, {$n#$n#$v#[$v|$v]})",
    "findall($1, $B, $2), member($v, $2)",
    "({bagof#bagof#setof}($t, {$B#$o ^ $B#$C}, $r) {; true#-> $u ; true})",
    "bagof($1, member($1 - $v, [$t - $t, $t - $t]), $r)",
    "(forall($B, $B) -> $u ; $u)",
    "catch($B, {_#$n#$t}, $B)",
    "catch(($G, throw($c)), {$n#$n#$v#_}, $B)",
    "catch(catch(($G, throw($c)), $c, $u), $n, $u)",
    "catch(($G, ($T -> throw(g($t)) ; true)), g($v), $B)",
    "catch(($u, {$v is $o + 1#functor($o, $v, $v)#arg($v, $o, $v)#$o =.. $v}), {_#$n#error($v, _)}, $u)",
    "catch({$C#raise($t)#raise($t)}, {$n#g($v)}, $u)",
    "maplist($K1, $l)",
    "maplist($K2, $l, $r)",
    "maplist($K2, $r, $l)",
    "foldl($K3, $l, $t, $r)",
];

const STORE: Templates = &[
    "{assertz#asserta}({d1($t)#d1($g)#d2($t, $t)})",
    "assertz(d1($t)), d1($v)",
    "assertz(d2($t, $t)), {d2($v, $v)#retract(d2($v, $v))}",
    "({d1($t)#d2($t, $t)} {-> $u#*-> true#} ; true)",
    "({d1($t)#d2($v, $v)} {-> $u#*-> true#} ; assertz(d1($t)))",
    "(retract({d1($t)#d2($t, $t)#(d1($v) :- $n)}) -> $u ; true)",
    "retractall({d1($t)#d2($t, _)})",
    "$1 = {d1($t)#d2($t, $t)}, $u, assertz($1)",
    "$1 =.. {[d1, $t]#[d2, $t, $t]}, assertz($1)",
    "assertz((d2($t, $t) :- {$C#$u#$u, $C#d1($v)})), (d2($v, $v) -> true ; true)",
    "assertz(made($t, $t)), made($v, $v)",
    "assertz(saved($K1)), once(saved($1)), call($1, $t)",
    "remember({d1($t)#d2($t, $t)})",
    "($G, assertz(d1($o)), fail ; findall($1, d1($1), $r))",
];

const GLOBALS: Templates = &[
    "b_setval(key, $t)",
    "b_setval(key, $t), $G, b_getval(key, $v)",
    "b_setval(key, $t), fetch($v)",
    "catch(b_getval(key, $v), _, true)",
];

const FREEZE: Templates = &["freeze($v, {$u#$C#$B})", "freeze($1, {$u#$C}), $G, {$1 = $t#$1 = a#same($1, a)}"];

const SETARG: Templates = &[
    "$1 = {$c#f($g, $g)}, {$v = g($1), #}setarg(1, $1, $t)",
    "(compound($x) -> setarg({1#1#2}, $x, $t) ; true)",
    "$1 = {$c#f($g, $g)}, $u, poke($1, $t)",
    "poke($o, $t)",
];

/// Predicates that are defined if a goal names them: the name, and each clause without it.
pub(super) const HELPERS: &[(&str, Templates)] = &[
    ("join", &["([], L, L)", "([X|Xs], L, [{X#X#X#g(X)#f(X, X)#_}|Zs]) :- join(Xs, L, Zs)"]),
    ("each", &["([], [])", "([X|Xs], [Y|Ys]) :- {X = Y#Y = g(X)#Y = f(X, _)#Y = a#X = f(Y, Y)#true}, each(Xs, Ys)"]),
    ("onto", &["([], L, L)", "([X|Xs], L0, L) :- onto(Xs, {[X|L0]#[X|L0]#f(X, L0)#f(L0, L0)#[_|L0]}, L)"]),
    ("among", &["(X, [X|_])", "(X, [_|Xs]) :- among(X, Xs)"]),
    ("flat", &["([], L - L)", "([X|Xs], {[X|L0] - L#L0 - L}) :- flat(Xs, {L0 - L#L0 - [X|L]})"]),
    ("same", &["(X, X)"]),
    ("either", &["({a#$g}, {_#_#$t})", "({_#_#$t}, {a#$g})"]),
    ("triple", &["($t, $t, $t, $t)"]),
    ("chosen", &["(=($t))", "(copy_term($t))"]),
    ("run_on", &["(G, X) :- {call(G, X)#call(G, g(X))#G =.. L0, append(L0, [X], L), H =.. L, H#\\+ \\+ call(G, X)}"]),
    ("run_twice", &["(G, X, Z) :- call(G, X, Y), call(G, Y, Z)"]),
    ("run_over", &["([], _, [])", "([X|Xs], G, [Y|Ys]) :- call(G, X, Y), run_over(Xs, {G#G#call(G)}, Ys)"]),
    ("raise", &["(X) :- {var#nonvar#ground}(X), {#!, }throw(g({X#f(X, X)}))", "(_)"]),
    ("remember", &["(Fact) :- {assertz(Fact)#(Fact -> true ; asserta(Fact))}"]),
    ("fetch", &["(X) :- b_getval(key, {X#X#f(X, _)})"]),
    ("poke", &["(T, X) :- compound(T), !, setarg(1, T, X)", "(_, _)"]),
];
