fn main() -> std::process::ExitCode {
    rdfsfa_cli::main()
}
