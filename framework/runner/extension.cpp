#include "framework/runner/extension.hpp"

#include <fmt/format.h>
#include <cstddef>
#include <cstdint>
#include <string>

#include "framework/config/differences.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/storage/provenance.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

void check_extension(const ResultFile& result, const Experiment& experiment) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("cannot extend '{}': {}", printable(result.path()), reason));
  };
  const Experiment& earlier = result.experiment();
  Names differences = differing_keys(earlier.json, experiment.json);
  std::erase(differences, "scenarios");
  std::erase(differences, "limits.max_cycles");
  if (!differences.empty()) refuse("its experiment differs in " + join(differences));
  if (experiment.limits.max_cycles < earlier.limits.max_cycles)
    refuse(fmt::format("it was made with --max-cycles {:g}; pass at least that",
                       earlier.limits.max_cycles));
  if (result.rows() < earlier.scenarios) refuse("it is a part; merge the parts first");
  if (experiment.scenarios < earlier.scenarios)
    refuse(
        fmt::format("it has {} scenarios already; pass a larger --scenarios", earlier.scenarios));
  if (experiment.sampling == Sampling::kLatinHypercube &&
      experiment.scenarios != earlier.scenarios) {
    refuse(
        "a Latin hypercube changes as a whole with its size. Random and Sobol sampling can be "
        "extended");
  }
  if (result.attribute("numerics") != numerics()) {
    refuse(fmt::format("it was made with other numerics ({}) than this build's ({})",
                       excerpt(result.attribute("numerics")), numerics()));
  }
}

void carry_over(const ResultFile& result, Journal& journal,
                const std::function<void(double)>& on_progress) {
  const RowLayout layout(result.experiment());
  const std::size_t evaluations = metric_offset(metric_named("evaluations"), result.experiment());
  result.for_each_batch([&](const Batch& batch) {
    Piece piece{result.attribute("simd_target"), {}};
    for (std::size_t row = 0; row < batch.rows(); ++row) {
      const double* values = &batch.values[row * batch.width];
      const auto scenario = static_cast<std::uint64_t>(values[0]);
      for (std::size_t part = 0; part < layout.parts; ++part) {
        const std::span record(values + layout.offset(part), layout.width(part));
        // A run that the limit on work kept from starting may be within a new limit.
        if (journal.has(scenario, part) || (part > 0 && record[evaluations] == 0)) continue;
        append_record(piece.records, scenario, part, record);
      }
    }
    journal.save(piece);
    on_progress(0);
  });
}

}  // namespace seekbench
