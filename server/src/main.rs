use std::process::ExitCode;

/// SurrealDB's values and the directory are a great many small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    rolebook::cli::main()
}
