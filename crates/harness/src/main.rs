//! The `tipfield` command.

/// The global allocator. Each Newton step allocates and frees large vectors, and mimalloc does not return their pages
/// to the operating system between steps.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tipfield::internal::main()
}
