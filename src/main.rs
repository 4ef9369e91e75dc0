fn main() -> std::process::ExitCode {
    bfmt::main()
}
