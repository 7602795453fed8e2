//! The J integral and the interaction integral, in domain form (Shih, Moran and Nakamura, 1986).
//!
//! In the tip's frame, with a weight q that falls from 1 to 0 across a ring,
//!
//! ```text
//! J = ∫ (Tᵢⱼ uᵢ,₁ − W δ₁ⱼ) q,ⱼ dA − ∫ fᵢ uᵢ,₁ q dA − ∫ tᵢ uᵢ,₁ q ds
//! I = ∫ (Tᵢⱼ vᵢ,₁ + Sᵢⱼ uᵢ,₁ − S:ε δ₁ⱼ) q,ⱼ dA − ∫ fᵢ vᵢ,₁ q dA − ∫ tᵢ vᵢ,₁ q ds
//! ```
//!
//! where (v, S) is the singular field of one mode with K = 1, and t is the load on the crack's faces. Then K = E′ I/2.
//! W is the work done along a straight path from zero strain, which is the energy if the law has one.

use rayon::prelude::*;
use tipfield_laws::Tensor;

use super::Intensity;
use super::front::Front;
use super::williams::Williams;
use crate::element::{Element, Rules, gauss_legendre};
use crate::geometry::{distance, dot, left_of, length, minus, unit};
use crate::mesh::Site;
use crate::problem::Kind;
use crate::solution::Local;
use crate::{Point, Solution};

/// The outer radius of each ring as a share of the room around the tip, and its inner radius as a share of the outer.
const OUTER: [f64; 4] = [0.35, 0.5, 0.65, 0.8];
const INNER: f64 = 0.85;
/// Cells whose points go to the law together.
const BLOCK: usize = 32;

/// The values on one ring.
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    /// Its outer radius.
    pub radius: f64,
    pub intensity: Intensity,
}

/// I for modes I and II, and J.
type Terms = [f64; 3];

fn sum(terms: impl IntoIterator<Item = Terms>) -> Terms {
    terms.into_iter().fold([0.0; 3], |total, terms| [0, 1, 2].map(|k| total[k] + terms[k]))
}

/// The rings that clear the cells at the tip. If none does, the outermost that fits stands in, and is called crowded.
pub(super) fn rings(solution: &Solution, front: &Front) -> (Vec<Ring>, bool) {
    let mesh = solution.mesh();
    let at_tip = mesh.cells_at_nodes()[front.node].iter().flat_map(|&cell| mesh.cells()[cell as usize].corners());
    let tip_cells = at_tip.map(|&node| distance(mesh.nodes()[node as usize], front.at)).fold(0.0, f64::max);
    let mut radii: Vec<f64> =
        OUTER.iter().map(|share| share * front.room).filter(|radius| INNER * radius >= tip_cells).collect();
    let crowded = radii.is_empty();
    if crowded && front.room > 0.5 * tip_cells {
        radii.push(OUTER[3] * front.room);
    }
    let distances: Vec<f64> = mesh.nodes().iter().map(|node| distance(*node, front.at)).collect();
    let williams = Williams::new(solution.equations.problem.material.plane_lame());
    let ring = |&radius: &f64| {
        let domain = Domain { solution, front, williams: &williams, distances: &distances, radius };
        let [opening, sliding, j] = sum([domain.across_ring(), domain.body_force(), domain.face_load()]);
        let k = |integral: f64| williams.modulus() * integral / 2.0;
        let intensity = match front.is_half() {
            true => Intensity { k1: 2.0 * k(opening), k2: 0.0, j: 2.0 * j },
            false => Intensity { k1: k(opening), k2: k(sliding), j },
        };
        (intensity.k1 + intensity.k2 + intensity.j).is_finite().then_some(Ring { radius, intensity })
    };
    (radii.par_iter().filter_map(ring).collect(), crowded)
}

struct Domain<'a> {
    solution: &'a Solution,
    front: &'a Front,
    williams: &'a Williams,
    /// Of each node from the tip.
    distances: &'a [f64],
    radius: f64,
}

impl Domain<'_> {
    /// q at a cell's corners, between which it is linear. A triangle repeats its first.
    #[inline(always)]
    fn weights(&self, cell: usize) -> [f64; 4] {
        let corners = self.solution.mesh().cells()[cell].corners();
        let weight =
            |node: u32| ((self.radius - self.distances[node as usize]) / ((1.0 - INNER) * self.radius)).clamp(0.0, 1.0);
        [0, 1, 2, 3].map(|k| weight(*corners.get(k).unwrap_or(&corners[0])))
    }

    fn weight_at(&self, site: Site) -> f64 {
        let basis = self.solution.mesh().cells()[site.cell].shape.linear().basis(site.reference);
        self.weights(site.cell).iter().zip(basis.values).map(|(q, n)| q * n).sum()
    }

    /// Sums `work` over blocks of the cells whose weights pass `keep`.
    fn over_cells(&self, keep: impl Fn([f64; 4]) -> bool, work: impl Fn(&[usize]) -> Terms + Send + Sync) -> Terms {
        let cells: Vec<usize> =
            (0..self.solution.mesh().cells().len()).filter(|&cell| keep(self.weights(cell))).collect();
        sum(cells.par_chunks(BLOCK).with_min_len(64).map(work).collect::<Vec<_>>())
    }

    fn across_ring(&self) -> Terms {
        let (mesh, material) = (self.solution.mesh(), &self.solution.equations.problem.material);
        let (rules, path) = (Rules::product(|shape| shape.order() + 1), gauss_legendre(3));
        let linear = crate::element::Shape::ALL
            .map(|shape| rules[shape].points.iter().map(|point| shape.linear().basis(*point)).collect::<Vec<_>>());
        let work = |cells: &[usize]| {
            let mut samples = Vec::new();
            for &cell in cells {
                let (element, nodal, q): (Element, _, _) =
                    (mesh.element(cell), mesh.cells()[cell].gather(&self.solution.u), self.weights(cell));
                let rule = &rules[element.shape];
                for ((basis, weight), corners) in
                    rule.bases.iter().zip(&rule.weights).zip(&linear[element.shape as usize])
                {
                    let local = Local::new(&element, basis, &nodal);
                    let slope =
                        local.map.gradient([0, 1].map(|k| (0..4).map(|a| q[a] * corners.gradients[a][k]).sum()));
                    samples.push((slope.map(|slope| slope * weight * local.map.determinant), local));
                }
            }
            let shares = || path.iter().map(|(share, _)| *share).chain([1.0]);
            let scaled = |local: &Local| {
                let strain = local.strain().components();
                shares().map(move |share| Tensor::from_components(strain.map(|e| share * e)))
            };
            let stresses =
                material.stress_at_each(&samples.iter().flat_map(|(_, local)| scaled(local)).collect::<Vec<_>>());
            sum(samples.iter().zip(stresses.chunks(path.len() + 1)).map(|((slope, local), stresses)| {
                let stress = |k: usize| stresses[k].unwrap_or(Tensor::new(f64::NAN, 0.0, 0.0, 0.0));
                let work =
                    path.iter().enumerate().map(|(k, (_, weight))| weight * stress(k).ddot(local.strain())).sum();
                self.integrand(local, stress(path.len()), work, self.front.in_frame(*slope))
            }))
        };
        self.over_cells(|q| q != [q[0]; 4], work)
    }

    /// The first term of each integral, where `dq` is the gradient of q in the tip's frame.
    #[inline(always)]
    fn integrand(&self, local: &Local, stress: Tensor, work: f64, dq: Point) -> Terms {
        let (e1, e2) = (self.front.ahead, left_of(self.front.ahead));
        let rotate = |t: Tensor| {
            [(e1, e1), (e2, e2), (e1, e2)].map(|(a, b)| dot(a, [t.xx * b[0] + t.xy * b[1], t.xy * b[0] + t.yy * b[1]]))
        };
        let flux = |[t11, t22, t21]: [f64; 3], slope: Point| {
            dot([t11 * dq[0] + t21 * dq[1], t21 * dq[0] + t22 * dq[1]], slope)
        };
        let (t, e, slope) = (rotate(stress), rotate(local.strain()), self.slope(local));
        let [opening, sliding] =
            self.williams.at(self.front.in_frame(minus(local.map.position, self.front.at))).map(|mode| {
                let s = mode.stress;
                flux(t, mode.slope) + flux(s, slope) - (s[0] * e[0] + s[1] * e[1] + 2.0 * s[2] * e[2]) * dq[0]
            });
        [opening, sliding, flux(t, slope) - work * dq[0]]
    }

    /// ∂u/∂x₁ in the tip's frame.
    fn slope(&self, local: &Local) -> Point {
        self.front.in_frame(local.gradient.map(|row| dot(row, self.front.ahead)))
    }

    /// The terms of a force that acts at `offset` from the tip, in its frame.
    fn force_terms(&self, force: Point, offset: Point, local: &Local) -> Terms {
        let [opening, sliding] = self.williams.at(offset);
        [opening.slope, sliding.slope, self.slope(local)].map(|slope| -dot(self.front.in_frame(force), slope))
    }

    fn body_force(&self) -> Terms {
        let Some(force) = &self.solution.equations.problem.body_force else { return [0.0; 3] };
        let rules = Rules::product(|_| 4);
        let work = |cells: &[usize]| {
            let samples = cells.iter().flat_map(|&cell| {
                let rule = &rules[self.solution.mesh().cells()[cell].shape];
                rule.points
                    .iter()
                    .zip(&rule.weights)
                    .map(move |(&reference, weight)| (Site { cell, reference }, weight))
            });
            let samples: Vec<_> =
                samples.map(|(site, weight)| (self.solution.local(site), weight * self.weight_at(site))).collect();
            let forces = force(&samples.iter().map(|(local, _)| local.map.position).collect::<Vec<_>>());
            sum(samples.iter().zip(forces).map(|((local, weight), force)| {
                let offset = self.front.in_frame(minus(local.map.position, self.front.at));
                self.force_terms(force.map(|f| f * weight * local.map.determinant), offset, local)
            }))
        };
        self.over_cells(|q| q != [0.0; 4], work)
    }

    fn face_load(&self) -> Terms {
        let (mesh, rule, mut terms) = (self.solution.mesh(), gauss_legendre(8), Vec::new());
        for (_, side, kind) in self.solution.equations.problem.placed_conditions().unwrap_or_default() {
            let Kind::Load(load) = kind else { continue };
            for face in side.faces.iter().filter(|face| self.front.faces.contains(face)) {
                let [begin, end] = mesh.ends(*face).map(|node| self.distances[node]);
                // Squaring the parameter from the nearer end takes up the 1/√r.
                for &(root, weight) in &rule {
                    let (reference, normal) = mesh
                        .element(face.cell)
                        .on_edge(face.edge, if begin < end { root * root } else { 1.0 - root * root });
                    let site = Site { cell: face.cell, reference };
                    let (local, measure) =
                        (self.solution.local(site), 2.0 * root * weight * length(normal) * self.weight_at(site));
                    let offset =
                        [-distance(local.map.position, self.front.at), 0f64.copysign(-self.front.in_frame(normal)[1])];
                    terms.push(self.force_terms(
                        (load.traction)(local.map.position, unit(normal)).map(|t| t * measure),
                        offset,
                        &local,
                    ));
                }
            }
        }
        sum(terms)
    }
}
