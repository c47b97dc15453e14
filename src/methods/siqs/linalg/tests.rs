//! Each solver on sieve-like and degenerate matrices, against a naive count of the rank.

use std::convert::Infallible;

use super::filter::Filtered;
use super::*;

type Columns = Vec<Vec<u32>>;

/// Row r is drawn with a chance near 1 / r, as primes divide relations. Draws may repeat.
fn sieve_like(rows: usize, columns: usize, weight: usize, seed: u64) -> Columns {
    let mut random = Random::from_seed(seed);
    let mut row = || {
        let uniform = (random.word() >> 11) as f64 / (1_u64 << 53) as f64;
        ((rows + 1) as f64).powf(uniform) as u32 - 1
    };
    (0..columns).map(|_| (0..weight).map(|_| row()).collect()).collect()
}

fn matrix(rows: usize, columns: &Columns) -> Matrix {
    let mut matrix = Matrix::new(rows);
    columns.iter().for_each(|column| matrix.push_column(column));
    assert_eq!(matrix.columns(), columns.len());
    matrix
}

fn by_default(matrix: &Matrix, seed: u64) -> Vec<u64> {
    dependencies::<Infallible>(matrix, seed, &mut |_| Ok(())).unwrap()
}

fn filtered(matrix: &Matrix) -> Filtered {
    let mut poll = |_| Ok::<(), Infallible>(());
    let progress = &mut Progress::new(&mut poll);
    let rows = matrix.columns.transpose(matrix.rows(), progress).unwrap();
    filter::filter(&matrix.columns, &rows, &mut Random::from_seed(0), progress).unwrap()
}

fn by_lanczos(matrix: &Matrix, seed: u64) -> Vec<u64> {
    let mut poll = |_| Ok::<(), Infallible>(());
    let filtered = filtered(matrix);
    let words = lanczos::null_vectors(
        &filtered,
        &mut Random::from_seed(seed),
        &mut Progress::new(&mut poll),
    );
    filtered.expand(&words.unwrap())
}

fn rank(vectors: impl Iterator<Item = Vec<bool>>) -> usize {
    let mut basis: Vec<(usize, Vec<bool>)> = Vec::new();
    for mut vector in vectors {
        for (pivot, other) in &basis {
            if vector[*pivot] {
                vector.iter_mut().zip(other).for_each(|(a, b)| *a ^= b);
            }
        }
        basis.extend(vector.iter().position(|&bit| bit).map(|pivot| (pivot, vector)));
    }
    basis.len()
}

fn nullity(rows: usize, columns: &Columns) -> usize {
    let bits = |column: &Vec<u32>| {
        let mut bits = vec![false; rows];
        column.iter().for_each(|&row| bits[row as usize] ^= true);
        bits
    };
    columns.len() - rank(columns.iter().map(bits))
}

/// Counts the dependencies, having asserted that they hold and are independent.
fn count_checked(rows: usize, columns: &Columns, words: &[u64]) -> usize {
    assert_eq!(words.len(), columns.len());
    let mut sums = vec![0; rows];
    for (column, word) in columns.iter().zip(words) {
        column.iter().for_each(|&row| sums[row as usize] ^= word);
    }
    assert!(sums.iter().all(|&sum| sum == 0));
    let count = words.iter().fold(0, |used, word| used | word).count_ones() as usize;
    let vector = |bit: usize| words.iter().map(|word| word >> bit & 1 == 1).collect();
    assert_eq!(rank((0..64).map(vector)), count);
    count
}

#[test]
fn elimination_finds_every_dependency_up_to_64() {
    for rows in [1_usize, 2, 5, 63, 64, 65, 127, 128, 129, 300, 700] {
        for excess in [-40, -1, 0, 1, 12, 64, 65, 300] {
            for weight in [1, 3, 14, 200] {
                let seed = (rows * weight) as u64;
                let columns = sieve_like(rows, rows.saturating_add_signed(excess), weight, seed);
                let words = by_default(&matrix(rows, &columns), seed);
                assert_eq!(
                    count_checked(rows, &columns, &words),
                    nullity(rows, &columns).min(64),
                    "{rows} rows, excess {excess}, weight {weight}"
                );
            }
        }
    }
}

#[test]
fn degenerate_matrices() {
    for size in [0, 1, 2, 64, 200] {
        let identity: Columns = (0..size as u32).map(|row| vec![row]).collect();
        let cases = [
            (0, vec![vec![]; size], size),
            (3, vec![vec![2, 0, 0, 2]; size], size),
            (3, vec![vec![1, 2, 1, 1]; size], size.saturating_sub(1)),
            (size, identity, 0),
        ];
        for (rows, columns, nullity) in cases {
            let matrix = matrix(rows, &columns);
            assert_eq!(count_checked(rows, &columns, &by_default(&matrix, 1)), nullity.min(64));
            let found = count_checked(rows, &columns, &by_lanczos(&matrix, 1));
            assert_eq!(found > 0, nullity > 0);
        }
    }
}

#[test]
fn both_solvers_handle_thousands_of_rows() {
    for seed in 0..12 {
        let rows = 1000 + 317 * seed as usize;
        let columns = sieve_like(rows, rows + 64 + 200 * (seed as usize % 2), 50, seed);
        let matrix = matrix(rows, &columns);
        assert_eq!(count_checked(rows, &columns, &by_default(&matrix, seed)), 64);
        let found = count_checked(rows, &columns, &by_lanczos(&matrix, seed));
        assert!(found >= 56, "seed {seed}: {found}");
    }
}

#[test]
fn lanczos_survives_equal_rows_and_columns() {
    let mut columns = sieve_like(1500, 1600, 30, 7);
    for column in &mut columns {
        let copies: Vec<u32> = column.iter().map(|row| row + 1500).collect();
        column.extend(copies);
    }
    columns.extend_from_within(..20);
    let words = by_lanczos(&matrix(3000, &columns), 7);
    assert!(count_checked(3000, &columns, &words) >= 56);
}

#[test]
fn filtering_removes_singletons_and_surplus() {
    let filtered = filtered(&matrix(2000, &sieve_like(2000, 2500, 16, 3)));
    assert!(filtered.rows.iter().all(|row| row.len() >= 2));
    assert!((96..128).contains(&(filtered.columns.len() - filtered.rows.len())));
}

#[test]
fn a_false_dependency_is_cleared() {
    let matrix = matrix(2, &vec![vec![0], vec![0], vec![1]]);
    let mut words = [0b11, 0b11, 0b10];
    let mut poll = |_| Ok::<(), Infallible>(());
    clear_false_dependencies(&matrix, &mut words, &mut Progress::new(&mut poll)).unwrap();
    assert_eq!(words, [1, 1, 0]);
}

#[test]
fn progress_rises_and_an_error_stops_the_search() {
    let matrix = matrix(6000, &sieve_like(6000, 6064, 50, 5));
    let mut fractions = Vec::new();
    let result = dependencies(&matrix, 5, &mut |fraction| {
        fractions.push(fraction);
        if fraction > 0.5 { Err("stop") } else { Ok(()) }
    });
    assert_eq!(result, Err("stop"));
    assert!(fractions.len() > 2 && fractions.is_sorted());
    assert_eq!(fractions.iter().filter(|&&fraction| fraction > 0.5).count(), 1);
}
