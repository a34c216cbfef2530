//! Code actions, applied as an editor would.

use serde_json::{Value, json};

use super::client::Client;

const UTIL: (&str, &str) =
    ("lib/util.pl", ":- module(util, [first/1, second/1]).\nfirst(1).\nsecond(2).\nhidden(3).\n");

/// The text after each action of the kind that is offered at the `@`, which is no part of the text.
fn results(kind: &str, others: &[(&str, &str)], marked: &str) -> Vec<String> {
    let (mut client, text) = (Client::start(Value::Null), marked.replace('@', ""));
    for (name, text) in others.iter().chain(&[("a.pl", &*text)]) {
        crate::cli::write_file(&client.folder.path().join(name), text);
    }
    client.open("a.pl", &text);
    let (before, uri) = (marked.split_once('@').unwrap().0, client.uri("a.pl"));
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let cursor = json!({ "line": before.matches('\n').count(), "character": character });
    let (range, context) = (json!({ "start": cursor, "end": cursor }), json!({ "diagnostics": [], "only": [kind] }));
    let answer = client.request(
        "textDocument/codeAction",
        json!({ "textDocument": { "uri": uri }, "range": range, "context": context }),
    );
    let apply = |action: &Value| {
        let (edit, mut units) = (&action["edit"]["changes"][&uri][0], Vec::from_iter(text.encode_utf16()));
        let [start, end] = ["start", "end"].map(|end| {
            let [line, character] = ["line", "character"].map(|key| edit["range"][end][key].as_u64().unwrap() as usize);
            text.split_inclusive('\n').take(line).flat_map(str::encode_utf16).count() + character
        });
        units.splice(start..end, edit["newText"].as_str().unwrap().encode_utf16());
        String::from_utf16(&units).unwrap()
    };
    client.stop();
    answer["result"].as_array().unwrap().iter().map(apply).collect()
}

fn fixed(marked: &str) -> Vec<String> {
    results("quickfix", &[UTIL], marked)
}

#[test]
fn a_singleton_gets_an_underscore_or_the_near_name() {
    assert_eq!(fixed("\u{feff}p('😀', @X).\n"), ["\u{feff}p('😀', _X).\n"]);
    assert_eq!(fixed("p(@X, _X).\n"), ["p(_, _X).\n"]);
    assert_eq!(fixed("p(Items) :- print(@Itmes).\n"), ["p(Items) :- print(Items).\n", "p(Items) :- print(_Itmes).\n"]);
    assert_eq!(
        fixed("p(List1, List2, @List3) :- print(List1-List2).\n"),
        ["p(List1, List2, _List3) :- print(List1-List2).\n"]
    );
}

#[test]
fn a_name_is_mended_only_if_one_other_is_nearest() {
    assert_eq!(fixed("p(L) :- @lenght(L, _).\n"), ["p(L) :- length(L, _).\n"]);
    assert_eq!(fixed("p(L) :- maplist(@lenght, L, _).\n"), ["p(L) :- maplist(length, L, _).\n"]);
    assert_eq!(fixed("p --> @gretting.\ngreeting --> [].\n"), ["p --> greeting.\ngreeting --> [].\n"]);
    assert_eq!(fixed(":- module(a, [@totl/1]).\ntotal(1).\n"), [":- module(a, [total/1]).\ntotal(1).\n"]);
    assert_eq!(fixed(":- use_module(lib/util, [@secnod/1]).\n"), [":- use_module(lib/util, [second/1]).\n"]);
    assert_eq!(fixed("p(pair(1)).\np(pair(2)).\np(@piar(3)).\n"), ["p(pair(1)).\np(pair(2)).\np(pair(3)).\n"]);
    assert_eq!(fixed("p :- @stage3.\nstage1.\nstage2.\n"), [""; 0]);
    assert_eq!(fixed("p(L) :- @length(L).\n"), [""; 0]);
}

#[test]
fn text_that_an_expansion_has_replaced_is_left_alone() {
    assert_eq!(fixed("goal_expansion(size(L), lenght(L, _)).\np(L) :- @size(L).\n"), [""; 0]);
}

#[test]
fn an_import_goes_into_a_list_or_after_the_opening_directives() {
    let added = ":- use_module(library(http/json), [json_write/2]).";
    for (before, after) in [
        (
            ":- use_module(lib/util, [first/1]).\np :- @second(_).\n",
            ":- use_module(lib/util, [first/1, second/1]).\np :- second(_).\n",
        ),
        (
            ":- module(a, [p//0]). % Mine.\r\n\r\np --> @json_write.\r\n",
            &format!(":- module(a, [p//0]). % Mine.\r\n{added}\r\n\r\np --> json_write.\r\n"),
        ),
        (
            "% Title\n\n% About p.\np --> @json_write.\n",
            &format!("% Title\n\n{added}\n\n% About p.\np --> json_write.\n"),
        ),
    ] {
        assert_eq!(fixed(before), [after]);
    }
    let library = [
        ("ground-share.toml", "libraries = ['.vendor']"),
        (
            ".vendor/http/json.pl",
            ":- module(json, [json_read/2, json_write/2]).\njson_read(_, _).\njson_write(_, _).\n",
        ),
    ];
    assert_eq!(
        results("quickfix", &library, ":- use_module(library(http/json), [json_read/2]).\np --> @json_write.\n"),
        [":- use_module(library(http/json), [json_read/2, json_write/2]).\np --> json_write.\n"]
    );
    let main = ("main.pl", ":- module(main, []).\n:- use_module(a), use_module(lib/util).\n");
    assert_eq!(
        results("quickfix", &[UTIL, main], ":- module(a, [p/0]).\np :- @first(_).\n"),
        [":- module(a, [p/0]).\n:- use_module('lib/util', [first/1]).\np :- first(_).\n"]
    );
}

#[test]
fn no_import_is_offered_that_would_not_help() {
    // Both clpq and clpr export it.
    assert_eq!(fixed("p :- @dump(_, _, _).\n"), [""; 0]);
    assert_eq!(fixed(":- use_module(lib/util).\np :- @hidden(_).\n"), [""; 0]);
    assert_eq!(fixed(":- module(a, [p/0]).\n:- use_module(lib/util).\np :- util:@json_write(_, _).\n"), [""; 0]);
}

#[test]
fn the_pldoc_line_goes_above_the_first_clause_and_its_comment_once() {
    let text = "top :- size([a], _).\n\n% Counts.\nsize([], 0).\n@size([_|T], N) :- size(T, M), N is M + 1.\n";
    let line = "%!  size(++Arg1:list(oneof([a])), --N:integer) is det.\n";
    let documented = text.replace("% Counts", &format!("{line}% Counts"));
    assert_eq!(results("refactor", &[], text), [documented.replace('@', "")]);
    assert_eq!(results("refactor", &[], &documented), [""; 0]);
    assert_eq!(results("quickfix", &[], text), [""; 0]);
}
