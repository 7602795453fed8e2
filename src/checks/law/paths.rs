//! A material point under simple loads, followed until the law gives out.

use tipfield_laws::{Ellipticity, Material, Response, Tensor, XX, XY, YY, ZZ};

use super::bisect;

/// The strain grows by this factor at each step, from a hundredth of the law's own scale to 1e8 times it.
const GROWTH: f64 = 1.15;
const RANGE: [f64; 2] = [1e-2, 1e8];
/// A curve is drawn to this many times the law's scale, and to this many times the linear law's stress.
const DRAWN: f64 = 80.0;
const DRAWN_STIFFENING: f64 = 5.0;

/// A strain that is driven, with some stresses held at zero.
pub(super) struct Path {
    pub name: &'static str,
    pub figure: &'static str,
    pub driven: [f64; 4],
    free: &'static [usize],
}

pub(super) const PATHS: [Path; 7] = [
    Path { name: "uniaxial tension", figure: "Uniaxial stress", driven: [1., 0., 0., 0.], free: &[YY, ZZ] },
    Path { name: "uniaxial compression", figure: "Uniaxial stress", driven: [-1., 0., 0., 0.], free: &[YY, ZZ] },
    Path {
        name: "plane-strain tension",
        figure: "Uniaxial load in plane strain",
        driven: [1., 0., 0., 0.],
        free: &[YY],
    },
    Path {
        name: "plane-strain compression",
        figure: "Uniaxial load in plane strain",
        driven: [-1., 0., 0., 0.],
        free: &[YY],
    },
    Path { name: "shear", figure: "Pure shear", driven: [0., 0., 0., 1.], free: &[XX, YY, ZZ] },
    Path { name: "hydrostatic tension", figure: "Hydrostatic load", driven: [1., 1., 1., 0.], free: &[] },
    Path { name: "hydrostatic compression", figure: "Hydrostatic load", driven: [-1., -1., -1., 0.], free: &[] },
];

/// Something that ends or spoils a path. Its strain or its stress may be infinite.
pub(super) struct Limit {
    pub kind: &'static str,
    pub strain: f64,
    pub stress: f64,
}

impl Path {
    /// The strain and the stress of the driven component.
    fn point(&self, state: &Response) -> [f64; 2] {
        let component = if self.driven[XY] == 0.0 { XX } else { XY };
        [state.strain, state.stress].map(|tensor| tensor.components()[component])
    }

    /// The state at a strain of `size`, by Newton's method on the free strains from those of a nearby state.
    fn state(&self, material: &Material, size: f64, near: &Response) -> Option<Response> {
        let (mut strain, reached) = (self.driven.map(|share| size * share), self.point(near)[0].abs());
        self.free
            .iter()
            .filter(|_| reached > 0.0)
            .for_each(|&i| strain[i] = near.strain.components()[i] * size / reached);
        let mut state = material.at(Tensor::from_components(strain))?;
        for _ in 0..100 {
            let step = newton_step(&state, self.free);
            self.free.iter().for_each(|&i| strain[i] -= step[i]);
            state = material.at(Tensor::from_components(strain))?;
            if step.iter().all(|step| step.abs() <= 1e-9 * size) {
                return Some(state);
            }
        }
        None
    }

    /// The curve to draw, and the limits in the order that they are met.
    pub fn follow(&self, material: &Material, scale: f64) -> (Vec<[f64; 2]>, Vec<Limit>) {
        let (ellipticity, mut limits, mut states) = (Ellipticity::new(material), Vec::new(), vec![*material.at_rest()]);
        let limit = |kind, [strain, stress]: [f64; 2]| Limit { kind, strain, stress };
        let (size_of, load) =
            (|state: &Response| self.point(state)[0].abs(), |state: &Response| self.point(state)[1].abs());
        // The last state after `from` and before `size` at which something still holds.
        let last_with = |from: Response, size: f64, holds: &dyn Fn(&Response) -> bool| {
            let mut last = from;
            bisect(size_of(&from), size, |size| {
                self.state(material, size, &last).filter(holds).map(|state| last = state).is_some()
            });
            last
        };
        let (mut elliptic, mut rising, mut ended) = (true, true, false);
        for size in std::iter::successors(Some(RANGE[0] * scale), |size| Some(GROWTH * size))
            .take_while(|size| *size < RANGE[1] * scale)
        {
            let before = states[states.len() - 1];
            let reached = self.state(material, size, &before);
            let state = reached.unwrap_or_else(|| last_with(before, size, &|_| true));
            // At a pole itself, rounding decides the sign of anything.
            if elliptic && reached.is_some() && ellipticity.of(&state.tangent) < -1e-9 {
                limits.push(limit(
                    "loss of ellipticity",
                    self.point(&last_with(before, size, &|state| ellipticity.of(&state.tangent) > 0.0)),
                ));
                elliptic = false;
            }
            if rising && load(&state) < (1.0 - 1e-9) * load(&before) {
                let climbs = |state: &Response| {
                    self.state(material, (1.0 + 1e-7) * size_of(state), state)
                        .is_some_and(|next| load(&next) > load(state))
                };
                limits.push(limit(
                    "limit load",
                    self.point(&last_with(states[states.len().saturating_sub(2)], size, &climbs)),
                ));
                rising = false;
            }
            states.push(state);
            if reached.is_none() && size_of(&state) > 0.999 * size {
                // The step was only too long for the free strains to follow.
                continue;
            }
            if reached.is_none() {
                let [strain, stress] = self.point(&state);
                let slope = |state: &Response| load(state) / size_of(state);
                let is_pole = slope(&state) > 100.0 * slope(&states[1]);
                limits.push(if is_pole {
                    limit("pole", [strain, stress * f64::INFINITY])
                } else {
                    limit("edge of the domain", [strain, stress])
                });
                ended = true;
                break;
            }
        }
        if let ([.., before, last], true) = (&states[..], rising && !ended)
            && load(last) - load(before) < 1e-4 * load(last)
        {
            // The stress nears its limit as the inverse of the strain, or faster.
            let ([strain, stress], earlier) = (self.point(last), self.point(before)[1]);
            limits.push(limit("limit load", [strain * f64::INFINITY, stress + (stress - earlier) / (GROWTH - 1.0)]));
        }
        limits.sort_by(|a, b| a.strain.abs().total_cmp(&b.strain.abs()));
        let stiffness = states.get(1).map_or(0.0, |first| load(first) / size_of(first));
        let is_drawn = |state: &&Response| {
            size_of(state) <= DRAWN * scale && load(state) <= DRAWN_STIFFENING * stiffness * size_of(state).max(scale)
        };
        (states.iter().take_while(is_drawn).map(|state| self.point(state)).collect(), limits)
    }
}

/// The change in the free strains that cancels their stresses, by Gaussian elimination.
fn newton_step(state: &Response, free: &[usize]) -> [f64; 4] {
    let (mut a, mut b, mut step) = (state.tangent, state.stress.components(), [0.0; 4]);
    for &k in free {
        for &i in free.iter().filter(|&&i| i != k) {
            let factor = a[i][k] / a[k][k];
            (a[i], b[i]) = ([0, 1, 2, 3].map(|j| a[i][j] - factor * a[k][j]), b[i] - factor * b[k]);
        }
    }
    free.iter().for_each(|&i| step[i] = b[i] / a[i][i]);
    step
}
