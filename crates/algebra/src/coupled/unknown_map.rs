//! The places of the unknowns of a coupled problem in one vector.

use std::ops::Range;

use crate::Dof;

/// The layout of a vector whose rows have `N` values. The rows of the solid come first: its nodes, and then its Lagrange
/// multipliers. The values of each field follow without gaps, and zeros fill the last row.
#[derive(Clone, Copy)]
pub struct UnknownMap<const N: usize> {
    pub solid_rows: usize,
    pub fields: usize,
    pub unknowns_per_field: usize,
}

impl<const N: usize> UnknownMap<N> {
    pub fn rows(self) -> usize {
        self.values_of(self.fields).start.div_ceil(N)
    }

    fn values_of(self, field: usize) -> Range<usize> {
        let start = N * self.solid_rows + field * self.unknowns_per_field;
        start..start + self.unknowns_per_field
    }

    /// The place of one unknown of a field.
    pub fn dof(self, field: usize, unknown: usize) -> Dof {
        let index = self.values_of(field).start + unknown;
        Dof { node: index / N, axis: index % N }
    }

    #[inline(always)]
    pub fn field(self, vector: &[[f64; N]], field: usize) -> &[[f64; 1]] {
        vector.as_flattened()[self.values_of(field)].as_chunks().0
    }

    pub fn field_mut(self, vector: &mut [[f64; N]], field: usize) -> &mut [[f64; 1]] {
        vector.as_flattened_mut()[self.values_of(field)].as_chunks_mut().0
    }

    /// The values of each field in turn.
    pub fn fields_mut(self, vector: &mut [[f64; N]]) -> impl Iterator<Item = &mut [f64]> {
        vector[self.solid_rows..].as_flattened_mut().chunks_exact_mut(self.unknowns_per_field).take(self.fields)
    }

    pub fn clear_padding(self, vector: &mut [[f64; N]]) {
        vector.as_flattened_mut()[self.values_of(self.fields).start..].fill(0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_follow_the_solid_without_gaps() {
        let map = UnknownMap::<3> { solid_rows: 1, fields: 2, unknowns_per_field: 2 };
        let vector = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 0.0, 0.0]];
        assert_eq!(map.rows(), vector.len());
        assert_eq!(map.field(&vector, 1), [[6.0], [7.0]]);
        assert_eq!(map.dof(1, 1), Dof { node: 2, axis: 0 });
    }
}
