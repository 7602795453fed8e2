//! Operations on symmetric 3 × 3 tensors, expanded into the scalar operations of a graph.

mod principal;

use std::array::from_fn;

use crate::{Graph, Id, Op};

/// The components 11, 22, 33, 21, 31 and 32 of a tensor. In a plane problem the last two are the constant zero.
pub(crate) type Tensor = [Id; 6];

/// The row and the column of each component.
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [1, 0], [2, 0], [2, 1]];
/// The component in each row and column.
const COMPONENTS: [[usize; 3]; 3] = [[0, 3, 4], [3, 1, 5], [4, 5, 2]];

type Matrix = [[Id; 3]; 3];

/// Reorders components from Voigt order (11, 22, 33, 32, 31, 21) to the order of [`Tensor`].
pub(crate) fn from_voigt<T>([xx, yy, zz, yz, xz, xy]: [T; 6]) -> [T; 6] {
    [xx, yy, zz, xy, xz, yz]
}

fn matrix(tensor: Tensor) -> Matrix {
    COMPONENTS.map(|row| row.map(|component| tensor[component]))
}

impl Graph {
    fn inner(&mut self, a: &[Id], b: &[Id]) -> Id {
        let terms: Vec<Id> = a.iter().zip(b).map(|(a, b)| self.add(Op::Mul(*a, *b))).collect();
        self.sum(&terms)
    }

    /// The dyadic product m ⊗ m.
    pub(crate) fn dyad(&mut self, m: [Id; 3]) -> Tensor {
        ENTRIES.map(|[i, j]| self.add(Op::Mul(m[i], m[j])))
    }

    pub(crate) fn trace(&mut self, a: Tensor) -> Id {
        self.sum(&a[..3])
    }

    pub(crate) fn deviator(&mut self, a: Tensor) -> Tensor {
        let trace = self.trace(a);
        let three = self.constant(3.0);
        let mean = self.add(Op::Div(trace, three));
        from_fn(|i| if i < 3 { self.add(Op::Sub(a[i], mean)) } else { a[i] })
    }

    /// The double contraction A:B, in which each shear component counts twice.
    pub(crate) fn ddot(&mut self, a: Tensor, b: Tensor) -> Id {
        const TERMS: [usize; 9] = [0, 1, 2, 3, 3, 4, 4, 5, 5];
        self.inner(&TERMS.map(|i| a[i]), &TERMS.map(|i| b[i]))
    }

    /// The determinant, by cofactor expansion along the last row.
    pub(crate) fn determinant(&mut self, a: Tensor) -> Id {
        let [first, second, last] = matrix(a);
        let cofactors = [[1, 2], [2, 0], [0, 1]].map(|[i, j]| {
            let diagonal = self.add(Op::Mul(first[i], second[j]));
            let antidiagonal = self.add(Op::Mul(first[j], second[i]));
            self.add(Op::Sub(diagonal, antidiagonal))
        });
        self.inner(&cofactors, &last)
    }

    /// The symmetrised product (AB + BA)/2.
    pub(crate) fn sym_dot(&mut self, a: Tensor, b: Tensor) -> Tensor {
        let [a, b] = [a, b].map(matrix);
        let half = self.constant(0.5);
        ENTRIES.map(|[i, j]| {
            if i == j {
                return self.inner(&a[i], &b[i]);
            }
            let both = self.inner(&[a[i], a[j]].concat(), &[b[j], b[i]].concat());
            self.add(Op::Mul(half, both))
        })
    }
}
