//! The `quadlat` command line: arguments, progress and printing. The mathematics is in the library.

mod arguments;
mod commands;
mod input;
mod ordered;
mod print;
mod progress;
mod session;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use quadlat::ErrorKind;

use crate::arguments::Globals;
use crate::commands::Command;
use crate::session::Session;

/// Integral quadratic forms and lattices: genera, Gram matrices and isometry classes.
#[derive(Parser)]
#[command(name = "quadlat", version, max_term_width = 110, after_help = commands::OVERVIEW)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

fn main() -> ExitCode {
    let Cli { command, globals } = Cli::parse_from(arguments::with_negative_values(std::env::args_os()));
    let Err(error) = Session::start(globals).and_then(|session| command.run(&session)) else {
        return ExitCode::SUCCESS;
    };
    let code = match error.kind() {
        // Nothing but a closed pipe cancels a run.
        ErrorKind::Cancelled => return ExitCode::SUCCESS,
        ErrorKind::Obstructed => 1,
        ErrorKind::Internal => 3,
        _ => 2,
    };
    // If standard error is closed too, the exit code is all that can be said.
    let _ = writeln!(std::io::stderr(), "quadlat: {error}");
    ExitCode::from(code)
}
