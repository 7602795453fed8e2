//! Boundary conditions.
//!
//! In anti-plane shear the one unknown, and the one component of each force, stand where x would.

use std::fmt;
use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, Profile};
use tipfield_mesh::geometry::Vector;

/// A traction, given the point and the outward normal.
type Traction = Arc<dyn Fn(&EvaluationPoint, Vector) -> Vector + Send + Sync>;

#[derive(Clone)]
pub struct Load {
    pub traction: Traction,
    pub kind: LoadKind,
    /// Whether it may jump or peak within a face, as a formula in the position can.
    pub may_jump: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LoadKind {
    /// On a face inside the body, the cells on its two sides share it.
    Traction,
    /// It needs a face with nothing beyond it.
    Pressure,
    /// It balances a stress within each face's own cell, and acts only on the components that its side leaves free.
    Stress,
}

/// Which part of the displacement a support sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DisplacementComponent {
    Axis(usize),
    /// Outward.
    Normal,
}

/// What the faces of a side on rollers stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RollerShape {
    /// Flat faces, each of which holds the nodes of its corners.
    Polygon,
    /// A smooth curve, whose normal at a node is the mean of its faces'.
    Curve,
    /// A circular arc, in which the body can turn.
    Arc,
}

/// How a rigid side holds the body, and how it may turn.
#[derive(Clone, Copy, Debug, Default)]
pub struct RigidCondition {
    /// Whether it is a flat platen without friction, along which the body slides.
    pub is_smooth: bool,
    /// The angle about each axis, in radians, or `None` where it turns freely. A displacement is then that of its
    /// centroid. With no rotation stated, a displacement holds at each of its nodes.
    pub rotation: Option<[Option<f64>; 3]>,
    /// A couple that loads it.
    pub moment: Vector,
}

#[derive(Clone)]
pub enum ConditionKind {
    Displacement { along: DisplacementComponent, value: Profile },
    Load(Load),
    Force(Vector),
    Rigid(RigidCondition),
    Shape(RollerShape),
    Symmetry(bool),
}

/// What is prescribed on a side.
#[derive(Clone)]
pub struct BoundaryCondition(pub ConditionKind);

impl BoundaryCondition {
    /// The displacement along an axis.
    pub fn displacement(axis: usize, value: impl Into<Profile>) -> Self {
        Self(ConditionKind::Displacement { along: DisplacementComponent::Axis(axis), value: value.into() })
    }

    pub fn ux(value: impl Into<Profile>) -> Self {
        Self::displacement(0, value)
    }

    pub fn uy(value: impl Into<Profile>) -> Self {
        Self::displacement(1, value)
    }

    /// The displacement along the outward normal. The side is free to slide, as on rollers.
    pub fn un(value: impl Into<Profile>) -> Self {
        Self(ConditionKind::Displacement { along: DisplacementComponent::Normal, value: value.into() })
    }

    /// States the shape of a side on rollers, which is otherwise inferred from its faces.
    pub fn shape(shape: RollerShape) -> Self {
        Self(ConditionKind::Shape(shape))
    }

    /// States whether the rollers of a side are a plane of symmetry, at whose ends the cracks of a half model begin.
    pub fn symmetry(is_symmetry: bool) -> Self {
        Self(ConditionKind::Symmetry(is_symmetry))
    }

    /// Each connected part of the side moves as a rigid body.
    pub fn rigid(rigidity: RigidCondition) -> Self {
        Self(ConditionKind::Rigid(rigidity))
    }

    /// A force on each point of the side, or spread evenly over its curves or its surfaces.
    pub fn force(force: Vector) -> Self {
        Self(ConditionKind::Force(force))
    }

    /// A force per unit area, by its first so many components.
    pub fn traction<P: Into<Profile>>(components: impl IntoIterator<Item = P>) -> Self {
        let components: Vec<Profile> = components.into_iter().map(Into::into).collect();
        let may_jump = !components.iter().all(Profile::is_uniform);
        let traction = Profile::vector(components);
        Self::load(LoadKind::Traction, may_jump, move |spot, _| traction(spot))
    }

    /// A normal force per unit area, which pushes on the body when positive.
    pub fn pressure(value: impl Into<Profile>) -> Self {
        let value = value.into();
        Self::load(LoadKind::Pressure, !value.is_uniform(), move |spot, normal| normal.map(|n| -value.at(spot) * n))
    }

    /// The traction T n of a stress field, given the normal, on the components that the side leaves free.
    pub fn stress(traction: impl Fn(&EvaluationPoint, Vector) -> Vector + Send + Sync + 'static) -> Self {
        Self::load(LoadKind::Stress, false, traction)
    }

    fn load(
        nature: LoadKind,
        may_jump: bool,
        traction: impl Fn(&EvaluationPoint, Vector) -> Vector + Send + Sync + 'static,
    ) -> Self {
        Self(ConditionKind::Load(Load { traction: Arc::new(traction), kind: nature, may_jump }))
    }
}

impl fmt::Debug for BoundaryCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Condition").finish_non_exhaustive()
    }
}
