//! A mesh of fewer vertices, and the barycentric weights that carry its fields to the original ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use numeric::{dot, norm};

use crate::elements::{Elements, Point, minus, shape};

/// Nodes of the model's mesh, with their weights in a value at one vertex: a row of Ψ.
pub type Weights = Vec<(u32, f64)>;

/// The vertices are spread by farthest-point sampling, and joined where their Voronoi cells meet. Each keeps the area
/// that it stands for, so that cutting across folds does not shrink the cortex.
pub fn coarsen(points: &[Point], triangles: &[[u32; 3]], areas: &[f64], count: usize) -> (Elements, Vec<Weights>) {
    let (seeds, cells) = voronoi(points, triangles, count);
    let is_sound = |corners: &[u32; 3]| {
        let (edges, area) = shape(corners.map(|corner| seeds[corner as usize]));
        edges.iter().all(|edge| area > 0.01 * dot(edge, edge)) && area > 0.0
    };
    let mut coarse =
        Vec::from_iter(triangles.iter().map(|own| own.map(|corner| cells[corner as usize])).filter(is_sound));
    coarse.iter_mut().for_each(|corners| corners.sort_unstable());
    coarse.sort_unstable();
    coarse.dedup();
    let mut around = vec![Vec::new(); seeds.len()];
    coarse.iter().for_each(|corners| corners.iter().for_each(|&corner| around[corner as usize].push(*corners)));
    let weights = Vec::from_iter(points.iter().zip(&cells).map(|(&point, &cell)| {
        let fits = around[cell as usize].iter().map(|corners| place(point, *corners, &seeds));
        fits.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(vec![(cell, 1.0)], |best| best.1)
    }));
    let mut mass = vec![0.0; seeds.len()];
    for (row, area) in weights.iter().zip(areas) {
        row.iter().for_each(|&(node, weight)| mass[node as usize] += weight * area);
    }
    (Elements::new(&seeds, &coarse, mass), weights)
}

/// The seeds, and the nearest one to each vertex along edges. Every connected piece gets at least one.
fn voronoi(points: &[Point], triangles: &[[u32; 3]], count: usize) -> (Vec<Point>, Vec<u32>) {
    let mut neighbours = vec![Vec::new(); points.len()];
    for &[a, b, c] in triangles {
        [(a, [b, c]), (b, [a, c]), (c, [a, b])].iter().for_each(|(from, to)| neighbours[*from as usize].extend(*to));
    }
    let (mut distances, mut cells, mut seeds) = (vec![f64::INFINITY; points.len()], vec![0; points.len()], Vec::new());
    // The bits of numbers that are not negative sort as the numbers do.
    let mut farthest = BinaryHeap::from_iter((0..points.len()).map(|vertex| (f64::INFINITY.to_bits(), vertex)));
    while let Some((bits, seed)) = farthest.pop() {
        if bits != distances[seed].to_bits() {
            farthest.push((distances[seed].to_bits(), seed));
            continue;
        }
        if seeds.len() >= count && distances[seed].is_finite() {
            break;
        }
        let mut queue = BinaryHeap::from([Reverse((0, seed))]);
        while let Some(Reverse((bits, vertex))) = queue.pop() {
            if f64::from_bits(bits) < distances[vertex] {
                (distances[vertex], cells[vertex]) = (f64::from_bits(bits), seeds.len() as u32);
                let step = |to: usize| distances[vertex] + norm(&minus(points[to], points[vertex]));
                let onward = neighbours[vertex].iter().map(|&to: &u32| (step(to as usize), to as usize));
                queue.extend(
                    onward.filter(|&(far, to)| far < distances[to]).map(|(far, to)| Reverse((far.to_bits(), to))),
                );
            }
        }
        seeds.push(points[seed]);
    }
    (seeds, cells)
}

/// The point's projection on a triangle, pulled inside it: how far away that is, and its weights.
fn place(point: Point, corners: [u32; 3], seeds: &[Point]) -> (f64, Weights) {
    let [a, b, c] = corners.map(|corner| seeds[corner as usize]);
    let (u, v, p) = (minus(b, a), minus(c, a), minus(point, a));
    let (uu, uv, vv, pu, pv) = (dot(&u, &u), dot(&u, &v), dot(&v, &v), dot(&p, &u), dot(&p, &v));
    let [s, t] = [vv * pu - uv * pv, uu * pv - uv * pu].map(|minor| minor / (uu * vv - uv * uv));
    let shares = [1.0 - s - t, s, t].map(|share| share.max(0.0));
    let shares = shares.map(|share| share / shares.iter().sum::<f64>());
    let gap: Point = std::array::from_fn(|axis| p[axis] - shares[1] * u[axis] - shares[2] * v[axis]);
    (norm(&gap), corners.into_iter().zip(shares).filter(|&(_, share)| share > 0.0).collect())
}
