//! Rigid-body modes, in this order: the translations of a point, and then the rotations about it.

use std::array::from_fn;

use crate::block::RectangularBlock;

/// The position of a node, in units of the body's size. A plane body has z = 0.
pub type Position = [f64; 3];

/// The number of translations among `modes` rigid-body modes.
pub(super) const fn translations(modes: usize) -> usize {
    match modes {
        1 => 1,
        3 => 2,
        _ => 3,
    }
}

/// The block that maps the `M` rigid-body modes at `centre`, (u, θ), to the first `N` components of the motion at
/// `point`, (u + θ × r, θ).
#[inline(always)]
pub(super) fn rigid_body_modes<const N: usize, const M: usize>(
    centre: Position,
    point: Position,
) -> RectangularBlock<N, M> {
    let [x, y, z] = from_fn(|axis| point[axis] - centre[axis]);
    let rotations = [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]];
    let dimension = translations(M);
    from_fn(|mode| {
        from_fn(|i| match i < dimension && mode >= dimension {
            // The only rotation in the plane is about the z axis.
            true => rotations[mode + 3 - M][i],
            false => f64::from(i == mode),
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
    fn a_rotation_moves_a_point_perpendicular_to_its_radius() {
        assert_eq!(times(&rigid_body_modes::<2, 3>([1.0, 1.0, 0.0], [3.0, 4.0, 0.0]), [10.0, 20.0, 1.0]), [7.0, 22.0]);
        let rotated = times(&rigid_body_modes::<3, 6>([0.0; 3], [1.0, 2.0, 3.0]), [0.0, 0.0, 0.0, 4.0, 5.0, 6.0]);
        assert_eq!(rotated, [3.0, -6.0, 3.0]);
        assert_eq!(rigid_body_modes::<1, 1>([0.0; 3], [1.0; 3]), [[1.0]]);
    }

    #[test]
    fn two_changes_of_centre_compose() {
        let [a, b, c] = [[1.0, 2.0, 3.0], [-4.0, 0.5, 2.0], [7.0, 1.0, -1.0]];
        assert_eq!(
            product(&rigid_body_modes::<3, 6>(b, c), &rigid_body_modes::<6, 6>(a, b)),
            rigid_body_modes::<3, 6>(a, c)
        );
    }
}
