//! A material point under simple load paths: one strain is prescribed, and some stress components are kept at zero.

use tipfield_laws::{Material, Response, Tensor, XX, XY, XZ, YY, YZ, ZZ};

const MAX_ITERATIONS: usize = 100;
const MAX_HALVINGS: usize = 20;
/// The free strains have converged when their Newton step is below this fraction of the strain.
const STEP_TOLERANCE: f64 = 1e-9;
/// The looser tolerance that is accepted if round-off error makes the iteration stagnate.
const STAGNATION_TOLERANCE: f64 = 1e-6;

/// A kind of loading, which is shown in one chart.
pub(super) struct Loading {
    pub title: &'static str,
    /// The strain for each unit of the driven component.
    pub driven: [f64; 4],
    /// The components whose stress is zero, and whose strain is unknown.
    pub free: &'static [usize],
    /// The shear components that are also free for an anisotropic law.
    free_shears: &'static [usize],
    /// The names of the loading's paths: first the positive direction, then the negative one if it differs.
    pub names: &'static [&'static str],
}

pub(super) static LOADINGS: [Loading; 4] = [
    Loading {
        title: "Uniaxial stress",
        driven: [1.0, 0.0, 0.0, 0.0],
        free: &[YY, ZZ],
        free_shears: &[XY, XZ, YZ],
        names: &["uniaxial tension", "uniaxial compression"],
    },
    Loading {
        title: "Uniaxial load in plane strain",
        driven: [1.0, 0.0, 0.0, 0.0],
        free: &[YY],
        free_shears: &[XY],
        names: &["plane-strain tension", "plane-strain compression"],
    },
    Loading {
        title: "Pure shear",
        driven: [0.0, 0.0, 0.0, 1.0],
        free: &[XX, YY, ZZ],
        free_shears: &[XZ, YZ],
        names: &["shear"],
    },
    Loading {
        title: "Hydrostatic load",
        driven: [1.0, 1.0, 1.0, 0.0],
        free: &[],
        free_shears: &[],
        names: &["hydrostatic tension", "hydrostatic compression"],
    },
];

impl Loading {
    /// The component of strain and stress that is measured.
    pub fn component(&self) -> usize {
        if self.driven[XY] == 0.0 { XX } else { XY }
    }

    pub fn paths<'a>(&'a self, material: &'a Material) -> impl Iterator<Item = LoadPath<'a>> {
        let free = [self.free, if material.components() > 4 { self.free_shears } else { &[] }].concat();
        self.names.iter().zip([1.0, -1.0]).map(move |(name, sign)| LoadPath {
            name,
            sign,
            loading: self,
            free: free.clone(),
            material,
        })
    }
}

/// A loading in its positive or its negative direction.
pub(super) struct LoadPath<'a> {
    pub name: &'static str,
    /// The sign of the load: 1, or -1 in compression.
    pub sign: f64,
    loading: &'a Loading,
    free: Vec<usize>,
    material: &'a Material,
}

/// An equilibrium state on a load path.
#[derive(Clone, Copy)]
pub(super) struct PathPoint {
    /// The driven strain. Like the `load`, which is its stress, it is positive in the direction of the path.
    pub strain: f64,
    pub load: f64,
    pub state: Response,
}

/// The reason why a point on a load path was not reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathFailure {
    OutsideDomain,
    /// No strains were found for which the stresses of the free components are zero.
    NotConverged,
}

impl LoadPath<'_> {
    /// Solves for the point at `strain`, by Newton's method on the free strains. The initial guess is the strain of the
    /// point `near`, scaled in proportion.
    pub fn point(&self, strain: f64, near: Option<&PathPoint>) -> Result<PathPoint, PathFailure> {
        let guess = match near {
            Some(near) => strain / near.strain * near.state.strain,
            None => self.sign * strain * Tensor::from_slice(&self.loading.driven),
        };
        let state = self.solve_free_strains(self.material.at(guess).ok_or(PathFailure::OutsideDomain)?)?;
        Ok(PathPoint { strain, load: self.sign * state.stress.components()[self.loading.component()], state })
    }

    fn solve_free_strains(&self, mut state: Response) -> Result<Response, PathFailure> {
        for _ in 0..MAX_ITERATIONS {
            if self.residual_norm(&state) == 0.0 {
                return Ok(state);
            }
            let step = self.newton_step(&state);
            let length = step.norm() / state.strain.norm();
            if !length.is_finite() {
                return Err(PathFailure::NotConverged);
            }
            if length <= STEP_TOLERANCE {
                return self.material.at(state.strain + step).ok_or(PathFailure::OutsideDomain);
            }
            match self.line_search(&state, step) {
                Ok(better) => state = better,
                Err(PathFailure::NotConverged) if length <= STAGNATION_TOLERANCE => return Ok(state),
                Err(failure) => return Err(failure),
            }
        }
        Err(PathFailure::NotConverged)
    }

    /// A backtracking line search, which halves `step` until the residual decreases. Full steps can cycle around a
    /// kink.
    fn line_search(&self, state: &Response, mut step: Tensor) -> Result<Response, PathFailure> {
        let mut failure = PathFailure::NotConverged;
        for _ in 0..MAX_HALVINGS {
            match self.material.at(state.strain + step) {
                Some(trial) if self.residual_norm(&trial) < self.residual_norm(state) => return Ok(trial),
                Some(_) => failure = PathFailure::NotConverged,
                None => failure = PathFailure::OutsideDomain,
            }
            step = 0.5 * step;
        }
        Err(failure)
    }

    fn residual_norm(&self, state: &Response) -> f64 {
        self.free.iter().map(|&i| state.stress.components()[i].abs()).sum()
    }

    /// The Newton step in the free strains, computed by Gauss-Jordan elimination.
    fn newton_step(&self, state: &Response) -> Tensor {
        let free = &self.free;
        let mut matrix = state.tangent;
        let mut stress = state.stress.components();
        for &pivot in free {
            for &row in free.iter().filter(|&&row| row != pivot) {
                let factor = matrix[row][pivot] / matrix[pivot][pivot];
                for &column in free {
                    matrix[row][column] -= factor * matrix[pivot][column];
                }
                stress[row] -= factor * stress[pivot];
            }
        }
        let mut step = [0.0; 6];
        for &row in free {
            step[row] = -stress[row] / matrix[row][row];
        }
        Tensor::from_components(step)
    }
}
