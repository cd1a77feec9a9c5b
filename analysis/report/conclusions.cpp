#include "analysis/report/conclusions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "analysis/statistics/run_statistics.hpp"
#include "analysis/tables/escape.hpp"
#include "analysis/tables/table.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {
namespace {

// The test and the interval must agree before a difference is claimed.
bool is_clear(const Pairing& pair) {
  return pair.result.p < 0.05 &&
         (pair.result.improvement.low > 0.5 || pair.result.improvement.high < 0.5);
}

std::string pair_sentence(const ReportData& data, const Pairing& pair) {
  if (pair.result.all_tie) {
    return fmt::format("{} and {} tie in every scenario, to the accuracy of the runs.",
                       data.name(pair.a), data.name(pair.b));
  }
  const std::string ratio =
      fmt::format("median paired {} {}", data.metric.is_ratio() ? "ratio" : "difference",
                  std::isnan(pair.result.ratio.value) ? "unknown" : cell_text(pair.result.ratio));
  if (!is_clear(pair))
    return fmt::format("These scenarios show no clear difference between {} and {} ({}).",
                       data.name(pair.a), data.name(pair.b), ratio);
  return fmt::format(
      "{} is better than {} in {:.0f}% of the scenarios{} ({}).", data.name(pair.a),
      data.name(pair.b),
      std::clamp(100 * pair.result.improvement.value, pair.result.improvement.value > 0 ? 1.0 : 0.0,
                 pair.result.improvement.value < 1 ? 99.0 : 100.0),
      pair.result.improvement.value < 0.5 ? " only" : "", ratio);
}

std::string budget_sentence(const ReportData& data, const EqualBudget& budget) {
  const Pairing top = compare_controllers(budget.errors, metric_named("tail_rms_error"))[0];
  if (medians_tie(budget.errors[top.a], budget.errors[top.b])) {
    return fmt::format("At equal {}, {} and {} tie for the lowest median error.", budget.resource,
                       data.name(top.a), data.name(top.b));
  }
  const bool clear = is_clear(top) && top.result.improvement.value > 0.5;
  return fmt::format("At equal {}, {} has the lowest median error{}.", budget.resource,
                     data.name(top.a),
                     clear ? "" : ", but is not clearly ahead of " + data.name(top.b));
}

std::string median_sentence(const ReportData& data) {
  const std::string median = cell_text(data.medians[data.best]);
  if (data.controllers() == 1) {
    return fmt::format("Over {}, the median {} of {} is {}.", data.sample_text(), data.metric_label,
                       data.name(0), median);
  }
  Names leaders{data.name(data.best)};
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    if (c != data.best && medians_tie(data.values[c], data.values[data.best]))
      leaders.push_back(data.name(c));
  }
  return fmt::format("Over {}, {} {} the best median {}: {}.", data.sample_text(),
                     join(leaders, " and "), leaders.size() > 1 ? "tie for" : "has",
                     data.metric_label, median);
}

std::string failure_sentence(const ReportData& data) {
  Names parts;
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    const std::size_t failed = data.count(c, Ending::kFailed);
    if (failed > 0) parts.push_back(fmt::format("{} of {}", counted(failed, "run"), data.name(c)));
  }
  return parts.empty() ? "No run failed."
                       : join(parts) + " failed; they are ranked worst throughout.";
}

std::string verdict_sentence(const ReportData& data) {
  std::size_t covered = 0;
  std::size_t met = 0;
  std::size_t failed = 0;
  std::size_t converged = 0;
  for (const std::vector<VerifiedRun>& runs : data.verdicts) {
    for (const VerifiedRun& run : runs) {
      if (!run.meets_derived) continue;
      ++covered;
      if (run.judgement.verdict == Verdict::kMeetsRate) ++met;
      if (run.judgement.verdict == Verdict::kConverges) ++converged;
      if (fails(run.judgement.verdict)) ++failed;
    }
  }
  if (covered == 0) return "No run meets the derived conditions of a theorem.";
  return fmt::format(
      "Of {} under a theorem's derived conditions, {} show the guaranteed rate, {} fall short of "
      "it, {}and {} are inconclusive at this horizon.",
      counted(covered, "run"), met, failed,
      converged > 0
          ? fmt::format("{} reach the limit of precision too soon to show it, ", converged)
          : "",
      covered - met - failed - converged);
}

// Letters only, as TeX wants, and the same when controllers are added or reordered.
std::string macro_name(const std::string& name) {
  constexpr std::array kDigits{"Zero", "One", "Two",   "Three", "Four",
                               "Five", "Six", "Seven", "Eight", "Nine"};
  std::string letters;
  bool starts_word = true;
  for (const char byte : name) {
    const auto c = static_cast<unsigned char>(byte);
    if (std::isdigit(c) != 0) letters += kDigits.at(c - '0');
    if (std::isalpha(c) != 0) letters += static_cast<char>(starts_word ? std::toupper(c) : c);
    starts_word = std::isalpha(c) == 0;
  }
  return letters;
}

Names macro_names(const ReportData& data) {
  Names plain;
  for (std::size_t c = 0; c < data.controllers(); ++c) plain.push_back(macro_name(data.name(c)));
  Names names = plain;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (!plain[c].empty() && std::ranges::count(plain, plain[c]) == 1) continue;
    std::uint64_t hash = stable_hash(data.name(c));
    for (int k = 0; k < 6; ++k, hash /= 26) names[c] += static_cast<char>('a' + hash % 26);
  }
  return names;
}

}  // namespace

Names conclusions(const ReportData& data, const std::vector<Pairing>& pairs,
                  const std::vector<EqualBudget>& budgets) {
  const Estimate& best = data.medians[data.best];
  if (std::isnan(best.value) || best.qualifier == Qualifier::kInfinite) {
    return {fmt::format("Over {}, no controller has a median {} that is known and finite, so none "
                        "can be ranked.",
                        data.sample_text(), data.metric_label),
            failure_sentence(data)};
  }
  if (std::isinf(best.value))
    return {fmt::format("Every controller fails in at least half of the {}, so none can be ranked.",
                        data.sample_text()),
            failure_sentence(data)};
  Names sentences{median_sentence(data)};
  if (data.distinct.size() < 6) {
    sentences.push_back(fmt::format(
        "Fewer than six {}scenarios give no interval and no test; this says nothing of other "
        "scenarios.",
        data.distinct.size() < data.size() ? "distinct " : ""));
  } else {
    for (std::size_t i = 0; i < std::min({pairs.size(), data.controllers() - 1, std::size_t{4}});
         ++i)
      sentences.push_back(pair_sentence(data, pairs[i]));
    for (std::size_t k = 1; k < budgets.size() && !pairs.empty(); ++k)
      sentences.push_back(budget_sentence(data, budgets[k]));
  }
  const auto strongest = std::ranges::max_element(
      data.sensitivities, {},
      [&](const Sensitivity& s) { return std::fmax(s.index[data.best].value, 0); });
  if (strongest != data.sensitivities.end() && strongest->index[data.best].low > 0.05) {
    sentences.push_back(fmt::format(
        "For {}, the value that matters most is {}: it explains {:.0f}% of the variance in the "
        "ranks.",
        data.name(data.best), strongest->parameter, 100 * strongest->index[data.best].value));
  }
  sentences.push_back(failure_sentence(data));
  if (!data.verdicts.empty()) sentences.push_back(verdict_sentence(data));
  return sentences;
}

std::string sampling_note(const Experiment& experiment) {
  const Design& design = experiment.space->design();
  if (design.axes() == 0)
    return "Nothing here is random. The intervals describe no population: read them as the spread "
           "of these cases only.";
  std::string note =
      "Brackets are 95% intervals for the population that the experiment describes. ";
  if (experiment.sampling == Sampling::kRandom)
    note += "Scenarios are drawn independently, as the intervals assume.";
  if (experiment.sampling != Sampling::kRandom) {
    note += fmt::format(
        "They treat the scenarios as independent. {} points are spread more evenly than that, so "
        "the intervals are usually too wide, "
        "and the tests too cautious; repeat with other seeds to see the true scatter.",
        experiment.sampling == Sampling::kSobol ? "Sobol" : "Latin hypercube");
  }
  if (design.cells() > 1)
    note +=
        " Grid values are fixed, not drawn: figures hold for this grid with equal weights, their "
        "intervals err on the wide side, and nothing is implied between grid points.";
  return note;
}

std::string latex_macros(const ReportData& data, const std::vector<Pairing>& pairs) {
  std::string text = fmt::format(
      "% Headline numbers. Median is of the metric {}; Low and High end a 95% interval.\n{}",
      data.metric.name, kLatexPreamble);
  const auto define = [&](const std::string& name, const std::string& value) {
    text += fmt::format("\\newcommand{{\\sb{}}}{{{}}}\n", name, value);
  };
  const auto define_estimate = [&](const std::string& name, const Estimate& estimate) {
    const auto digits = matched_digits(estimate, "inf");
    for (std::size_t k = 0; k < 3; ++k)
      define(name + std::array{"", "Low", "High"}[k], latex_numbers(digits[k]));
  };
  define("Scenarios", std::to_string(data.size()));
  define("Horizon", latex_numbers(fmt::format("{}", data.experiment.horizon)));
  define("Best", latex_text(data.name(data.best)));
  const Names names = macro_names(data);
  for (std::size_t c = 0; c < names.size(); ++c) {
    define("Name" + names[c], latex_text(data.name(c)));
    define("Failed" + names[c], std::to_string(data.count(c, Ending::kFailed)));
    define_estimate("Median" + names[c], data.medians[c]);
    for (const char* metric : {"rate", "order"}) {
      define_estimate(capitalised(metric) + names[c], median_of(data.readings(c, metric)));
    }
  }
  // Both ways round, so that a paper still compiles when the ranking changes.
  for (const Pairing& pair : pairs) {
    const bool ratio = data.metric.is_ratio();
    for (const auto& [a, b] : {std::pair(pair.a, pair.b), std::pair(pair.b, pair.a)}) {
      define_estimate((ratio ? "Ratio" : "Difference") + names[a] + "To" + names[b],
                      compare_pairs(data.values[a], data.values[b], ratio).ratio);
    }
  }
  return text;
}

}  // namespace seekbench
