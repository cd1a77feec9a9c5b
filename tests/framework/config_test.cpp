#include "framework/support/text_file.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

std::string with_keys(const std::string& keys) {
  return experiment_text(typed_problem("x1^2"), kClassical, R"("horizon": 5, )" + keys);
}

TEST_CASE("Comments and trailing commas are read, and text is left alone") {
  const Field root = Field::parse("// a\n{\"a\": [1, 2, /* , */], \"b\": \"// ,]\",\n}");
  CHECK(root.at("a").items(0, 9).size() == 2);
  CHECK(root.at("b").text() == "// ,]");
}

TEST_CASE("Broken JSON is refused with its line") {
  const auto fails = [](const std::string& text, const std::string& words) {
    return refuses([&] { Field::parse(text); }, words);
  };
  CHECK(fails("{\"a\": 1,\n \"a\": 2}", "line 2, column 2: duplicate key 'a'"));
  CHECK(fails("{\"a\": 1\n\n \"b\": 2}", "line 3"));
  CHECK(fails("[,]", "line 1"));
  CHECK(fails("{} /* open", "never closed"));
  CHECK(fails(" // nothing", "is empty"));
  CHECK(fails("[1e999]", "line 1"));
  CHECK(fails(std::string(1'000'000, '['), "limit of 64"));
}

TEST_CASE("Unicode encodings and line ends come out as plain UTF-8") {
  CHECK(decode_text("\xEF\xBB\xBF{\r\n}") == "{\n}");
  CHECK(decode_text(std::string("\xFF\xFE{\0\xE9\0", 6)) == "{\xC3\xA9");
  CHECK(decode_text(std::string("\0{\0}", 4)) == "{}");
  CHECK(refuses([] { decode_text("{\n\xE9}"); }, "line 2: byte 0xE9"));
}

TEST_CASE("A refusal gives the place, the value and the rule") {
  CHECK(refuses_experiment(with_keys(R"("senarios": 3)"), "did you mean 'scenarios'?"));
  CHECK(refuses_experiment(with_keys(R"("scenarios": 2.5)"),
                           "scenarios: 2.5 must be a whole number"));
  CHECK(refuses_experiment(with_keys(R"("version": 2)"), "version: 2"));
  CHECK(refuses_experiment(with_keys(R"("parameters": {"a": {"uniform": [2, 1]}})"),
                           "parameters.a.uniform: [2,1] must be [low, high]"));
  CHECK(refuses_experiment(with_keys(R"("parameters": {"a": "b", "b": "a"})"), "a -> b -> a"));
  CHECK(refuses_experiment(with_keys(R"("parameters": {"t": 1})"), "already has a meaning"));
  CHECK(refuses_experiment(experiment_text(typed_problem("x2^2")),
                           "problem.cost: in \"x2^2\", column 1"));
}

TEST_CASE("A drawn value is held to its range in every scenario") {
  const std::string controller =
      R"({"type": "classical", "alpha": {"normal": [3, 1]}, "omega": 9, "k": 1})";
  CHECK(refuses_experiment(
      experiment_text(typed_problem("x1^2"), controller, R"("horizon": 1, "scenarios": 20000)"),
      "but must be above 0 (scenario "));
}

TEST_CASE("The stored experiment has its defaults, and reads back the same") {
  const Experiment experiment(experiment_text(R"({"family": "quadratic"})"));
  CHECK(Field::parse(experiment.json).at("tolerance").number() == 1e-3);
  CHECK(Field::parse(experiment.json).at("problem").at("dimension").number() == 2);
  CHECK(Experiment(experiment.json).json == experiment.json);
}

}  // namespace
}  // namespace seekbench::testing
