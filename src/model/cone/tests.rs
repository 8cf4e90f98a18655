use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::base::matrix::Matrix;

fn cube(dimension: usize) -> Cone {
    let entry = |k, at| Rational::from(i8::from(at == dimension - 1) - i8::from(at == k));
    let row = |k| (0..dimension).map(|at| entry(k, at)).collect();
    Cone::positive(dimension).cut(&(0..dimension - 1).map(row).collect_vec())
}

fn columns(rays: &[Vector]) -> Matrix {
    Matrix::from_rows(rays.iter().map(|ray| fractions(ray)).collect()).transpose()
}

#[test]
fn the_sorted_cone_is_one_simplex_in_the_order_of_its_facets() {
    let simplices =
        Cone::positive(3).cut(&crate::model::map::Map::sorted_domain(3)).simplices(1).unwrap();
    let rays = [[1, 1, 1], [0, 1, 1], [0, 0, 1]].map(|ray| ray.map(Integer::from).to_vec());
    assert_eq!(simplices, [rays]);
}

#[test]
fn a_cube_has_its_corners_and_a_simplex_for_each_order() {
    assert_eq!(cube(5).extreme_rays(16).unwrap().len(), 16);
    assert_eq!(cube(5).simplices(24).unwrap().len(), 24);
    assert_eq!(cube(5).simplices(23), None);
    assert_eq!(cube(40).extreme_rays(1000), None);
    assert_eq!(Cone::new(2, &[]).extreme_rays(10), None);
}

#[test]
fn simplices_tile_random_cones_and_agree_with_the_solver() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut solid = 0;
    for _ in 0..200 {
        let mut row = || (0..4).map(|_| random.random_range(-2..=2).into()).collect();
        let cone = Cone::positive(4).cut(&[row(), row(), row()]);
        let simplices = cone.simplices(100).unwrap();
        let interior = cone.interior_point(&mut Budget::new(1 << 20)).unwrap();
        assert_eq!(interior.is_some(), !simplices.is_empty());
        let inside = |x: &Vector| cone.rows().iter().all(|row| product(row, x) > Integer::ZERO);
        assert!(interior.iter().all(inside));
        solid += interior.iter().len();
        let inverses = simplices.iter().map(|rays| columns(rays).inverse().unwrap()).collect_vec();
        for _ in 0..20 {
            let x: Vector = (0..4).map(|_| random.random_range(1..1i64 << 40).into()).collect();
            let holds = |y: &Vec<Rational>| y.iter().all(|y| *y > Rational::ZERO);
            let count = inverses.iter().map(|m| m.apply(&fractions(&x))).filter(holds).count();
            assert_eq!(count, usize::from(inside(&x)));
        }
    }
    assert!((50..190).contains(&solid), "{solid}");
}
