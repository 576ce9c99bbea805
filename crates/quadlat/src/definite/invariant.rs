//! An isometry invariant after Bacher and Venkov, on the characteristic vectors of a lattice.
//!
//! The vectors, up to sign, are the vertices of a graph with an edge where the product is odd. The
//! square of its adjacency matrix takes one popcount for each word of two bit rows. Each row of
//! the square is hashed as a multiset, and then the multiset of rows. Norms and the exact products
//! are mixed in first, which also accounts for the root system.
//!
//! All sums wrap around, which loses nothing: a residue of an invariant is an invariant.

use super::search::mix;
use super::{Characteristic, Lattice, vectorised};
use crate::arith::Context;
use crate::error::Result;
use crate::matrix::Matrix;

/// The work is cubic in the number of vertices. Batches that would pass this add only their sizes.
const MAX_VERTICES: usize = 4096;

/// Vertices are handled so many at a time: 32 bits of a row, and a whole number of vector registers.
const LANES: usize = 32;

type Lanes<T> = [T; LANES];

impl Lattice {
    /// A hash that isometric lattices share, and others nearly never.
    pub(crate) fn invariant(&self, context: &Context) -> Result<u64> {
        let set = Characteristic::of(&self.gram().map(|&x| x.into()), context)?;
        let (mut hash, mut vertices) = (0, Vec::new());
        for batch in set.batches() {
            hash = mix(hash, batch.len() as u64);
            let (start, vectors) = (vertices.len(), batch.map(|i| set.vectors.row(i)));
            vertices.extend(vectors.map(|x| (x, hash as u32)));
            if is_symmetric(&vertices[start..]) {
                vertices.extract_if(start.., |(x, _)| lead(x) < 0).for_each(drop);
            }
            if vertices.len() > MAX_VERTICES {
                vertices.truncate(start);
            }
        }
        Ok(mix(hash, bacher_venkov(self.gram(), &vertices)))
    }
}

/// Whether the batch holds −x with each x, so that half of it says as much.
fn is_symmetric(batch: &[(&[i32], u32)]) -> bool {
    let sorted = |sign: i32| {
        let mut rows: Vec<&[i32]> = batch.iter().map(|(x, _)| *x).filter(|x| lead(x) == sign).collect();
        rows.sort_unstable();
        rows
    };
    let lead_sum: i32 = batch.iter().map(|(x, _)| lead(x)).sum();
    lead_sum == 0 && sorted(1).iter().zip(sorted(-1).iter().rev()).all(|(x, y)| x.iter().zip(*y).all(|(a, b)| *a == -b))
}

/// The sign of the first nonzero entry.
fn lead(x: &[i32]) -> i32 {
    x.iter().find(|&&entry| entry != 0).map_or(0, |entry| entry.signum())
}

/// The hash of coloured vectors. It depends on neither their order, nor their signs, nor the basis.
fn bacher_venkov(gram: &Matrix<i64>, vertices: &[(&[i32], u32)]) -> u64 {
    vectorised(
        #[inline(always)]
        || {
            let mut graph = Graph::new(gram, vertices);
            let edges = graph.refine_by_products();
            graph.refine_by_common_neighbours(&edges);
            let colours = &graph.colours.as_flattened()[..vertices.len()];
            colours.iter().fold(0u64, |sum, &colour| sum.wrapping_add(mix(mix(0, colour.into()), 0)))
        },
    )
}

/// Vertex 32b + l stands in lane l of block b. A table with n rows for each block is indexed by nb + row.
struct Graph {
    rank: usize,
    count: usize,
    coordinates: Vec<Lanes<i16>>,
    /// Gx for each vertex x.
    images: Vec<Lanes<i16>>,
    colours: Vec<Lanes<u32>>,
}

/// Σ factors[k]·rows[k], lane by lane.
#[inline(always)]
fn combine(factors: impl Iterator<Item = i16>, rows: &[Lanes<i16>]) -> Lanes<i16> {
    let mut sum = [0i16; LANES];
    for (factor, row) in factors.zip(rows) {
        for l in 0..LANES {
            sum[l] = sum[l].wrapping_add(factor.wrapping_mul(row[l]));
        }
    }
    sum
}

#[inline(always)]
fn scramble(x: u32) -> u32 {
    let x = (x ^ x >> 15).wrapping_mul(0x2c1b_3c6d);
    x ^ x >> 13
}

impl Graph {
    #[inline(always)]
    fn new(gram: &Matrix<i64>, vertices: &[(&[i32], u32)]) -> Self {
        let (n, blocks) = (gram.height(), vertices.len().div_ceil(LANES));
        let (mut coordinates, mut colours) = (vec![[0; LANES]; n * blocks], vec![[0; LANES]; blocks]);
        for (v, &(x, colour)) in vertices.iter().enumerate() {
            coordinates[v / LANES * n..].iter_mut().zip(x).for_each(|(row, &entry)| row[v % LANES] = entry as i16);
            colours[v / LANES][v % LANES] = colour;
        }
        let mut graph = Self { rank: n, count: vertices.len(), coordinates, images: Vec::new(), colours };
        graph.images = graph.transformed(&gram.map(|&x| x as i16));
        graph
    }

    /// Mx for each vertex x.
    #[inline(always)]
    fn transformed(&self, matrix: &Matrix<i16>) -> Vec<Lanes<i16>> {
        let mut images = Vec::with_capacity(self.coordinates.len());
        for block in self.coordinates.chunks_exact(self.rank) {
            for i in 0..self.rank {
                images.push(combine(matrix.row(i).iter().copied(), block));
            }
        }
        images
    }

    /// The form Σ colour(u)·(u, x)(u, y). With the products it sees the signs round a triangle of vertices.
    #[inline(always)]
    fn moments(&self) -> Matrix<i16> {
        let mut moments = Matrix::<i16>::zero(self.rank, self.rank);
        for (block, colours) in self.images.chunks_exact(self.rank).zip(&self.colours) {
            for i in 0..self.rank {
                let weighted: Lanes<i16> = std::array::from_fn(|l| block[i][l].wrapping_mul(colours[l] as i16 | 1));
                for j in 0..=i {
                    let terms = weighted.iter().zip(&block[j]).map(|(a, b)| a.wrapping_mul(*b));
                    moments[(i, j)] = terms.fold(moments[(i, j)], i16::wrapping_add);
                    moments[(j, i)] = moments[(i, j)];
                }
            }
        }
        moments
    }

    /// Adds to each colour the multiset of products with all vertices. Returns the adjacency matrix:
    /// for each block, as many rows as there are blocks, with bit v of row w for vertex 32w + v.
    #[inline(always)]
    fn refine_by_products(&mut self) -> Vec<Lanes<u32>> {
        let (n, blocks) = (self.rank, self.colours.len());
        let second = self.transformed(&self.moments());
        let (mut edges, mut refined) = (vec![[0; LANES]; blocks * blocks], self.colours.clone());
        for (b, sums) in refined.iter_mut().enumerate() {
            let (images, second) = (&self.images[b * n..][..n], &second[b * n..][..n]);
            for v in 0..self.count {
                let x = self.coordinates[v / LANES * n..][..n].iter().map(|row| row[v % LANES]);
                let (products, moments) = (combine(x.clone(), images), combine(x, second));
                let (colour, word) = (self.colours[v / LANES][v % LANES], &mut edges[b * blocks + v / LANES]);
                for l in 0..LANES {
                    // A change of sign negates both numbers at once.
                    let (a, b) = (products[l], moments[l]);
                    let pack = |a: i16, b: i16| (a as u16 as u32) << 16 | b as u16 as u32;
                    let pair = pack(a, b).min(pack(a.wrapping_neg(), b.wrapping_neg()));
                    sums[l] = sums[l].wrapping_add(scramble(scramble(pair).wrapping_add(colour)));
                    word[l] |= (a as u32 & 1) << (v % LANES);
                }
            }
        }
        self.colours = refined;
        edges
    }

    /// Adds to each colour its row of the square of the adjacency matrix, with the colours of the columns.
    #[inline(always)]
    fn refine_by_common_neighbours(&mut self, edges: &[Lanes<u32>]) {
        let blocks = self.colours.len();
        let mut refined = self.colours.clone();
        for b in 0..blocks {
            let (theirs, their_colours) = (&edges[b * blocks..][..blocks], &self.colours[b]);
            let present: Lanes<u32> = std::array::from_fn(|l| if b * LANES + l < self.count { !0 } else { 0 });
            let mut sums = [0u32; LANES];
            // The square is symmetric, so a block meets only itself and earlier vertices.
            for v in 0..self.count.min((b + 1) * LANES) {
                let mut common = [0u32; LANES];
                for (ours, theirs) in edges[v / LANES * blocks..][..blocks].iter().zip(theirs) {
                    let word = ours[v % LANES];
                    for l in 0..LANES {
                        common[l] += (word & theirs[l]).count_ones();
                    }
                }
                let (colour, mut sum) = (self.colours[v / LANES][v % LANES], 0u32);
                for l in 0..LANES {
                    let pair = common[l].wrapping_mul(0x9e37_79b1).wrapping_add(colour).wrapping_add(their_colours[l]);
                    let hash = scramble(pair) & present[l];
                    sums[l] = sums[l].wrapping_add(hash);
                    sum = sum.wrapping_add(hash);
                }
                if v / LANES < b {
                    refined[v / LANES][v % LANES] = refined[v / LANES][v % LANES].wrapping_add(sum);
                }
            }
            for l in 0..LANES {
                refined[b][l] = refined[b][l].wrapping_add(sums[l]);
            }
        }
        self.colours = refined;
    }
}
