//! Counting loops that walk the arguments of a term or fill a `functor/3` skeleton.
//!
//! An analysis that recognises such a loop concludes something of every argument. Half of these loops
//! have one flaw that makes the conclusion false.

use super::Generator;

/// `visit(T, U, X)` reads `T` and gives `U`; `X` is there to share with.
pub(super) const CALLS: &[&str] = &[
    "visit({$c#$c#h($t, $t, $t)#h($g, $g, $g)#h($g, $t, $g)#h($v, a, a)#h(a, a, $v)#f($g, $g)#$o}, {$n#$n#$n#$n#$v}, $v)",
    "$1 = {$c#h($g, $t, $g)#f($g, $g)}, visit($1, {$n#$n#$n#$1#$c}, {$v#a})",
];

#[derive(Clone, Copy, PartialEq)]
enum Job {
    /// `U` is a skeleton like `T`, and each argument comes from that of `T`.
    Map,
    Fill,
    Walk,
    /// Walks, and gathers the arguments in a list.
    Collect,
}

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    StepsByTwo,
    StopsEarly,
    StartsLate,
    StopsAnywhere,
    StopsAtAnAtom,
    SkipsSometimes,
    FixedIndex,
    NeighbouringIndex,
    SwapsTerms,
    MovesToAnotherTerm,
    OtherArity,
    AliasedSkeleton,
    StepsBothWays,
}

const FLAWS: [Flaw; 13] = [
    Flaw::StepsByTwo,
    Flaw::StopsEarly,
    Flaw::StartsLate,
    Flaw::StopsAnywhere,
    Flaw::StopsAtAnAtom,
    Flaw::SkipsSometimes,
    Flaw::FixedIndex,
    Flaw::NeighbouringIndex,
    Flaw::SwapsTerms,
    Flaw::MovesToAnotherTerm,
    Flaw::OtherArity,
    Flaw::AliasedSkeleton,
    Flaw::StepsBothWays,
];

struct Plan {
    job: Job,
    flaw: Flaw,
    upwards: bool,
    /// Of `I`, `N`, `T`, `U` and `X`, those that the loop takes, in its order.
    parameters: Vec<&'static str>,
}

impl Plan {
    /// A head or call of the loop, with some of its parameters replaced.
    fn goal(&self, replaced: &[(&str, &str)]) -> String {
        let argument =
            |name: &&'static str| replaced.iter().find(|(old, _)| old == name).map_or(*name, |(_, new)| *new);
        format!("loop({})", self.parameters.iter().map(argument).collect::<Vec<_>>().join(", "))
    }

    fn entry(&self) -> String {
        let mut setup = match (self.job, self.flaw) {
            (Job::Map, Flaw::OtherArity) => "functor(T, F, N), {W is N + 1, functor(U, F, W)#functor(U, F, 3)}",
            (Job::Fill, Flaw::OtherArity) => "N = 2, functor(U, h, 3)",
            (_, Flaw::OtherArity) => "{N = 1#N = 2#functor(g(T), _, N)}",
            (Job::Map, _) => "functor(T, F, N), functor(U, {F#F#F#k}, N)",
            (Job::Fill, _) => "{functor(T, F, N), functor(U, F, N)#N = {2#3#4}, functor(U, h, N)}",
            (Job::Walk | Job::Collect, _) => "functor(T, _, N)",
        }
        .to_owned();
        if self.flaw == Flaw::AliasedSkeleton {
            setup += ", {(arg(1, U, P), arg(2, U, P) -> true ; true)#arg(1, U, X)#X = U#arg(N, U, T)}";
        }
        let first = match (self.upwards, self.flaw == Flaw::StartsLate) {
            (true, late) => ["1", "2"][usize::from(late)],
            (false, false) => "N",
            (false, true) => {
                setup += ", L is N - 1";
                "L"
            }
        };
        let start = self.goal(&[("I", first), ("X", if self.job == Job::Collect { "{[]#X}" } else { "X" })]);
        let leaves = "{visit(T, {T#T#a#_}, _) :- var(T), !.\nvisit(T, {T#T#a}, _) :- atomic(T), !.\n\
                      #visit(T, {T#a}, _) :- atomic(T), !.\nvisit(T, {T#a}, _) :- var(T), !.\n\
                      #visit(T, {T#a}, _) :- \\+ compound(T), !.\n#visit(T, T, _) :- atomic(T), !.\n#}";
        format!("{leaves}visit(T, U, X) :- {setup}, {start}.\n")
    }

    /// The goals that deal with argument `I`.
    fn work(&self) -> String {
        let index = match self.flaw {
            Flaw::FixedIndex => "1",
            Flaw::NeighbouringIndex => "K",
            _ => "I",
        };
        let work = match self.job {
            Job::Map => {
                "{arg(I, T, A), arg(@, U, B)#arg(@, U, B), arg(I, T, A)#arg(@, T, A), arg(I, U, B)}, \
                 {visit(A, B, X)#visit(A, B, X)#visit(A, B, X)#B = A#B = g(A)#B = f(A, A)#B = a#B = f(A, X)#copy_term(A, B)}"
            }
            Job::Fill => "{arg(@, U, {a#I#X#g(_)})#arg(@, U, B), {B = a#B is I * 2#B = X#B = g(_)#B = f(C, C)#B = T}}",
            Job::Walk => "arg(@, T, A), {visit(A, _, X)#visit(A, _, X)#atomic(A)#ground(A)#A = a#A = X#nonvar(A)#var(A)}",
            Job::Collect => "arg(@, T, A)",
        }
        .replace('@', index);
        match self.flaw {
            Flaw::NeighbouringIndex => format!("K is {{max(1, I - 1)#min(2, I + 1)}}, {work}"),
            Flaw::SkipsSometimes => format!("{{(I =:= {{1#2}} -> true ; {work})#({work} ; true)#\\+ \\+ ({work})}}"),
            _ => work,
        }
    }

    fn advance(&self) -> &'static str {
        match (self.flaw, self.upwards) {
            (Flaw::StepsByTwo, true) => "J is I + 2",
            (Flaw::StepsByTwo, false) => "J is {I - 2#max(0, I - 2)#I - 1 - 1}",
            (Flaw::StepsBothWays, true) => "(J is I + 1 ; J is I + 2)",
            (Flaw::StepsBothWays, false) => "{(J is I - 1 ; J = 0)#(I > 2 -> J is I - 2 ; J is I - 1)}",
            (_, true) => "{J is I + 1#J is I + 1#J is 1 + I#succ(I, J)}",
            (_, false) => "{J is I - 1#J is I - 1#J is I - 1#J is I + -1#succ(J, I)}",
        }
    }

    fn recursion(&self) -> String {
        let gathered = ("X", if self.job == Job::Collect { "[A|X]" } else { "X" });
        match (self.flaw, self.job) {
            (Flaw::SwapsTerms, _) => self.goal(&[("I", "J"), ("T", "U"), ("U", "T"), gathered]),
            (Flaw::MovesToAnotherTerm, Job::Map | Job::Fill) => {
                self.goal(&[("I", "J"), ("U", "{h(_, _, _)#T}"), gathered])
            }
            (Flaw::MovesToAnotherTerm, _) => self.goal(&[("I", "J"), ("T", "h(a, a, a)"), gathered]),
            _ => self.goal(&[("I", "J"), gathered]),
        }
    }

    /// The test that ends the loop, its opposite, and a head that says the same if there is one.
    fn ending(&self) -> (&'static str, &'static str, Option<&'static str>) {
        match (self.upwards, self.flaw == Flaw::StopsEarly) {
            (false, false) => ("{I =:= 0#I == 0#I = 0#I < 1#I =< 0}", "{I > 0#I >= 1#0 < I#I =\\= 0}", Some("0")),
            (false, true) => ("{I =:= 1#I < 2#I =< 1}", "I > 1", Some("1")),
            (true, false) => ("{I > N#I > N#N < I#I =:= N + 1}", "{I =< N#N >= I}", None),
            (true, true) => ("{I >= N#I =:= N#I == N}", "I < N", Some("N")),
        }
    }
}

impl Generator {
    /// The definitions of `visit/3` and of its loop.
    pub(super) fn counting_loop(&mut self) -> String {
        let job = self.pick(&[Job::Map, Job::Map, Job::Map, Job::Fill, Job::Fill, Job::Walk, Job::Walk, Job::Collect]);
        let flaw = if self.chance(50) { Flaw::None } else { self.pick(&FLAWS) };
        let upwards = self.chance(45);
        let mut parameters = vec!["I", "N", "T", "U", "X"];
        parameters.retain(|&name| match name {
            "N" => upwards,
            "U" => job != Job::Walk || flaw == Flaw::SwapsTerms,
            _ => true,
        });
        if self.chance(30) {
            self.rng.shuffle(&mut parameters);
        }
        let plan = Plan { job, flaw, upwards, parameters };

        let (head, work, advance, recursion) = (plan.goal(&[]), plan.work(), plan.advance(), plan.recursion());
        let step = match self.rng.u32(..6) {
            0 => format!("{advance}, {work}, {recursion}"),
            1 => format!("{advance}, {recursion}, {work}"),
            _ => format!("{work}, {advance}, {recursion}"),
        };
        let (done, more, last_index) = plan.ending();
        let result = if job == Job::Collect { "U = X" } else { "true" };
        let base_head = |index| plan.goal(&[("I", index), ("U", if job == Job::Collect { "X" } else { "U" })]);
        let mut clauses = match (self.rng.u32(..7), last_index) {
            (0 | 1, Some(index)) => format!("{} :- !.\n{head} :- {step}.\n", base_head(index)),
            (2, Some(index)) => format!("{}.\n{head} :- {{{more}, #{more}, #}}{step}.\n", base_head(index)),
            (0 | 3, _) => format!("{} :- {done}, !.\n{head} :- {step}.\n", base_head("I")),
            (1 | 4, _) => format!("{head} :- ({done} -> {result} ; {step}).\n"),
            (5, _) => format!("{head} :- {{({more} -> {step} ; {result})#{more}, !, {step}.\n{}}}.\n", base_head("I")),
            _ => format!("{head} :- {more}, {step}.\n{} :- {done}.\n", base_head("I")),
        };
        match flaw {
            Flaw::StopsAnywhere => clauses += &format!("{}.\n", base_head("I")),
            Flaw::StopsAtAnAtom => clauses.insert_str(0, &format!("{} :- arg(I, T, A), atom(A), !.\n", base_head("I"))),
            _ => {}
        }
        self.expand(&(plan.entry() + &clauses))
    }
}
