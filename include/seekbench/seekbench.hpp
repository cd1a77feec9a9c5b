// The library's whole public interface, with formula.hpp. docs/library.md has an example.
// Use it from one thread at a time; a campaign spreads itself over the CPUs.
#pragma once

#include <seekbench/formula.hpp>

#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
namespace seekbench {

// Input that must be mended. Work that fails throws a plain std::runtime_error.
class BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The states of a controller or a plant.
class Dynamics {
 public:
  Formula add_state(const std::string& name, const Formula& initial = 0);
  void set_derivative(const Formula& state, const Formula& derivative);
  // In place of a derivative, for a digital controller: the value at the next sample.
  void set_next(const Formula& state, const Formula& next);
  // When the condition turns true, each state jumps to its value.
  void add_event(const Formula& when, const std::vector<std::pair<Formula, Formula>>& jumps);
  // Names a part that is used many times, which keeps the experiment's text short.
  Formula add_term(const std::string& name, const Formula& value);

 private:
  friend class Study;
  struct Entry {
    std::string name;
    Formula value;
    std::optional<Formula> motion;
    bool is_next = false;
  };
  Entry& entry_of(const Formula& state);

  std::vector<Entry> states_;
  std::vector<Entry> terms_;
  std::vector<std::pair<Formula, std::vector<std::pair<Formula, Formula>>>> events_;
};

struct CustomController : Dynamics {
  std::string name = "custom";
  std::vector<Formula> inputs;  // or one vector
  std::optional<Formula> sample_time;
  // Any other keys of a custom law, such as "read" and "random", as a JSON object.
  std::string more_keys = "{}";
};

struct CustomCost : Dynamics {
  Formula cost = 0;
  std::vector<Formula> initial;
  std::vector<Formula> optimum;  // left empty, it is found numerically
  bool maximize = false;
  std::optional<Formula> error;                          // in place of the distance to the optimum
  std::vector<std::pair<std::string, Formula>> outputs;  // a controller reads Formula::typed(name)
};

// A result file, open for reading.
class Results {
 public:
  explicit Results(std::string path);

  [[nodiscard]] std::vector<std::string> controllers() const;
  // A value for each scenario; row after row for a metric by window or by target. Check "status".
  [[nodiscard]] std::vector<double> metric(const std::string& controller,
                                           const std::string& name) const;
  [[nodiscard]] std::vector<double> parameter(const std::string& name) const;
  // As 'seekbench summary' prints it.
  [[nodiscard]] std::string summary() const;

 private:
  std::string path_;
};

struct RunOptions {
  std::size_t threads = 0;  // 0 for every CPU allowed
  bool replace = false;
  bool restart = false;  // discard the saved work of an interrupted run
};

// An experiment in the making. Its keys are those of the experiment file, and are checked by run().
class Study {
 public:
  explicit Study(const std::string& json = "{}");
  static Study from_file(const std::string& path);

  // The key may be a path, such as "problem.noise"; the value is JSON text.
  void set(const std::string& key, const std::string& json);
  // The value is a number, an expression in double quotes, or a distribution, as JSON text.
  Formula add_parameter(const std::string& name, const std::string& json);
  // Replaces the problem, but for its noise, delay, lag and bounds.
  void set_cost(const CustomCost& cost);
  void add_controller(const CustomController& controller);
  void add_controller(const std::string& json);

  // The text of an experiment file.
  [[nodiscard]] const std::string& json() const { return json_; }
  // What the command would warn of. Nothing is simulated.
  [[nodiscard]] std::vector<std::string> warnings() const;
  // As 'seekbench run', carrying on after an interruption too.
  Results run(const std::string& result_path,
              const RunOptions& options = {}) const;  // NOLINT(*-nodiscard)

 private:
  static std::string dynamics_json(const Dynamics& dynamics);

  std::string json_;
  std::string folder_;
};

}  // namespace seekbench
#pragma GCC visibility pop
