//! Ordered partitions of a set of vectors, and their refinement by inner products.

use std::ops::Range;

use super::products::Products;

/// An invariant of a refined partition: the number of cells, and a hash of how they came about.
pub(super) type Trace = (usize, u64);

/// The cells and their order are invariant; the order inside a cell is not.
#[derive(Clone)]
pub(super) struct Partition {
    pub(super) order: Vec<u32>,
    cells: Vec<Cell>,
    hash: u64,
}

#[derive(Clone, Copy)]
struct Cell {
    start: u32,
    len: u32,
    /// Whether products with this cell may still split others.
    fresh: bool,
}

impl Cell {
    fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

pub(in crate::definite) fn mix(hash: u64, value: u64) -> u64 {
    let x = (hash ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x ^ x >> 29
}

impl Partition {
    /// Consecutive batches, each split by norm.
    pub(super) fn new(batches: impl Iterator<Item = Range<usize>>, products: &Products) -> Self {
        let cells = batches.map(|batch| Cell { start: batch.start as u32, len: batch.len() as u32, fresh: true });
        let mut partition = Self { order: (0..products.norms.len() as u32).collect(), cells: cells.collect(), hash: 0 };
        partition.split(&products.norms);
        partition
    }

    pub(super) fn trace(&self) -> Trace {
        (self.cells.len(), self.hash)
    }

    /// The index of the first of the smallest cells that are not single vectors.
    pub(super) fn target(&self) -> Option<usize> {
        (0..self.cells.len()).filter(|&i| self.cells[i].len > 1).min_by_key(|&i| self.cells[i].len)
    }

    pub(super) fn members(&self, cell: usize) -> &[u32] {
        &self.order[self.cells[cell].range()]
    }

    /// Puts one member of a cell in a new cell before the others.
    pub(super) fn individualise(&mut self, cell: usize, member: u32) {
        let Cell { start, len, fresh } = self.cells[cell];
        let members = &mut self.order[self.cells[cell].range()];
        members.swap(0, members.iter().position(|&x| x == member).unwrap_or(0));
        self.cells[cell] = Cell { start: start + 1, len: len - 1, fresh };
        self.cells.insert(cell, Cell { start, len: 1, fresh: true });
    }

    /// Splits cells by their products with the smallest fresh cells, until that splits nothing.
    /// A round takes about `effort` products.
    pub(super) fn refine(&mut self, products: &Products, effort: usize) {
        let budget = (effort / self.order.len()).max(32);
        while self.cells.len() < self.order.len() {
            let splitters = self.take_splitters(budget);
            if splitters.is_empty() || !self.split(&products.keys(&splitters)) {
                break;
            }
        }
    }

    /// One more round, with the smallest cells whether fresh or not, and even if nothing can split.
    pub(super) fn split_by_all(&mut self, products: &Products, budget: usize) {
        self.cells.iter_mut().for_each(|cell| cell.fresh = true);
        let splitters = self.take_splitters(budget);
        self.split(&products.keys(&splitters));
    }

    /// The members of the smallest fresh cells, at most `budget` of them, each with the salt of its cell.
    fn take_splitters(&mut self, budget: usize) -> Vec<(u32, u32)> {
        let mut fresh: Vec<&mut Cell> = self.cells.iter_mut().filter(|cell| cell.fresh).collect();
        fresh.sort_by_key(|cell| cell.len);
        let mut splitters = Vec::new();
        for cell in fresh {
            if splitters.len() + cell.len as usize > budget {
                break;
            }
            cell.fresh = false;
            let salt = mix(0, cell.start.into()) as u32;
            splitters.extend(self.order[cell.range()].iter().map(|&w| (w, salt)));
        }
        splitters
    }

    /// Splits every cell by rising key; true if there are more cells.
    pub(super) fn split(&mut self, keys: &[u32]) -> bool {
        let (mut cells, mut keyed) = (Vec::with_capacity(2 * self.cells.len()), Vec::new());
        for &cell in &self.cells {
            let members = &mut self.order[cell.range()];
            let first = keys[members[0] as usize];
            if members.iter().all(|&x| keys[x as usize] == first) {
                self.hash = mix(self.hash, u64::from(first) << 32 | u64::from(cell.len));
                cells.push(cell);
                continue;
            }
            keyed.clear();
            keyed.extend(members.iter().map(|&x| (keys[x as usize], x)));
            keyed.sort_unstable_by_key(|&(key, _)| key);
            members.iter_mut().zip(&keyed).for_each(|(member, &(_, x))| *member = x);
            let (from, mut start) = (cells.len(), cell.start);
            for equal in keyed.chunk_by(|a, b| a.0 == b.0) {
                self.hash = mix(self.hash, u64::from(equal[0].0) << 32 | equal.len() as u64);
                cells.push(Cell { start, len: equal.len() as u32, fresh: true });
                start += equal.len() as u32;
            }
            // Products with the whole cell and with the other parts determine those with the largest.
            if let Some(largest) = cells[from..].iter_mut().max_by_key(|part| part.len) {
                largest.fresh = cell.fresh;
            }
        }
        std::mem::replace(&mut self.cells, cells).len() < self.cells.len()
    }
}
