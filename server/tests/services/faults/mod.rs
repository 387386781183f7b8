//! Faults that Rolebook must survive. `scripts/test faults` runs these tests at their full size.

mod bodies;
mod erasure;
mod full_disk;
mod kills;
pub mod races;
mod stalls;
mod texts;

use crate::support::*;

/// Starts a server under limits of `ulimit`, with a cap on its writable memory. That includes thread stacks, and macOS
/// does not enforce it.
fn serve_within(machine: &Machine, megabytes: usize, further_limits: &str) -> Server {
    // The server starts three threads for every two cores, with 16 MiB of stack each.
    let further_cores = std::thread::available_parallelism().unwrap().get().saturating_sub(2);
    let kilobytes = (megabytes + further_cores * 24) << 10;
    let line = format!("ulimit -d {kilobytes} && {further_limits} exec \"$0\" serve --listen 127.0.0.1:0");
    let mut capped = std::process::Command::new("/bin/sh");
    capped.current_dir(machine.path("")).env_clear().args(["-c", &line, &binary()]);
    machine.start(capped)
}
