//! The displacement and its gradient within one cell.

use tipfield_laws::{Hypothesis, Tensor};

use super::Solution;
use crate::Point;
use crate::body::Spot;
use crate::element::{Basis, Coefficients, Element, Fit, MAX_NODES, Mapped};
use crate::geometry::Pair;
use crate::mesh::Site;

/// Within this share of its cell from the axis, the hoop strain is taken as its limit there.
const ON_AXIS: f64 = 1e-8;

/// The displacement at one point of a cell.
pub(crate) struct Local {
    pub map: Mapped,
    pub value: Pair,
    /// `[i][j]` is ∂uᵢ/∂xⱼ, where i runs over x, y and z.
    pub gradient: [Point; 3],
    pub hoop: f64,
}

impl Local {
    #[inline(always)]
    pub fn new(element: &Element, basis: &Basis, nodal: &[Pair; MAX_NODES], hypothesis: Hypothesis) -> Self {
        let map = element.map(basis);
        let u = element.interpolate(basis, nodal);
        let [first, second] = u.gradient.map(|row| map.gradient(row));
        let mut local = Self { map, value: u.value, gradient: [first, second, [0.0; 2]], hoop: 0.0 };
        if hypothesis == Hypothesis::AntiPlane {
            local.gradient.rotate_left(1);
        } else if hypothesis == Hypothesis::Axisymmetric {
            let radius = map.position[0];
            let is_on_axis = element.positions.iter().any(|node| radius <= ON_AXIS * node[0]);
            local.hoop = if is_on_axis { first[0] } else { u.value[0] / radius };
        }
        local
    }

    pub fn strain(&self) -> Tensor {
        let [[xx, xy], [yx, yy], [zx, zy]] = self.gradient;
        Tensor { xx, yy, zz: self.hoop, xy: (xy + yx) / 2.0, xz: zx / 2.0, yz: zy / 2.0 }
    }
}

/// The solution in one cell, with the strain that the law sees.
pub(crate) struct InCell<'a> {
    solution: &'a Solution,
    cell: usize,
    pub element: Element,
    nodal: [Pair; MAX_NODES],
    /// The mixed formulation's own.
    dilatation: Option<Fitted>,
}

/// A constant or linear function of position.
pub(crate) struct Fitted {
    fit: Fit<f64>,
    coefficients: Coefficients<f64>,
}

impl Fitted {
    pub fn at(&self, position: Point) -> f64 {
        self.fit.value(&self.coefficients, position)
    }
}

impl InCell<'_> {
    #[inline(always)]
    pub fn at(&self, basis: &Basis) -> Local {
        let mut local = Local::new(&self.element, basis, &self.nodal, self.solution.hypothesis());
        if let Some(dilatation) = &self.dilatation {
            let stretch = (dilatation.at(local.map.position) - local.strain().trace()) / 2.0;
            local.gradient[0][0] += stretch;
            local.gradient[1][1] += stretch;
        }
        local
    }

    pub fn spot(&self, basis: &Basis) -> Spot {
        self.solution.body().atlas.spot_in(self.cell, &self.element, basis)
    }

    /// Those at the Gauss points of the equations.
    pub fn bases(&self) -> &[Basis] {
        &self.solution.equations.rules[self.element.shape].bases
    }

    /// The best fit to a `value` at each of those.
    pub fn fitted(&self, is_linear: bool, value: impl Fn(usize) -> f64) -> Fitted {
        let equations = &self.solution.equations;
        let mut positions = Vec::new();
        let mut measures = Vec::new();
        for (basis, weight) in self.bases().iter().zip(&equations.rules[self.element.shape].weights) {
            let map = self.element.map(basis);
            positions.push(map.position);
            measures.push(weight * map.determinant * equations.problem.depth(map.position));
        }
        let fit = Fit::new(&positions, &measures, is_linear);
        Fitted { coefficients: fit.coefficients(&positions, &measures, value), fit }
    }
}

impl Solution {
    #[inline(always)]
    pub(crate) fn in_cell(&self, cell: usize) -> InCell<'_> {
        let element = self.mesh().element(cell);
        let nodal = self.mesh().cells()[cell].gather(&self.u);
        let mut in_cell = InCell { solution: self, cell, element, nodal, dilatation: None };
        if let Some(is_linear) = self.equations.problem.formulation.has_linear_dilatation(element.shape) {
            in_cell.dilatation = Some(in_cell.fitted(is_linear, |q| in_cell.at(&in_cell.bases()[q]).strain().trace()));
        }
        in_cell
    }

    pub(crate) fn local(&self, Site { cell, reference }: Site) -> Local {
        let in_cell = self.in_cell(cell);
        in_cell.at(&in_cell.element.shape.basis(reference))
    }
}
