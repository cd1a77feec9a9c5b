#pragma once

#include "framework/codegen/builder.hpp"
#include "framework/engines/simd/formula_code.hpp"
#include "framework/engines/simd/layout.hpp"

namespace seekbench {

// Writes a part of a stride into a block. Its pointers are the workspace, and where it needs them
// a stage's rows, that stage's signals, and the rows of a sample or a path.
class StepCode {
 public:
  StepCode(codegen::Builder& block, const Program& program, const Layout& layout)
      : block_(block), program_(program), layout_(layout) {}

  void begin_stride();
  // A stage's slopes, and if asked its share of the integrals, and a sample.
  void evaluate(bool integrates, bool samples);
  // The point of the stage after this one, or after the last the new state and its error.
  void advance_from(std::size_t stage);
  // After a step.
  void keep_path();
  // As the last stage: the last sample, the speeds, and the verdict on the error.
  void end_stride();

 private:
  static constexpr codegen::Place kWork{0}, kStage{1}, kSignals{2}, kRecord{3};

  codegen::Lanes get(std::size_t row) { return block_.load(kWork + row); }
  void set(std::size_t row, codegen::Lanes value) { block_.store(value, kWork + row); }

  FormulaCode formulas();
  codegen::Lanes combined(const dop853::Weights& weights, std::size_t state);
  void keep_sample(FormulaCode& values);

  codegen::Builder& block_;
  const Program& program_;
  const Layout& layout_;
};

}  // namespace seekbench
