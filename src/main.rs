fn main() -> std::process::ExitCode {
    ground_share::cli::main()
}
