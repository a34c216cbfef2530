//! The table against real SWI-Prolog.

use rayon::prelude::*;

use super::{indicator, is_listed, swipl};
use crate::builtins::{Descriptor, Flag};

/// Rows for other dialects and versions.
const NOT_IN_SWIPL: &str = "^/2 ^/3+ \\/1+ succ_or_zero/2 text_concat/3 ttynl/0 ttyput/1 fileerrors/0 \
    nofileerrors/0 prolog_flag/3 is_callable/1";

/// Rows that succeed only in a state that the samples do not set up.
const NO_SAMPLE_SUCCEEDS: &str = "//2+ [|]/2 shift/1 cyclic_term/1 maybe/0 at_end_of_stream/0 listing/0 put_byte/1 recorded/2 \
    recorded/3 b_getval/2 nb_getval/2 source_location/2 trie_insert/2 trie_insert/3 trie_update/3 trie_lookup/3 \
    trie_gen/2 trie_gen/3 trie_delete/3 thread_peek_message/1 thread_peek_message/2 get_attr/3 get_attrs/2 \
    attvar/1 setting/2 fd_var/1 compile_aux_clauses/1 prolog_cut_to/1 free_memory_file/1 open_memory_file/3 \
    open_memory_file/4 memory_file_to_atom/2 memory_file_to_string/2 memory_file_to_codes/2 size_memory_file/2 \
    setlocale/3 debugging/2";

fn as_fact(row: &Descriptor) -> String {
    let needs: Vec<String> = (row.needs.iter())
        .map(|needs| needs.iter().map(|(position, need)| format!("{position}-{need:?}")).collect::<Vec<_>>())
        .map(|needs| format!("[{}]", needs.join(",")))
        .collect();
    let modelled = row.model.is_some() || row.primitive.is_some();

    let flags = [
        (row.has(Flag::Never), "never"),
        (row.has(Flag::Names), "names"),
        (modelled, "modelled"),
        (row.has(Flag::Test), "test"),
    ];
    let flags: Vec<&str> = flags.iter().filter(|(set, _)| *set).map(|(_, flag)| *flag).collect();
    let types = format!("types({:?}, {:?}).\nanswers({:?}, {:?}).\n", row.takes, row.gives, row.det, row.semidet);
    (format!("row({:?}, [{}], [{}]).\n", row.binds, needs.join(","), flags.join(",")) + &types).to_lowercase()
}

fn faults(row: &Descriptor) -> Vec<String> {
    let judge = format!("{}{}{}", as_fact(row), include_str!("judge_row.pl"), include_str!("judge_types.pl"));
    let mut lines = swipl::report(&judge, row.name, row.arity());
    if is_listed(NOT_IN_SWIPL, row) {
        return if lines == ["undefined"] { Vec::new() } else { vec!["is defined after all".into()] };
    }
    if lines.is_empty() && !row.has(Flag::Never) && !is_listed(NO_SAMPLE_SUCCEEDS, row) {
        lines.push("no sample succeeds".into());
    }
    lines.retain(|line| line != "succeeds");
    lines
}

#[test]
#[ignore = "needs swipl"]
fn every_row_agrees_with_swipl() {
    let rows: Vec<_> = swipl::selected();
    let failures: Vec<String> = (rows.par_iter())
        .filter_map(|row| {
            let faults = faults(row);
            let shown = faults[..faults.len().min(3)].join("\n    ");
            (!faults.is_empty()).then(|| format!("{} ({}): {shown}", indicator(row), faults.len()))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn wrong_rows_are_caught() {
    for (line, fault) in [
        ("atom_length a-", "outcome"),
        ("atom_codes aa names", "outcome"),
        ("read g names", "outcome"),
        ("read l names", "outcome"),
        ("atom_to_term g?l names", "outcome"),
        ("succ aa B-", "needs"),
        ("write - G", "needs"),
        ("nl . never", "never"),
        ("atom_concat aaa", "names"),
        ("atom_length ga gives=-a", "gives"),
        ("atom_length ga takes=a-", "takes"),
        ("atom_length ga det", "det"),
        ("between aaa semidet", "semidet"),
        ("atomic - test gives=a", "gives"),
        ("atom - test gives=k", "test"),
        ("no_such_predicate -", "undefined"),
    ] {
        let faults = faults(&line.split_once(' ').and_then(|(name, row)| Descriptor::parse(name, row)).unwrap());
        assert!(faults.iter().any(|found| found.starts_with(fault)), "{line}: {faults:?}");
    }
}
