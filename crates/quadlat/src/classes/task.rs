//! One unit of a search: some neighbours of one known class, each looked up in the catalogue.

use rand::RngExt;

use super::aim::{Aim, Keep};
use super::catalogue::{Catalogue, Sighting};
use super::lines::random_isotropic;
use super::neighbour::neighbours_on_line;
use super::orbits::Orbits;
use super::source::Sources;
use crate::arith::{Context, Integer};
use crate::error::Result;

/// Which isotropic lines a task takes.
pub(super) enum Choice {
    /// So many random lines at a small prime.
    Aimed(u32, Keep, usize),
    /// One random line at an odd prime of any size.
    Far(Integer),
    /// All lines at a small prime, or one from each orbit.
    All { p: u32, orbits: bool },
}

pub(super) struct Task {
    pub(super) source: usize,
    pub(super) choice: Choice,
    /// The share of the neighbours with a known invariant that get the exact test as well.
    pub(super) audit: f64,
    pub(super) stream: u64,
}

impl Task {
    pub(super) fn run(&self, catalogue: &Catalogue, sources: &Sources, context: &Context) -> Result<Vec<Sighting>> {
        let gram = catalogue.classes()[self.source].gram();
        let (mut rng, mut coin) = (context.rng(2 * self.stream), context.rng(2 * self.stream + 1));
        let mut sightings = Vec::new();
        let mut visit = |p: &Integer, x: &[Integer]| {
            for neighbour in neighbours_on_line(&gram, p, x) {
                let exact = self.audit > 0.0 && coin.random_bool(self.audit);
                sightings.push(catalogue.look_up(neighbour, exact, context)?);
            }
            context.check()
        };
        let source = || sources.get(self.source, &gram, context);
        match self.choice {
            Choice::Aimed(p, keep, count) => {
                let mut aim = Aim::new(&gram, p);
                if keep != Keep::Nothing {
                    aim.keep(keep, &gram, &*source()?, &mut rng);
                }
                for _ in 0..count {
                    let Some(x) = aim.line(&mut rng) else { break };
                    visit(&i64::from(p).into(), &x)?;
                }
            }
            Choice::Far(ref p) => visit(p, &random_isotropic(&gram, p, &mut rng))?,
            Choice::All { p, orbits } => {
                let source = orbits.then(source).transpose()?;
                let p = Integer::from(i64::from(p));
                let mut orbits = Orbits::new(&gram, &p, source.as_deref(), &mut rng);
                while let Some((x, _)) = orbits.next(context)? {
                    visit(&p, &x)?;
                }
            }
        }
        Ok(sightings)
    }
}
