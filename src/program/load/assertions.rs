//! Ciao's `entry` and `trust` assertions.

use ahash::HashMap;

use super::entries::Start;
use super::files::Frame;
use super::properties::Property;
use super::{Loader, Place};
use crate::program::lookup::Key;
use crate::program::{Mode, Trust, assertion_fields};
use crate::syntax::{Atom, Node, TermId};

/// Types whose terms are all ground.
const GROUND_TYPES: [&str; 14] = [
    "int",
    "integer",
    "nnegint",
    "num",
    "number",
    "flt",
    "float",
    "atm",
    "atom",
    "atomic",
    "constant",
    "string",
    "character_code",
    "bytelist",
];

/// What one side of an assertion says of the arguments.
struct Side {
    modes: Vec<Mode>,
    /// The modes imply all that it says.
    exact: bool,
}

struct Assertion {
    key: Key,
    call: Side,
    success: Side,
}

/// What a property says of one term.
#[derive(Clone, Copy)]
struct Claim {
    mode: Mode,
    exact: bool,
}

impl Side {
    fn add(&mut self, position: Option<usize>, claim: Claim) {
        let slot = position.and_then(|position| self.modes.get_mut(position));
        self.exact &= claim.exact && slot.is_some();
        if let Some(slot) = slot.filter(|_| claim.mode != Mode::Any) {
            *slot = claim.mode;
        }
    }
}

impl Loader<'_> {
    /// Obeys an assertion, and says whether the directive is one.
    pub(super) fn declare_assertion(&mut self, frame: &Frame, place: Place, name: &str, arguments: &[TermId]) -> bool {
        let (is_trusted, body) = match (name, arguments) {
            ("entry", &[body]) => {
                match self.assertion(place.module, body) {
                    // The Aquarius compiler's `entry((Head :- Formula))` is not ours.
                    _ if self.shape(body).0 == ":-" => {}
                    Some(Assertion { key, call, .. }) if frame.first => {
                        self.starts.push(Start::Declared { place, key, modes: call.modes })
                    }
                    Some(_) => {}
                    None => self.reject(place, body, "expected Head or Head : Properties"),
                }
                return true;
            }
            ("pred" | "success", &[status, body]) => (self.word(status) == Some("trust"), body),
            ("pred" | "success", &[body]) => (false, body),
            ("trust" | "check" | "checked" | "true" | "false", &[inner]) => match self.shape(inner) {
                ("pred" | "success", &[body]) => (name == "trust", body),
                ("calls" | "comp", _) => (false, inner),
                _ if name == "trust" => (true, inner),
                _ => return false,
            },
            _ => return false,
        };
        if is_trusted {
            match self.assertion(place.module, body) {
                Some(assertion) => self.properties.push((assertion.key, Property::Trusted(trust(assertion)))),
                None => self.reject(place, body, "expected Head : Precondition => Postcondition"),
            }
        }
        true
    }

    fn assertion(&self, mut module: Atom, body: TermId) -> Option<Assertion> {
        let fields = assertion_fields(&self.terms, &self.program.atoms, body);
        let mut fields = fields.as_slice();
        if let [(_, qualifier), (":", head), ..] = *fields
            && let Some(name) = self.atom(qualifier).filter(|_| self.word(head) != Some("true"))
        {
            (module, fields) = (name, &fields[1..]);
        }
        let (key, arguments, fields) = match *fields {
            [(_, name), ("/", arity), ref rest @ ..] => ((module, self.atom(name)?, self.arity(arity)?), &[][..], rest),
            [(_, head), ref rest @ ..] => (self.head_key(module, head)?, self.terms.arguments(head), rest),
            [] => return None,
        };
        let [mut call, mut success] = [(); 2].map(|()| Side { modes: vec![Mode::Any; key.2 as usize], exact: true });
        let mut positions = HashMap::default();
        for (position, &argument) in arguments.iter().enumerate() {
            if let Some(variable) = self.head_argument(argument, position, &mut call, &mut success) {
                call.exact &= positions.insert(variable, position).is_none();
            }
        }
        let mut fields = fields.iter().peekable();
        while let Some(&(connective, first)) = fields.next() {
            let mut product = vec![first];
            while let Some(&(_, factor)) = fields.next_if(|&&(before, _)| before == "*") {
                product.push(factor);
            }
            match connective {
                ":" => self.add_properties(&mut call, &product, &positions),
                "=>" => self.add_properties(&mut success, &product, &positions),
                _ => {}
            }
        }
        Some(Assertion { key, call, success })
    }

    /// Adds what a mode in the head says, and gives the variable that names the argument.
    fn head_argument(&self, argument: TermId, position: usize, call: &mut Side, success: &mut Side) -> Option<u32> {
        let (sign, operand) = match self.shape(argument) {
            (sign @ ("+" | "++" | "-" | "--" | "?" | "@"), operand @ ([] | [_])) => (sign, operand.first().copied()),
            _ => ("", Some(argument)),
        };
        let position = Some(position);
        match sign {
            "+" => call.add(position, Claim { mode: Mode::Any, exact: false }),
            "++" => call.add(position, Claim { mode: Mode::Ground, exact: true }),
            "-" | "--" => call.add(position, Claim { mode: Mode::Free, exact: true }),
            _ => {}
        }
        if let Node::Var(variable) = self.terms.node(operand?) {
            return Some(variable);
        }
        let (name, parameters) = self.shape(operand?);
        let side = if matches!(sign, "" | "+" | "++" | "@") { call } else { success };
        side.add(position, self.claim(name, parameters));
        None
    }

    /// `product` is `type * type * ...`, one for each argument, or else a conjunction of properties.
    fn add_properties(&self, side: &mut Side, product: &[TermId], positions: &HashMap<u32, usize>) {
        for (index, &factor) in product.iter().enumerate() {
            let factor = match self.shape(factor) {
                ("{}", &[inner]) => inner,
                _ => factor,
            };
            for property in self.items(factor) {
                match self.shape(property) {
                    ("true", []) => {}
                    (name, &[subject, ref parameters @ ..]) if !self.is_ground(subject) && product.len() == 1 => {
                        let subjects =
                            if matches!(name, "ground" | "gnd") { self.items(subject) } else { vec![subject] };
                        for subject in subjects {
                            let position = match self.terms.node(subject) {
                                Node::Var(variable) => positions.get(&variable).copied(),
                                _ => None,
                            };
                            side.add(position, self.claim(name, parameters));
                        }
                    }
                    // Ciao writes `list(int, L)` too.
                    ("list", &[element, subject]) if let Node::Var(variable) = self.terms.node(subject) => {
                        side.add(positions.get(&variable).copied(), self.claim("list", &[element]));
                    }
                    (name, parameters) => {
                        side.add((product.len() == side.modes.len()).then_some(index), self.claim(name, parameters));
                    }
                }
            }
        }
    }

    fn claim<'a>(&'a self, mut name: &'a str, mut parameters: &'a [TermId]) -> Claim {
        let mut is_list = false;
        while let ("list", &[element]) = (name, parameters) {
            ((name, parameters), is_list) = (self.shape(element), true);
        }
        match (name, parameters) {
            ("ground" | "gnd", []) => Claim { mode: Mode::Ground, exact: !is_list },
            ("var" | "free", []) if !is_list => Claim { mode: Mode::Free, exact: true },
            ("any" | "term", []) => Claim { mode: Mode::Any, exact: !is_list },
            (name, []) if GROUND_TYPES.contains(&name) => Claim { mode: Mode::Ground, exact: false },
            _ => Claim { mode: Mode::Any, exact: false },
        }
    }
}

fn trust(Assertion { call, success, .. }: Assertion) -> Trust {
    let stays_ground = |(&before, &after)| if before == Mode::Ground { before } else { after };
    let mut success: Vec<Mode> = call.modes.iter().zip(&success.modes).map(stays_ground).collect();
    // `var(X)` on success does not say that X shares with nothing, as `Free` does.
    if success.iter().filter(|&&mode| mode != Mode::Ground).count() > 1 {
        success.iter_mut().filter(|mode| **mode == Mode::Free).for_each(|mode| *mode = Mode::Any);
    }
    Trust { call: call.exact.then_some(call.modes), success }
}
