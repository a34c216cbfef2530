//! The time of the analysis, beside CiaoPP's.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::process::print_header;
use crate::{Benchmark, items, median, named, stat};

const PROGRAMS: &str = "asm bid boyer browse flatten nand peep press prolog_read qplan rdtok sdda";
const RUNS: usize = 5;

pub fn side_by_side(corpus: &[Benchmark]) {
    let Some(ciaopp) = std::env::var_os("CIAOPP") else {
        return eprintln!("Skipped: set CIAOPP to CiaoPP's executable.");
    };
    print_header(&["program", "CiaoPP `shfr`", "`frs`", "`best`"]);
    let mut rows = Vec::new();
    for benchmark in named(corpus, &Vec::from_iter(PROGRAMS.split(' '))) {
        let folder = tempfile::tempdir().expect("a temporary directory");
        let theirs = Ciaopp { executable: Path::new(&ciaopp), folder: folder.path() };
        theirs.write_module(benchmark);
        let ours = |domain| stat(&benchmark.json("analyze", &["--domain", domain]), "analysis_ms");
        let runs = [(); RUNS].map(|()| [theirs.milliseconds(), ours("frs"), ours("best")]);
        let row = [0, 1, 2].map(|column| median(runs.map(|run| run[column])));
        println!("| {} | {:.0} | {:.2} | {:.2} |", benchmark.name, row[0], row[1], row[2]);
        rows.push(row);
    }
    let mean = |column: usize| (rows.iter().map(|row| row[column].ln()).sum::<f64>() / rows.len() as f64).exp();
    println!("| geometric mean | {:.1} | {:.2} | {:.2} |", mean(0), mean(1), mean(2));
    println!("| times as fast | | {:.0} | {:.0} |", mean(0) / mean(1), mean(0) / mean(2));
}

struct Ciaopp<'a> {
    executable: &'a Path,
    folder: &'a Path,
}

impl Ciaopp<'_> {
    fn write_module(&self, benchmark: &Benchmark) {
        let report = benchmark.json("modes", &[]);
        let converted = Command::new("swipl")
            .args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/corpus/one_module.pl"), "--", benchmark.entry])
            .args(items(&report["files"]).iter().filter_map(|file| file.as_str()))
            .output()
            .expect("swipl runs");
        assert!(converted.status.success(), "{}", String::from_utf8_lossy(&converted.stderr));
        let mut text = String::from_utf8(converted.stdout).expect("it writes UTF-8");
        std::fs::write(self.folder.join("m.pl"), &text).expect("it is written");
        // CiaoPP takes a predicate without clauses to fail, where we take it to do anything.
        for line in self.run("").lines() {
            let undefined = line.split_once("Predicate ").and_then(|it| it.1.split_once(" undefined in source"));
            if let Some((name, arity)) = undefined.and_then(|it| it.0.rsplit_once('/')) {
                text += &format!(":- impl_defined(('{}')/{arity}).\n", name.trim_matches('\''));
            }
        }
        std::fs::write(self.folder.join("m.pl"), text).expect("it is written");
    }

    /// As CiaoPP prints it.
    fn milliseconds(&self) -> f64 {
        let output = self.run("analyze(shfr).\n");
        let time = output.split_once("analyzed by plai in ").and_then(|it| it.1.split(' ').next()?.parse().ok());
        time.unwrap_or_else(|| panic!("CiaoPP gave no time: {output}"))
    }

    /// All that it prints on loading the module and then running these commands.
    fn run(&self, commands: &str) -> String {
        let mut command = Command::new(self.executable);
        command.arg("-T").current_dir(self.folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().expect("CiaoPP runs");
        write!(child.stdin.take().expect("piped"), "module('m.pl').\n{commands}halt.\n").expect("it reads");
        let output = child.wait_with_output().expect("it ends");
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into()
    }
}
