//! The graph of large primes. A relation is an edge between its two, where a missing one is the
//! root. Around a cycle each large prime comes twice, so a cycle is as good as a full relation.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use super::forecast::Census;
use super::relations::{NO_PRIME, Relation, Relations};
use crate::control::{Poll, Stop};

const ROOT: u32 = 0;
const NONE: u32 = u32::MAX;

/// One product hashes a word. With the standard hash, a table of millions would take so long to
/// grow that a stop came late.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_u64(&mut self, word: u64) {
        let (low, high) = (self.0 ^ word).carrying_mul(0x9e37_79b9_7f4a_7c15, 0);
        self.0 = low ^ high;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub(crate) struct Graph {
    pub(super) relations: Relations,
    pub(crate) census: Census,
    /// The independent cycles, counted as edges come.
    pub(super) cycles: usize,
    edges: Vec<[u32; 2]>,
    vertices: HashMap<u32, u32, BuildHasherDefault<Mixer>>,
    /// Union-find over the vertices.
    leaders: Vec<u32>,
    /// Different polynomials can reach the same y, and a repeat gives only a trivial square.
    seen: HashSet<u64, BuildHasherDefault<Mixer>>,
}

impl Graph {
    pub(super) fn new() -> Graph {
        Graph {
            relations: Relations::default(),
            census: Census::default(),
            cycles: 0,
            edges: Vec::new(),
            vertices: HashMap::default(),
            leaders: vec![ROOT],
            seen: HashSet::default(),
        }
    }

    pub(super) fn add(&mut self, relation: Relation<'_>) {
        if !self.seen.insert(relation.y.0[0]) {
            return;
        }
        let edge = relation.large.map(|prime| self.vertex(prime));
        let [a, b] = edge.map(|vertex| self.leader(vertex));
        self.leaders[a.max(b) as usize] = a.min(b);
        self.cycles += usize::from(a == b);
        self.edges.push(edge);
        self.census.count(relation.large);
        self.relations.push(relation.y, relation.large, relation.rows);
    }

    fn vertex(&mut self, prime: u32) -> u32 {
        if prime == NO_PRIME {
            return ROOT;
        }
        *self.vertices.entry(prime).or_insert_with(|| {
            self.leaders.push(self.leaders.len() as u32);
            self.leaders.len() as u32 - 1
        })
    }

    fn leader(&mut self, mut vertex: u32) -> u32 {
        while self.leaders[vertex as usize] != vertex {
            let above = self.leaders[self.leaders[vertex as usize] as usize];
            self.leaders[vertex as usize] = above;
            vertex = above;
        }
        vertex
    }

    /// The relations of each cycle. A breadth-first forest keeps them short.
    pub(super) fn find_cycles(&self, poll: Poll<'_>) -> Result<Vec<Vec<u32>>, Stop> {
        let mut pace = |count: usize| if count % (1 << 14) == 1 << 13 { poll() } else { Ok(()) };
        // Each vertex has a linked list of the edge ends at it.
        let (mut first, mut next) =
            (vec![NONE; self.leaders.len()], Vec::with_capacity(2 * self.edges.len()));
        let ends = self.edges.as_flattened();
        for (end, &vertex) in ends.iter().enumerate() {
            pace(end)?;
            next.push(std::mem::replace(&mut first[vertex as usize], end as u32));
        }
        // Each vertex's depth, and the end at its parent of the edge that reached it.
        let mut reached = vec![(NONE, NONE); self.leaders.len()];
        let (mut queue, mut is_in_forest) = (Vec::new(), vec![false; self.edges.len()]);
        let (mut visited, mut steps) = (0, 0);
        for top in 0..self.leaders.len() {
            if reached[top].0 == NONE {
                reached[top].0 = 0;
                queue.push(top as u32);
            }
            while let Some(&vertex) = queue.get(visited) {
                visited += 1;
                let mut end = first[vertex as usize];
                while end != NONE {
                    steps += 1;
                    pace(steps)?;
                    let other = ends[end as usize ^ 1];
                    if reached[other as usize].0 == NONE {
                        reached[other as usize] = (reached[vertex as usize].0 + 1, end);
                        is_in_forest[end as usize / 2] = true;
                        queue.push(other);
                    }
                    end = next[end as usize];
                }
            }
        }
        let mut cycles = Vec::with_capacity(self.cycles);
        for (edge, &[mut a, mut b]) in
            self.edges.iter().enumerate().filter(|&(edge, _)| !is_in_forest[edge])
        {
            pace(cycles.len())?;
            let mut cycle = vec![edge as u32];
            while a != b {
                let deeper =
                    if reached[a as usize].0 > reached[b as usize].0 { &mut a } else { &mut b };
                let end = reached[*deeper as usize].1;
                cycle.push(end / 2);
                *deeper = ends[end as usize];
            }
            cycles.push(cycle);
        }
        Ok(cycles)
    }
}
