#include "analysis/bench/bench_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "analysis/bench/bench_parts.hpp"
#include "analysis/bench/rig.hpp"
#include "analysis/tables/escape.hpp"
#include "framework/storage/provenance.hpp"

namespace seekbench {
namespace {

std::string budget_sentence(const BenchResults& results) {
  const Budget& budget = results.suite.budget;
  return fmt::format(
      "In each class every law had {} of {} on {}, judged on {} others.{}",
      counted(budget.tunings, "tuning"), counted(budget.trials, "trial"),
      counted(budget.training, "scenario"), budget.test,
      budget.name == "quick" ? " That is a first look; publish the full budget." : "");
}

// For every caption, since a table travels without its page.
std::string conditions_sentence(const BenchResults& results) {
  const Suite& suite = results.suite;
  const Names library = library_laws();
  const auto rivals = static_cast<std::size_t>(std::ranges::count_if(
      results.entrants, [](const Entrant& entrant) { return entrant.law.is_from_library; }));
  Names facts{fmt::format("Suite version {}", suite.version), suite.budget.name + " budget"};
  if (results.seeds.test != suite.seed) facts.push_back(fmt::format("seed {}", results.seeds.test));
  if (suite.classes.size() < suite.all_classes)
    facts.push_back(fmt::format("{} of its {} classes", suite.classes.size(), suite.all_classes));
  if (rivals < library.size())
    facts.push_back(fmt::format("{} of the library's {} laws", rivals, library.size()));
  return join(facts) + ".";
}

std::string leader_sentence(const Board& board) {
  Names contenders;
  for (const Placing& placing : std::span(board.placings).subspan(1)) {
    if (placing.best_rank == 1) contenders.push_back(placing.entrant->law.name);
  }
  const Placing& first = board.placings[0];
  return fmt::format("In {}, {} has the highest score, {}{}.", board.title, first.entrant->law.name,
                     cell_text(first.score),
                     contenders.empty() ? "" : "; " + join(contenders) + " may be first too");
}

Names sentences_on(const Entrant& entrant, const BenchResults& results,
                   const Standings& standings) {
  Names sentences;
  for (const Board& board : standings.overall) {
    const Placing* placing = board.of(entrant);
    if (placing == nullptr) continue;
    sentences.push_back(fmt::format("{} ranks {} of {} in {}, with a score of {}.",
                                    entrant.law.name, placing->rank_text(), board.placings.size(),
                                    board.title, cell_text(placing->score)));
  }
  if (entrant.law.outside) {
    const Field outside = Field::parse(entrant.law.json).at("outside");
    sentences.push_back(fmt::format("{} is outside code, with the fingerprint {}. {}",
                                    entrant.law.name, excerpt(outside.at("fingerprint").text()),
                                    outside.at("repeatable", "true").truth()
                                        ? "Each of its tests was made at least twice, with fresh "
                                          "calls, and scores only if two agree."
                                        : "It is not repeatable, so each test was made once, with "
                                          "no evidence for its accuracy."));
  }
  const Names edges = settings_at_edges(entrant, results.suite);
  if (!edges.empty()) {
    sentences.push_back(
        fmt::format("In some tunings of {}, a setting ended on the edge of its range: {}.",
                    entrant.law.name, join(edges)));
  }
  return sentences;
}

Names bench_conclusions(const BenchResults& results, const Standings& standings) {
  Names sentences;
  for (const Entrant& entrant : results.entrants) {
    if (entrant.is_users)
      std::ranges::copy(sentences_on(entrant, results, standings), std::back_inserter(sentences));
  }
  for (const Board& board : standings.overall) sentences.push_back(leader_sentence(board));
  sentences.push_back(conditions_sentence(results) + " " + budget_sentence(results));
  sentences.emplace_back(
      "The library's laws are seekbench's versions of the published ones, and some add a filter. "
      "'seekbench laws NAME' says how each departs from its paper, and what it was checked "
      "against.");
  return sentences;
}

Table bench_provenance(const BenchResults& results) {
  std::set<std::string> builds;
  for (const Entrant& entrant : results.entrants) {
    for (const auto& record : entrant.records) {
      if (record) builds.insert(record->numerics);
    }
  }
  return {"provenance",
          "What made the results. Stored ones may come from another build.",
          {"Item", "Value"},
          {{"suite", std::to_string(results.suite.version)},
           {"budget", results.suite.budget.name},
           {"seed of the tunings", std::to_string(results.seeds.tuning)},
           {"seed of the tests", std::to_string(results.seeds.test)},
           {"version", product_version()},
           {"numerics", join({builds.begin(), builds.end()}, "; ")}}};
}

// Of the first law, on the first board that it is on.
std::string bench_macros(const BenchResults& results, const Standings& standings) {
  std::string text =
      fmt::format("% Headline numbers. Low and High end a 95% interval.\n{}", kLatexPreamble);
  const auto define = [&](const std::string& name, const auto& value) {
    text += fmt::format("\\newcommand{{\\sbBench{}}}{{{}}}\n", name, value);
  };
  define("Suite", results.suite.version);
  define("Budget", results.suite.budget.name);
  define("Trials", results.suite.budget.trials);
  for (const Board& board : standings.overall) {
    const Placing* own =
        results.entrants[0].is_users ? board.of(results.entrants[0]) : board.placings.data();
    if (own == nullptr) continue;
    define("Classes", board.classes.size());
    define("Laws", board.placings.size());
    define("Best", latex_text(board.placings[0].entrant->law.name));
    define("Name", latex_text(own->entrant->law.name));
    define("Rank", own->rank);
    define("RankLow", own->best_rank);
    define("RankHigh", own->worst_rank);
    const auto digits = matched_digits(own->score);
    for (std::size_t k = 0; k < digits.size(); ++k)
      define(std::array{"Score", "ScoreLow", "ScoreHigh"}[k], latex_numbers(digits[k]));
    break;
  }
  return text;
}

// A law's name may be any text.
std::string folder_for(const std::string& name, std::set<std::string>& taken) {
  std::string folder = name.substr(0, 60);
  std::ranges::replace_if(
      folder, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
  while (!taken.insert(folder).second) folder += '_';
  return folder;
}

std::map<std::string, std::string> data_files(const BenchResults& results,
                                              const Standings& standings) {
  std::map<std::string, std::string> files{
      {"scores.csv", table_csv(scores_table(standings))},
      {"settings.csv", table_csv(settings_table(results, true))}};
  std::vector<Record> records;
  std::set<std::string> folders;
  for (const Entrant& entrant : results.entrants) {
    const std::string folder = folder_for(entrant.law.name, folders);
    for (const std::optional<Record>& record : entrant.records) {
      if (!record) continue;
      records.push_back(*record);
      if (!entrant.is_users) continue;
      const ProblemClass& problem = results.suite.classes[&record - entrant.records.data()];
      std::vector<std::vector<double>> settings;
      for (const TunedLaw& tuning : record->tunings) settings.push_back(tuning.settings);
      files[fmt::format("experiments/{}/{}.json", folder, problem.name)] = experiment_for(
          entrant.law, problem, results.seeds.test, results.suite.budget.test, settings);
    }
  }
  files["results.json"] = records_json(records);
  return files;
}

}  // namespace

Report bench_report(const BenchResults& results, const Standings& standings) {
  const Suite& suite = results.suite;
  Report report{
      fmt::format("Extremum-seeking laws on the standard suite, version {}", suite.version),
      bench_conclusions(results, standings),
      {},
      bench_macros(results, standings),
      suite.definition,
      data_files(results, standings)};
  for (const Board& board : standings.overall) {
    report.sections.push_back(
        {capitalised(board.title),
         {"Only the laws that apply to each of these classes are ranked here."},
         {leaderboard_table(suite, board)},
         {leaderboard_figure(board), targets_figure(suite, board), errors_figure(suite, board),
          mistuning_figure(suite, board)}});
  }
  std::vector<Table> by_class = class_tables(suite, standings);
  by_class.push_back(obstacles_table(suite, standings));
  report.sections.insert(
      report.sections.end(),
      {{"By class", {}, by_class, {ranks_figure(standings)}},
       {"Failures", {}, {failures_table(results, standings)}, {}},
       {"Tuning",
        {"settings.csv has the tuned settings of every law."},
        {laws_table(results), settings_table(results, false)},
        {}},
       {"The suite", {}, {classes_table(suite), bench_provenance(results)}, {}}});
  const std::string conditions = " " + conditions_sentence(results);
  for (Section& section : report.sections) {
    std::erase_if(section.tables, [](const Table& table) { return table.rows.empty(); });
    for (Table& table : section.tables) table.caption += conditions;
    for (Figure& figure : section.figures) figure.caption += conditions;
  }
  return report;
}

std::string bench_text(const BenchResults& results, const Standings& standings) {
  std::string text;
  for (const Board& board : standings.overall) {
    text += fmt::format("{}\n\n{}\n", printable(capitalised(board.title)),
                        table_text(leaderboard_table(results.suite, board)));
  }
  for (const std::string& sentence : bench_conclusions(results, standings))
    text += printable(sentence) + "\n";
  return text;
}

}  // namespace seekbench
