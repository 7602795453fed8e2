//! The mesh of a history, which is refined along the way if it follows a crack.

use tipfield_case::memory::{self, MeshSize};
use tipfield_input::Diagnostic;
use tipfield_mesh::{Bisections, LocalRefinement, Mesh};
use tipfield_solver::{Interruption, MeshChange, ProblemError, State};

use super::HistoryRun;

pub(super) struct Meshes<'a> {
    run: HistoryRun<'a>,
    /// The mesh without the nodes that the formulation adds, which is the one that is refined.
    plain: Mesh,
    /// The mesh on which the steps are solved.
    pub solved: Mesh,
}

impl<'a> Meshes<'a> {
    /// The first mesh. If it will follow a crack, its quadrilaterals are split into triangles at once.
    pub fn new(run: HistoryRun<'a>) -> Result<Self, Diagnostic> {
        let mesh = run.setup.problem.mesh();
        let mut meshes = Self { run, plain: mesh.clone(), solved: mesh.clone() };
        if run.follows_crack() {
            meshes.refine(&vec![0; mesh.cells().len()])?;
        } else {
            meshes.set(mesh.clone())?;
        }
        Ok(meshes)
    }

    fn set(&mut self, mesh: Mesh) -> Result<(), Diagnostic> {
        let HistoryRun { case, setup, .. } = self.run;
        let problem = setup.problem.on_mesh(mesh.clone()).in_formulation(setup.settings.formulation);
        (self.plain, self.solved) = (mesh, problem.map_err(|error| case.diagnose(&error))?.mesh);
        Ok(())
    }

    fn refine(&mut self, bisections: &[u8]) -> Result<LocalRefinement, Diagnostic> {
        let bisections =
            Vec::from_iter(bisections.iter().map(|&everywhere| Bisections { everywhere, at_singularity: 0 }));
        let refinement = self.plain.bisected(&bisections, &|_| false);
        let mut refinement = refinement.map_err(|error| self.run.case.diagnose(&ProblemError::Mesh(error)))?;
        if self.plain.order() == 1 {
            refinement = refinement.linearised();
        }
        self.set(refinement.mesh.clone())?;
        Ok(refinement)
    }

    /// Repeats the refinements that led to a stored state.
    pub fn catch_up_with(&mut self, state: &State) -> Result<(), Diagnostic> {
        let mut refinements = state.growth().into_iter().flat_map(|growth| &growth.refinements);
        refinements.try_for_each(|bisections| self.refine(bisections).map(drop))
    }

    /// Refines the mesh as an interrupted step to `time` asks, and moves the state to it. Returns whether the new mesh
    /// fits in memory.
    pub fn follow_crack(
        &mut self,
        state: &mut State,
        time: f64,
        interruption: Interruption,
    ) -> Result<bool, Diagnostic> {
        let before = self.solved.clone();
        let refinement = self.refine(&interruption.bisections)?;
        state.transfer(
            &MeshChange { before: &before, after: &self.solved, refinement: &refinement },
            time,
            interruption,
        );
        let options = self.run.case.solve_options(self.run.setup.settings.method);
        Ok(memory::allows_growth_to(MeshSize::of_mesh(&self.plain, self.plain.order()).memory_estimate(options)))
    }
}
