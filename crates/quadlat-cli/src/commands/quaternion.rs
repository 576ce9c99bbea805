//! Rational forms and quaternion orders.

use clap::Subcommand;
use quadlat::Result;

use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _session: &Session) -> Result<()> {
        match self {}
    }
}
