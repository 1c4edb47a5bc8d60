#include "spectrum/matrix/projection.hpp"

#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

Eigen::VectorXd multiply_part(const Block& block, int lag, const Eigen::VectorXd& x) {
  Eigen::VectorXd product = Eigen::VectorXd::Zero(block.size);
  for (const Term& term : block.terms) {
    if (term.lag == lag) product[term.row] += term.value * x[term.column];
  }
  return product;
}

Eigen::VectorXd delayed_feedback(const Block& block, double line, const Eigen::VectorXd& x) {
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(block.size);
  for (int lag = 0; lag < std::ssize(block.lags); ++lag) {
    sum += DelayFactor{block.lags[lag]}.bound(line) / x.norm() * multiply_part(block, lag, x);
  }
  return sum;
}

Block project(const Block& block, std::span<const Eigen::VectorXd> basis) {
  LinearSystem projection{static_cast<int>(basis.size()), block.lags, {}};
  for (int column = 0; column < projection.size; ++column) {
    for (int lag = no_lag; lag < std::ssize(block.lags); ++lag) {
      const Eigen::VectorXd image = multiply_part(block, lag, basis[column]);
      for (int row = 0; row < projection.size; ++row) {
        projection.terms.push_back({row, column, lag, basis[row].dot(image)});
      }
    }
  }
  return make_block(std::move(projection), block.first_state);
}

}  // namespace taufold::spectrum
