#include "framework/problems/scoring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/expression/tokens.hpp"
#include "framework/problems/problem.hpp"
#include "framework/sampling/keyed_draws.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostOutputs = 4096;
constexpr std::size_t kMostOwnMetrics = 64;

Expr read_formula(const Field& field, const Vocabulary& vocabulary, NumberReader& reader) {
  if (!field.is_text()) field.refuse("must be an expression in double quotes");
  return reader.signal(field, field.path(), vocabulary);
}

Exprs noise_of(const std::string& name, std::size_t items, const std::optional<Noise>& noise,
               NumberReader& reader) {
  Exprs signals(items, reader.graph().constant(0));
  if (!noise) return signals;
  const Expr key = stream_key(reader.space(),
                              {"noise_key." + name, "The key of the noise on the output " + name},
                              "noise of " + name);
  for (std::size_t i = 0; i < items; ++i) signals[i] = noise->signal(key + static_cast<double>(i));
  return signals;
}

std::vector<Output> read_outputs(const Field& list, const Vocabulary& vocabulary,
                                 const std::optional<Noise>& noise, NumberReader& reader) {
  std::vector<Output> outputs;
  std::size_t items = 0;
  for (const std::string& name : list.keys()) {
    reader.check_new_name(list, name);
    if (name == "y") list.at(name).refuse("cannot be called 'y', which is the measured cost");
    const Value value = reader.value(list.at(name), "output." + name, vocabulary);
    items += value.size();
    if (items > kMostOutputs)
      list.refuse(fmt::format("must have at most {} outputs, counting every item", kMostOutputs));
    outputs.push_back({name, value, noise_of(name, value.size(), noise, reader)});
  }
  return outputs;
}

OwnMetric read_metric(const Field& field, const std::string& name, const Vocabulary& vocabulary,
                      NumberReader& reader) {
  const Names kinds{"max", "min", "mean", "integral", "final"};
  const Names words{"largest value", "least value", "mean over time", "integral over time",
                    "last value"};
  if (!is_identifier(name))
    field.refuse("must have a name of ASCII letters, digits and '_', with no digit first");
  Names keys = kinds;
  keys.emplace_back("better");
  field.allow_only(keys);
  const auto is_given = [&](const std::string& kind) { return field.has(kind); };
  if (std::ranges::count_if(kinds, is_given) != 1) field.refuse("must have one of " + join(kinds));
  const auto kind = static_cast<std::size_t>(std::ranges::find_if(kinds, is_given) - kinds.begin());
  const Field formula = field.at(kinds[kind]);
  const Expr value = read_formula(formula, vocabulary, reader);
  return {name, fmt::format("The {} of {}", words[kind], excerpt(formula.text())),
          static_cast<OwnMetric::Kind>(kind), value,
          field.at("better", R"("lower")").one_of({"lower", "higher"}) == 1};
}

}  // namespace

void read_scoring(const Field& field, Vocabulary vocabulary, Problem& problem,
                  NumberReader& reader) {
  if (field.has("error")) problem.error = read_formula(field.at("error"), vocabulary, reader);
  if (field.has("outputs")) {
    problem.outputs =
        read_outputs(field.at("outputs"), vocabulary, problem.imperfections.noise, reader);
  }
  if (!field.has("metrics")) return;
  for (const Output& output : problem.outputs)
    vocabulary.words.insert_or_assign(output.name, output.value);
  const Field metrics = field.at("metrics");
  if (metrics.keys().size() > kMostOwnMetrics)
    metrics.refuse(fmt::format("must have at most {} metrics", kMostOwnMetrics));
  for (const std::string& name : metrics.keys())
    problem.metrics.push_back(read_metric(metrics.at(name), name, vocabulary, reader));
}

}  // namespace seekbench
