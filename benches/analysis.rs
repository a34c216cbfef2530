//! Reading and analysing the programs of benchmarks-pl, in this process.

use std::hint::black_box;
use std::path::Path;

use criterion::{Criterion, criterion_group, criterion_main};
use ground_share::{LoadOptions, Options, Program, analyze, domain_names};

fn benchmarks(criterion: &mut Criterion) {
    for name in ["qsort", "bid", "parser", "tokeniser"] {
        let mut load = LoadOptions::default();
        load.files.push(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benchmarks-pl/{name}.pl")));
        let program = Program::load(&load).expect("the benchmark loads");
        let mut group = criterion.benchmark_group(name);
        group.bench_function("read", |bencher| bencher.iter(|| Program::load(black_box(&load))));
        for &domain in domain_names() {
            let mut options = Options::default();
            options.domain = domain.into();
            group.bench_function(domain, |bencher| bencher.iter(|| analyze(black_box(&program), &options)));
        }
        group.finish();
    }
}

criterion_group!(all, benchmarks);
criterion_main!(all);
