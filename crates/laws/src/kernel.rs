//! The interface of both the generated code and the interpreter: a law's formula and its partial derivatives.

use tipfield_formula::{Lanes, vectorised};

use crate::{Need, Parameters, Points};

pub(crate) type Components<const C: usize> = [Lanes; C];

/// A Jacobian matrix: `[i][j]` is the derivative of component i with respect to component j.
pub(crate) type Jacobian<const C: usize> = [[Lanes; C]; C];

/// The tensor function f(ε, T): the stress of an explicit law, or the residual of an implicit constitutive relation.
///
/// A kernel holds its own workspace, so each thread uses a clone.
pub(crate) trait Kernel<const C: usize>: Clone + Send + Sync + 'static {
    fn set_parameters(&mut self, parameters: &[Lanes]);

    /// The value of f, and the minimum of 1 and the law's `positive` expressions.
    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes);

    /// The Jacobian ∂f/∂ε.
    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// The Jacobian ∂f/∂T.
    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// Writes the law's `positive` expressions, followed by its outputs, into `values`.
    fn scalars(&mut self, strain: &Components<C>, stress: &Components<C>, values: &mut [Lanes]);
}

/// A type-erased [`Kernel`]. The code of the local solve is large, and with this trait it is compiled once for all
/// laws.
pub(crate) trait AnyKernel<const C: usize>: Send + Sync {
    fn duplicate(&self) -> Box<dyn AnyKernel<C>>;
    fn set_parameters(&mut self, parameters: &[Lanes]);
    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes);
    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;
    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// Computes the stress, and the tangent if it is needed, of an explicit law at each point. Most problems spend most
    /// of their time here, so the whole loop is compiled for each kernel.
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need);

    /// Writes the `positive` expressions and the outputs of each point in turn into `values`.
    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]);
}

impl<K: Kernel<C>, const C: usize> AnyKernel<C> for K {
    fn duplicate(&self) -> Box<dyn AnyKernel<C>> {
        Box::new(self.clone())
    }

    fn set_parameters(&mut self, parameters: &[Lanes]) {
        Kernel::set_parameters(self, parameters);
    }

    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes) {
        vectorised(
            #[inline(always)]
            || Kernel::value(self, strain, stress),
        )
    }

    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C> {
        vectorised(
            #[inline(always)]
            || Kernel::by_strain(self, strain, stress),
        )
    }

    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C> {
        vectorised(
            #[inline(always)]
            || Kernel::by_stress(self, strain, stress),
        )
    }

    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need) {
        let unused = &[Lanes::ZERO; C];
        let mut kernel = self.clone();
        let mut parameters = parameters_per_point(parameters, points.len());
        vectorised(
            #[inline(always)]
            || {
                for point in points {
                    if let Some(local) = parameters.next() {
                        AnyKernel::set_parameters(&mut kernel, local);
                    }
                    let (stress, domain_margin) = Kernel::value(&mut kernel, &point.strain, unused);
                    point.stress = stress;
                    point.margin = domain_margin + nan_unless_finite(&stress);
                    if need == Need::StressAndTangent {
                        point.tangent = Kernel::by_strain(&mut kernel, &point.strain, unused);
                        point.reject_non_finite_tangent();
                    }
                }
            },
        );
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        let mut kernel = self.clone();
        let mut parameters = parameters_per_point(parameters, points.len());
        let per_point = (values.len() / points.len().max(1)).max(1);
        vectorised(
            #[inline(always)]
            || {
                for (point, values) in points.iter().zip(values.chunks_exact_mut(per_point)) {
                    if let Some(local) = parameters.next() {
                        AnyKernel::set_parameters(&mut kernel, local);
                    }
                    Kernel::scalars(&mut kernel, &point.strain, &point.stress, values);
                }
            },
        );
    }
}

/// The parameters of each point in turn. The iterator is empty if all points use the material's parameters.
pub(crate) fn parameters_per_point(parameters: Parameters<'_>, points: usize) -> impl Iterator<Item = &[Lanes]> {
    parameters.chunks((parameters.len() / points.max(1)).max(1))
}

/// Returns zero in the lanes where all the values are finite, and NaN in the other lanes.
#[inline(always)]
pub(crate) fn nan_unless_finite<const C: usize>(values: &[Lanes; C]) -> Lanes {
    let mut sum = values[0];
    for i in 1..C {
        sum += values[i];
    }
    sum * 0.0
}

impl<const C: usize> Points<C> {
    #[inline(always)]
    pub(crate) fn reject_non_finite_tangent(&mut self) {
        let mut sums = self.tangent[0];
        for row in &self.tangent[1..] {
            for j in 0..C {
                sums[j] = row[j] + sums[j];
            }
        }
        self.margin += nan_unless_finite(&sums);
    }
}
