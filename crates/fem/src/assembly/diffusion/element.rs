//! The element integrals of the residual and of each block of its Jacobian.

use tipfield_formula::Lanes;
use tipfield_laws::XY;
use tipfield_mesh::CellBatch;

use super::points::{FieldPoints, Shapes};
use super::{DiffusionForm, Term};

/// The element matrices of a batch. Each pair of a row's node and a column's node has `width` consecutive entries.
#[derive(Default)]
pub(super) struct ElementMatrix {
    pub rows: usize,
    pub columns: usize,
    pub width: usize,
    entries: Vec<Lanes>,
}

impl ElementMatrix {
    #[inline(always)]
    fn reset(&mut self, rows: usize, columns: usize, width: usize) {
        (self.rows, self.columns, self.width) = (rows, columns, width);
        self.entries.clear();
        self.entries.resize(rows * columns * width, Lanes::ZERO);
    }

    #[inline(always)]
    pub fn row(&self, a: usize) -> &[Lanes] {
        &self.entries[a * self.columns * self.width..][..self.columns * self.width]
    }

    #[inline(always)]
    fn row_mut(&mut self, a: usize) -> &mut [Lanes] {
        &mut self.entries[a * self.columns * self.width..][..self.columns * self.width]
    }
}

impl<const U: usize, const C: usize> DiffusionForm<'_, U, C> {
    #[inline(always)]
    pub(super) fn integrate(
        &self,
        term: Term,
        batch: &CellBatch,
        points: &FieldPoints<C>,
        element: &mut ElementMatrix,
    ) {
        let nodes = self.space.shape(batch.shape).nodes();
        match term {
            Term::Residual(_) => element.reset(nodes, 1, 1),
            Term::FieldByField(..) | Term::SchurComplement(_) => element.reset(nodes, nodes, 1),
            Term::FieldByDisplacement(_) => element.reset(nodes, batch.shape.nodes(), U),
            Term::ForceByField(_) => element.reset(batch.shape.nodes(), nodes, U),
        }
        let lumping = self.lumping(term.field(), batch);
        for q in 0..points.at.len() {
            let at = Integrand { form: self, points, q, shapes: points.shapes(&self.rules[batch.shape], q, nodes) };
            match term {
                Term::Residual(field) => at.add_residual(field, lumping, element),
                Term::FieldByField(field, by) if by != field => {
                    at.add_mass(field, by, Lanes::ZERO, Lanes::ZERO, element)
                }
                Term::FieldByField(field, _) => at.add_diagonal_block(field, lumping, Lanes::ZERO, element),
                Term::SchurComplement(field) => {
                    // The strain of an element answers a field of the shortest wavelength less than a smooth one, and
                    // the lumping makes up for that. So the sum of the two is the lumped mass matrix of this storage.
                    let storage = self.storage_by_strain(field, points, q);
                    let storage = storage.select(storage, Lanes::ZERO);
                    at.add_diagonal_block(field, lumping, storage, element);
                }
                Term::FieldByDisplacement(field) => at.add_by_displacement(field, element),
                Term::ForceByField(field) => at.add_forces(field, element),
            }
        }
    }
}

/// One Gauss point of the cells of a batch.
struct Integrand<'a, const U: usize, const C: usize> {
    form: &'a DiffusionForm<'a, U, C>,
    points: &'a FieldPoints<C>,
    q: usize,
    shapes: Shapes<'a>,
}

impl<const U: usize, const C: usize> Integrand<'_, U, C> {
    #[inline(always)]
    fn dx(&self) -> Lanes {
        self.points.solid.dx[self.q]
    }

    /// The product θ ∇p·∇Nₐ dx, which the conductivity multiplies.
    #[inline(always)]
    fn flux_factor(&self, field: usize, a: usize) -> Lanes {
        let gradient = &self.points.at[self.q].gradients[field];
        DiffusionForm::<U, C>::dot(gradient, &self.shapes.gradients[a]) * self.dx() * self.form.weights[field].flux
    }

    #[inline(always)]
    fn add_residual(&self, field: usize, lumping: Lanes, element: &mut ElementMatrix) {
        let point = &self.points.at[self.q];
        for (a, value) in self.shapes.values.iter().enumerate() {
            let content = point.content(field).value + lumping * (self.points.nodal[field][a] - point.values[field]);
            element.row_mut(a)[0] +=
                content * self.dx() * *value + point.conductivity(field).value * self.flux_factor(field, a);
        }
    }

    /// Adds the terms that the shape function of the column multiplies. `storage` adds to the derivative of the content.
    #[inline(always)]
    fn add_mass(&self, field: usize, by: usize, lumping: Lanes, storage: Lanes, element: &mut ElementMatrix) {
        let point = &self.points.at[self.q];
        let capacity = (point.content(field).by_field[by] + storage - lumping) * self.dx();
        for (a, value) in self.shapes.values.iter().enumerate() {
            let factor = capacity * *value + point.conductivity(field).by_field[by] * self.flux_factor(field, a);
            let row = element.row_mut(a);
            for (entry, other) in row.iter_mut().zip(self.shapes.values) {
                *entry += factor * *other;
            }
            row[a] += lumping * self.dx() * *value;
        }
    }

    #[inline(always)]
    fn add_diagonal_block(&self, field: usize, lumping: Lanes, storage: Lanes, element: &mut ElementMatrix) {
        self.add_mass(field, field, lumping, storage, element);
        let conductance = self.points.at[self.q].conductivity(field).value * self.dx() * self.form.weights[field].flux;
        for (a, gradient) in self.shapes.gradients.iter().enumerate() {
            let weighted = [gradient[0] * conductance, gradient[1] * conductance, gradient[2] * conductance];
            for (entry, other) in element.row_mut(a).iter_mut().zip(self.shapes.gradients) {
                *entry += DiffusionForm::<U, C>::dot(&weighted, other);
            }
        }
    }

    #[inline(always)]
    fn add_by_displacement(&self, field: usize, element: &mut ElementMatrix) {
        let point = &self.points.at[self.q];
        let content = as_tensor(point.content(field).by_strain, self.dx());
        for b in 0..element.columns {
            let rates = self.points.solid.force_of::<U>(&content, self.q, b);
            for (a, value) in self.shapes.values.iter().enumerate() {
                let entries = &mut element.row_mut(a)[U * b..][..U];
                for j in 0..U {
                    entries[j] += rates[j] * *value;
                }
            }
        }
        if !self.form.laws.has_nonlinear_flux {
            return;
        }
        let conductivity = as_tensor(point.conductivity(field).by_strain, Lanes::ONE);
        for b in 0..element.columns {
            let rates = self.points.solid.force_of::<U>(&conductivity, self.q, b);
            for a in 0..element.rows {
                let factor = self.flux_factor(field, a);
                let entries = &mut element.row_mut(a)[U * b..][..U];
                for j in 0..U {
                    entries[j] += rates[j] * factor;
                }
            }
        }
    }

    #[inline(always)]
    fn add_forces(&self, field: usize, element: &mut ElementMatrix) {
        let mut stress = self.points.at[self.q].coupled.stress_by_field[field];
        for i in 0..C {
            stress[i] = stress[i] * self.dx();
        }
        for a in 0..element.rows {
            let force = self.points.solid.force_of::<U>(&stress, self.q, a);
            for (entries, value) in element.row_mut(a).as_chunks_mut::<U>().0.iter_mut().zip(self.shapes.values) {
                for i in 0..U {
                    entries[i] += force[i] * *value;
                }
            }
        }
    }
}

/// The tensor A with δs = A:δε, times a factor, from derivatives in which the two equal shear components vary together.
#[inline(always)]
fn as_tensor<const C: usize>(mut derivatives: [Lanes; C], factor: Lanes) -> [Lanes; C] {
    for i in 0..C {
        derivatives[i] = derivatives[i] * if i < XY { factor } else { factor * 0.5 };
    }
    derivatives
}
