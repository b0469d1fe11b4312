//! The `tourney` command.

fn main() -> std::process::ExitCode {
    runner::main_with(&tourney_algorithms::Registry::standard())
}
