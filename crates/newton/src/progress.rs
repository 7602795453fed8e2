//! The progress of Newton's method, for a caller that shows or records it.

use std::fmt;

/// The state of Newton's method on one mesh, before a step.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The number of the step, from 1.
    pub step: usize,
    /// The number of factorisations of the Jacobian so far.
    pub factorisations: usize,
    pub load_factor: f64,
    /// The norm of the residual, relative to the loads and the reactions. It is not finite while those are zero.
    pub residual: f64,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "step {}", self.step)?;
        if self.residual.is_finite() {
            write!(f, ", residual {:.1e}", self.residual)?;
        }
        if self.load_factor != 1.0 {
            write!(f, ", load factor {:.3}", self.load_factor)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_omits_the_full_load_and_a_residual_without_a_scale() {
        let progress = Progress { step: 7, factorisations: 0, load_factor: 1.0, residual: 0.00123 };
        assert_eq!(progress.to_string(), "step 7, residual 1.2e-3");
        assert_eq!(
            Progress { load_factor: 0.25, residual: f64::NAN, ..progress }.to_string(),
            "step 7, load factor 0.250"
        );
    }
}
