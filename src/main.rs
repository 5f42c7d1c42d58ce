//! The `palisade` command.

/// Proofs are made of many small allocations, and this is faster at those than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    palisade::run()
}
