#include "framework/engines/simd/step_code.hpp"

#include <optional>

namespace seekbench {

using codegen::Lanes;

FormulaCode StepCode::formulas() {
  return {program_, [this](const Node& leaf) {
            const std::size_t first_branch = program_.states + program_.past_states;
            if (leaf.op == Op::kConstant) return block_.constant(leaf.value);
            if (leaf.op == Op::kParameter) return get(layout_.constants + leaf.a);
            if (leaf.op == Op::kTime) return block_.load(kSignals + leaf.a);
            if (leaf.a < program_.states) return get(layout_.point + leaf.a);
            if (leaf.a >= first_branch) return get(layout_.branches + leaf.a - first_branch);
            return block_.load(kStage + (layout_.stage_past + leaf.a - program_.states));
          }};
}

void StepCode::begin_stride() {
  const Lanes zero = block_.constant(0);
  for (std::size_t i = 0; i < program_.states; ++i) {
    const Lanes state = get(layout_.state + i);
    set(layout_.point + i, state);
    set(layout_.error5 + i, zero);
    set(layout_.error3 + i, zero);
    if (!program_.watched) continue;
    set(layout_.lowest + i, state);
    set(layout_.highest + i, state);
  }
  for (std::size_t k = 0; k < program_.integrands.size(); ++k) set(layout_.integrals + k, zero);
  set(layout_.largest_sample, zero);
  for (const std::size_t stage : kPathStages)
    set(layout_.stage(stage) + layout_.stage_weight, block_.constant(dop853::kSolution[stage]));
}

void StepCode::evaluate(bool integrates, bool samples) {
  FormulaCode values = formulas();
  for (std::size_t i = 0; i < program_.states; ++i)
    block_.store(values[program_.derivatives[i]], kStage + i);
  if (!integrates) return;
  // The measures are integrated by the same rule as the state, so no step is left out.
  std::size_t sum = layout_.integrals;
  for (const std::size_t integrand : program_.integrands) {
    const Lanes value = values[integrand];
    set(sum, mul_add(value, block_.load(kStage + layout_.stage_weight), get(sum)));
    ++sum;
  }
  if (samples) keep_sample(values);
}

void StepCode::keep_sample(FormulaCode& values) {
  const Lanes squared_error = values[program_.integrands[0]];
  block_.store(squared_error, kRecord);
  set(layout_.largest_sample, max(squared_error, get(layout_.largest_sample)));
  for (std::size_t k = 0; k < program_.probes.size(); ++k)
    block_.store(values[program_.probes[k]], kRecord + (1 + k));
  for (std::size_t i = 0; program_.watched && i < program_.states; ++i) {
    set(layout_.lowest + i, min(get(layout_.point + i), get(layout_.lowest + i)));
    set(layout_.highest + i, max(get(layout_.point + i), get(layout_.highest + i)));
  }
}

Lanes StepCode::combined(const dop853::Weights& weights, std::size_t state) {
  std::optional<Lanes> sum;
  for (std::size_t stage = 0; stage < dop853::kStages; ++stage) {
    if (weights[stage] == 0) continue;
    const Lanes slope = get(layout_.stage(stage) + state);
    sum = sum ? mul_add(slope, weights[stage], *sum) : weights[stage] * slope;
  }
  return sum.value();
}

void StepCode::advance_from(std::size_t stage) {
  const bool is_last = stage + 1 == dop853::kStages;
  for (std::size_t i = 0; i < program_.states; ++i) {
    const Lanes slope = combined(is_last ? dop853::kSolution : dop853::kCoupling[stage + 1], i);
    const Lanes next = mul_add(slope, get(layout_.step), get(layout_.state + i));
    set(layout_.point + i, next);
    if (!is_last) continue;
    if (program_.watched) set(layout_.earlier + i, get(layout_.state + i));
    set(layout_.state + i, next);
    for (const auto& [weights, sum] :
         {std::pair(dop853::kError5, layout_.error5), {dop853::kError3, layout_.error3}}) {
      const Lanes error = combined(weights, i);
      set(sum + i, mul_add(error, error, get(sum + i)));
    }
  }
}

void StepCode::keep_path() {
  for (std::size_t i = 0; program_.watched && i < program_.states; ++i) {
    for (std::size_t k = 0; k < kPathStages.size(); ++k) {
      block_.store(get(layout_.stage(kPathStages[k]) + i), kRecord + (i * kPathRows + k));
    }
    block_.store(get(layout_.earlier + i), kRecord + (i * kPathRows + kPathStages.size()));
  }
}

// DOP853's estimate, RMS over the stride, over its share of the distance covered in a step.
void StepCode::end_stride() {
  FormulaCode values = formulas();
  keep_sample(values);
  Lanes worst = block_.constant(0);
  Lanes all_outputs = worst;
  for (std::size_t i = 0; i < program_.states; ++i) {
    const Lanes speed = abs(values[program_.speeds[i]]);
    set(layout_.speeds + i, speed);
    const Lanes e5 = get(layout_.error5 + i);
    const Lanes both = mul_add(get(layout_.error3 + i), 0.01, e5);
    // A step that is far too long for a stiff state blows its speed up more than its error.
    const Lanes earlier = abs(get(layout_.stage(0) + i)) + abs(get(layout_.stage(5) + i));
    const Lanes share = get(layout_.speed_share);
    const Lanes by_speed = min(speed * share, mul_add(earlier, 1000 * share, get(layout_.leeway)));
    const Lanes usual = max(by_speed, get(layout_.allowed + i));
    const Lanes allowed = usual + min(usual * get(layout_.lenience), get(layout_.leeway));
    worst = max(e5 / (allowed * sqrt(static_cast<double>(program_.steps) * both)), worst);
    all_outputs = all_outputs + get(layout_.state + i) + both;
  }
  for (std::size_t k = 0; k < program_.integrands.size(); ++k)
    all_outputs = all_outputs + get(layout_.integrals + k);
  const Lanes infinity = block_.constant(kInfinity);
  const Lanes excess = if_less(abs(all_outputs), infinity, worst, infinity);
  set(layout_.excess, excess);
  // The estimate grows as step^7; the eighth root is near enough, and three instructions.
  set(layout_.growth,
      min(max(1 / sqrt(sqrt(sqrt(excess))), block_.constant(0.2)), block_.constant(2)));
}

}  // namespace seekbench
