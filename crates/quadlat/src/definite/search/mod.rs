//! A canonical order on a characteristic set, and the permutations of it that preserve products.
//!
//! This is McKay's individualisation and refinement. A node of the tree fixes some vectors and
//! refines the partition by products; at a leaf every cell is one vector. The canonical leaf has
//! the greatest sequence of traces, and then the greatest matrix of products. Hashes only order and
//! prune: two leaves give an automorphism only after their exact products have been compared.

mod partition;
mod products;

use std::cmp::Ordering;

use super::kernel::{combination, integers};
use super::layers::Characteristic;
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::matrix::{Matrix, dot};
pub(super) use partition::mix;
use partition::{Partition, Trace};
use products::Products;

/// Products in a round of refinement, at the root and below it.
const ROOT_EFFORT: usize = 1 << 22;
const NODE_EFFORT: usize = 1 << 16;

/// The result of the search.
pub(super) struct Labelling {
    /// The indices of the vectors in canonical order. Each batch keeps its range.
    pub(super) order: Vec<u32>,
    /// Permutations of the indices that generate the stabiliser of the set.
    pub(super) generators: Vec<Vec<u32>>,
    pub(super) group_order: Integer,
    /// An isometry invariant.
    pub(super) fingerprint: u64,
}

struct Leaf {
    /// The vectors that were fixed on the way.
    path: Vec<u32>,
    order: Vec<u32>,
}

struct Search<'a> {
    gram: &'a Matrix,
    set: &'a Characteristic,
    products: Products<'a>,
    context: &'a Context,
    path: Vec<u32>,
    /// The greatest traces so far, and their leaf once it has been reached.
    traces: Vec<Trace>,
    best: Option<Leaf>,
    generators: Vec<Vec<u32>>,
    nodes: u64,
}

impl Characteristic {
    /// The root of the search tree.
    fn refined(&self, gram: &Matrix) -> (Products<'_>, Partition) {
        let products = Products::new(gram, &self.vectors);
        let mut root = Partition::new(self.batches(), &products);
        root.refine(&products, ROOT_EFFORT);
        (products, root)
    }

    /// An isometry invariant of the lattice that needs no search: a hash of the refined partition and its products.
    pub(crate) fn fingerprint(&self, gram: &Matrix) -> u64 {
        let (products, mut root) = self.refined(gram);
        root.split_by_all(&products, 64);
        root.trace().1
    }
}

impl Labelling {
    pub(super) fn of(gram: &Matrix, set: &Characteristic, context: &Context) -> Result<Self> {
        let (products, root) = set.refined(gram);
        let (path, traces, generators) = (Vec::new(), Vec::new(), Vec::new());
        let mut search = Search { gram, set, products, context, path, traces, best: None, generators, nodes: 0 };
        search.visit(root)?;
        let Leaf { path, order } = search.best.ok_or_else(|| crate::Error::internal("the search has no leaf"))?;
        // The best leaf came first among its images, so each of its later siblings in an orbit was recognised.
        let orbit = |depth: usize| Integer::from(orbit_size(&search.generators, &path[..depth], path[depth]));
        let group_order = (0..path.len()).map(orbit).product();
        let fingerprint = search.traces.iter().fold(0, |hash, trace| mix(hash, trace.1));
        Ok(Self { order, generators: search.generators, group_order, fingerprint })
    }
}

impl Search<'_> {
    /// Searches below a refined node. Returns the depth at which to go on, if an automorphism shows
    /// that the rest of a higher branch is a copy of one that is done.
    fn visit(&mut self, node: Partition) -> Result<Option<usize>> {
        let depth = self.path.len();
        self.nodes += 1;
        match self.nodes % 256 {
            0 => self.context.report("searching for automorphisms", self.nodes, None)?,
            _ => self.context.check()?,
        }
        match self.traces.get(depth).map(|best| node.trace().cmp(best)) {
            Some(Ordering::Less) => return Ok(None),
            Some(Ordering::Equal) => {}
            _ => {
                self.best = None;
                self.traces.truncate(depth);
                self.traces.push(node.trace());
            }
        }
        let Some(cell) = node.target() else { return Ok(self.leaf(node.order)) };
        let mut members = node.members(cell).to_vec();
        members.sort_unstable();
        let mut orbits = Orbits::default();
        for (place, &member) in members.iter().enumerate() {
            if place > 0 {
                orbits.update(&self.generators, &self.path, &members);
                if orbits.least(place) != place {
                    continue;
                }
            }
            let mut child = node.clone();
            child.individualise(cell, member);
            child.refine(&self.products, NODE_EFFORT);
            self.path.push(member);
            let resume = self.visit(child)?;
            self.path.pop();
            if resume.is_some_and(|resume| resume < depth) {
                return Ok(resume);
            }
        }
        Ok(None)
    }

    fn leaf(&mut self, order: Vec<u32>) -> Option<usize> {
        if let Some(best) = &self.best {
            let mut permutation = vec![0; order.len()];
            best.order.iter().zip(&order).for_each(|(&from, &to)| permutation[from as usize] = to);
            if self.is_automorphism(&permutation, &best.path) {
                self.generators.push(permutation);
                return best.path.iter().zip(&self.path).position(|(a, b)| a != b);
            }
            if self.exact_products(&order).le(self.exact_products(&best.order)) {
                return None;
            }
        }
        self.best = Some(Leaf { path: self.path.clone(), order });
        None
    }

    /// A map that preserves the products of generators of the lattice is an automorphism. If it also
    /// takes one path to the other, it takes leaf to leaf, and so it is this permutation.
    fn is_automorphism(&self, permutation: &[u32], path: &[u32]) -> bool {
        let mut vectors = self.set.generating.clone();
        vectors.extend(path.iter().map(|&x| x as usize).filter(|x| !self.set.generating.contains(x)));
        let images: Vec<usize> = vectors.iter().map(|&x| permutation[x] as usize).collect();
        let products = |indices: &[usize]| self.gram.gram_of_rows(&self.set.vectors.select(indices));
        path.iter().map(|&x| permutation[x as usize]).eq(self.path.iter().copied())
            && products(&vectors) == products(&images)
    }

    fn exact_products(&self, order: &[u32]) -> impl Iterator<Item = Integer> {
        let vector = |&x: &u32| integers(self.set.vectors.row(x as usize));
        order.iter().flat_map(move |x| {
            let image = combination(&vector(x), self.gram);
            order.iter().map(move |y| dot(&image, &vector(y)))
        })
    }
}

/// The orbits on the sorted members of a cell, of the generators that fix a path.
#[derive(Default)]
struct Orbits {
    /// A forest in which each tree is an orbit, with its least place as the root.
    parents: Vec<usize>,
    seen: usize,
}

fn fixes(generator: &[u32], path: &[u32]) -> bool {
    path.iter().all(|&x| generator[x as usize] == x)
}

/// The size of the orbit of `start` under the generators that fix `path`.
fn orbit_size(generators: &[Vec<u32>], path: &[u32], start: u32) -> usize {
    let generators: Vec<&Vec<u32>> = generators.iter().filter(|generator| fixes(generator, path)).collect();
    let Some(first) = generators.first() else { return 1 };
    let (mut seen, mut orbit, mut done) = (vec![false; first.len()], vec![start], 0);
    seen[start as usize] = true;
    while let Some(&x) = orbit.get(done) {
        let images = generators.iter().map(|generator| generator[x as usize]);
        orbit.extend(images.filter(|&y| !std::mem::replace(&mut seen[y as usize], true)));
        done += 1;
    }
    orbit.len()
}

impl Orbits {
    fn update(&mut self, generators: &[Vec<u32>], path: &[u32], members: &[u32]) {
        if self.parents.is_empty() {
            self.parents.extend(0..members.len());
        }
        for generator in generators[self.seen..].iter().filter(|generator| fixes(generator, path)) {
            for (place, &member) in members.iter().enumerate() {
                let image = members.binary_search(&generator[member as usize]).unwrap_or(place);
                let (a, b) = (self.least(place), self.least(image));
                self.parents[a.max(b)] = a.min(b);
            }
        }
        self.seen = generators.len();
    }

    fn least(&mut self, mut place: usize) -> usize {
        while self.parents[place] != place {
            self.parents[place] = self.parents[self.parents[place]];
            place = self.parents[place];
        }
        place
    }
}
