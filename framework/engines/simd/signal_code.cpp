#include "framework/engines/simd/signal_code.hpp"

#include <optional>

namespace seekbench {

using codegen::Lanes;
using codegen::Place;

void write_local_fit(codegen::Builder& block, const Layout& layout) {
  const Place work{0};
  const Place signal{1};
  std::array<Lanes, kFitTerms> c;
  for (std::size_t k = 0; k < kFitTerms; ++k) c[k] = block.load(signal + kFit + k);
  const Lanes offset = block.load(work + layout.fit_offset);
  const Lanes scale = block.load(work + layout.fit_scale);
  Lanes negligible = block.load(signal + kFitRounding);
  Lanes power = block.constant(1);
  Lanes terms = block.constant(1);
  Lanes at_start = block.constant(0);
  for (std::size_t j = 0; j < kFitTerms; ++j) {
    // One round of synthetic division gives the next term.
    for (std::size_t k = kFitTerms - 1; k > j; --k) c[k - 1] = mul_add(c[k], offset, c[k - 1]);
    const Lanes term = c[j] * power;
    const Lanes kept = if_less(abs(term), negligible, block.constant(0), term);
    block.store(kept, signal + kLocalFit + j);
    at_start = j % 2 == 0 ? at_start + kept : at_start - kept;
    terms = if_less(abs(term), negligible, terms, block.constant(static_cast<double>(j + 1)));
    power = power * scale;
    if (j == 1)
      negligible = mul_add(abs(term), block.load(work + layout.signal_tolerance), negligible);
  }
  block.store(terms, signal + kLocalTerms);
  block.store(at_start, Place{2} + layout.signal_values(0));
}

void write_signal_values(codegen::Builder& block, const Layout& layout, std::size_t terms) {
  const Place values{2};
  const Place fit = Place{1} + kLocalFit;
  for (std::size_t stage = 1; stage < dop853::kStages; ++stage) {
    Lanes sum = block.load(fit + (terms - 1));
    for (std::size_t k = terms - 1; k-- > 0;)
      sum = mul_add(sum, block.load_shared(Place{0} + stage), block.load(fit + k));
    block.store(sum, values + layout.signal_values(stage));
  }
}

}  // namespace seekbench
