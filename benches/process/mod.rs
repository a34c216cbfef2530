//! What a whole process costs.

use std::process::{Command, Stdio};

use wait4::Wait4;

pub const GROUND_SHARE: &str = env!("CARGO_BIN_EXE_ground-share");

pub struct Cost {
    /// User and system time, in milliseconds.
    pub cpu: f64,
    pub megabytes: f64,
}

/// The cheapest of so many runs.
pub fn cost(command: &mut Command, runs: usize) -> Cost {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // On Linux a child starts with its parent's peak memory. This lowers that to what we hold now.
    std::fs::write("/proc/self/clear_refs", "5").ok();
    let run = |_| {
        let used = command.spawn().and_then(|child| child.wait4()).expect("the command runs").rusage;
        Cost { cpu: (used.utime + used.stime).as_secs_f64() * 1e3, megabytes: used.maxrss as f64 / 1048576.0 }
    };
    (0..runs).map(run).min_by(|a, b| a.cpu.total_cmp(&b.cpu)).expect("there is a run")
}

pub fn print_header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
