//! How the reports look. Other tests show that they are true.

use crate::cli::{benchmarks, in_benchmarks};

fn assert_snapshot(name: &str, arguments: &[&str]) {
    let output = in_benchmarks(arguments).succeeded();
    insta::with_settings!({
        snapshot_path => "../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, output) });
}

fn listings(domain: &str) {
    for file in benchmarks() {
        let name = format!("analyze-{}-{domain}", file.trim_end_matches(".pl"));
        assert_snapshot(&name, &["analyze", &file, "--domain", domain]);
    }
}

#[test]
fn listings_in_frs() {
    listings("frs");
}

#[test]
fn listings_in_js() {
    listings("js");
}

#[test]
fn listings_in_jl() {
    listings("jl");
}

#[test]
fn listings_in_best() {
    listings("best");
}

#[test]
fn other_listings() {
    assert_snapshot("analyze-qsort-frs-full", &["analyze", "qsort.pl", "--domain", "frs", "--full"]);
    assert_snapshot("analyze-qsort-compcon", &["analyze", "qsort.pl", "--domain", "compcon"]);
    assert_snapshot("modes-grammar", &["modes", "grammar.pl"]);
}

#[test]
fn tables() {
    let files = benchmarks();
    assert_snapshot("compare", &["compare"].into_iter().chain(files.iter().map(|file| &**file)).collect::<Vec<_>>());
    assert_snapshot("compare-explain", &["compare", "linearity.pl", "--domain", "frs,js,jl", "--explain"]);
    assert_snapshot("compare-markdown", &["compare", "qsort.pl", "set_sharing.pl", "-d", "frs,jl", "-f", "markdown"]);
    assert_snapshot("compare-solvers", &["compare", "qsort.pl", "tokeniser.pl", "--solvers"]);
}
