//! A labelled graph, and its index for walking in one direction.

/// Vertices are numbered from 0, in the order added.
pub type Vertex = u32;

/// A place in a structure, such as the head of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field(pub u32);

impl Field {
    /// Matches every field.
    pub const ANY: Field = Field(u32::MAX);

    /// Whether a `Take` of one undoes a `Put` of the other.
    pub fn matches(self, other: Field) -> bool {
        self == other || self == Field::ANY || other == Field::ANY
    }
}

/// What an edge does to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label {
    /// The value moves as it is.
    Id,
    /// A constructor: the source becomes this field of the target.
    Put(Field),
    /// A selector: the target is this field of the source.
    Take(Field),
}

/// Values flow along its edges.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    vertex_count: u32,
    edges: Vec<(Vertex, Label, Vertex)>,
}

impl Graph {
    /// A new vertex, without edges.
    pub fn add_vertex(&mut self) -> Vertex {
        self.vertex_count += 1;
        self.vertex_count - 1
    }

    /// Both ends must have been added by the time that the graph is solved.
    pub fn add_edge(&mut self, from: Vertex, label: Label, to: Vertex) {
        if from != to || label != Label::Id {
            self.edges.push((from, label, to));
        }
    }

    /// Every vertex is below this.
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// Each as source, label and target.
    pub fn edges(&self) -> &[(Vertex, Label, Vertex)] {
        &self.edges
    }
}

/// The edges into each vertex.
#[derive(Debug)]
pub(super) struct Index {
    starts: Vec<u32>,
    incoming: Vec<(Label, Vertex)>,
    /// The field and source of each `Put`, sorted. A position here is the number of all the edges that have both.
    puts: Vec<(Field, Vertex)>,
}

impl Index {
    pub fn of(graph: &Graph) -> Index {
        Index::new(graph.vertex_count, graph.edges.iter().map(|&(from, label, to)| (to, label, from)).collect())
    }

    /// A balanced path read backwards is balanced again if constructors and selectors change places.
    pub fn mirrored(graph: &Graph) -> Index {
        let mirror = |label| match label {
            Label::Id => Label::Id,
            Label::Put(field) => Label::Take(field),
            Label::Take(field) => Label::Put(field),
        };
        Index::new(graph.vertex_count, graph.edges.iter().map(|&(from, label, to)| (from, mirror(label), to)).collect())
    }

    fn new(vertex_count: u32, mut edges: Vec<(Vertex, Label, Vertex)>) -> Index {
        edges.sort_unstable();
        edges.dedup();
        let starts = (0..=vertex_count).map(|vertex| edges.partition_point(|edge| edge.0 < vertex) as u32).collect();
        let put = |&(_, label, from): &(Vertex, Label, Vertex)| match label {
            Label::Put(field) => Some((field, from)),
            _ => None,
        };
        let mut puts: Vec<_> = edges.iter().filter_map(put).collect();
        puts.sort_unstable();
        puts.dedup();
        Index { starts, incoming: edges.into_iter().map(|(_, label, from)| (label, from)).collect(), puts }
    }

    pub fn vertex_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    pub fn edges_into(&self, vertex: Vertex) -> &[(Label, Vertex)] {
        &self.incoming[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    pub fn put_number(&self, field: Field, source: Vertex) -> u32 {
        self.puts.partition_point(|&put| put < (field, source)) as u32
    }

    pub fn put(&self, number: u32) -> (Field, Vertex) {
        self.puts[number as usize]
    }

    /// The numbers of the `Put`s that match `field`, in order.
    pub fn puts_matching(&self, field: Field) -> [std::ops::Range<u32>; 2] {
        let wildcards = self.put_number(Field::ANY, 0);
        let own = match field {
            Field::ANY => 0..wildcards,
            _ => self.put_number(field, 0)..self.put_number(Field(field.0 + 1), 0),
        };
        [own, wildcards..self.puts.len() as u32]
    }
}
