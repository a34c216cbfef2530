//! Testing, comparing, building and collecting terms.

use std::cmp::Ordering;

use super::super::context::{Answer, Context};
use super::super::heap::{Kind, Value};
use super::super::stuck::{Result, Stuck};
use crate::program::translate_grammar;
use crate::syntax::{Arena, Atom, Node, TermId};

pub fn call(it: &mut Context<'_>, _: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    Ok(Some(match (name, arguments) {
        ("=", &[left, right]) => it.gives(left, right)?,
        ("\\=", &[left, right]) => {
            let (mark, unifies) = (it.heap.mark(), it.unify(left, right)?);
            it.heap.undo(mark);
            Answer::Holds(!unifies)
        }
        ("==" | "\\==" | "@<" | "@>" | "@=<" | "@>=", &[left, right]) => {
            let order = it.heap.compare(left, right, &mut it.program.atoms)?;
            Answer::Holds(meets(name.trim_start_matches('@'), order))
        }
        ("=@=" | "\\=@=", &[left, right]) => {
            Answer::Holds(it.heap.record(left)?.is_variant_of(&it.heap.record(right)?) == (name == "=@="))
        }
        ("var" | "nonvar", &[term]) => Answer::Holds(matches!(it.kind(term)?, Kind::Variable(_)) == (name == "var")),
        ("atom" | "number" | "integer" | "float" | "string" | "atomic" | "compound" | "callable", &[term]) => {
            let types = match it.kind(term)? {
                Kind::Variable(_) => "",
                Kind::Atom(Atom::NIL) => "atomic",
                Kind::Atom(_) => "atom atomic callable",
                Kind::Integer(_) => "integer number atomic",
                Kind::Float(_) => "float number atomic",
                Kind::String(_) => "string atomic",
                Kind::Compound(..) => "compound callable",
                Kind::Opaque => return Err(Stuck::Unsupported),
            };
            Answer::Holds(types.split(' ').any(|word| word == name))
        }
        ("$has_macro", &[term]) => {
            Answer::Holds(it.heap.record(term)?.mentions(|name| matches!(it.program.text(name), "#" | "\\#")))
        }
        ("is_dict", &[term]) if it.kind(term)? != Kind::Opaque => Answer::Holds(false),
        ("is_list", &[list]) => Answer::Holds(it.heap.items(list, &mut it.program.atoms)?.is_some()),
        ("term_variables", &[term, list]) => {
            let variables = it.heap.record_with_variables(term)?.1;
            let variables = it.heap.list(&variables)?;
            it.gives(list, variables)?
        }
        ("copy_term" | "copy_term_nat" | "duplicate_term", &[term, copy]) => {
            let record = it.heap.record(term)?;
            let instance = it.heap.instance(&record)?;
            it.gives(copy, instance)?
        }
        ("compound_name_arity", &[term, name, arity]) => match it.kind(term)? {
            Kind::Compound(own, count) => {
                let (own, count) = (it.heap.atomic(Node::Atom(own))?, it.heap.integer(count as usize)?);
                Answer::Holds(it.unify(name, own)? && it.unify(arity, count)?)
            }
            Kind::Variable(_) => {
                let (name, arity) = (it.atom(name)?, it.natural(arity)?.ok_or(Stuck::Unsupported)?);
                let general = it.heap.general(name, arity)?;
                it.gives(term, general)?
            }
            _ => return Err(Stuck::Unsupported),
        },
        ("compound_name_arguments", &[term, name, list]) => match it.look(term)? {
            (term, Kind::Compound(own, _)) => {
                let (own, parts) = (it.heap.atomic(Node::Atom(own))?, it.heap.list(&it.heap.arguments(term))?);
                Answer::Holds(it.unify(name, own)? && it.unify(list, parts)?)
            }
            (_, Kind::Variable(_)) => {
                let (name, parts) = (it.atom(name)?, it.items(list)?);
                let built = it.heap.compound(name, &parts)?;
                it.gives(term, built)?
            }
            _ => return Err(Stuck::Unsupported),
        },
        ("$argument", &[position, term, argument]) => {
            let (Some(position), (term, Kind::Compound(..))) = (it.natural(position)?, it.look(term)?) else {
                return Err(Stuck::Unsupported);
            };
            match it.heap.terms.arguments(term.term).get(position.wrapping_sub(1)) {
                Some(&part) => it.gives(argument, Value { term: part, ..term })?,
                None => Answer::Holds(false),
            }
        }
        // Stable, and by the keys of `Key-Value` pairs.
        ("keysort", &[list, sorted]) => {
            let pairs = it.items(list)?.into_iter().map(|pair| match it.look(pair)? {
                (pair, Kind::Compound(Atom::MINUS, 2)) => Ok((it.heap.arguments(pair)[0], pair)),
                _ => Err(Stuck::Unsupported),
            });
            let pairs = pairs.collect::<Result<Vec<_>>>()?;
            let pairs: Vec<Value> = merge_sorted(it, pairs)?.into_iter().map(|pair| pair.1).collect();
            let pairs = it.heap.list(&pairs)?;
            it.gives(sorted, pairs)?
        }
        ("$new_bag", &[bag]) => {
            it.bags.push(Vec::new());
            it.gives_node(bag, Node::Integer(it.bags.len() as i64 - 1))?
        }
        ("$add_to_bag" | "$bag_items", &[bag, term]) => {
            let bag = it.natural(bag)?.filter(|&bag| bag < it.bags.len()).ok_or(Stuck::Unsupported)?;
            if name == "$add_to_bag" {
                let record = it.heap.record(term)?;
                it.bags[bag].push(record);
                return Ok(Some(Answer::Holds(true)));
            }
            let records = it.bags.drain(bag..).next().unwrap_or_default();
            let items = records.iter().map(|record| it.heap.instance(record)).collect::<Result<Vec<_>>>()?;
            let items = it.heap.list(&items)?;
            it.gives(term, items)?
        }
        ("$grammar_body", &[body, input, rest, goal]) => {
            let whole = it.heap.compound(Atom::CURLY, &[body, input, rest])?;
            let (record, mut variables) = it.heap.record_with_variables(whole)?;
            let (whole, mut count) = (it.heap.term_of(&record)?, record.variable_count());
            let parts = it.heap.terms.arguments(whole).to_vec();
            let term =
                translate_grammar(&mut it.heap.terms, &it.program.atoms, parts[0], [parts[1], parts[2]], &mut count);
            while variables.len() < count as usize {
                variables.push(it.heap.variable()?);
            }
            let translated = Value { term: unwrapped(&mut it.heap.terms, term), frame: it.heap.frame_of(&variables)? };
            it.gives(goal, translated)?
        }
        _ => return Ok(None),
    }))
}

/// Whether the order of two terms or numbers is what a comparison such as `=<` or `\==` asks.
pub fn meets(comparison: &str, order: Ordering) -> bool {
    match comparison {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "=<" => order.is_le(),
        ">=" => order.is_ge(),
        _ => order.is_eq() != comparison.contains('\\'),
    }
}

/// The standard library's sort cannot stop at a comparison that is stuck.
fn merge_sorted(it: &mut Context<'_>, mut pairs: Vec<(Value, Value)>) -> Result<Vec<(Value, Value)>> {
    if pairs.len() < 2 {
        return Ok(pairs);
    }
    let second = merge_sorted(it, pairs.split_off(pairs.len() / 2))?;
    let (mut second, mut merged) = (second.into_iter().peekable(), Vec::new());
    for pair in merge_sorted(it, pairs)? {
        while let Some(&other) = second.peek()
            && it.heap.compare(other.0, pair.0, &mut it.program.atoms)?.is_lt()
        {
            merged.extend(second.next());
        }
        merged.push(pair);
    }
    merged.extend(second);
    Ok(merged)
}

/// Without the marks that number the goals of a translated body, which a program must not see.
fn unwrapped(terms: &mut Arena, term: TermId) -> TermId {
    match terms.functor(term) {
        Some((Atom::SILENT | Atom::SINGLE, &[inner])) => unwrapped(terms, inner),
        _ => terms.map_arguments(term, |terms, _, argument| unwrapped(terms, argument)),
    }
}
