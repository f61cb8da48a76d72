//! Φ and the other kernels, against their definitions.

use std::array::from_fn;

use libm::{erfc, exp};
use mcmc::draw::uniform;
use point_process::Window;

use crate::canvas::Canvas;
use crate::check::k_function;
use crate::cloud::{Cloud, Mixture};
use crate::mass::{Masses, ROUGH_ERROR};
use crate::normal::{InverseWishart, Moments, Normal, Symmetric};

#[test]
fn the_mass_in_a_box_is_a_product_of_normal_probabilities() {
    let (window, sides) = (Window::of_box([20, 30, 25], 2.0).unwrap(), [40.0, 60.0, 50.0]);
    let (masses, random, mut worst) = (Masses::new(&window), &mut job::quick_stream(0, 0), 0f64);
    for _ in 0..500 {
        let (mean, [x, y, z]) = (window.uniform(random), from_fn(|_| exp(6.0 * uniform(random))));
        let normal = Normal::new(mean, Symmetric([x, 0.0, y, 0.0, 0.0, z]).root());
        let below = |at: f64, i: usize| 0.5 * erfc((mean[i] - at) / (2.0 * [x, y, z][i]).sqrt());
        let exact: f64 = (0..3).map(|i| below(sides[i], i) - below(0.0, i)).product();
        worst = worst.max((masses.fine(&normal) - exact).abs());
    }
    assert!(worst < 2e-3, "{worst}");
}

#[test]
fn the_mass_in_an_oblique_mask_with_a_hole_is_the_share_of_draws() {
    let is_inside = |&at: &u32| {
        let distance: u32 = [at % 24, at / 24 % 24, at / 576].iter().map(|own| own.abs_diff(12).pow(2)).sum();
        (5..130).contains(&distance)
    };
    let affine = [[2.0, 0.5, 0.0, -30.0], [-0.4, 3.0, 0.3, 5.0], [0.0, -0.2, 2.5, 0.0], [0.0, 0.0, 0.0, 1.0]];
    let grid = space::Grid { shape: [24; 3], affine, voxels: (0..24 * 576).filter(is_inside).collect() };
    let window = Window { brain: meta::brain::Brain::new(&grid).unwrap() };
    let (masses, random) = (Masses::new(&window), &mut job::quick_stream(0, 0));
    let spread = InverseWishart::new(Symmetric::isotropic(30.0), 5.0);
    for round in 0..3000 {
        let normal = Normal::new(window.uniform(random), spread.draw(random));
        assert!((masses.rough(&normal) - masses.fine(&normal)).abs() < ROUGH_ERROR);
        if round < 30 {
            let draws = Vec::from_iter((0..50_000).map(|_| normal.draw(random)));
            let share = draws.iter().filter(|&&own| window.locate(own).is_some()).count() as f64 / 5e4;
            assert!((masses.fine(&normal) - share).abs() < 0.015);
            assert!(draws[..200].iter().all(|&own| masses.contains(own) == window.locate(own).is_some()));
        }
    }
}

#[test]
fn the_vector_kernels_give_the_density() {
    let (window, random) = (Window::of_box([30; 3], 2.0).unwrap(), &mut job::quick_stream(0, 0));
    let spread = InverseWishart::new(Symmetric::isotropic(100.0), 5.0);
    let normals = Vec::from_iter((0..19).map(|_| Normal::new(window.uniform(random), spread.draw(random))));
    let (points, mut stamp) = (Vec::from_iter((0..37).map(|_| window.uniform(random))), Vec::new());
    Cloud::of(&points).stamp(&normals[0], 3.0, &mut stamp);
    let mixture = Mixture::new(normals.iter().copied(), 3.0);
    for (&point, &stamped) in points.iter().zip(&stamp) {
        let each = Vec::from_iter(normals.iter().map(|own| 3.0 * exp(own.ln_density(point))));
        assert!((f64::from(stamped) - each[0]).abs() < 1e-4 * each[0] + 1e-20);
        assert!((mixture.at(point) / each.iter().sum::<f64>() - 1.0).abs() < 1e-4);
    }
    let (masses, canvas, mut map) = (Masses::new(&window), Canvas::new(&window), vec![0.0; 27_000]);
    for normal in normals {
        canvas.paint([(normal, 1.0)].into_iter(), 0.0, &mut map);
        assert!((map.iter().map(|&own| f64::from(own)).sum::<f64>() - masses.fine(&normal)).abs() < 0.01);
    }
}

#[test]
fn the_inverse_wishart_and_its_marginal_are_scipys() {
    // invwishart.logpdf, and multivariate_t.logpdf of the difference with 3 degrees of freedom and the shape 2S/3.
    let prior = InverseWishart::new(Symmetric([9.0, -2.0, 6.0, 1.0, 0.0, 12.0]), 5.0);
    let normal = Normal::new([0.0; 3], Symmetric([3.0, 0.5, 2.0, 0.0, -1.0, 4.0]).root());
    assert!((prior.ln_density(&normal) + 9.868_196_248_397_712).abs() < 1e-9);
    assert!((prior.ln_marginal(&Moments::of([[1.0, 2.0, 3.0], [4.0, 0.0, 4.0]])) + 6.695_952_218_957_876).abs() < 1e-9);
}

#[test]
fn the_k_function_pairs_no_focus_with_itself() {
    assert_eq!(k_function(&[[1.0; 3]], |_| 1.0), [0.0; 12]);
    let sums = k_function(&[[0.0; 3], [3.0, 0.0, 0.0], [10.0, 0.0, 0.0]], |[x, ..]| if x > 5.0 { 0.5 } else { 1.0 });
    assert_eq!(sums[..6], [0.0, 1.0, 1.0, 3.0, 5.0, 5.0]);
}
