//! Rigid motions: the translations of a point first, and then the rotations about it.

use std::array::from_fn;

use crate::block::Oblong;

/// In units of the body's size. A plane body has z = 0.
pub type Position = [f64; 3];

/// How many of `motions` rigid motions are translations.
pub(super) const fn translations(motions: usize) -> usize {
    match motions {
        1 => 1,
        3 => 2,
        _ => 3,
    }
}

/// The first `N` of a rigid body's motions at `point`, from its `M` motions at `centre`: u + θ × r, and θ.
#[inline(always)]
pub(super) fn carried<const N: usize, const M: usize>(centre: Position, point: Position) -> Oblong<N, M> {
    let [x, y, z] = from_fn(|axis| point[axis] - centre[axis]);
    let about_axes = [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]];
    let dimension = translations(M);
    from_fn(|motion| {
        from_fn(|i| match i < dimension && motion >= dimension {
            // The one rotation of the plane is that about z.
            true => about_axes[motion + 3 - M][i],
            false => f64::from(i == motion),
        })
    })
}

pub(super) fn distance_squared(a: Position, b: Position) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::{product, times};

    #[test]
    fn a_rotation_moves_a_point_across_its_radius() {
        assert_eq!(times(&carried::<2, 3>([1.0, 1.0, 0.0], [3.0, 4.0, 0.0]), [10.0, 20.0, 1.0]), [7.0, 22.0]);
        let turned = times(&carried::<3, 6>([0.0; 3], [1.0, 2.0, 3.0]), [0.0, 0.0, 0.0, 4.0, 5.0, 6.0]);
        assert_eq!(turned, [3.0, -6.0, 3.0]);
        assert_eq!(carried::<1, 1>([0.0; 3], [1.0; 3]), [[1.0]]);
    }

    #[test]
    fn carrying_twice_is_carrying_once() {
        let [a, b, c] = [[1.0, 2.0, 3.0], [-4.0, 0.5, 2.0], [7.0, 1.0, -1.0]];
        assert_eq!(product(&carried::<3, 6>(b, c), &carried::<6, 6>(a, b)), carried::<3, 6>(a, c));
    }
}
