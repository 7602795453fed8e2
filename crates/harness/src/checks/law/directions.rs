//! The directions in strain space along which a constitutive law is sampled.

use tipfield_laws::{Material, Tensor};

use crate::checks::tangent::random_strain;

pub(super) const RANDOM_DIRECTIONS: usize = 32;

/// Random unit strains, each with its opposite. Some are nearly hydrostatic, but none is where laws have their kinks.
pub(super) fn directions(material: &Material) -> Vec<Tensor> {
    let mut random = fastrand::Rng::with_seed(5);
    let mut directions = Vec::new();
    for index in 0..RANDOM_DIRECTIONS / 2 {
        let volumetric = if index % 4 == 0 { 1.5 } else { 0.0 };
        let strain = random_strain(&mut random, 1.0, material.components())
            + Tensor::new(volumetric, volumetric, volumetric, 0.0);
        directions.extend([1.0, -1.0].map(|sign| sign / strain.norm() * strain));
    }
    directions
}
