//! Scalars that depend on the state of a law and on some fields, with the total derivatives that couple them.
//!
//! The fields p enter the law through its parameters, so the law is g(ε, T, p) = 0. With the unknowns z of the
//! [local solve](crate::local_solve), which are the stress or in plane stress (T11, T22, ε33, T21),
//!
//! ```text
//! ∂z/∂p = −(∂g/∂z)⁻¹ ∂g/∂p,        ds/dp = ∂s/∂p + ∂s/∂z ∂z/∂p,        ds/dε = ∂s/∂ε + ∂s/∂z ∂z/∂ε
//! ```
//!
//! for any scalar s(ε, T, p). All partial derivatives come from the graph of the formulas.

use std::ops::Range;

use tipfield_formula::{Form, Graph, Id, Lanes, Op, Tape};

use crate::kernel::{Components, Jacobian};
use crate::{Need, Points, ZZ, elimination};

/// The largest number of fields that are solved for together.
pub const MAX_COUPLED_FIELDS: usize = 4;
/// The largest number of scalars: a content and a conductivity for each field.
const MAX_SCALARS: usize = 2 * MAX_COUPLED_FIELDS;

/// A scalar with its total derivatives. As in the tangent, ε21 and ε12 vary together.
#[derive(Clone, Copy)]
pub struct Linearised<const C: usize> {
    pub value: Lanes,
    pub by_strain: Components<C>,
    pub by_field: [Lanes; MAX_COUPLED_FIELDS],
}

/// The results at one point in each lane. A derivative that is not finite, as at a cusp, is given as zero.
#[derive(Clone, Copy)]
pub struct CoupledPoint<const C: usize> {
    pub scalars: [Linearised<C>; MAX_SCALARS],
    /// The derivative of the stress with respect to each field, at constant strain.
    pub stress_by_field: [Components<C>; MAX_COUPLED_FIELDS],
}

impl<const C: usize> Default for CoupledPoint<C> {
    fn default() -> Self {
        let zero = [Lanes::ZERO; C];
        let scalar = Linearised { value: Lanes::ZERO, by_strain: zero, by_field: [Lanes::ZERO; MAX_COUPLED_FIELDS] };
        Self { scalars: [scalar; MAX_SCALARS], stress_by_field: [zero; MAX_COUPLED_FIELDS] }
    }
}

impl<const C: usize> CoupledPoint<C> {
    /// Copies `other` in the lanes where `mask` is above zero.
    #[inline(always)]
    pub fn assign_where(&mut self, mask: Lanes, other: &Self) {
        let assign = |values: &mut [Lanes], others: &[Lanes]| {
            for (value, other) in values.iter_mut().zip(others) {
                *value = mask.select(*other, *value);
            }
        };
        for (scalar, other) in self.scalars.iter_mut().zip(&other.scalars) {
            scalar.value = mask.select(other.value, scalar.value);
            assign(&mut scalar.by_strain, &other.by_strain);
            assign(&mut scalar.by_field, &other.by_field);
        }
        assign(self.stress_by_field.as_flattened_mut(), other.stress_by_field.as_flattened());
    }
}

/// The function f of a law, as operations of a graph.
#[derive(Clone, Copy)]
pub struct LawInGraph<const C: usize> {
    pub value: [Id; C],
    pub form: Form,
    pub is_plane_stress: bool,
}

/// The formulas of some scalars, compiled with their derivatives.
pub struct Coupling<const C: usize> {
    values: Tape,
    /// The tape of all that [`Self::linearise`] reads, in that order.
    derivatives: Tape,
    scalars: usize,
    fields: usize,
    law: Option<LawInGraph<C>>,
    /// The index of the first variable of the strain, which the stress follows.
    first_strain: usize,
}

/// The workspace of a [`Coupling`].
pub struct CouplingRegisters {
    variables: Vec<Lanes>,
    values: Vec<Lanes>,
    derivatives: Vec<Lanes>,
}

/// Reads the results of a tape in their order.
struct Results<'a> {
    tape: &'a Tape,
    registers: &'a [Lanes],
    next: usize,
}

impl Results<'_> {
    #[inline(always)]
    fn take(&mut self) -> Lanes {
        self.next += 1;
        self.tape.result(self.registers, self.next - 1)
    }

    #[inline(always)]
    fn take_tensor<const C: usize>(&mut self) -> Components<C> {
        let mut tensor = [Lanes::ZERO; C];
        for i in 0..C {
            tensor[i] = self.take();
        }
        tensor
    }

    /// A matrix whose columns are the next results.
    #[inline(always)]
    fn take_matrix<const C: usize>(&mut self) -> Jacobian<C> {
        let mut matrix = [[Lanes::ZERO; C]; C];
        for j in 0..C {
            for i in 0..C {
                matrix[i][j] = self.take();
            }
        }
        matrix
    }
}

/// The derivatives of the strain ε33, which is an unknown in plane stress and is given otherwise.
struct ThicknessStrain<const C: usize> {
    by_strain: Components<C>,
    by_field: [Lanes; MAX_COUPLED_FIELDS],
}

impl<const C: usize> Coupling<C> {
    /// Compiles the `scalars` of a graph. They are differentiated with respect to the variables in `fields`. The
    /// components of the strain and then of the stress are the variables from `first_strain` on. Without a `law`, the
    /// scalars must use neither.
    pub fn new(
        mut graph: Graph,
        scalars: &[Id],
        fields: Range<usize>,
        first_strain: usize,
        law: Option<LawInGraph<C>>,
    ) -> Self {
        let [strain, stress] = [0, C].map(|offset| first_strain + offset..first_strain + offset + C);
        let mut results = Vec::new();
        if let Some(law) = law {
            let by_stress = stress.clone().filter(|_| law.form == Form::Implicit);
            let by_strain = strain.clone().filter(|_| law.is_plane_stress);
            for variable in by_stress.chain(by_strain).chain(fields.clone()) {
                results.extend(graph.derivatives(law.value, Op::Variable(variable)));
            }
        }
        for &scalar in scalars {
            results.push(scalar);
            for variable in fields.clone().chain((strain.start..stress.end).filter(|_| law.is_some())) {
                results.extend(graph.derivatives([scalar], Op::Variable(variable)));
            }
        }
        Self {
            values: Tape::new(&graph, scalars, &[]),
            derivatives: Tape::new(&graph, &results, &[]),
            scalars: scalars.len(),
            fields: fields.len(),
            law,
            first_strain,
        }
    }

    /// The variables before the strain that the scalars or their derivatives depend on.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.derivatives.variables().filter(|&variable| variable < self.first_strain)
    }

    pub fn registers(&self) -> CouplingRegisters {
        CouplingRegisters {
            variables: vec![Lanes::ZERO; self.first_strain + 2 * C],
            values: self.values.registers(),
            derivatives: self.derivatives.registers(),
        }
    }

    /// Computes the scalars for the `variables` before the strain and for an evaluated `state`. If the tangent is needed,
    /// the state must have it, and the derivatives are computed too.
    #[inline(always)]
    pub fn evaluate(
        &self,
        registers: &mut CouplingRegisters,
        variables: &[Lanes],
        state: &Points<C>,
        need: Need,
        point: &mut CoupledPoint<C>,
    ) {
        let (leading, tensors) = registers.variables.split_at_mut(self.first_strain);
        leading.copy_from_slice(variables);
        tensors[..C].copy_from_slice(&state.strain);
        tensors[C..].copy_from_slice(&state.stress);
        if need == Need::Stress {
            self.values.run(&mut registers.values, &registers.variables);
            for index in 0..self.scalars {
                point.scalars[index].value = self.values.result(&registers.values, index);
            }
        } else {
            self.derivatives.run(&mut registers.derivatives, &registers.variables);
            self.linearise(
                Results { tape: &self.derivatives, registers: &registers.derivatives, next: 0 },
                state,
                point,
            );
        }
    }

    #[inline(always)]
    fn linearise(&self, mut results: Results, state: &Points<C>, point: &mut CoupledPoint<C>) {
        let thickness = match self.law {
            Some(law) => self.linearise_law(law, &mut results, point),
            None => None,
        };
        for scalar in &mut point.scalars[..self.scalars] {
            scalar.value = results.take();
            for field in 0..self.fields {
                scalar.by_field[field] = finite_or_zero(results.take());
            }
            if self.law.is_none() {
                continue;
            }
            let mut by_strain: Components<C> = results.take_tensor();
            let by_stress: Components<C> = results.take_tensor();
            let mut through_law = [Lanes::ZERO; MAX_COUPLED_FIELDS];
            if let Some(thickness) = &thickness {
                let by_thickness = by_strain[ZZ];
                for j in 0..C {
                    by_strain[j] += by_thickness * thickness.by_strain[j];
                }
                for field in 0..self.fields {
                    through_law[field] = by_thickness * thickness.by_field[field];
                }
            }
            for i in 0..C {
                for j in 0..C {
                    by_strain[j] += by_stress[i] * state.tangent[i][j];
                }
                for field in 0..self.fields {
                    through_law[field] += by_stress[i] * point.stress_by_field[field][i];
                }
            }
            for j in 0..C {
                scalar.by_strain[j] = finite_or_zero(by_strain[j]);
            }
            for field in 0..self.fields {
                scalar.by_field[field] += finite_or_zero(through_law[field]);
            }
        }
    }

    /// Sets the derivatives of the stress with respect to the fields. In plane stress, returns those of ε33.
    #[inline(always)]
    fn linearise_law(
        &self,
        law: LawInGraph<C>,
        results: &mut Results,
        point: &mut CoupledPoint<C>,
    ) -> Option<ThicknessStrain<C>> {
        if law.form == Form::Explicit && !law.is_plane_stress {
            for rate in &mut point.stress_by_field[..self.fields] {
                for i in 0..C {
                    rate[i] = finite_or_zero(results.take());
                }
            }
            return None;
        }
        let mut by_unknowns = [[Lanes::ZERO; C]; C];
        match law.form {
            Form::Implicit => by_unknowns = results.take_matrix(),
            Form::Explicit => (0..C).for_each(|i| by_unknowns[i][i] = -Lanes::ONE),
        }
        let mut thickness = None;
        if law.is_plane_stress {
            let by_strain: Jacobian<C> = results.take_matrix();
            for i in 0..C {
                by_unknowns[i][ZZ] = by_strain[i][ZZ];
            }
            let by_strain = elimination::solve(by_unknowns, by_strain)[ZZ].map(|entry| -entry);
            thickness = Some(ThicknessStrain { by_strain, by_field: [Lanes::ZERO; MAX_COUPLED_FIELDS] });
        }
        for field in 0..self.fields {
            let rate = &mut point.stress_by_field[field];
            *rate = elimination::solve_one(by_unknowns, results.take_tensor()).map(|entry| finite_or_zero(-entry));
            if let Some(thickness) = &mut thickness {
                thickness.by_field[field] = std::mem::take(&mut rate[ZZ]);
            }
        }
        thickness
    }
}

#[inline(always)]
fn finite_or_zero(value: Lanes) -> Lanes {
    (f64::INFINITY - value.abs()).select(value, Lanes::ZERO)
}
