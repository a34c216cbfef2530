//! Arithmetic on integers of 64 bits and on floats. An overflow is stuck, and never wraps.

use super::super::context::{Answer, Context};
use super::super::heap::{Kind, Value};
use super::super::stuck::{Result, Stuck};
use super::terms::meets;
use crate::syntax::{Atom, Node, deeper};

#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    fn float(self) -> f64 {
        match self {
            Number::Integer(integer) => integer as f64,
            Number::Float(float) => float,
        }
    }
}

pub fn call(it: &mut Context<'_>, _: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    Ok(Some(match (name, arguments) {
        ("is", &[result, expression]) => {
            let node = match evaluate(it, expression)? {
                Number::Integer(integer) => Node::Integer(integer),
                Number::Float(float) => Node::Constant(it.program.atoms.intern(&format!("{float:?}"))),
            };
            it.gives_node(result, node)?
        }
        ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", &[left, right]) => {
            let order = match (evaluate(it, left)?, evaluate(it, right)?) {
                (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
                (left, right) => left.float().partial_cmp(&right.float()).ok_or(Stuck::Unsupported)?,
            };
            Answer::Holds(meets(name, order))
        }
        _ => return Ok(None),
    }))
}

fn evaluate(it: &mut Context<'_>, expression: Value) -> Result<Number> {
    // The stack grows with the depth, which a cyclic term makes endless.
    it.heap.step()?;
    let (name, parts) = match it.look(expression)? {
        (_, Kind::Integer(integer)) => return Ok(Number::Integer(integer)),
        (_, Kind::Float(float)) => return Ok(Number::Float(float)),
        (_, Kind::Atom(name)) => (name, Default::default()),
        (term, Kind::Compound(name, 1..=2)) => (name, it.heap.arguments(term)),
        _ => return Err(Stuck::Unsupported),
    };
    let mut operands = smallvec::SmallVec::<[Number; 2]>::new();
    for part in parts {
        operands.push(deeper(|| evaluate(it, part))?);
    }
    let name = it.program.text(name);
    let exact = match operands[..] {
        [Number::Integer(one)] => of_integer(name, one),
        [Number::Integer(one), Number::Integer(other)] => of_integers(name, one, other),
        _ => None,
    };
    match exact {
        Some(result) => result.map(Number::Integer),
        None => of_floats(name, &operands.iter().map(|operand| operand.float()).collect::<Vec<_>>()),
    }
    .ok_or(Stuck::Unsupported)
}

/// `None` if the function gives no integer, and `Some(None)` if it has no result that fits.
fn of_integer(name: &str, one: i64) -> Option<Option<i64>> {
    Some(match name {
        "-" => one.checked_neg(),
        "+" | "integer" | "truncate" | "round" | "floor" | "ceiling" => Some(one),
        "abs" => one.checked_abs(),
        "sign" => Some(one.signum()),
        "\\" => Some(!one),
        "msb" => one.checked_ilog2().map(i64::from),
        _ => return None,
    })
}

fn of_integers(name: &str, one: i64, other: i64) -> Option<Option<i64>> {
    let small = u32::try_from(other).ok();
    let floored = |remainder: i64| remainder != 0 && (remainder < 0) != (other < 0);
    Some(match name {
        "+" => one.checked_add(other),
        "-" => one.checked_sub(other),
        "*" => one.checked_mul(other),
        "/" if one.checked_rem(other) == Some(0) => one.checked_div(other),
        "//" => one.checked_div(other),
        "rem" => one.checked_rem(other),
        "mod" => one.checked_rem(other).map(|it| if floored(it) { it + other } else { it }),
        "div" => one.checked_rem(other).map(|it| one / other - i64::from(floored(it))),
        "min" => Some(one.min(other)),
        "max" => Some(one.max(other)),
        "**" | "^" => small.and_then(|power| one.checked_pow(power)),
        "<<" => small.and_then(|shift| one.checked_mul(2i64.checked_pow(shift)?)),
        ">>" => small.map(|shift| one >> shift.min(63)),
        "/\\" => Some(one & other),
        "\\/" => Some(one | other),
        "xor" => Some(one ^ other),
        _ => return None,
    })
}

fn of_floats(name: &str, operands: &[f64]) -> Option<Number> {
    let whole = |float: f64| (float.abs() < 9e15).then_some(Number::Integer(float as i64));
    let float = match (name, operands) {
        ("pi", []) => std::f64::consts::PI,
        ("e", []) => std::f64::consts::E,
        ("truncate", [one]) => return whole(one.trunc()),
        ("integer" | "round", [one]) => return whole(one.round()),
        ("floor", [one]) => return whole(one.floor()),
        ("ceiling", [one]) => return whole(one.ceil()),
        ("+" | "float", [one]) => *one,
        ("-", [one]) => -one,
        ("abs", [one]) => one.abs(),
        ("sqrt", [one]) => one.sqrt(),
        ("+", [one, other]) => one + other,
        ("-", [one, other]) => one - other,
        ("*", [one, other]) => one * other,
        ("/", [one, other]) => one / other,
        _ => return None,
    };
    float.is_finite().then_some(Number::Float(float))
}
