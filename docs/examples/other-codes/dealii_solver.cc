// Solves smooth.yaml with deal.II 9.4 on nine-node quadrilaterals, and writes a VTU file in single precision for each
// mesh. Build it with the CMakeLists.txt beside it.
//
//     tipfield export smooth.yaml --to c --out smooth.c
//     cmake . && make && ./dealii_solver right 4 8
//     tipfield check-solution smooth.yaml smooth-4.vtu smooth-8.vtu
//
// The first argument is `right`, or one of the mistakes `beta`, `shear` and `early`. The law is written here by hand,
// as in a researcher's own code. Only the loads come from tipfield.
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>

extern "C" int displacement(double x, double y, double u[2]);
extern "C" int body_force(double x, double y, double f[2]);

using namespace dealii;
using Symmetric = SymmetricTensor<2, 2>;

constexpr double E = 100, nu = 0.3, mu = E / (2 * (1 + nu)), lambda = E * nu / ((1 + nu) * (1 - 2 * nu));
constexpr unsigned degree = 2, max_steps = 20;

struct Law {
  double beta, shear_factor;

  Symmetric hooke(const Symmetric &strain) const {
    Symmetric stress = 2 * mu * strain + lambda * trace(strain) * unit_symmetric_tensor<2>();
    stress[0][1] = shear_factor * mu * strain[0][1];
    return stress;
  }
};

struct ExactDisplacement : Function<2> {
  ExactDisplacement() : Function<2>(2) {}

  double value(const Point<2> &at, unsigned component) const override {
    double u[2];
    displacement(at[0], at[1], u);
    return u[component];
  }
};

// One Newton step from u, which satisfies the boundary conditions afterwards.
Vector<double> newton_step(const DoFHandler<2> &dofs, const Law &law, const Vector<double> &u) {
  std::map<types::global_dof_index, double> prescribed;
  VectorTools::interpolate_boundary_values(dofs, 0, ExactDisplacement(), prescribed);
  AffineConstraints<double> constraints;
  for (const auto &[dof, value] : prescribed) {
    constraints.add_line(dof);
    constraints.set_inhomogeneity(dof, value - u[dof]);
  }
  constraints.close();
  DynamicSparsityPattern dynamic(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, dynamic, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(dynamic);
  SparseMatrix<double> jacobian(pattern);
  Vector<double> step(dofs.n_dofs());

  const auto flags = update_values | update_gradients | update_quadrature_points | update_JxW_values;
  FEValues<2> values(dofs.get_fe(), QGauss<2>(degree + 2), flags);
  const auto &field = values[FEValuesExtractors::Vector(0)];
  std::vector<types::global_dof_index> indices(values.dofs_per_cell);
  std::vector<Symmetric> strains(values.n_quadrature_points);
  for (const auto &cell : dofs.active_cell_iterators()) {
    values.reinit(cell);
    field.get_function_symmetric_gradients(u, strains);
    FullMatrix<double> matrix(values.dofs_per_cell, values.dofs_per_cell);
    Vector<double> residual(values.dofs_per_cell);
    for (const unsigned q : values.quadrature_point_indices()) {
      const double d = 1 + law.beta * trace(strains[q]);
      const Symmetric stress = law.hooke(strains[q]) / d;
      double f[2];
      body_force(values.quadrature_point(q)[0], values.quadrature_point(q)[1], f);
      for (const unsigned i : values.dof_indices()) {
        const Symmetric test = field.symmetric_gradient(i, q);
        residual[i] += (Tensor<1, 2>(f) * field.value(i, q) - stress * test) * values.JxW(q);
        for (const unsigned j : values.dof_indices()) {
          const Symmetric change = field.symmetric_gradient(j, q);
          matrix(i, j) += (law.hooke(change) - law.beta * trace(change) * stress) * test / d * values.JxW(q);
        }
      }
    }
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(matrix, residual, indices, jacobian, step);
  }
  SparseDirectUMFPACK().solve(jacobian, step);
  constraints.distribute(step);
  return step;
}

void write(const DoFHandler<2> &dofs, const Vector<double> &u, const std::string &name) {
  DataOut<2> output;
  // Without this flag, each quadratic cell is written as four linear cells.
  DataOutBase::VtkFlags flags;
  flags.write_higher_order_cells = true;
  flags.print_date_and_time = false;
  output.set_flags(flags);
  const auto part = DataComponentInterpretation::component_is_part_of_vector;
  output.add_data_vector(dofs, u, std::vector<std::string>(2, "displacement"), std::vector(2, part));
  output.build_patches(degree);
  std::ofstream file(name);
  output.write_vtu(file);
}

int main(int argc, char **argv) {
  if (argc < 3) return std::fputs("usage: dealii_solver right|beta|shear|early CELLS...\n", stderr), 2;
  const std::string mistake = argv[1];
  const Law law{mistake == "beta" ? 2 * 1.05 : 2, mistake == "shear" ? 1.0 : 2.0};
  for (int argument = 2; argument < argc; ++argument) {
    Triangulation<2> square;
    GridGenerator::subdivided_hyper_cube(square, std::stoi(argv[argument]));
    const FESystem<2> element(FE_Q<2>(degree), 2);
    DoFHandler<2> dofs(square);
    dofs.distribute_dofs(element);
    Vector<double> u(dofs.n_dofs());
    for (unsigned count = 0; count < (mistake == "early" ? 2 : max_steps); ++count) {
      const Vector<double> step = newton_step(dofs, law, u);
      u += step;
      if (step.l2_norm() < 1e-11 * u.l2_norm()) break;
    }
    write(dofs, u, std::string("smooth-") + argv[argument] + ".vtu");
  }
}
