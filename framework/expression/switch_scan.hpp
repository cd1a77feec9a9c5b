#pragma once

#include "framework/expression/enclosure.hpp"

namespace seekbench {

struct Scan {
  double end = 0;         // no switch leaves its cell before this
  bool switches = false;  // one has just left it there; otherwise the span or the patience ran out
  double before = 0;      // just short of that switch
  double sharpness = 0;   // over the whole span
};

// Finds the first switch in a span of time, to within `resolution`. Without a path the formulas
// must depend on time alone.
Scan scan_for_switch(Enclosure& enclosure, const StatePath* path, Interval span, double resolution);

}  // namespace seekbench
