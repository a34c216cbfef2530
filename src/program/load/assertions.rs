//! `:- mode`, and Ciao's assertions: `entry`, `trust`, `pred` and `calls`.

use ahash::HashMap;

use super::builder::{Frame, Place};
use super::conditions::Truth;
use super::directives::Declarations;
use super::entries::Start;
use super::properties::Property;
use crate::builtins::Need;
use crate::program::lookup::Key;
use crate::program::{Mode, Notation, Program, Trust, Usage};
use crate::syntax::{Atom, TermId};

/// Types whose terms are all ground.
const GROUND_TYPES: &str =
    "int integer nnegint num number flt float atm atom atomic constant string character_code bytelist";

/// What one side of an assertion says of the arguments.
struct Side {
    needs: Vec<Option<Need>>,
    /// The modes of an entry can express all that it says.
    exact: bool,
}

/// What a property asks of one term, and whether a mode expresses all of that.
type Claim = (Option<Need>, bool);

/// By variable, the argument that it names.
type Positions = HashMap<u32, usize>;

impl Side {
    fn add(&mut self, position: Option<usize>, (need, exact): Claim) {
        let slot = position.and_then(|position| self.needs.get_mut(position));
        self.exact &= exact && slot.is_some();
        slot.into_iter().for_each(|slot| *slot = need.max(*slot));
    }

    fn modes(&self) -> Vec<Mode> {
        let mode = |need: &Option<Need>| match need {
            Some(Need::Ground) => Mode::Ground,
            Some(Need::Unbound) => Mode::Free,
            _ => Mode::Any,
        };
        self.needs.iter().map(mode).collect()
    }
}

impl Declarations {
    /// Obeys the directive if it is one of these, and says whether it is.
    pub fn obey_assertion(&mut self, program: &mut Program, frame: &Frame, place: Place, term: TermId) -> bool {
        let Declarations { properties, starts, .. } = self;
        let (status, kind, body) = match program.parts(term) {
            (status @ ("trust" | "check" | "checked" | "true" | "false"), &[inner]) => match program.parts(inner) {
                (kind @ ("pred" | "success" | "calls" | "comp"), &[body]) => (status, kind, body),
                _ if status == "trust" => (status, "success", inner),
                _ => return false,
            },
            (kind @ ("pred" | "success" | "calls"), &[status, body]) => {
                (program.word(status).unwrap_or(""), kind, body)
            }
            (kind @ ("pred" | "success" | "calls" | "entry" | "mode"), &[body]) => ("check", kind, body),
            _ => return false,
        };
        let usage = |notation, needs| {
            Property::Usage(Usage {
                notation,
                location: place.location,
                needs,
                arguments: Vec::new(),
                determinism: None,
            })
        };
        if kind == "mode" {
            for (module, head) in program.members(place.module, body) {
                let Some(key) = program.head_key(module, head) else { continue };
                let needs = program.terms.arguments(head).iter().map(|&it| sign(program.parts(it)).0).collect();
                properties.add(key, usage(Notation::Mode, needs));
            }
            return true;
        }
        let is_trusted = status == "trust" && matches!(kind, "pred" | "success");
        match Assertion::read(program, place.module, body) {
            // The Aquarius compiler's `entry((Head :- Formula))` is not ours.
            _ if program.parts(body).0 == ":-" => {}
            Some(Assertion { key, call, .. }) if kind == "entry" => {
                starts.list.extend(frame.first.then(|| (place, Start::Declared { key, modes: call.modes() })))
            }
            Some(assertion) => {
                if matches!(kind, "pred" | "calls") && status != "false" {
                    properties.add(assertion.key, usage(Notation::Assertion, assertion.call.needs.clone()));
                }
                if is_trusted && place.truth == Truth::Yes {
                    properties.add(assertion.key, Property::Trusted(assertion.trust()));
                }
            }
            None if kind == "entry" => program.reject(place, body, "expected Head or Head : Properties"),
            None if is_trusted => program.reject(place, body, "expected Head : Precondition => Postcondition"),
            None => {}
        }
        true
    }
}

/// What `+`, `++`, `-` or `--` asks of a call's argument, with or without an operand.
fn sign((name, operands): (&str, &[TermId])) -> Claim {
    match name {
        _ if operands.len() > 1 => (None, true),
        "+" => (Some(Need::Bound), false),
        "++" => (Some(Need::Ground), true),
        "-" | "--" => (Some(Need::Unbound), true),
        _ => (None, true),
    }
}

/// What a property or a type with these parameters asks.
fn claim(program: &Program, (name, parameters): (&str, &[TermId])) -> Claim {
    match (name, parameters) {
        ("ground" | "gnd", []) => (Some(Need::Ground), true),
        ("var" | "free", []) => (Some(Need::Unbound), true),
        ("any" | "term", []) => (None, true),
        ("list", &[element]) => {
            let element = crate::syntax::deeper(|| claim(program, program.parts(element))).0;
            (element.filter(|&it| it == Need::Ground).or(Some(Need::Bound)), false)
        }
        ("nonvar" | "struct" | "callable" | "list", []) => (Some(Need::Bound), false),
        (name, []) if GROUND_TYPES.split(' ').any(|ground| ground == name) => (Some(Need::Ground), false),
        _ => (None, false),
    }
}

struct Assertion {
    key: Key,
    call: Side,
    success: Side,
}

impl Assertion {
    fn read(program: &Program, mut module: Atom, body: TermId) -> Option<Assertion> {
        // Systems give the connectives different priorities, so that how they nest says nothing.
        let (mut fields, mut pending) = (Vec::new(), vec![("", body)]);
        while let Some((before, term)) = pending.pop() {
            match program.parts(term) {
                (connective @ ("::" | ":" | "=>" | "+" | "#" | "*" | "/" | "is"), &[left, right]) => {
                    pending.extend([(connective, right), (before, left)]);
                }
                _ => fields.push((before, term)),
            }
        }
        let mut fields = fields.as_slice();
        if let [(_, qualifier), (":", head), ..] = *fields
            && let Some(name) = program.atom(qualifier).filter(|_| program.word(head) != Some("true"))
        {
            (module, fields) = (name, &fields[1..]);
        }
        let (key, arguments, fields) = match *fields {
            [(_, name), ("/", arity), ref rest @ ..] => {
                ((module, program.atom(name)?, program.arity(arity)?), &[][..], rest)
            }
            [(_, head), ref rest @ ..] => (program.head_key(module, head)?, program.terms.arguments(head), rest),
            [] => return None,
        };
        let [call, success] = [(); 2].map(|()| Side { needs: vec![None; key.2 as usize], exact: true });
        let (mut assertion, mut positions) = (Assertion { key, call, success }, HashMap::default());
        for (position, &argument) in arguments.iter().enumerate() {
            if let Some(variable) = assertion.head_argument(program, argument, position) {
                assertion.call.exact &= positions.insert(variable, position).is_none();
            }
        }
        for product in fields.chunk_by(|_, &(connective, _)| connective == "*") {
            let side = match product[0].0 {
                ":" => &mut assertion.call,
                "=>" => &mut assertion.success,
                _ => continue,
            };
            for (index, factor) in product.iter().enumerate() {
                side.add_all(program, factor.1, (index, product.len()), &positions);
            }
        }
        Some(assertion)
    }

    /// Adds what a mode in the head says, and gives the variable that names the argument.
    fn head_argument(&mut self, program: &Program, argument: TermId, position: usize) -> Option<u32> {
        let (mode, operand) = match program.parts(argument) {
            (mode @ ("+" | "++" | "-" | "--" | "?" | "@"), operand @ ([] | [_])) => (mode, operand.first().copied()),
            _ => ("", Some(argument)),
        };
        self.call.add(Some(position), sign((mode, &[])));
        program.terms.as_variable(operand?).or_else(|| {
            let side = if matches!(mode, "" | "+" | "++" | "@") { &mut self.call } else { &mut self.success };
            side.add(Some(position), claim(program, program.parts(operand?)));
            None
        })
    }

    fn trust(&self) -> Trust {
        let call = self.call.modes();
        let stays_ground = |(&before, after)| if before == Mode::Ground { before } else { after };
        let mut success: Vec<Mode> = call.iter().zip(self.success.modes()).map(stays_ground).collect();
        // `var(X)` on success does not say that X shares with nothing, as `Free` does.
        if success.iter().filter(|&&mode| mode != Mode::Ground).count() > 1 {
            success.iter_mut().filter(|mode| **mode == Mode::Free).for_each(|mode| *mode = Mode::Any);
        }
        Trust { call: self.call.exact.then_some(call), success }
    }
}

impl Side {
    /// `factor` is a conjunction of properties, or one of the `count` in `type * type * ...`.
    fn add_all(&mut self, program: &Program, factor: TermId, (index, count): (usize, usize), positions: &Positions) {
        let position = |subject| positions.get(&program.terms.as_variable(subject)?).copied();
        for property in program.items(if let ("{}", &[inner]) = program.parts(factor) { inner } else { factor }) {
            match program.parts(property) {
                ("true", []) => {}
                (name, &[subject, ref parameters @ ..]) if !program.terms.is_ground(subject) && count == 1 => {
                    let subjects =
                        if matches!(name, "ground" | "gnd") { program.items(subject) } else { vec![subject] };
                    subjects.into_iter().for_each(|it| self.add(position(it), claim(program, (name, parameters))));
                }
                // Ciao writes `list(int, L)` too.
                ("list", &[element, subject]) if program.is_variable(subject) => {
                    self.add(position(subject), claim(program, ("list", &[element])))
                }
                kind => self.add((count == self.needs.len()).then_some(index), claim(program, kind)),
            }
        }
    }
}
