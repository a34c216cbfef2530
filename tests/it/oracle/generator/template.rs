//! Expands templates: Prolog text with choices, `{this#that}`, and holes.
//!
//! | hole | becomes |
//! | --- | --- |
//! | `$n`, `$o`, `$v` | a new variable, one that the clause already has, either |
//! | `$r` | a variable for a result: most often new, so that the goal succeeds |
//! | `$1` to `$3`; `$x`, `$y` | new variables; old ones; each the same throughout one template |
//! | `$t`, `$c`, `$l`, `$g`, `$i` | a term, a compound term, a list, a ground term, a small integer |
//! | `$u`, `$T`, `$C` | a unification, a test, a call of one of the program's predicates |
//! | `$G`, `$B` | any goal, one or two goals in parentheses |
//! | `$b` | the name `{}` |
//! | `$K1` to `$K3` | a closure that lacks so many arguments |

use std::ops::Range;

use super::{Generator, goals};

const VARIABLE_NAMES: [&str; 10] = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J"];
/// Past this many, variables are mostly used again.
const ENOUGH_VARIABLES: usize = 6;

/// The state of the clause that is being written.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) callees: Range<usize>,
    /// Calls within the recursive group pass on `Fuel`.
    has_fuel: bool,
    variables: usize,
    /// `$o` picks among the first so many variables.
    visible: usize,
    term_depth: usize,
    goal_depth: usize,
}

impl Scope {
    pub(super) fn new(callees: Range<usize>, has_fuel: bool) -> Scope {
        Scope { callees, has_fuel, ..Scope::default() }
    }

    /// For a guard, which should test what came in through the head.
    pub(super) fn forget_after(&mut self, count: usize) {
        self.visible = self.visible.min(count);
    }
}

fn variable_name(index: usize) -> String {
    VARIABLE_NAMES.get(index).map_or_else(|| format!("V{index}"), |name| (*name).to_owned())
}

impl Generator {
    pub(super) fn expand(&mut self, template: &str) -> String {
        let mut text = String::new();
        self.expand_into(template, &mut Default::default(), &mut text);
        text
    }

    fn expand_into(&mut self, mut template: &str, fixed: &mut [Option<String>; 5], text: &mut String) {
        while let Some(start) = template.bytes().position(|byte| byte == b'{' || byte == b'$') {
            text.push_str(&template[..start]);
            template = &template[start..];
            let length = match *template.as_bytes() {
                [b'{', ..] => {
                    let (choices, length) = split_choices(template);
                    let choice = self.pick(&choices);
                    self.expand_into(choice, fixed, text);
                    length
                }
                [_, b'K', missing, ..] => {
                    text.push_str(&self.closure(usize::from(missing - b'0')));
                    3
                }
                [_, slot @ b'1'..=b'3', ..] => {
                    text.push_str(fixed[usize::from(slot - b'1')].get_or_insert_with(|| self.new_variable()));
                    2
                }
                [_, slot @ b'x'..=b'y', ..] => {
                    text.push_str(fixed[usize::from(slot - b'x') + 3].get_or_insert_with(|| self.old_variable()));
                    2
                }
                _ => {
                    text.push_str(&self.hole(template.as_bytes()[1]));
                    2
                }
            };
            template = &template[length..];
        }
        text.push_str(template);
    }

    fn hole(&mut self, letter: u8) -> String {
        match letter {
            b'n' => self.new_variable(),
            b'o' => self.old_variable(),
            b'v' if self.chance(if self.scope.variables < ENOUGH_VARIABLES { 45 } else { 10 }) => self.new_variable(),
            b'v' => self.old_variable(),
            b'r' => self.expand("{$n#$n#$v}"),
            b't' if self.scope.term_depth < 2 && self.chance(if self.scope.term_depth == 0 { 30 } else { 10 }) => {
                self.hole(b'c')
            }
            b't' => self.expand("{$v#$v#$v#$v#$v#$v#$v#$v#$v#$v#_#a#{a#b#[]#1}}"),
            b'c' => {
                let form =
                    if self.chance(75) { self.usual_compound } else { "{g($t)#g($t)#f($t, $t)#h($t, $t, $t)#$l}" };
                self.inside_term(form)
            }
            b'l' => self.inside_term("{[$t]#[$t, $t]#[$t, $t]#[$t, $t, $t]}"),
            b'g' if self.scope.term_depth < 2 && self.chance(45) => {
                let usual = self.usual_compound.replace("$t", "$g");
                self.inside_term(&format!("{{{usual}#{usual}#g($g)#[$g, $g]}}"))
            }
            b'g' => self.expand("{a#a#a#b#[]#1#2}"),
            b'i' => self.expand("{0#1#1#1#2#2#3}"),
            b'b' => "'{}'".to_owned(),
            b'u' => self.one_of(goals::UNIFICATIONS),
            b'T' => self.one_of(goals::TESTS),
            b'C' if self.scope.callees.is_empty() => self.expand("($u)"),
            b'C' => {
                let callee = self.rng.usize(self.scope.callees.clone());
                self.call_of(callee, 0)
            }
            b'G' => self.goal(),
            b'B' => self.expand("{($G)#($G)#($G, $G)}"),
            _ => panic!("no hole is called ${}", char::from(letter)),
        }
    }

    fn one_of(&mut self, templates: &[&str]) -> String {
        let template = self.pick(templates);
        self.expand(template)
    }

    fn new_variable(&mut self) -> String {
        self.scope.visible += usize::from(self.scope.visible == self.scope.variables);
        self.scope.variables += 1;
        variable_name(self.scope.variables - 1)
    }

    fn old_variable(&mut self) -> String {
        if self.scope.visible == 0 { self.new_variable() } else { variable_name(self.rng.usize(..self.scope.visible)) }
    }

    fn inside_term(&mut self, template: &str) -> String {
        self.scope.term_depth += 1;
        let text = self.expand(template);
        self.scope.term_depth -= 1;
        text
    }

    fn goal(&mut self) -> String {
        if self.scope.goal_depth >= 2 || self.scope.goal_depth == 1 && self.chance(55) {
            return self.expand("{$u#$u#$C}");
        }
        let mut ticket = self.rng.u32(..self.menu.iter().map(|(weight, _)| weight).sum::<u32>());
        let drawn =
            self.menu.iter().find(|(weight, _)| ticket.checked_sub(*weight).map(|rest| ticket = rest).is_none());
        let templates = drawn.unwrap().1;
        self.scope.goal_depth += 1;
        let text = self.one_of(templates);
        self.scope.goal_depth -= 1;
        text
    }

    /// A call without its last `missing` arguments.
    pub(super) fn call_of(&mut self, callee: usize, missing: usize) -> String {
        let mut arguments = vec!["{$r#$v#$t}"; self.arities[callee] - missing];
        if self.recursive.contains(&callee) {
            let inside = self.scope.has_fuel && self.scope.callees.start == self.recursive.start;
            arguments[0] = if inside { "Fuel" } else { "{s(z)#s(s(z))#s(s(z))#s(s(s(z)))}" };
        }
        let arguments = self.expand(&arguments.join(", "));
        if arguments.is_empty() { format!("p{callee}") } else { format!("p{callee}({arguments})") }
    }

    fn closure(&mut self, missing: usize) -> String {
        let takes_them =
            |&callee: &usize| self.arities[callee] >= missing + usize::from(self.recursive.contains(&callee));
        let fitting: Vec<_> = self.scope.callees.clone().filter(takes_them).collect();
        if !fitting.is_empty() && self.chance(70) {
            let callee = self.pick(&fitting);
            return self.call_of(callee, missing);
        }
        self.one_of(goals::CLOSURES[missing - 1])
    }
}

/// The choices of the group with which `template` starts, and the length of that group.
fn split_choices(template: &str) -> (Vec<&str>, usize) {
    let (mut choices, mut start, mut depth) = (Vec::new(), 1, 0);
    for (at, byte) in template.bytes().enumerate() {
        match byte {
            b'{' => depth += 1,
            b'#' | b'}' if depth == 1 => {
                choices.push(&template[start..at]);
                start = at + 1;
                if byte == b'}' {
                    return (choices, start);
                }
            }
            b'}' => depth -= 1,
            _ => {}
        }
    }
    panic!("unclosed choice in {template}");
}
