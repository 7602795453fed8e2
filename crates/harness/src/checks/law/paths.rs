//! A material point under simple loads: one strain is driven, and some stresses are held at zero.

use tipfield_laws::{Material, Response, Tensor, XX, XY, XZ, YY, YZ, ZZ};

const MAX_STEPS: usize = 100;
const MAX_HALVINGS: usize = 20;
/// The free strains are found once their step is this share of the strain, or the second if rounding stops it there.
const SETTLED: f64 = 1e-9;
const STALLED: f64 = 1e-6;

/// A kind of load, which one figure shows.
pub(super) struct Loading {
    pub figure: &'static str,
    /// The strain for each unit of the driven component.
    pub driven: [f64; 4],
    /// The components whose stress is zero, and whose strain follows.
    pub free: &'static [usize],
    /// Those that a law with directions needs too.
    free_shears: &'static [usize],
    /// The name of its path in each sense that differs: first the positive, then the negative.
    pub names: &'static [&'static str],
}

pub(super) static LOADINGS: [Loading; 4] = [
    Loading {
        figure: "Uniaxial stress",
        driven: [1.0, 0.0, 0.0, 0.0],
        free: &[YY, ZZ],
        free_shears: &[XY, XZ, YZ],
        names: &["uniaxial tension", "uniaxial compression"],
    },
    Loading {
        figure: "Uniaxial load in plane strain",
        driven: [1.0, 0.0, 0.0, 0.0],
        free: &[YY],
        free_shears: &[XY],
        names: &["plane-strain tension", "plane-strain compression"],
    },
    Loading {
        figure: "Pure shear",
        driven: [0.0, 0.0, 0.0, 1.0],
        free: &[XX, YY, ZZ],
        free_shears: &[XZ, YZ],
        names: &["shear"],
    },
    Loading {
        figure: "Hydrostatic load",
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

    pub fn paths<'a>(&'a self, material: &'a Material) -> impl Iterator<Item = Path<'a>> {
        let free = [self.free, if material.components() > 4 { self.free_shears } else { &[] }].concat();
        self.names.iter().zip([1.0, -1.0]).map(move |(name, sign)| Path {
            name,
            sign,
            loading: self,
            free: free.clone(),
            material,
        })
    }
}

/// A loading in one sense.
pub(super) struct Path<'a> {
    pub name: &'static str,
    /// 1, or -1 in compression.
    pub sign: f64,
    loading: &'a Loading,
    free: Vec<usize>,
    material: &'a Material,
}

/// A state on a path.
#[derive(Clone, Copy)]
pub(super) struct Station {
    /// The driven strain and its stress, both positive in the path's own sense.
    pub strain: f64,
    pub load: f64,
    pub state: Response,
}

/// Why a station was not reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Miss {
    OutsideDomain,
    /// No strains were found that cancel the free stresses.
    NotBalanced,
}

impl Path<'_> {
    /// The station at `strain`, by Newton's method on the free strains. They start in proportion to those `near` it.
    pub fn station(&self, strain: f64, near: Option<&Station>) -> Result<Station, Miss> {
        let guess = match near {
            Some(near) => strain / near.strain * near.state.strain,
            None => self.sign * strain * Tensor::from_slice(&self.loading.driven),
        };
        let state = self.balanced(self.material.at(guess).ok_or(Miss::OutsideDomain)?)?;
        Ok(Station { strain, load: self.sign * state.stress.components()[self.loading.component()], state })
    }

    fn balanced(&self, mut state: Response) -> Result<Response, Miss> {
        for _ in 0..MAX_STEPS {
            if self.imbalance(&state) == 0.0 {
                return Ok(state);
            }
            let step = self.newton_step(&state);
            let length = step.norm() / state.strain.norm();
            if !length.is_finite() {
                return Err(Miss::NotBalanced);
            }
            if length <= SETTLED {
                return self.material.at(state.strain + step).ok_or(Miss::OutsideDomain);
            }
            match self.shortened(&state, step) {
                Ok(better) => state = better,
                Err(Miss::NotBalanced) if length <= STALLED => return Ok(state),
                Err(miss) => return Err(miss),
            }
        }
        Err(Miss::NotBalanced)
    }

    /// The state after `step`, halved until it lessens the imbalance. Whole steps can cycle about a kink.
    fn shortened(&self, state: &Response, mut step: Tensor) -> Result<Response, Miss> {
        let mut miss = Miss::NotBalanced;
        for _ in 0..MAX_HALVINGS {
            match self.material.at(state.strain + step) {
                Some(trial) if self.imbalance(&trial) < self.imbalance(state) => return Ok(trial),
                Some(_) => miss = Miss::NotBalanced,
                None => miss = Miss::OutsideDomain,
            }
            step = 0.5 * step;
        }
        Err(miss)
    }

    fn imbalance(&self, state: &Response) -> f64 {
        self.free.iter().map(|&i| state.stress.components()[i].abs()).sum()
    }

    /// The change in the free strains that cancels their stresses, by Gauss-Jordan elimination.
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
