#include "simulation/rosenbrock.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/algebra/derivatives.hpp"

namespace taufold::simulation {
namespace {

// Hairer and Wanner, Solving Ordinary Differential Equations II, section VI.4. The increments solve
//   (1 / (gamma h) - J) u_i = f(y + sum_j a_ij u_j) + sum_j c_ij u_j / h + d_i h df/dt.
namespace rodas {
constexpr double gamma = 0.25;
// Row i gives the stage after stage i, and the last row the end of the step.
constexpr double a[6][6] = {
    {1.544},
    {0.9466785280815826, 0.2557011698983284},
    {3.314825187068521, 2.896124015972201, 0.9986419139977817},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1, 1}};
constexpr double c[6][5] = {
    {},
    {-5.6688},
    {-2.430093356833875, -0.2063599157091915},
    {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
    {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
    {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}};
constexpr double d[6] = {0.25, -0.1043, 0.1035, -0.0362, 0, 0};
constexpr double dense[2][5] = {
    {10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662},
    {-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872}};
}  // namespace rodas

}  // namespace

FlowJacobian::FlowJacobian(const Flow& flow) {
  model::Graph graph = flow.graph;
  std::vector<model::Node> inputs(flow.slope_variable(0));
  for (int v = 0; v < std::ssize(inputs); ++v) inputs[v] = graph.variable(v);
  inputs.push_back(graph.variable(flow.time_variable()));
  std::vector<model::Node> values;
  for (const auto& [row, column, value] : model::jacobian(graph, flow.rates, inputs)) {
    entries.push_back({row, graph.index(inputs[column])});
    values.push_back(value);
  }
  tape = {graph, values};
  const double size = flow.size();
  const double dense_solves = size * size * (size / 6 + 10);
  const double sparse_solves = 300 * (size + static_cast<double>(entries.size()));
  step_cost = 2 * cost_of(graph, values) + 400 + 100 * size + std::min(dense_solves, sparse_solves);
}

void Rosenbrock::begin(const Flow& flow, FlowJacobian& jacobian, std::span<const double> variables,
                       std::span<const double> lags, std::span<const double> magnitudes, double length) {
  magnitudes_.assign(magnitudes.begin(), magnitudes.end());
  length_ = length;
  partials_.resize(jacobian.entries.size());
  jacobian.tape.evaluate(variables, partials_);
  drift_.setZero(flow.size());
  matrix_.clear();
  for (std::size_t k = 0; k < partials_.size(); ++k) {
    const auto [row, variable] = jacobian.entries[k];
    const double value = std::isfinite(partials_[k]) ? partials_[k] : 0;
    if (variable < flow.size()) {
      matrix_.push_back({row, variable, value});
    } else if (variable == flow.time_variable()) {
      drift_[row] += value;
    } else {
      // As far as a lag reaches into the step, its term moves with the step's own values.
      const int term = variable - flow.size();
      const double within = std::clamp(1 - lags[flow.terms[term].lag] / length, 0.0, 1.0);
      matrix_.push_back({row, flow.terms[term].state, within * value});
      drift_[row] += (1 - within) * value * variables[flow.slope_variable(term)];
    }
  }
  solver_.reset(flow.size());
  for (int i = 0; i < flow.size(); ++i) solver_.add(i, i, 1 / (rodas::gamma * length));
  for (auto& [row, column, value] : matrix_) {
    value = value * magnitudes[column] / magnitudes[row];
    solver_.add(row, column, -value);
  }
  factored_ = solver_.factor();
}

void Rosenbrock::next_stage(int stage, const double* start, const double* rates, double* values, int stride) {
  const int size = static_cast<int>(drift_.size());
  Eigen::VectorXd& increment = increments_[stage];
  increment.resize(size);
  for (int i = 0; i < size; ++i) {
    double earlier = 0;
    for (int j = 0; j < stage; ++j) earlier += rodas::c[stage][j] * increments_[j][i];
    const double side = rates[i * stride] + earlier / length_ + rodas::d[stage] * length_ * drift_[i];
    increment[i] = factored_ ? side / magnitudes_[i] : NAN;
  }
  if (factored_) solver_.solve(increment);
  for (int i = 0; i < size; ++i) {
    increment[i] *= magnitudes_[i];
    double change = 0;
    for (int j = 0; j <= stage; ++j) change += rodas::a[stage][j] * increments_[j][i];
    values[i * stride] = start[i * stride] + change;
  }
}

Quartic Rosenbrock::dense_output(int component, double start, double end) const {
  Quartic quartic{start, end - start};
  for (int j = 0; j < 5; ++j) {
    quartic.a += rodas::dense[0][j] * increments_[j][component];
    quartic.b += rodas::dense[1][j] * increments_[j][component];
  }
  return quartic;
}

double Rosenbrock::spectral_radius() const {
  constexpr int sweeps = 5;
  // Uneven, as a change of all components in proportion may lie along a slow direction.
  constexpr std::array uneven{1.0, -0.71, -0.37, 0.53, -0.93, 0.29, 0.83};
  std::vector<double> vector(magnitudes_.size());
  std::vector<double> image(vector.size());
  for (std::size_t i = 0; i < vector.size(); ++i) vector[i] = uneven[i % uneven.size()];
  double growth = 0;
  double earlier_growth = 0;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::ranges::fill(image, 0.0);
    for (const auto [row, column, value] : matrix_) image[row] += value * vector[column];
    earlier_growth = std::exchange(growth, 0);
    for (const double value : image) growth = std::max(growth, std::abs(value));
    if (growth == 0) return 0;
    for (std::size_t i = 0; i < vector.size(); ++i) vector[i] = image[i] / growth;
  }
  // Two sweeps, as the leading eigenvalues may be a complex pair.
  return std::sqrt(growth * earlier_growth);
}

}  // namespace taufold::simulation
