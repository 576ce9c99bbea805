//! The commands, in groups by topic.

mod classes;
mod completions;
mod curve;
mod definite;
mod genera;
mod local;
mod quaternion;
mod table;

use clap::Subcommand;
use quadlat::Result;

use crate::session::Session;

pub const OVERVIEW: &str = "\
Examples:
  quadlat genera --rank 1..4 --det 1..20 --gram
  quadlat genus 'U^2+E8(-1)^2+<-4>'
  quadlat classes 'x^2 + y^2 + 10z^2'
  quadlat genera --signature 8,0 --det 5 --json | quadlat classes -

`quadlat COMMAND --help` describes a command, with examples.";

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Genera(genera::Command),
    #[command(flatten)]
    Classes(classes::Command),
    #[command(flatten)]
    Definite(definite::Command),
    #[command(flatten)]
    Table(table::Command),
    #[command(flatten)]
    Local(local::Command),
    #[command(flatten)]
    Quaternion(quaternion::Command),
    #[command(flatten)]
    Curve(curve::Command),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  quadlat completions bash > ~/.local/share/bash-completion/completions/quadlat")]
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Genera(command) => command.run(session),
            Self::Classes(command) => command.run(session),
            Self::Definite(command) => command.run(session),
            Self::Table(command) => command.run(session),
            Self::Local(command) => command.run(session),
            Self::Quaternion(command) => command.run(session),
            Self::Curve(command) => command.run(session),
            Self::Completions(command) => command.run(session),
        }
    }
}
