#include "framework/sampling/keyed_draws.hpp"

#include <algorithm>

namespace seekbench {

// Not an axis of the design: Sobol points have nothing to spread in a key.
Expr stream_key(ScenarioSpace& space, const Slot& slot, const std::string& purpose) {
  const auto known = std::ranges::find(space.slots(), slot.description, &Slot::description);
  if (known != space.slots().end()) return space.graph().parameter(space.slot_named(slot.name));
  return space.add(
      {slot}, [stream = space.design().stream(purpose)](const Draw& draw, std::span<double> out) {
        out[0] = stream.uniform(draw.index);
      })[0];
}

// Each step starts a hair early, so that a sampling instant is within it however it is rounded.
Expr held_normal(Expr key, Expr interval) {
  const Expr position = (1 + 1e-13) / interval * key.graph->elapsed() + 1e-9;
  return call(Op::kNormal, key, call(Op::kFloor, position));
}

}  // namespace seekbench
