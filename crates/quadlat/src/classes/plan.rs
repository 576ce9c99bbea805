//! Where to look next. The plan depends only on what earlier rounds found, never on time or threads.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Class;
use super::aim::Keep;
use super::catalogue::Sighting;
use super::orbits::MAX_LINES;
use super::task::{Lines, Task};
use crate::Genus;
use crate::arith::{Context, Integer, Rng, small_primes};

/// With no more isotropic lines than this, trying all of them beats trying random ones.
const FEW_LINES: f64 = 8.0;

/// So many lines can be sorted into orbits in the time of one neighbour.
const LINES_PER_NEIGHBOUR: f64 = 400.0;

/// The stream of the plan itself; tasks count up from 0.
const STREAM: u64 = u64::MAX;

/// What is known of one class.
struct Record {
    order: f64,
    /// How often a neighbour landed in it.
    hits: f32,
    /// How many of its neighbours were tried.
    tries: f32,
    /// How unfamiliar those were, in sum.
    novelty: f32,
    /// Whether all its neighbours have had the exact test.
    swept: bool,
}

pub(super) struct Plan<'a> {
    genus: &'a Genus,
    /// The smallest primes that have neighbours.
    primes: Vec<u32>,
    spinor_primes: Option<Vec<Integer>>,
    records: Vec<Record>,
    /// The classes before this one have had all their few lines tried.
    expanded: usize,
    rng: Rng,
    tasks: u64,
    pub(super) tried: u64,
    /// Neighbours tried since the last new class.
    stall: u64,
    /// The effort, in neighbours, that stalls have granted to sweeps and that is not yet spent.
    credit: f64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(genus: &'a Genus, context: &Context) -> Self {
        let divides_det = |p: u64| {
            let symbol = genus.local_symbols().iter().find(|symbol| *symbol.prime() == p as i64);
            symbol.is_some_and(|symbol| symbol.constituents().len() > 1)
        };
        // An odd lattice of small rank can have few 2-neighbours or none.
        let primes = small_primes().skip(usize::from(genus.rank() < 6)).filter(|&p| !divides_det(p));
        Self {
            genus,
            primes: primes.take(4).map(|p| p as u32).collect(),
            spinor_primes: None,
            records: Vec::new(),
            expanded: 0,
            rng: context.rng(STREAM),
            tasks: 0,
            tried: 0,
            stall: 0,
            credit: 0.0,
        }
    }

    /// The tasks of the next round, with the classes found so far and the mass that is missing.
    pub(super) fn next_round(&mut self, classes: &[Class], missing: f64) -> Vec<Task> {
        for class in &classes[self.records.len()..] {
            let order = class.aut_order().map_or(0.0, Integer::to_f64);
            self.records.push(Record { order, hits: 0.0, tries: 0.0, novelty: 0.0, swept: false });
            self.stall = 0;
        }
        // A round is a small part of the work so far, which bounds what the last one wastes.
        let size = (self.tried as usize / 16).clamp(1, 1024.max(classes.len() / 4));
        let (p, mut tasks) = (self.primes[0], Vec::new());
        let lines = f64::from(p).powi(self.genus.rank() as i32 - 2);
        if lines <= FEW_LINES && self.expanded < classes.len() {
            let sources = self.expanded..classes.len().min(self.expanded + size.div_ceil(lines as usize));
            self.expanded = sources.end;
            return sources.map(|source| self.task(source, Lines::All { p, orbits: false }, 0.0)).collect();
        }
        let stalled = self.stall as f64 / (classes.len() as f64 + 4.0);
        if stalled > 1.0 || self.expanded > 0 {
            self.leave_spinor_genus(&mut tasks);
        }
        if stalled > 20.0 || self.expanded > 0 {
            self.credit += size as f64 / 2.0;
            self.sweep(lines, &mut tasks);
        }
        let audit = (stalled / 64.0).min(0.25);
        let mut total = 0.0;
        let sums: Vec<f64> = self.records.iter().map(|record| (total += record.promise(missing), total).1).collect();
        let count = (size / 8).clamp(1, 8);
        for _ in 0..size.div_ceil(count) {
            let mark = self.rng.random::<f64>() * total;
            let source = sums.partition_point(|&sum| sum < mark).min(sums.len() - 1);
            let lines = self.choose_lines(source, count);
            tasks.push(self.task(source, lines, audit));
        }
        tasks
    }

    fn task(&mut self, source: usize, lines: Lines, audit: f64) -> Task {
        self.tasks += 1;
        Task { source, lines, audit, stream: self.tasks }
    }

    fn choose_lines(&mut self, _source: usize, count: usize) -> Lines {
        let mut index = 0;
        while index + 1 < self.primes.len() && self.rng.random_bool(0.4) {
            index += 1;
        }
        let keep = match self.rng.random::<f64>() {
            _ if self.tried < 8 => Keep::Nothing,
            x if x < 0.05 => Keep::Nothing,
            x if x < 0.7 => Keep::Roots,
            x if x < 0.9 => Keep::Diagram,
            _ => Keep::Automorphisms,
        };
        Lines::Aimed(self.primes[index], keep, count)
    }

    /// The small primes need not link all spinor genera, but these do.
    fn leave_spinor_genus(&mut self, tasks: &mut Vec<Task>) {
        let primes = self.spinor_primes.get_or_insert_with(|| self.genus.primitive().spinor_primes());
        if let Some(p) = primes.choose(&mut self.rng).cloned() {
            let source = self.rng.random_range(0..self.records.len());
            tasks.push(self.task(source, Lines::Far(p), 0.0));
        }
    }

    /// The last resort: every orbit of neighbours with the exact test, from the most symmetric class down.
    fn sweep(&mut self, lines: f64, tasks: &mut Vec<Task>) {
        let p = self.primes[0];
        if lines * f64::from(p) > MAX_LINES {
            return;
        }
        let mut sources: Vec<usize> = (0..self.records.len()).filter(|&i| !self.records[i].swept).collect();
        sources.sort_by(|&i, &j| self.records[j].order.total_cmp(&self.records[i].order));
        for source in sources {
            let cost = 4.0 + lines / LINES_PER_NEIGHBOUR + 4.0 * lines / self.records[source].order;
            if cost > self.credit {
                return;
            }
            self.credit -= cost;
            self.records[source].swept = true;
            tasks.push(self.task(source, Lines::All { p, orbits: true }, 1.0));
        }
    }

    /// Takes note of what a task found.
    pub(super) fn learn(&mut self, task: &Task, sightings: &[Sighting]) {
        let mut novelty = 0.0;
        for sighting in sightings {
            novelty += match *sighting {
                Sighting::Known(i) => {
                    self.records[i].hits += 1.0;
                    (1.0 + self.records[i].hits).powf(-1.0)
                }
                _ => 1.0,
            };
        }
        let (count, record) = (sightings.len().max(1), &mut self.records[task.source]);
        record.tries += count as f32;
        record.novelty += novelty;
        self.tried += count as u64;
        self.stall += count as u64;
    }
}

impl Record {
    /// How likely a neighbour of this class is to be new, up to a constant.
    fn promise(&self, missing: f64) -> f64 {
        let (hits, tries) = (f64::from(self.hits), f64::from(self.tries));
        (self.order * missing).min(1.0).powf(0.5) / (1.0 + hits).powf(0.5) / (8.0 + tries).powf(1.0)
            * ((f64::from(self.novelty) + 1.0) / (tries + 8.0)).powf(0.0)
    }
}
