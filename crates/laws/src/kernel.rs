//! What both the generated code and the interpreter provide: a law's formula and its partial derivatives.

use tipfield_formula::{Lanes, vectorised};

use crate::{Need, Parameters, Points};

pub(crate) type Components<const C: usize> = [Lanes; C];

/// `[i][j]` is the derivative of component i by component j.
pub(crate) type Jacobian<const C: usize> = [[Lanes; C]; C];

/// The tensor function f(ε, T): the stress of an explicit law, or the relation of an implicit one.
///
/// It holds its own working space, so each thread works on a clone.
pub(crate) trait Kernel<const C: usize>: Clone + Send + Sync + 'static {
    fn set_parameters(&mut self, parameters: &[Lanes]);

    /// f, and the least of the law's `positive` names.
    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes);

    /// ∂f/∂ε.
    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// ∂f/∂T.
    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// The `positive` names, then the outputs.
    fn scalars(&mut self, strain: &Components<C>, stress: &Components<C>, values: &mut [Lanes]);
}

/// The same with its type hidden. The code that solves a relation is large, and is thus compiled once for all laws.
pub(crate) trait AnyKernel<const C: usize>: Send + Sync {
    fn duplicate(&self) -> Box<dyn AnyKernel<C>>;
    fn set_parameters(&mut self, parameters: &[Lanes]);
    fn value(&mut self, strain: &Components<C>, stress: &Components<C>) -> (Components<C>, Lanes);
    fn by_strain(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;
    fn by_stress(&mut self, strain: &Components<C>, stress: &Components<C>) -> Jacobian<C>;

    /// Completes each state of an explicit law. Most problems spend their time here, so the whole loop is the kernel's.
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need);

    /// `values` has room for those of each point in turn.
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
        let mut parameters = of_each(parameters, points.len());
        vectorised(
            #[inline(always)]
            || {
                for point in points {
                    if let Some(own) = parameters.next() {
                        AnyKernel::set_parameters(&mut kernel, own);
                    }
                    let (stress, least) = Kernel::value(&mut kernel, &point.strain, unused);
                    point.stress = stress;
                    point.margin = least + nan_unless_finite(&stress);
                    if need == Need::StressAndTangent {
                        point.tangent = Kernel::by_strain(&mut kernel, &point.strain, unused);
                        point.refuse_infinite_tangent();
                    }
                }
            },
        );
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        let mut kernel = self.clone();
        let mut parameters = of_each(parameters, points.len());
        let per_point = (values.len() / points.len().max(1)).max(1);
        vectorised(
            #[inline(always)]
            || {
                for (point, values) in points.iter().zip(values.chunks_exact_mut(per_point)) {
                    if let Some(own) = parameters.next() {
                        AnyKernel::set_parameters(&mut kernel, own);
                    }
                    Kernel::scalars(&mut kernel, &point.strain, &point.stress, values);
                }
            },
        );
    }
}

/// The parameters of each of some points. There are none if they all have the material's own.
pub(crate) fn of_each(parameters: Parameters<'_>, points: usize) -> impl Iterator<Item = &[Lanes]> {
    parameters.chunks((parameters.len() / points.max(1)).max(1))
}

/// Zero in the lanes where all the values are finite.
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
    pub(crate) fn refuse_infinite_tangent(&mut self) {
        let mut sums = self.tangent[0];
        for row in &self.tangent[1..] {
            for j in 0..C {
                sums[j] = row[j] + sums[j];
            }
        }
        self.margin += nan_unless_finite(&sums);
    }
}
