fn main() -> std::process::ExitCode {
    boldlens::main()
}
