#include "framework/engines/simd/kernel.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/engines/simd/kernel.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include "framework/engines/simd/interpreter-inl.hpp"
#include "framework/engines/simd/signals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

template <std::size_t kWidth>
class Stride {
 public:
  Stride(const Program& program, Workspace& work)
      : program_(program), work_(work), rows_(work.registers.data()->data()) {}

  HWY_ATTR void run() {
    localise_signals(work_, kWidth);
    for (LaneRows* sums : {&work_.error5, &work_.error3, &work_.integrals}) {
      for (LaneRow& row : *sums) std::fill_n(row.begin(), kWidth, 0);
    }
    std::fill_n(work_.largest_squared_error.begin(), kWidth, 0);
    std::ranges::copy(work_.state, work_.registers.begin());
    if (program_.watched) work_.lowest = work_.highest = work_.state;
    evaluate_signals<kWidth>(work_, program_.signals, -1);
    for (std::size_t step = 0; step < program_.steps; ++step) {
      take_step(step, std::make_index_sequence<dop853::kStages>());
    }
    run_code<kWidth>(rows_, program_.code);
    keep_error_sample();
  }

 private:
  template <std::size_t... kStage>
  HWY_INLINE HWY_ATTR void take_step(std::size_t step, std::index_sequence<kStage...> /*stages*/) {
    (take_stage<kStage>(step), ...);
  }

  template <std::size_t kStage>
  HWY_INLINE HWY_ATTR void take_stage(std::size_t step) {
    constexpr double kWeight = dop853::kSolution[kStage];
    if constexpr (kStage > 0) {  // a step's first stage is at the time of the last one's last
      const double steps_done = static_cast<double>(step) + dop853::kNodes[kStage];
      evaluate_signals<kWidth>(work_, kWeight != 0 ? program_.signals : program_.derivative_signals,
                               steps_done * (2.0 / static_cast<double>(program_.steps)) - 1);
    }
    for (std::size_t i = 0; i < program_.past_states; ++i)
      work_.registers[program_.states + i] = work_.past[kStage * program_.states + i];
    const std::size_t length = kWeight != 0 ? program_.measure_code : program_.derivative_code;
    run_code<kWidth>(rows_, std::span(program_.code).first(length));
    if constexpr (kWeight != 0) integrate_measures(kWeight);
    if constexpr (std::ranges::count(kSampledStages, kStage) > 0) keep_error_sample();
    if constexpr (kStage + 1 == dop853::kStages) {
      if (work_.keeps_paths) keep_path(step);
    }
    for (std::size_t i = 0; i < program_.states; ++i) {
      if constexpr (kStage + 1 < dop853::kStages) {
        prepare_stage<kStage + 1>(i);
      } else {
        finish_step(i);
      }
    }
  }

  // The measures are integrated by the same rule as the state, so no step is left out.
  HWY_NOINLINE HWY_ATTR void integrate_measures(double weight) {
    for (std::size_t k = 0; k < work_.integrals.size(); ++k) {
      const double* value = rows_ + program_.integrands[k];
      double* sum = work_.integrals[k].data();
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes) {
        store(hn::MulAdd(all(weight), load(value + lane), load(sum + lane)), sum + lane);
      }
    }
  }

  HWY_INLINE HWY_ATTR void copy_row(const double* from, LaneRow& to) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes)
      store(load(from + lane), &to[lane]);
  }

  HWY_NOINLINE HWY_ATTR void keep_path(std::size_t step) {
    for (std::size_t i = 0; i < program_.states; ++i) {
      LaneRow* out = &work_.paths[(step * program_.states + i) * kPathRows];
      for (const std::size_t stage : std::span(kPathStages).first(kPathStages.size() - 1))
        copy_row(work_.slopes[i * dop853::kStages + stage].data(), *out++);
      copy_row(rows_ + program_.derivatives[i], *out++);
      copy_row(work_.state[i].data(), *out);
    }
  }

  HWY_NOINLINE HWY_ATTR void keep_ranges() {
    for (std::size_t i = 0; i < program_.states; ++i) {
      double* low = work_.lowest[i].data();
      double* high = work_.highest[i].data();
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes) {
        const Vec state = load(rows_ + i * kLanes + lane);
        store(hn::Min(state, load(low + lane)), low + lane);
        store(hn::Max(state, load(high + lane)), high + lane);
      }
    }
  }

  HWY_NOINLINE HWY_ATTR void keep_error_sample() {
    if (program_.watched) keep_ranges();
    const std::size_t probes = program_.probes.size();
    for (std::size_t i = 0; i < probes; ++i)
      copy_row(rows_ + program_.probes[i], work_.probes[error_samples_ * probes + i]);
    const double* value = rows_ + program_.integrands[0];
    double* sample = work_.squared_errors[error_samples_++].data();
    double* largest = work_.largest_squared_error.data();
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes) {
      const Vec squared_error = load(value + lane);
      store(squared_error, sample + lane);
      store(hn::Max(squared_error, load(largest + lane)), largest + lane);
    }
  }

  // sum over the stages before kCount of weight * slope; the last slope comes in a register.
  template <std::size_t kCount>
  static HWY_INLINE HWY_ATTR Vec combine(const dop853::Weights& weights, const LaneRow* slopes,
                                         Vec newest, std::size_t lane) {
    if constexpr (kCount == 1) return all(weights[0]) * newest;
    Vec sum = all(weights[0]) * load(&slopes[0][lane]);
#pragma GCC unroll 12
    for (std::size_t j = 1; j + 1 < kCount; ++j) {
      if (weights[j] != 0) sum = hn::MulAdd(all(weights[j]), load(&slopes[j][lane]), sum);
    }
    return hn::MulAdd(all(weights[kCount - 1]), newest, sum);
  }

  template <std::size_t kStage>
  HWY_INLINE HWY_ATTR void prepare_stage(std::size_t i) {
    LaneRow* slopes = &work_.slopes[i * dop853::kStages];
    const double* derivative = rows_ + program_.derivatives[i];
    const double* start = work_.state[i].data();
    const double* step = work_.step.data();
    double* out = rows_ + i * kLanes;
    for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes) {
      const Vec newest = load(derivative + lane);
      const Vec slope = combine<kStage>(dop853::kCoupling[kStage], slopes, newest, lane);
      store(newest, &slopes[kStage - 1][lane]);
      store(hn::MulAdd(load(step + lane), slope, load(start + lane)), out + lane);
    }
  }

  HWY_INLINE HWY_ATTR void finish_step(std::size_t i) {
    using dop853::kStages;
    const LaneRow* slopes = &work_.slopes[i * kStages];
    const double* derivative = rows_ + program_.derivatives[i];
    const double* step = work_.step.data();
    double* state = work_.state[i].data();
    double* error5 = work_.error5[i].data();
    double* error3 = work_.error3[i].data();
    double* out = rows_ + i * kLanes;
    for (std::size_t lane = 0; lane < kWidth; lane += kVectorLanes) {
      const Vec newest = load(derivative + lane);
      const Vec slope = combine<kStages>(dop853::kSolution, slopes, newest, lane);
      const Vec e5 = combine<kStages>(dop853::kError5, slopes, newest, lane);
      const Vec e3 = combine<kStages>(dop853::kError3, slopes, newest, lane);
      const Vec next = hn::MulAdd(load(step + lane), slope, load(state + lane));
      store(next, state + lane);
      store(next, out + lane);
      store(hn::MulAdd(e5, e5, load(error5 + lane)), error5 + lane);
      store(hn::MulAdd(e3, e3, load(error3 + lane)), error3 + lane);
    }
  }

  const Program& program_;
  Workspace& work_;
  double* rows_;
  std::size_t error_samples_ = 0;
};

void run_stride_here(const Program& program, Workspace& workspace, std::size_t lanes) {
  if (lanes <= 8) return Stride<8>(program, workspace).run();
  if (lanes <= 16) return Stride<16>(program, workspace).run();
  Stride<kLanes>(program, workspace).run();
}

const char* target_here() { return hwy::TargetName(HWY_TARGET); }

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace seekbench {

HWY_EXPORT(run_stride_here);
HWY_EXPORT(target_here);

void run_stride(const Program& program, Workspace& workspace, std::size_t lanes) {
  HWY_DYNAMIC_DISPATCH(run_stride_here)(program, workspace, lanes);
}

std::string simd_target() { return HWY_DYNAMIC_DISPATCH(target_here)(); }

}  // namespace seekbench
#endif
