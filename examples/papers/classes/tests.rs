use super::*;
use crate::common::refusal;

fn of_example_1(form: Form) -> Vec<Clause> {
    clauses(&language::parse(include_str!("example1.txt")).unwrap(), Contexts::ZeroCfa, form)
}

fn texts<'c>(clauses: impl IntoIterator<Item = &'c Clause>) -> BTreeSet<String> {
    clauses.into_iter().map(Clause::to_string).collect()
}

#[test]
fn example_1_has_the_papers_clauses() {
    let printed = [
        "main/0.call(main)",
        "define(main,main/0)",
        "main.main/0.self(?o) <- main/0.call(?o) lk(?o,main/0,main)",
        "main.main/0.self(?o) <- main.main/0.self(?p) field.fd(?p,?o)",
        "main/0.ret(?o) <- main.main/0.self(?o)",
        // Figure 2 has these too.
        "class(main)",
        "sig(main/0)",
    ];
    assert_eq!(texts(&of_example_1(Form::Generated)), texts(&printed.map(Clause::new)));
}

#[test]
fn example_2_ends_in_the_papers_widened_program() {
    let printed = [
        "main.main/0.self(?o) <- main/0.call(?o) lk(?o,main/0,main)",
        "main.main/0.self(?o2) <- main/0.call(?o1) lk(?o1,main/0,main) field.fd(?o1,?alpha) field.fd(?beta,?o2)",
    ];
    let reduced = of_example_1(Form::Reduced);
    assert_eq!(
        texts(reduced.iter().filter(|it| it.head().predicate.ends_with("self"))),
        texts(&printed.map(Clause::new))
    );
}

#[test]
fn chandra_and_merlins_clause_is_minimised_as_in_section_6_2() {
    let clause = Clause::new("H(?x) <- R(?x,?v,?w) R(?x,?z,?w) S(?u,?w) S(?u,?v) S(?y,?w) S(?y,?v) S(?y,?z)");
    assert_eq!(texts([&clause.minimised()]), texts([&Clause::new("H(?x) <- R(?x,?v,?w) S(?u,?w) S(?u,?v)")]));
}

#[test]
fn contexts_keep_the_receivers_of_an_inherited_method_apart() {
    let classes = language::parse(include_str!("pets.txt")).unwrap();
    let first = |contexts| {
        Vec::from_iter(variables(&model(clauses(&classes, contexts, Form::Generated)))["main.main/0.first"].clone())
    };
    assert_eq!(first(Contexts::ZeroCfa), ["Bone", "Fish"]);
    assert_eq!(first(Contexts::HalfCfa), ["Bone"]);
}

#[test]
fn look_up_finds_the_nearest_definition() {
    let text = "class main { main() [x := new C, y := x.f()] } class C extends B {}
                class B extends A { f() [b := new B, ret b] } class A { f() [a := new A, ret a] }";
    let model = model(clauses(&language::parse(text).unwrap(), Contexts::ZeroCfa, Form::Generated));
    assert_eq!(Vec::from_iter(&variables(&model)["main.main/0.y"]), ["B"]);
}

fn random_text(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut body = |length| {
        let instructions = (0..length).map(|_| {
            let [x, y, z] = [(); 3].map(|()| random.choice(["self", "x", "y"]).unwrap());
            match (random.u32(0..6), random.char('f'..='g')) {
                (0 | 1, _) => format!("{x} := new {};", random.char('A'..='C')),
                (2, field) => format!("{x}.{field} := {y};"),
                (3, field) => format!("{x} := {y}.{field};"),
                (_, method) => format!("{x} := {y}.{method}({z});"),
            }
        });
        String::from_iter(instructions)
    };
    let [main, a, other, b, c] = [4, 3, 2, 3, if seed.is_multiple_of(4) { 12 } else { 3 }].map(&mut body);
    format!(
        "class main {{ main() {{ x := new A; y := new B; {main} }} }}
         class A {{ f(x) {{ {a} ret x }} g(y) {{ {other} ret self }} }}
         class B extends A {{ f(y) {{ {b} ret y }} }}
         class C extends B {{ g(x) {{ {c} ret x }} }}"
    )
}

#[test]
fn linked_classes_cover_the_whole_program_and_contexts_only_sharpen_it() {
    let (mut exact, mut sharper) = (0, 0);
    for seed in 0..20 {
        let text = random_text(seed);
        let classes = language::parse(&text).unwrap();
        let [zero, half] = [Contexts::ZeroCfa, Contexts::HalfCfa].map(|contexts| {
            let [whole, linked] = [Form::Generated, Form::Reduced].map(|form| model(clauses(&classes, contexts, form)));
            assert!(texts(&whole).is_subset(&texts(&linked)), "{contexts:?} of {text}");
            exact += usize::from(whole.len() == linked.len());
            whole
        });
        let (zero, half) = (variables(&zero), variables(&half));
        assert!(half.iter().all(|(name, classes)| classes.is_subset(&zero[name])), "{text}");
        sharper += usize::from(zero != half);
    }
    assert!(exact >= 10 && sharper > 0, "{exact} {sharper}");
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let refused = |rest: &str| refusal(language::parse(&format!("class main {{ main() {{}} }}\n{rest}")));
    assert_eq!(refused("class A { f() { x := y } }"), "2:24: expected `.`, found `}`");
    assert_eq!(refused("class A { f() { x := new B } }"), "2:26: there is no class `B`");
    assert_eq!(refused("class A { f() {} f() {} }"), "2:18: f/0 is defined twice in this class");
    assert_eq!(refused("class A extends B {} class B extends A {}"), "2:7: the superclasses of `A` form a cycle");
    assert_eq!(refused("class main {}"), "2:7: `main` is defined twice");
    assert_eq!(refusal(language::parse("class A {}")), "1:11: there is no class `main` with a method `main()`");
}
