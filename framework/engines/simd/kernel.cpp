#include "framework/engines/simd/kernel.hpp"

#include <algorithm>
#include <utility>

#include "framework/engines/simd/signal_code.hpp"
#include "framework/engines/simd/step_code.hpp"

namespace seekbench {
namespace {

using codegen::Builder;

// The places of a kernel's blocks.
enum Part : std::size_t {
  kLocalise,
  kSignalValues,  // one for each number of terms
  kBegin = kSignalValues + kFitTerms,
  kEvaluate,
  kIntegrate,
  kSample,
  kPath,
  kEnd,
  kAdvance,  // one for each stage
};

// Beyond this, machine code takes longer to write than a short run takes, and gains little.
constexpr std::size_t kLargestCompiled = 100'000;

std::size_t size_of(const Program& program) { return program.code.size() + 8 * program.states; }

constexpr Part evaluation_at(std::size_t stage) {
  if (dop853::kSolution[stage] == 0) return kEvaluate;
  return std::ranges::count(kSampledStages, stage) > 0 ? kSample : kIntegrate;
}

std::vector<codegen::Block> write_blocks(const Program& program, bool fuses, std::size_t lanes) {
  const Layout layout(program);
  std::vector<codegen::Block> blocks;
  const auto add = [&](auto write) {
    Builder block(fuses);
    write(block, StepCode(block, program, layout));
    blocks.push_back(block.finish(lanes));
  };
  add([&](Builder& block, StepCode) { write_local_fit(block, layout); });
  for (std::size_t terms = 1; terms <= kFitTerms; ++terms)
    add([&](Builder& block, StepCode) { write_signal_values(block, layout, terms); });
  add([&](Builder&, StepCode code) { code.begin_stride(); });
  for (const Part part : {kEvaluate, kIntegrate, kSample})
    add([&](Builder&, StepCode code) { code.evaluate(part >= kIntegrate, part == kSample); });
  add([&](Builder&, StepCode code) { code.keep_path(); });
  add([&](Builder&, StepCode code) { code.end_stride(); });
  for (std::size_t stage = 0; stage < dop853::kStages; ++stage)
    add([&](Builder&, StepCode code) { code.advance_from(stage); });
  return blocks;
}

}  // namespace

// Vectors side by side hide the latency of each other's operations, until their rows crowd the
// cache.
KernelPlan::KernelPlan(const Program& program)
    : machine(codegen::this_machine()), lanes(codegen::kMostLanes) {
  machine.compiles = machine.compiles && size_of(program) <= kLargestCompiled;
  const std::size_t vectors = size_of(program) <= 80 ? 3 : size_of(program) <= 1000 ? 2 : 1;
  if (machine.compiles) lanes = vectors * machine.vector_lanes;
}

std::string KernelPlan::name() const {
  return machine.target + (machine.compiles ? " compiled" : " interpreted");
}

std::size_t KernelPlan::lanes_for(std::size_t passes) const {
  if (machine.compiles && passes <= 4) return 4;  // AVX2 lets the CPU run at a higher clock
  // The interpreter's time goes by the line, and hardly by the lane.
  const std::size_t unit = machine.vector_lanes;
  return machine.compiles || passes <= 2 * unit ? (passes + unit - 1) / unit * unit : lanes;
}

Kernel::Kernel(const Program& program, const KernelPlan& plan, std::size_t lanes)
    : signals_(program.signals),
      steps_(program.steps),
      machine_(plan.machine),
      lanes_(lanes),
      fit_lanes_(lanes) {
  codegen::Machine narrowed = machine_;
  narrowed.vector_lanes = std::min(machine_.vector_lanes, lanes);
  if (machine_.compiles)
    fit_lanes_ = narrowed.vector_lanes;  // one vector's fit fills the registers
  std::vector<codegen::Block> blocks = write_blocks(program, machine_.fuses, lanes);
  blocks[kLocalise].lanes = fit_lanes_;
  module_ = codegen::prepare(blocks, plan.lanes, narrowed);
  for (std::size_t step = 0; step < steps_; ++step) {
    for (const double node : dop853::kNodes)
      times_.push_back(2 * (static_cast<double>(step) + node) / static_cast<double>(steps_) - 1);
  }
}

void Kernel::fit_signals(Workspace& work) const {
  const Layout& layout = work.layout;
  for (std::size_t j = 0; j < signals_; ++j) {
    for (std::size_t lane = 0; lane < lanes_; lane += fit_lanes_) {
      module_.routines[kLocalise](
          {work.row(0) + lane, work.row(layout.signal(j)) + lane, work.row(j) + lane},
          work.scratch.data());
    }
  }
  for (std::size_t j = 0; j < signals_; ++j) {
    const double* terms = work.row(layout.signal(j) + kLocalTerms);
    std::array<double, 4> most{};  // four chains, for their latency
    for (std::size_t lane = 0; lane < lanes_; ++lane)
      most[lane % 4] = std::max(most[lane % 4], terms[lane]);
    work.signal_terms[j] = static_cast<std::size_t>(std::ranges::max(most));
  }
}

void Kernel::renew_signals(Workspace& work, std::size_t step) const {
  auto* const times = const_cast<double*>(&times_[step * dop853::kStages]);  // they are only read
  for (std::size_t j = 0; j < signals_; ++j) {
    module_.routines[kSignalValues + work.signal_terms[j] - 1](
        {times, work.row(work.layout.signal(j)), work.row(j)}, work.scratch.data());
  }
}

void Kernel::run_stride(Workspace& work) const {
  const Layout& layout = work.layout;
  work.scratch.reserve(module_.scratch);
  work.second_samples = !work.second_samples;
  double* const scratch = work.scratch.data();
  double* const rows = work.row(0);
  double* sample = work.row(layout.sample_set(work.second_samples));
  const codegen::Routine* const parts = module_.routines.data();
  const std::size_t sample_length = layout.sample_rows * work.lanes;
  const std::size_t stage_length = layout.stage_rows * work.lanes;
  double* const stages = work.row(layout.stage(0));
  double* const last_signals = work.row(layout.signal_values(0));

  fit_signals(work);
  parts[kBegin]({rows}, scratch);
  for (std::size_t step = 0; step < steps_; ++step) {
    const auto take_stage = [&](auto stage) {
      constexpr Part kEvaluation = evaluation_at(stage);
      double* const own = stages + stage * stage_length;
      parts[kEvaluation]({rows, own, stage == 0 ? last_signals : own + stage_length, sample},
                         scratch);
      if (kEvaluation == kSample) sample += sample_length;
      // Here they fill the wait for the first slopes.
      if (stage == 0) renew_signals(work, step);
      parts[kAdvance + stage]({rows}, scratch);
    };
    [&]<std::size_t... kStage>(std::index_sequence<kStage...>) {
      (take_stage(std::integral_constant<std::size_t, kStage>()), ...);
    }
    (std::make_index_sequence<dop853::kStages>());
    if (work.keeps_paths)
      parts[kPath]({rows, nullptr, nullptr, work.row(layout.paths + step * layout.path_rows)},
                   scratch);
  }
  parts[kEnd]({rows, work.row(layout.stage(dop853::kStages - 1)), last_signals, sample}, scratch);
}

const Kernel& KernelCache::get(const Program& program, const KernelPlan& plan, std::size_t lanes) {
  const std::scoped_lock lock(lock_);
  const auto made = std::ranges::find_if(
      kernels_, [&](const Kernel& kernel) { return kernel.is_for(plan, lanes); });
  return made != kernels_.end() ? *made : kernels_.emplace_back(program, plan, lanes);
}

}  // namespace seekbench
