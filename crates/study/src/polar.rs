//! Polar components about a point.

use indexmap::IndexMap;
use tipfield_mesh::geometry::{Pair, Point, Vector, dot, left_normal, minus, xy};
use tipfield_results::Quantity;

/// For the stress and for the strain, the Cartesian components and the polar components.
const TENSORS: [[[Quantity; 3]; 2]; 2] =
    [[Quantity::STRESS_IN_PLANE, Quantity::POLAR_STRESS], [Quantity::STRAIN_IN_PLANE, Quantity::POLAR_STRAIN]];

/// The radial and hoop unit vectors at one point. At the centre itself, they are the x and y axes.
pub(super) struct PolarFrame {
    radial: Pair,
    hoop: Pair,
}

/// One polar component of a tensor.
pub(super) struct Component {
    pub cartesian: [Quantity; 3],
    /// The index of the component in the result of [`PolarFrame::tensor`].
    pub index: usize,
}

impl PolarFrame {
    pub fn new(centre: Pair, at: Point) -> Self {
        let [x, y] = minus(xy(at), centre);
        let (sin, cos) = y.atan2(x).sin_cos();
        Self { radial: [cos, sin], hoop: left_normal([cos, sin]) }
    }

    pub fn component(key: &str) -> Option<Component> {
        TENSORS.into_iter().find_map(|[cartesian, polar]| {
            Some(Component { cartesian, index: polar.iter().position(|quantity| quantity.key == key)? })
        })
    }

    /// The components rr, θθ and rθ of a symmetric tensor.
    pub fn tensor(&self, [xx, yy, xy]: [f64; 3]) -> [f64; 3] {
        let project = |a: Pair, b: Pair| dot(a, [dot([xx, xy], b), dot([xy, yy], b)]);
        [project(self.radial, self.radial), project(self.hoop, self.hoop), project(self.radial, self.hoop)]
    }

    /// The polar components of the displacement, and of those tensors that are among `fields`.
    pub fn components(&self, displacement: Vector, fields: &[(String, f64)]) -> IndexMap<&'static str, f64> {
        let field = |quantity: Quantity| fields.iter().find(|(key, _)| key == quantity.key).map(|(_, value)| *value);
        let mut polar = IndexMap::new();
        polar.insert(Quantity::U_R.key, dot(xy(displacement), self.radial));
        polar.insert(Quantity::U_T.key, dot(xy(displacement), self.hoop));
        for [cartesian, keys] in TENSORS {
            if let [Some(xx), Some(yy), Some(xy)] = cartesian.map(field) {
                polar.extend(keys.map(|quantity| quantity.key).into_iter().zip(self.tensor([xx, yy, xy])));
            }
        }
        polar
    }
}
