//! Compartments, trains and sign walking: when two symbols at 2 are equal, and when one exists.
//!
//! Everything turns on the *octane* of a constituent, its oddity plus 4 for a minus sign. A
//! Type I constituent exists exactly when its octane is a sum of `rank` terms ±1 modulo 8, whatever
//! its sign. A walk changes the total octane of a compartment only if both its ends lie inside it.

use std::ops::Range;

use super::Constituent;

impl Constituent {
    pub(crate) fn octane(&self) -> u8 {
        (self.oddity + 4 * (self.sign < 0) as u8) % 8
    }

    pub(crate) fn set_octane(&mut self, octane: u8) {
        self.oddity = (octane + 4 * (self.sign < 0) as u8) % 8;
    }
}

/// The octanes that a Type I form of this rank can have.
pub(crate) fn octanes(rank: u32) -> &'static [u8] {
    match rank {
        0 => &[0],
        1 => &[1, 7],
        2 => &[0, 2, 6],
        _ if rank.is_multiple_of(2) => &[0, 2, 4, 6],
        _ => &[1, 3, 5, 7],
    }
}

/// The total octanes that a compartment can show in a symbol whose signs may have been walked.
pub(super) fn walked_octanes(compartment: &[Constituent]) -> &'static [u8] {
    let rank: u32 = compartment.iter().map(|c| c.rank).sum();
    octanes(if compartment.len() > 1 { rank + 2 } else { rank })
}

fn total_octane(compartment: &[Constituent]) -> u8 {
    compartment.iter().fold(0, |sum, c| (sum + c.octane()) % 8)
}

fn same_compartment(low: &Constituent, high: &Constituent) -> bool {
    low.odd && high.odd && high.exponent - low.exponent == 1
}

pub(super) fn same_train(low: &Constituent, high: &Constituent) -> bool {
    high.exponent - low.exponent <= low.odd as u32 + high.odd as u32
}

fn runs(
    constituents: &[Constituent],
    joined: fn(&Constituent, &Constituent) -> bool,
) -> impl Iterator<Item = Range<usize>> + '_ {
    constituents.chunk_by(joined).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    })
}

/// The maximal runs of Type I constituents at consecutive scales.
pub(crate) fn compartments(constituents: &[Constituent]) -> impl Iterator<Item = Range<usize>> + '_ {
    runs(constituents, same_compartment).filter(|run| constituents[run.start].odd)
}

/// The maximal runs along which a sign can walk.
pub(crate) fn trains(constituents: &[Constituent]) -> impl Iterator<Item = Range<usize>> + '_ {
    runs(constituents, same_train)
}

/// Walks each sign to the front of its train, and fuses each compartment's oddity into its first
/// constituent. The result is a complete invariant, though no form need have it as it stands.
pub(crate) fn walk(constituents: &mut [Constituent]) {
    for i in (1..constituents.len()).rev() {
        let [low, high] = &mut constituents[i - 1..=i] else { continue };
        let fused = same_compartment(low, high);
        if high.sign < 0 && same_train(low, high) {
            (low.sign, high.sign) = (-low.sign, 1);
            low.oddity ^= 4 * low.odd as u8;
            high.oddity ^= 4 * (high.odd && !fused) as u8;
        }
        if fused {
            (low.oddity, high.oddity) = ((low.oddity + high.oddity) % 8, 0);
        }
    }
}

/// Turns a walked symbol that has no [`obstruction`] into one whose constituents all exist.
pub(super) fn realise(constituents: &mut [Constituent]) {
    for compartment in constituents.chunk_by_mut(same_compartment).filter(|run| run.len() > 1) {
        let (mut rank, mut left) = (compartment.iter().map(|c| c.rank).sum(), total_octane(compartment));
        if (rank, left) == (2, 4) {
            // Two lines cannot reach octane 4: walk one sign back.
            compartment.iter_mut().for_each(|c| c.sign = -c.sign);
            left = 0;
        }
        for c in compartment {
            rank -= c.rank;
            let fits = |&&own: &&u8| octanes(rank).contains(&((8 + left - own) % 8));
            let own = *octanes(c.rank).iter().find(fits).unwrap_or(&left);
            c.set_octane(own);
            left = (8 + left - own) % 8;
        }
    }
}

/// The existence condition that a symbol at 2 fails, if any.
pub(super) fn obstruction(constituents: &[Constituent]) -> Option<String> {
    if let Some(c) = constituents.iter().find(|c| !c.odd && c.rank % 2 == 1) {
        return Some(format!(
            "a Type II constituent has even rank, but that of scale 2^{} has rank {}",
            c.exponent, c.rank
        ));
    }
    let fails = |run: &&[Constituent]| !walked_octanes(run).contains(&total_octane(run));
    let run = compartments(constituents).map(|run| &constituents[run]).find(fails)?;
    let rank: u32 = run.iter().map(|c| c.rank).sum();
    let oddity = run.iter().fold(0, |sum, c| (sum + c.oddity) % 8);
    let condition = match (rank, run[0].sign) {
        _ if rank % 2 != oddity as u32 % 2 => "oddity and rank have the same parity",
        (1, 1) => "rank 1 with sign + has oddity 1 or 7",
        (1, _) => "rank 1 with sign - has oddity 3 or 5",
        (_, 1) => "rank 2 with sign + has oddity 0, 2 or 6",
        _ => "rank 2 with sign - has oddity 2, 4 or 6",
    };
    Some(format!("{condition}, but the compartment at scale 2^{} has rank {rank} and oddity {oddity}", run[0].exponent))
}

/// Diagonal entries in {1, 3, 5, 7} for a Type I constituent that exists.
pub(super) fn units(c: &Constituent) -> Vec<u8> {
    let sevens = (c.rank + 8 - c.octane() as u32) % 8 / 2;
    let mut units: Vec<u8> = (0..c.rank).rev().map(|i| if i < sevens { 7 } else { 1 }).collect();
    if let (Some(last), -1) = (units.last_mut(), c.sign) {
        *last ^= 4;
    }
    units
}
