//! Templates in which a closure, a changing term or a watched variable travels among plain data.

use super::goals::Templates;

pub(super) const CLOSURES_IN_DATA: Templates = &[
    "chart({a#b#$n}, $1), call($1, $t)",
    "$1 = [$K1|$2], $2 = [$K1], among($3, $1), call($3, $t)",
    "$1 = box($2), same($2, $K1), $1 = box($3), call($3, $t)",
    "$1 = {box($2)#[$2]#g(box($2))}, {fill($1, $K1)#$u, fill($1, $K1)}, call($2, $t)",
    "{same($1, $2)#$1 = $2#same(g($1), g($2))#among($1, [$2])}, {$2 = $K1#same($2, $K1)}, call($1, $t)",
    "$1 = $K1, ($T -> $u ; call($1, $t))",
    "($T -> $1 = $K1 ; true), (nonvar($1) -> call($1, $t) ; $1 = $K1, call($1, $t))",
    "same(f($K1, $K1), $1), {arg({1#2#$n}, $1, $2)#$1 =.. [_, $2|_]#$1 =.. $3, among($2, $3), $2 \\== f}, call($2, $t)",
    "functor($1, box, 1), {arg(1, $1, $K1)#fill($1, $K1)#$1 =.. [_, $K1]}, {$1 = box($2)#arg(1, $1, $2)}, call($2, $t)",
    "{msort#sort#copy_term#each}([$K1, $K1], $1), member($2, $1), call($2, $t)",
    "keysort([b - $K1, a - $K1], $1), member({a#b#$n} - $2, $1), call($2, $t)",
    "length($1, 2), $1 = [$2|_], maplist(=($K1), $1), call($2, $t)",
    "{append#join#onto}([$K1], [$K1], $1), {member#among}($2, $1), call($2, $t)",
    "flat([$K1], $1 - {[]#[$K1]}), among($2, $1), call($2, $t)",
    "bagof($1, chart($n, $1), $2), member($3, $2), call($3, $t)",
    "bagof($t, chart(_, $1), _), call($1, $t)",
    "$1 = box($2), term_variables($1, [$K1]), call($2, $t)",
    "catch(throw(box($K1)), box($1), call($1, $t))",
    "{solve#solve#call}({$B#($C, $u)})",
    "same($B, $1), {solve($1)#\\+ \\+ $1#findall($t, $1, $r)#catch($1, _, true)#($1 -> $u ; true)}",
    "same({maplist($K1)#run_on($K1)#call($K1)}, $1), call($1, {$l#$t})",
    "same($K1, $1), $1 =.. [$2|$3], {same($3, $n), #}run_named($2, $3, $t)",
    "same($K1, $1), functor($1, $2, _), {call($2, $t)#call($2, $t, $t)#functor($3, $2, {1#2#3}), $3}",
    "same(sa, $1), atom_concat({$1, me#sa, me}, $2), {call($2, $t, $t)#$3 =.. [$2, $t, $t], $3}",
    "$v = {$K1#box($K1)}",
    "$v = {$K1#box($K1)}",
    "try($o, $t)",
    "try($o, $t)",
];

pub(super) const CLOSURES_IN_STORES: Templates = &[
    "assertz(d2({a#b#$t}, {$K1#box($K1)}))",
    "assertz(d2({a#b#$v}, $K1)), ({d2#d2#take}({a#b#$n}, $1) *-> try($1, $t) ; true)",
    "({d1($1)#d2({a#b#$n}, $1)#retract(d1($1))} *-> try($1, $t) ; true)",
    "same(d1($K1), $1), {assertz($1)#remember($1)}, once(d1($2)), try($2, $t)",
    "same($B, $1), assertz((made($t) :- $1)), (made($v) -> true ; true)",
    "same((d2($t, $t) :- $B), $1), assertz($1), (d2($v, $v) -> true ; true)",
    "assertz((made($1, $2) :- call($1, $2))), (made($K1, $t) -> true ; true)",
    "same({d1#made}, $1), $2 =.. [$1, $K1], assertz($2), once(call($1, $3)), try($3, $t)",
    "b_setval({key#other}, $K1), $G, catch(b_getval({key#other}, $1), _, true), try($1, $t)",
    "$1 = box(none), {setarg(1, $1, $K1)#poke($1, $K1)}, try($1, $t)",
    "freeze($1, try($1, $t)), $G, same($1, $K1)",
];

pub(super) const MUTATION: Templates = &[
    "$v = {ctx($t)#ctx($g)#g(ctx($t))}",
    "$v = {ctx($t)#ctx($g)#g(ctx($t))}",
    "bump($o, {$t#$g})",
    "bump($o, {$t#$g})",
    "$1 = ctx({$t#$g}), $v = {g($1)#[$1]#f($t, $1)}, $G, {bump($1, $t)#setarg(1, $1, {$t#$g})}",
    "$1 = ctx({$t#$g}), same($2, {g($1)#[$1]#g(g($1))#g(g(g(g(g($1)))))}), $G, deep($2, {$t#$g})",
    "$1 = {g($2)#f($2, $t)}, same($1, $v), {same($2, ctx($t))#fill($1, ctx($t))#$2 = ctx($t)}, bump($2, $t)",
    "{functor($1, ctx, 1)#$1 =.. [ctx, $t]#copy_term(ctx($t), $1)#fresh($1)}, $v = g($1), bump($1, $t), $u",
    "fresh($1), bump($1, $o), arg(1, $1, $v), $u",
    "fresh($1), fresh($2), bump($1, $2), $v = $1, bump($2, $t)",
    "findall(ctx($t), true, $1), $1 = [$2], bump($2, $t)",
    "$1 = ctx($g), maplist(bump($1), $l)",
    "$1 = ctx($g), b_setval(key, $1), $G, b_getval(key, $2), bump($2, $t)",
    "$1 = ctx($g), freeze($2, bump($1, $t)), $G, same($2, a)",
    "deep($o, $t)",
];

pub(super) const ATTRIBUTES: Templates = &[
    "(var($x) -> put_attr($x, user, $t) ; true)",
    "put_attr($1, user, $t), $v = {$1#g($1)}",
    "put_attr($1, user, $t), $G, {$1 = $t#same($1, a)#get_attr($1, user, $v)}",
    "put_attr($1, user, $t), {copy_term($1, $2)#findall($1, true, [$2])#same($1, $2)}, {$2 = $t#get_attr($2, user, $v)}",
    "(get_attr($o, user, $v) -> $u ; true)",
    "put_attr($1, user, $K1), get_attr($1, user, $2), call($2, $t)",
    "freeze($1, $2 = $t), $v = g($1), $G, {fill(g($1), a)#$1 = a}, (var($2) -> $u ; $u)",
    "freeze($o, {$u#$C})",
    "b_setval({key#other}, $t)",
    "same({key#other}, $1), {b_setval($1, $t)#catch(b_getval($1, $v), _, true)}",
    "catch(b_getval({key#other}, {$v#$t}), _, true)",
];

/// As [`super::goals::HELPERS`].
pub(super) const HELPERS: &[(&str, Templates)] = &[
    ("chart", &["(a, $K1)", "(b, {$K1#=(a)})"]),
    ("fill", &["(T, X) :- term_variables(T, [X|_])", "({box(X)#[X]#_#_}, X)"]),
    ("solve", &["((A, B)) :- solve(A), solve(B)", "(G) :- {G#call(G)#copy_term(G, H), H, G = H}"]),
    ("run_named", &["(N, L, X) :- append(L, [X], M), G =.. [N|M], G"]),
    (
        "try",
        &[
            "(G, _) :- \\+ \\+ member(G, [a, b, [], 1, 2, f(_, _), g(_), h(_, _, _), [_|_], ctx(_)]), !",
            "(box(G), X) :- !, try(G, X)",
            "(G, X) :- call(G, X)",
        ],
    ),
    ("take", &["(K, V) :- retract(d2(K, V))"]),
    ("fresh", &["(ctx({_#0#0}))"]),
    ("bump", &["(T, X) :- {T = ctx(_)#T = ctx(_)#nonvar(T), T = ctx(_)}, setarg(1, T, X)", "(_, _)"]),
    ("deep", &["(T, X) :- compound(T), !, arg(1, T, A), (compound(A) -> deep(A, X) ; setarg(1, T, X))", "(_, _)"]),
];

pub(super) const UNIFY_HOOK: &str = "attr_unify_hook($n, $n) :- {true#$u#$u#(var($x) -> $u ; true)#$C}.\n";
