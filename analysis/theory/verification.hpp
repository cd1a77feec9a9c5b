#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/data/selection.hpp"
#include "analysis/tables/table.hpp"
#include "analysis/theory/trials.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/theory/conditions.hpp"

namespace seekbench {

// What is inferred about a run that fell short although it met the conditions. The first three need
// a retrial that passed.
enum class Finding : std::uint8_t {
  kOmegaTooLow,
  kTransient,
  kCauseUnknown,
  kCounterexample,
  kWithinBound,
  kUndecided,
  kNotCovered,
  kNotRetried
};

inline constexpr std::array<std::string_view, 8> kFindingNames{
    "omega below omega*",
    "transient",
    "cause unknown",
    "counterexample",
    "undecided but within the proof's bound",
    "undecided",
    "not covered by the theorem",
    "not retried"};

struct Retrial {
  Finding finding = Finding::kNotRetried;
  std::string seen;  // what the retrials showed, in words
  Trial trial;       // the last one that was run
  Judgement judgement;
};

struct VerifiedRun {
  std::uint64_t scenario = 0;
  TheoremCase theorem_case = TheoremCase::kNone;
  bool meets_printed = false;
  bool meets_derived = false;
  double guaranteed_decay = kNaN;
  double predicted_decay = kNaN;
  double omega_estimate = kNaN;
  double peak_error = kNaN;
  // These conditions are met but for an assumption that is unknown.
  bool printed_unknown = false;
  bool derived_unknown = false;
  Judgement judgement;
  double deciding_horizon = kNaN;
  std::optional<Retrial> retrial;

  // As a rate or an order, like the other two decays.
  [[nodiscard]] Estimate decay() const;
};

// By controller, then by row of the file.
using Verification = std::vector<std::vector<VerifiedRun>>;

// Throws InputError for results that do not come from the full dynamics.
Verification verify_runs(const ResultFile& file);

// Tries again up to `most` runs of each controller that meet the conditions and fail, or are
// inconclusive with an estimate below the guarantee. The work is within a trial_budget.
void retry_failures(const Experiment& experiment, Verification& verification, std::size_t most,
                    const std::function<void(double)>& on_progress);

struct VerificationReport {
  const Experiment& experiment;
  const Verification& runs;
  std::string path;  // for replay commands
  std::optional<Grouping> grouping;
  std::string options = {};  // that changed the experiment in that file
};

// One row for each controller, theorem case, version of the conditions, and met or not.
Table verdict_table(const Experiment& experiment, const Verification& runs);

std::string verification_text(const VerificationReport& report);
std::string verification_csv(const VerificationReport& report);
std::string verification_json(const VerificationReport& report);

}  // namespace seekbench
