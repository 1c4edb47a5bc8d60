// Reads points, x and y in turn, and prints as JSON the smooth line that a figure draws through them.
#include <iostream>

#include "output/figures/geometry.hpp"

int main() {
  using namespace taufold::output::figures;
  Polyline points;
  for (Vec point; std::cin >> point.x >> point.y;) points.push_back(point);
  std::cout.precision(17);
  char before = '[';
  for (const auto [x, y] : smooth(points)) {
    std::cout << before << '[' << x << ',' << y << ']';
    before = ',';
  }
  std::cout << "]\n";
}
