//! The vector kernel of the invariant: coloured vectors, and three ways to refine their colours.
//!
//! All sums wrap around, which is safe: a residue of an invariant is an invariant.

use crate::matrix::Matrix;

/// Vertices are handled so many at a time: 32 bits of a row, and a whole number of vector registers.
const LANES: usize = 32;

type Lanes<T> = [T; LANES];

/// Keeps the compiler from vectorising the loop that this stands in. It would gather one lane from
/// many turns, which is ten times slower than taking all lanes of one.
#[inline(always)]
pub(crate) fn by_lanes() {
    std::hint::black_box(());
}

/// Vertex 32b + l stands in lane l of block b. A table with n rows for each block is indexed by nb + row.
pub(super) struct Graph {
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
        add_products(&mut sum, &[factor; LANES], row);
    }
    sum
}

#[inline(always)]
fn add_products(sum: &mut Lanes<i16>, left: &Lanes<i16>, right: &Lanes<i16>) {
    by_lanes();
    for l in 0..LANES {
        sum[l] = sum[l].wrapping_add(left[l].wrapping_mul(right[l]));
    }
}

#[inline(always)]
fn scramble(x: u32) -> u32 {
    let x = (x ^ x >> 15).wrapping_mul(0x2c1b_3c6d);
    x ^ x >> 13
}

impl Graph {
    #[inline(always)]
    pub(super) fn new(gram: &Matrix<i64>, vertices: &[(&[i32], u32)]) -> Self {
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

    pub(super) fn colours(&self) -> &[u32] {
        &self.colours.as_flattened()[..self.count]
    }

    /// The form Σ colour(u)·(u, x)(u, y). With the products it sees the signs round a triangle of vertices.
    #[inline(always)]
    fn moments(&self) -> Matrix<i16> {
        let (n, mut weighted) = (self.rank, self.images.clone());
        for (block, colours) in weighted.chunks_exact_mut(n).zip(&self.colours) {
            let weights = colours.map(|colour| colour as i16 | 1);
            for row in block {
                by_lanes();
                for l in 0..LANES {
                    row[l] = row[l].wrapping_mul(weights[l]);
                }
            }
        }
        let mut moments = Matrix::<i16>::zero(n, n);
        for i in 0..n {
            for j in 0..=i {
                let mut sum = [0i16; LANES];
                for b in 0..self.colours.len() {
                    add_products(&mut sum, &weighted[b * n + i], &self.images[b * n + j]);
                }
                moments[(i, j)] = sum.into_iter().fold(0, i16::wrapping_add);
                moments[(j, i)] = moments[(i, j)];
            }
        }
        moments
    }

    /// Adds to each colour the vertex's value under the moments. This takes time linear in the vertices.
    #[inline(always)]
    pub(super) fn refine_by_moments(&mut self) {
        let (n, second) = (self.rank, self.transformed(&self.moments()));
        for (b, colours) in self.colours.iter_mut().enumerate() {
            let mut values = [0i16; LANES];
            for i in b * n..(b + 1) * n {
                add_products(&mut values, &self.coordinates[i], &second[i]);
            }
            for l in 0..LANES {
                colours[l] = scramble(scramble(colours[l]).wrapping_add(values[l] as u32));
            }
        }
    }

    /// Adds to each colour the multiset of products with all vertices. Returns the adjacency matrix:
    /// for each block, as many rows as there are blocks, with bit v of row w for vertex 32w + v.
    #[inline(always)]
    pub(super) fn refine_by_products(&mut self) -> Vec<Lanes<u32>> {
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
    pub(super) fn refine_by_common_neighbours(&mut self, edges: &[Lanes<u32>]) {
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
                    by_lanes();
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
