//! The catalogue of shipped laws, which pairs each law file with its generated kernels.

use tipfield_formula::Lanes;

use crate::kernel::AnyKernel;

#[derive(Debug)]
pub(crate) struct Shipped {
    pub name: &'static str,
    pub text: &'static str,
    /// The fingerprint of the text from which the kernels were generated.
    pub fingerprint: u64,
    pub plane: fn(&[Lanes]) -> Box<dyn AnyKernel<4>>,
    pub solid: fn(&[Lanes]) -> Box<dyn AnyKernel<6>>,
}

/// Declares the module of each law's kernels, and lists them all in `SHIPPED`.
///
/// `SHIPPED` is a `static`, since every crate that used a `const` would compile all the kernels again.
macro_rules! catalogue {
    ($($name:literal => $module:ident,)*) => {
        $(mod $module;)*

        pub(crate) static SHIPPED: &[crate::catalogue::Shipped] = &[$(crate::catalogue::Shipped {
            name: $name,
            text: include_str!(concat!("../../files/", $name, ".yaml")),
            fingerprint: $module::FINGERPRINT,
            plane: |parameters| Box::new($module::Plane::new(parameters)),
            solid: |parameters| Box::new($module::Solid::new(parameters)),
        }),*];
    };
}

pub(crate) use catalogue;
