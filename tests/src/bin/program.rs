//! The program itself, built where the tests can find it.

fn main() -> std::process::ExitCode {
    rdfsfa_cli::main()
}
