//! Polar components about a point.

use indexmap::IndexMap;
use tipfield_mesh::geometry::{Pair, Point, Vector, dot, left_of, minus, xy};
use tipfield_results::Quantity;

/// The Cartesian components of each tensor, and its polar ones.
const TENSORS: [[[Quantity; 3]; 2]; 2] =
    [[Quantity::STRESS_IN_PLANE, Quantity::POLAR_STRESS], [Quantity::STRAIN_IN_PLANE, Quantity::POLAR_STRAIN]];

/// The unit vectors at one point. At the centre itself they are those of x and y.
pub(super) struct Frame {
    radial: Pair,
    hoop: Pair,
}

/// One polar component of a tensor.
pub(super) struct Component {
    pub cartesian: [Quantity; 3],
    /// Among the results of [`Frame::tensor`].
    pub place: usize,
}

impl Frame {
    pub fn new(centre: Pair, at: Point) -> Self {
        let [x, y] = minus(xy(at), centre);
        let (sin, cos) = y.atan2(x).sin_cos();
        Self { radial: [cos, sin], hoop: left_of([cos, sin]) }
    }

    pub fn component(key: &str) -> Option<Component> {
        TENSORS.into_iter().find_map(|[cartesian, polar]| {
            Some(Component { cartesian, place: polar.iter().position(|quantity| quantity.key == key)? })
        })
    }

    /// The components rr, θθ and rθ.
    pub fn tensor(&self, [xx, yy, xy]: [f64; 3]) -> [f64; 3] {
        let between = |a: Pair, b: Pair| dot(a, [dot([xx, xy], b), dot([xy, yy], b)]);
        [between(self.radial, self.radial), between(self.hoop, self.hoop), between(self.radial, self.hoop)]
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
