#include "curves/connections/itinerary.hpp"

#include <algorithm>

namespace taufold::curves {

int Itinerary::passes() const {
  int count = 0;
  for (const Saddle& saddle : saddles) count += saddle.passes;
  return count;
}

double Itinerary::excursion() const {
  double time = period;
  for (const Saddle& saddle : saddles) time -= saddle.passes * saddle.dwell;
  return time;
}

const Saddle& Itinerary::weakest() const { return *std::ranges::min_element(saddles, {}, &Saddle::rate); }

double Itinerary::rate() const { return kind == Kind::snic ? 1 / excursion() : weakest().rate(); }

double Itinerary::depth() const {
  if (kind == Kind::snic) return saddles.front().dwell * rate();
  double least = INFINITY;
  for (const Saddle& saddle : saddles) least = std::min(least, saddle.rate() * saddle.dwell);
  return least;
}

double Itinerary::side_depth() const {
  if (kind == Kind::snic) return 0;
  double most = 0;
  for (const Saddle& saddle : saddles)
    most = std::max(most, saddle.rate() * (saddle.total - saddle.passes * saddle.dwell));
  return most;
}

bool Itinerary::is_sensitive() const {
  return passes() > std::ssize(saddles) ||
         (saddles.size() > 1 && !std::ranges::all_of(saddles, &Saddle::on_edge));
}

double Itinerary::period_for_depth(double wanted) const {
  return excursion() + (period - excursion()) * wanted / depth();
}

double Itinerary::saddle_index() const {
  double product = 1;
  for (const Saddle& saddle : saddles)
    product *= -saddle.stable.front().real() / saddle.unstable.front().real();
  return product;
}

}  // namespace taufold::curves
