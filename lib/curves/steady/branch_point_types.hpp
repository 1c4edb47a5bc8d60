#pragma once

#include <map>

#include "curves/steady/context.hpp"

namespace taufold::curves {

/// Gives the branch points of a diagram in one parameter their type and direction, from the flow
/// w' = a w^2 + c w^3 along the critical eigenvector. The rates of a map, its changes in one step, give the
/// same a, and the same c where a = 0. See docs/methods/normal-forms.md.
class BranchPointTypes {
 public:
  explicit BranchPointTypes(const InitialEquilibria& initial);

  /// `u` has the states and the parameter. With `touching`, the root is known to turn back at zero.
  void classify(const Vector& u, bool touching, Point& point);

  /// Tells why the points that have no type have none.
  void add_notes(Result& result) const;

 private:
  /// The reason, where there is no type.
  std::optional<std::string_view> find_type(const Vector& u, Point& point);
  /// 1 or -1, whichever turns the eigenvector off an invariant face and into the domain.
  std::optional<int> inward_sign(const Vector& u, const Point& point, std::span<const double> eigenvector);

  CurveContext context_;
  std::map<std::string_view, std::vector<std::string>> places_by_reason_;
};

}  // namespace taufold::curves
