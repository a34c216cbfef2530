//! The clauses of Figure 2 for a class, and those of section 4 that hold for the whole program.

use clap::ValueEnum;

use crate::datalog::Clause;
use crate::language::{Class, Instruction, Method};

/// Two of the analyses of section 4.2. In both, an object is known by its class.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Contexts {
    /// All calls of a method are one
    #[value(name = "0-cfa")]
    ZeroCfa,
    /// Calls are told apart by the class of their receiver
    #[value(name = "half-cfa")]
    HalfCfa,
}

impl Contexts {
    /// An argument that holds a context. 0-CFA has only one context, which is left out as in Example 1.
    fn argument(self, name: &str) -> &str {
        if self == Contexts::ZeroCfa { "" } else { name }
    }

    /// The definitions of `objCtx`, `classOf` and `methCtx/n`, put in the place of their atoms.
    fn applied(self, clause: &str) -> Clause {
        let (mut clause, ctx) = (Clause::new(clause), self.argument("?ctx"));
        for position in (1..clause.0.len()).rev() {
            let predicate = &*clause.0[position].predicate;
            let definition = match predicate.strip_prefix("methCtx:").and_then(|it| it.parse().ok()) {
                Some(arity) => format!("{predicate}(?c,?m,?i,{},{ctx},{})", objects(arity), self.argument("?o0")),
                None if predicate == "objCtx" => format!("objCtx(?c,?m,?i,?class,{ctx},?self,?class)"),
                None if predicate == "classOf" => "classOf(?c,?c)".into(),
                None => continue,
            };
            clause = clause.unfolded(position, &Clause::new(&definition)).expect("each is defined for all arguments");
        }
        clause
    }
}

/// `?o0,?o1`: the receiver and the arguments.
fn objects(arity: usize) -> String {
    Vec::from_iter((0..=arity).map(|it| format!("?o{it}"))).join(",")
}

pub fn of_class(class: &Class<'_>, contexts: Contexts) -> Vec<Clause> {
    let (c, ctx, new) = (class.name.text, contexts.argument("?ctx"), contexts.argument("?new"));
    let mut clauses = vec![format!("class({c})")];
    clauses.extend(class.parent.map(|parent| format!("subclass({c},{})", parent.text)));
    for Method { signature: m, parameters, body } in &class.methods {
        clauses.extend([format!("define({c},{m})"), format!("sig({m})")]);
        // Figure 2 makes the look-up in a predicate `c.m.ctx`. As in Example 1, each parameter makes it here, for its own receiver.
        let called = format!("{m}.call({},{ctx}) classOf(?o0,?class) lk(?class,{m},{c})", objects(parameters.len()));
        clauses.extend(
            ["self"].iter().chain(parameters).enumerate().map(|(j, x)| format!("{c}.{m}.{x}(?o{j},{ctx}) <- {called}")),
        );
        let holds = |x: &str, object: &str| format!("{c}.{m}.{x}({object},{ctx})");
        for (instruction, i) in body.iter().zip(1..) {
            clauses.extend(match instruction {
                Instruction::New { target, class } => {
                    let creation = format!("objCtx({c},{m},{i},{},{ctx},?self,?o)", class.text);
                    vec![format!("{} <- {} {creation}", holds(target, "?o"), holds("self", "?self"))]
                }
                Instruction::Store { object, field, source } => {
                    vec![format!("field.{field}(?o,?value) <- {} {}", holds(object, "?o"), holds(source, "?value"))]
                }
                Instruction::Load { target, object, field } => {
                    vec![format!("{} <- {} field.{field}(?o,?value)", holds(target, "?value"), holds(object, "?o"))]
                }
                Instruction::Call { target, method, operands } => {
                    let (n, all) = (operands.len() - 1, objects(operands.len() - 1));
                    let operands =
                        Vec::from_iter(operands.iter().enumerate().map(|(j, x)| holds(x, &format!("?o{j}")))).join(" ");
                    let site = format!("{c}.{m}.{i}.call({all},{ctx},{new})");
                    vec![
                        format!("{site} <- {operands} methCtx:{n}({c},{m},{i},{all},{ctx},{new})"),
                        format!("{method}/{n}.call({all},{new}) <- {site}"),
                        format!("{} <- {method}/{n}.ret(?o,{new}) {site}", holds(target, "?o")),
                    ]
                }
                Instruction::Return(x) => vec![format!("{m}.ret(?o,{ctx}) <- {}", holds(x, "?o"))],
            });
        }
    }
    clauses.iter().map(|it| contexts.applied(it)).collect()
}

/// The call that a run starts with.
pub fn start(contexts: Contexts) -> Clause {
    let (none, ctx) = (contexts.argument("0"), contexts.argument("?ctx"));
    contexts
        .applied(&format!("main/0.call(?o,{ctx}) <- objCtx(0,0,0,main,{none},0,?o) methCtx:0(0,0,0,?o,{none},{ctx})"))
}

/// Method look-up for these clauses. The negation in `notDefine` is of facts alone, and is worked out here.
pub fn look_up(program: &[Clause]) -> Vec<Clause> {
    let all = |predicate| {
        program.iter().map(Clause::head).filter(move |it| &*it.predicate == predicate).map(|it| &it.arguments[0])
    };
    let pairs = all("class").flat_map(|c| all("sig").map(move |m| format!("{c},{m}")));
    let lacking = pairs.filter(|pair| !program.contains(&Clause::new(&format!("define({pair})"))));
    let rules = [
        "lk(?c,?m,?c) <- define(?c,?m)",
        "lk(?c,?m,?owner) <- notDefine(?c,?m) subclass(?c,?parent) lk(?parent,?m,?owner)",
    ];
    lacking.map(|pair| Clause::new(&format!("notDefine({pair})"))).chain(rules.map(Clause::new)).collect()
}
