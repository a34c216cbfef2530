use std::collections::BTreeSet;

use super::*;

const HD: Field = Field(0);
const TL: Field = Field(1);
const LANGUAGES: [Language; 4] = [Language::Balanced, Language::Field(HD), Language::Field(TL), Language::Unmatched];

type Relation = BTreeSet<(Vertex, Vertex)>;

/// The rules of Reps's Figure 4, evaluated bottom-up.
fn by_the_rules(graph: &Graph, language: Language) -> Relation {
    let then = |first: &Relation, second: &Relation| -> Relation {
        first.iter().flat_map(|&(a, b)| second.range((b, 0)..(b + 1, 0)).map(move |&(_, c)| (a, c))).collect()
    };
    let edges = |wanted: &dyn Fn(Label) -> bool| -> Relation {
        graph.edges().iter().filter(|edge| wanted(edge.1)).map(|edge| (edge.0, edge.2)).collect()
    };
    let puts = |field| edges(&|label| matches!(label, Label::Put(own) if own.matches(field)));
    let least = |mut relation: Relation, step: &dyn Fn(&Relation) -> Relation| loop {
        let size = relation.len();
        relation.extend(step(&relation));
        if relation.len() == size {
            return relation;
        }
    };
    let balanced = least((0..graph.vertex_count()).map(|vertex| (vertex, vertex)).collect(), &|paths| {
        let mut first = edges(&|label| label == Label::Id);
        for field in [HD, TL, Field::ANY] {
            first.extend(then(&then(&puts(field), paths), &edges(&|label| label == Label::Take(field))));
        }
        then(&first, paths)
    });
    match language {
        Language::Balanced => balanced,
        Language::Field(field) => then(&then(&balanced, &puts(field)), &balanced),
        Language::Unmatched => least(balanced.clone(), &|paths| then(&then(&balanced, &puts(Field::ANY)), paths)),
    }
}

fn random_graph(rng: &mut fastrand::Rng, vertices: u32, edges: u32) -> Graph {
    let mut graph = Graph::default();
    (0..vertices).for_each(|_| _ = graph.add_vertex());
    for _ in 0..edges {
        let field = rng.choice([HD, HD, HD, TL, TL, TL, Field::ANY]).unwrap();
        let label = rng.choice([Label::Id, Label::Put(field), Label::Take(field)]).unwrap();
        graph.add_edge(rng.u32(..vertices), label, rng.u32(..vertices));
    }
    graph
}

fn all_pairs(graph: &Graph, language: Language) -> Relation {
    let pairs = Solver::new(graph.clone()).all_pairs(language);
    let found: Relation =
        (0..graph.vertex_count()).flat_map(|sink| pairs.sources(sink).map(move |source| (source, sink))).collect();
    assert_eq!(found.len(), pairs.count());
    found
}

/// Asks in a random order, so that each question finds another part of the graph solved.
fn assert_demand_gives(expected: &Relation, solver: &mut Solver, language: Language, rng: &mut fastrand::Rng) {
    let count = solver.graph().vertex_count();
    for _ in 0..12 {
        let (one, other) = (rng.u32(..count), rng.u32(..count));
        if rng.u32(..4) == 0 {
            solver.forget();
        }
        let sorted = |mut vertices: Vec<Vertex>| {
            vertices.sort_unstable();
            vertices
        };
        let sources: Vec<_> = expected.iter().filter(|pair| pair.1 == one).map(|pair| pair.0).collect();
        let targets: Vec<_> = expected.iter().filter(|pair| pair.0 == one).map(|pair| pair.1).collect();
        assert_eq!(sorted(solver.sources(language, &[one])), sources, "{language:?} into {one}");
        assert_eq!(sorted(solver.targets(language, &[one])), targets, "{language:?} from {one}");
        assert_eq!(solver.connects(language, one, other), expected.contains(&(one, other)));
    }
}

#[test]
fn every_kind_of_question_agrees_with_the_rules() {
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let vertices = rng.u32(1..14);
        let edges = rng.u32(..=vertices * 3);
        let graph = random_graph(&mut rng, vertices, edges);
        let mut solver = Solver::new(graph.clone());
        for language in LANGUAGES {
            let expected = by_the_rules(&graph, language);
            assert_eq!(all_pairs(&graph, language), expected, "seed {seed}, {language:?}");
            assert_demand_gives(&expected, &mut solver, language, &mut rng);
        }
    }
}

#[test]
fn sets_of_several_words_agree_with_the_rules() {
    for seed in 0..3 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let graph = random_graph(&mut rng, 260, 400);
        let expected = by_the_rules(&graph, Language::Balanced);
        assert_eq!(all_pairs(&graph, Language::Balanced), expected, "seed {seed}");
        assert_demand_gives(&expected, &mut Solver::new(graph), Language::Balanced, &mut rng);
    }
}

#[test]
fn a_long_path_needs_no_stack() {
    let mut graph = Graph::default();
    let first = graph.add_vertex();
    let last = (0..100_000).fold(first, |from, _| {
        let to = graph.add_vertex();
        graph.add_edge(from, Label::Id, to);
        to
    });
    assert!(Solver::new(graph).connects(Language::Balanced, first, last));
}
