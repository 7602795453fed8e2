//! The specimens of the survey: physical problems on a rectangle or a box, apart from their meshes.

use std::f64::consts::PI;

/// K_I/(σ √(πa)) of an edge crack of length a in a plate of width 1 and height 2 under the tension σ. The values are
/// from a least-squares fit of 140 terms of Williams' series to the conditions on the boundary.
const EDGE_CRACK_SERIES: [(f64, f64); 3] = [(0.3, 1.66116), (0.5, 2.82548), (0.7, 6.35472)];
/// A bound on the relative error of the closed forms, and of [`EDGE_CRACK_SERIES`].
pub(crate) const SERIES_ERROR: f64 = 4e-5;

const YOUNGS_MODULUS: f64 = 1000.0;
const POISSONS_RATIO: f64 = 0.3;
const HOOKE: &str = "law: linear-elastic, parameters: {E: 1000, nu: 0.3}";
const TENSION: &str = "{bottom: {traction: [0, -1]}, top: {traction: [0, 1]}}";
const CLAMPED: &str = "bottom: {ux: 0, uy: 0}";
const SMOOTH_WALLS: &str = "back: {uz: 0}, front: {uz: 0}";

#[derive(Clone, Default)]
pub(crate) struct Specimen {
    pub name: String,
    /// The contents of `material:`.
    pub material: String,
    pub boundary: String,
    /// Further lines of the case file.
    pub other_keys: String,
    /// The width and the height, and for a solid the thickness.
    pub size: Vec<f64>,
    /// The number of cells along each axis, for each unit of a mesh's resolution.
    pub cells: Vec<f64>,
    /// The point toward which a mesh is graded: the crack tip, if there is one.
    pub focus: [f64; 2],
    /// The `cracks` and `sides` of the mesh.
    pub mesh_keys: String,
    pub is_nonlinear: bool,
    pub is_mixed: bool,
    pub has_contact: bool,
    /// The results that a closed form or a series gives.
    pub exact: Vec<(&'static str, f64)>,
    /// For a solid in plane strain, the name of the plane specimen that has the same K and J.
    pub plane_specimen: Option<String>,
}

impl Specimen {
    pub fn is_solid(&self) -> bool {
        self.size.len() == 3
    }

    /// A plate of Hooke's material, with an edge crack of length `a` in the middle of its left side, and two probes.
    fn edge_cracked(name: String, [width, height]: [f64; 2], a: f64, boundary: impl Into<String>) -> Self {
        let middle = height / 2.0;
        let aspect = (width / height).sqrt();
        Self {
            name,
            material: HOOKE.to_owned(),
            boundary: boundary.into(),
            other_keys: format!(
                "probes: {{inside: [{}, {}], edge: [{width}, {}]}}\n",
                0.83 * width,
                0.31 * height,
                0.75 * height
            ),
            size: vec![width, height],
            cells: vec![aspect.max(1.0), aspect.recip().max(1.0)],
            focus: [a, middle],
            mesh_keys: format!("cracks: [{{from: [0, {middle}], to: [{a}, {middle}], name: crack}}]"),
            ..Self::default()
        }
    }

    fn with_material(self, material: impl Into<String>) -> Self {
        Self { material: material.into(), ..self }
    }

    fn with_keys(self, line: &str) -> Self {
        Self { other_keys: format!("{}{line}\n", self.other_keys), ..self }
    }

    /// The same edge-cracked body as a solid between smooth walls, where it is in plane strain.
    fn extruded(&self, thickness: f64, boundary: &str) -> Self {
        let [a, middle] = self.focus;
        Self {
            name: format!("solid-{}", self.name),
            boundary: format!("{{{boundary}, {SMOOTH_WALLS}}}"),
            other_keys: String::new(),
            size: vec![self.size[0], self.size[1], thickness],
            cells: vec![self.cells[0], self.cells[1], 0.25],
            mesh_keys: format!("cracks: [{{from: [0, {middle}, 0], to: [{a}, {middle}, {thickness}], name: crack}}]"),
            exact: Vec::new(),
            plane_specimen: Some(self.name.clone()),
            ..self.clone()
        }
    }
}

pub(crate) fn specimens() -> Vec<Specimen> {
    [with_closed_forms(), plates(), slender_bodies(), other_laws(), with_contact(), with_heat(), uncracked()].concat()
}

fn with_closed_forms() -> Vec<Specimen> {
    let mut all = Vec::new();
    for (a, shape_factor) in EDGE_CRACK_SERIES {
        let k = shape_factor * (PI * a).sqrt();
        let j = k * k * (1.0 - POISSONS_RATIO * POISSONS_RATIO) / YOUNGS_MODULUS;
        let plate = Specimen::edge_cracked(format!("tension-{a}"), [1.0, 2.0], a, TENSION);
        all.push(plate.extruded(0.5, "bottom: {traction: [0, -1, 0]}, top: {traction: [0, 1, 0]}"));
        let plate = Specimen { exact: vec![("tips.0.K_I", k), ("tips.0.K_II", 0.0), ("tips.0.J", j)], ..plate };

        // Under tractions, K does not depend on the moduli.
        let j = k * k * (1.0 - 0.499 * 0.499) / YOUNGS_MODULUS;
        let incompressible = Specimen {
            name: format!("incompressible-{a}"),
            is_mixed: true,
            other_keys: "solver: {formulation: mixed}\n".to_owned(),
            exact: vec![("tips.0.K_I", k), ("tips.0.K_II", 0.0), ("tips.0.J", j)],
            ..plate.clone().with_material(HOOKE.replace("0.3", "0.499"))
        };
        all.extend([plate, incompressible]);

        // The ends are so far from the crack that the closed form for an infinite strip holds to 1e-10.
        let k = (2.0 * (PI * a / 2.0).tan()).sqrt();
        let j = k * k * (1.0 + POISSONS_RATIO) / YOUNGS_MODULUS;
        let strip = Specimen::edge_cracked(
            format!("tearing-{a}"),
            [1.0, 8.0],
            a,
            "{bottom: {traction: -1}, top: {traction: 1}}",
        );
        let strip = strip.with_material(format!("{HOOKE}, hypothesis: anti-plane"));
        all.push(Specimen { exact: vec![("tips.0.K_III", k), ("tips.0.J", j)], ..strip });
    }
    all
}

fn plates() -> Vec<Specimen> {
    let mut all = Vec::new();
    for a in [0.1, 0.4, 0.8] {
        let plate =
            |name: &str, boundary: String| Specimen::edge_cracked(format!("{name}-{a}"), [1.0, 2.0], a, boundary);
        all.push(plate("grips", format!("{{{CLAMPED}, top: {{ux: 0, uy: 0.01}}}}")));
        let sheared = plate("shear", format!("{{{CLAMPED}, top: {{traction: [1, 0]}}}}"));
        all.push(sheared.with_material(format!("{HOOKE}, hypothesis: plane-stress")));
        all.push(plate("pressure", format!("{{{CLAMPED}, crack: {{pressure: 1}}}}")).with_keys("body_force: [0.5, 0]"));
        let penny = plate("round-bar", "{bottom: {uy: 0}, top: {uy: 0.01}}".to_owned());
        all.push(penny.with_material(format!("{HOOKE}, hypothesis: axisymmetric")));
    }
    for width in [2.0, 20.0] {
        let boundary = "{left: {ux: 0}, bottom: {uy: 0}, top: {traction: [0, 1]}}";
        all.push(Specimen {
            focus: [1.0, 0.0],
            mesh_keys: "cracks: [{from: [0, 0], to: [1, 0]}]".to_owned(),
            ..Specimen::edge_cracked(format!("quarter-model-{width}"), [width; 2], 1.0, boundary)
        });
    }
    all
}

fn slender_bodies() -> Vec<Specimen> {
    let mut all = Vec::new();
    for length in [4.0, 10.0, 16.0] {
        let beam = |name: &str, boundary: &str| {
            Specimen::edge_cracked(format!("{name}-{length}"), [length, 1.0], length / 2.0, boundary)
        };
        let pulled = beam("double-cantilever", "{upper: {force: [0, 1]}, lower: {force: [0, -1]}}");
        let mesh_keys = format!("{}, sides: {{upper: {{at: [0, 1]}}, lower: {{at: [0, 0]}}}}", pulled.mesh_keys);
        all.push(Specimen { mesh_keys, ..pulled });
        all.push(beam("end-loaded-split", "{right: {ux: 0, uy: 0}, left: {traction: [0, 1]}}"));
        let inflated = beam("inflated-beam", "{crack: {pressure: 1}}");
        all.extend((length <= 10.0).then(|| inflated.extruded(0.5, "crack: {pressure: 1}")));
        all.push(inflated);
    }
    for a in [0.2, 0.5] {
        let boundary = "{lower: {ux: 0}, upper: {ux: 0}, loaded: {force: [-1, 0]}}";
        let beam = Specimen::edge_cracked(format!("three-point-bend-{a}"), [1.0, 4.0], a, boundary);
        let sides = "sides: {lower: {at: [0, 0]}, upper: {at: [0, 4]}, loaded: {at: [1, 2]}}";
        // A support at a point gives an infinite displacement, so there are no probes.
        all.push(Specimen { mesh_keys: format!("{}, {sides}", beam.mesh_keys), other_keys: String::new(), ..beam });
    }
    all
}

fn other_laws() -> Vec<Specimen> {
    let plate = |name: &str, material: &str| {
        let boundary = "{bottom: {ux: 0, uy: 0}, top: {traction: [0.3, 1]}}";
        Specimen::edge_cracked(name.to_owned(), [1.0, 2.0], 0.4, boundary).with_material(material)
    };
    let nonlinear = |name: &str, material: &str| Specimen { is_nonlinear: true, ..plate(name, material) };
    vec![
        nonlinear("softening", "law: density-dependent, parameters: {E: 1000, nu: 0.15, beta: 0.3}"),
        nonlinear("stiffening", "law: density-dependent, parameters: {E: 1000, nu: 0.15, beta: -3}"),
        nonlinear("strain-limiting", "law: strain-limiting, parameters: {E: 1000, nu: 0.15, a: 1, b: 0.01}"),
        plate("locking", "law: linear-elastic, parameters: {E: 1000, nu: 0.47}"),
        plate("graded-modulus", "law: linear-elastic, parameters: {E: 1000*exp(2*x), nu: 0.3}"),
        plate("interface", &format!("{HOOKE}, regions: {{upper: {{over: y - 1, parameters: {{E: 2000, nu: 0.1}}}}}}")),
        plate(
            "fibres",
            "law: transversely-isotropic, parameters: {E1: 10000, E2: 1000, nu12: 0.3, nu23: 0.4, G12: 500}",
        ),
    ]
}

fn with_contact() -> Vec<Specimen> {
    let mut all = Vec::new();
    for (a, friction, pressing) in [(0.4, 0.0, 0.016), (0.5, 0.1, 0.016), (0.75, 0.3, 0.016), (0.5, 0.3, 0.004)] {
        let boundary = format!("{{{CLAMPED}, top: {{ux: 0.08, uy: -{pressing}}}}}");
        let plate = Specimen::edge_cracked(format!("contact-{a}-{friction}"), [1.0, 4.0], a, boundary);
        all.push(Specimen { has_contact: true, ..plate.with_keys(&format!("contact: {{friction: {friction}}}")) });
    }
    all
}

fn with_heat() -> Vec<Specimen> {
    let mut all = Vec::new();
    for a in [0.3, 0.75] {
        let heated = |name: &str, boundary: &str, field: &str| {
            Specimen::edge_cracked(format!("{name}-{a}"), [1.0, 4.0], a, boundary)
                .with_material("law: thermoelastic, parameters: {E: 1000, nu: 0.3, alpha: 0.001, temperature: theta}")
                .with_keys(&format!("fields: {{theta: {field}}}"))
        };
        let along = "{boundary: {bottom: {value: 0}, top: {value: -10}}}";
        all.push(heated("cooled", "{bottom: {uy: 0}, top: {uy: 0}}", along));
        all.push(heated("heat-flow", "{left: {ux: 0}}", along));
        all.push(heated("heat-source", "{}", "{source: 50, boundary: {left: {value: 0}, right: {value: 0}}}"));
    }
    all
}

fn uncracked() -> Vec<Specimen> {
    let body = |name: &str, size: [f64; 2], boundary: &str| Specimen {
        focus: [0.0; 2],
        mesh_keys: "cracks: []".to_owned(),
        ..Specimen::edge_cracked(name.to_owned(), size, 0.0, boundary)
    };
    vec![
        body("cantilever", [8.0, 1.0], "{left: {ux: 0, uy: 0}, right: {uy: 0.1}}"),
        body("clamped-block", [1.0, 1.0], "{bottom: {ux: 0, uy: 0}, top: {ux: 0, uy: -0.01}}"),
        body("smooth-load", [2.0, 1.0], "{left: {ux: 0}, right: {ux: 0}, bottom: {uy: 0}, top: {pressure: cos(pi*x)}}"),
    ]
}
