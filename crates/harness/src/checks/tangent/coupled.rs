//! The check of the Jacobian of a solid and of the fields that are coupled to it, with all its blocks.

use tipfield_algebra::{CoupledMatrix, Operator, vector};
use tipfield_newton::NonlinearOperator;
use tipfield_results::{Check, CheckKind};
use tipfield_solver::{CoupledOperator, Solution};

use super::finite_differences::{DerivativeErrors, Differentiable};
use super::operator::AssembledJacobian;
use super::verdicts;

struct CoupledJacobian<'a, const U: usize, const C: usize> {
    operator: &'a CoupledOperator<'a, U, C>,
    /// The block of the solid, which gives the state of the solid and the colours of the nodes.
    solid: AssembledJacobian<'a, U, C>,
    x: Vec<[f64; U]>,
    jacobian: CoupledMatrix<'a, U>,
}

impl<const U: usize, const C: usize> Differentiable for CoupledJacobian<'_, U, C> {
    fn state(&self) -> &[f64] {
        self.x.as_flattened()
    }

    fn function(&self, at: &[f64]) -> Option<Vec<f64>> {
        let mut residual = vector::zeros(self.x.len());
        self.operator.residual(at.as_chunks().0, 1.0, &mut residual, None).ok()?;
        Some(residual.into_flattened())
    }

    fn derivative(&self, direction: &[f64]) -> Vec<f64> {
        let mut product = vector::zeros(self.x.len());
        self.jacobian.apply(direction.as_chunks().0, &mut product);
        product.into_flattened()
    }

    /// The directions of the solid, and then for each field and each colour a change by the field's largest value.
    fn directions(&self) -> Vec<Vec<f64>> {
        let (map, space) = (self.operator.map, self.operator.space());
        let mut directions = self.solid.directions();
        directions.iter_mut().for_each(|direction| direction.resize(self.state().len(), 0.0));
        for field in 0..map.fields {
            let size = Some(vector::max_norm(map.field(&self.x, field))).filter(|size| *size > 0.0).unwrap_or(1.0);
            let mut of_field = vec![vector::zeros(self.x.len()); self.solid.colour_count()];
            for unknown in 0..space.unknowns() {
                map.field_mut(&mut of_field[self.solid.colours[space.node_of(unknown)]], field)[unknown] = [size];
            }
            directions.extend(of_field.into_iter().map(Vec::into_flattened));
        }
        directions
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        let (map, space) = (self.operator.map, self.operator.space());
        let column = match (direction / self.solid.colour_count()).checked_sub(U) {
            Some(field) => self.operator.field_name(field),
            None => "u",
        };
        let Some(index) = row.checked_sub(U * map.solid_rows) else {
            return format!("d({})/d({column})", self.solid.unknown_name(row / U, row % U, "force "));
        };
        let field = self.operator.field_name((index / map.unknowns_per_field).min(map.fields - 1));
        let at = space.mesh().location_of(space.node_of(index % map.unknowns_per_field));
        format!("d(balance of {field} at {at})/d({column})")
    }
}

pub(super) fn check<const U: usize, const C: usize>(solution: &Solution) -> [Check; 2] {
    let groups = errors::<U, C>(solution).map(|errors| vec![("at the solution".to_owned(), errors)]);
    verdicts::checks(CheckKind::OperatorTangent, "coupled tangent", groups)
}

fn errors<const U: usize, const C: usize>(solution: &Solution) -> Result<DerivativeErrors, String> {
    const NOT_FINITE: &str = "the Jacobian is not finite at some point in the solution";
    let (equations, u) = (solution.equations(), solution.displacements());
    let operator = CoupledOperator::<U, C>::new(equations, u).map_err(|error| error.to_string())?;
    let solid = AssembledJacobian::new(operator.solid, u.to_vec()).ok_or(NOT_FINITE)?;
    let x = operator.unknowns(solid.u.clone(), |field| &equations.problem().fields[field]);
    let mut jacobian = operator.new_jacobian();
    operator.residual(&x, 1.0, &mut vector::zeros(x.len()), Some(&mut jacobian)).map_err(|_| NOT_FINITE)?;
    DerivativeErrors::of(&CoupledJacobian { operator: &operator, solid, x, jacobian })
}
