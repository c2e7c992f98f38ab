//! The `dcs` command.

fn main() -> std::process::ExitCode {
    dcs_build::__private::run_command()
}
