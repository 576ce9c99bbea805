//! Genera, their forms, reduction and overlattices.

use clap::Subcommand;
use quadlat::Result;

use crate::arguments::InputArgs;
use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {
    /// Reduce a Gram matrix of any signature by LLL
    #[command(after_help = "Example:\n  quadlat reduce '[[116,-73],[-73,46]]'")]
    Reduce(InputArgs),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Reduce(inputs) => session.for_each_input(&inputs, |input, out| {
                let (gram, transform) = input.form()?.reduce(session.context())?;
                out.record(&[("gram", &gram), ("transform", &transform)])
            }),
        }
    }
}
