#include "analysis/summary/summary.hpp"
#include "framework/controllers/controller.hpp"
#include "framework/storage/result_file.hpp"
#include "library/bad_input.hpp"

namespace seekbench {

Results::Results(std::string path) : path_(std::move(path)) { (void)controllers(); }

std::vector<std::string> Results::controllers() const {
  return with_public_errors([&] {
    const ResultFile file(path_);
    Names names;
    for (const Controller& controller : file.experiment().controllers)
      names.push_back(controller.name);
    return names;
  });
}

std::vector<double> Results::metric(const std::string& controller, const std::string& name) const {
  return with_public_errors([&] {
    const ResultFile file(path_);
    return file.run_column(file.experiment().controller_named(controller), name);
  });
}

std::vector<double> Results::parameter(const std::string& name) const {
  return with_public_errors([&] {
    const ResultFile file(path_);
    return file.slot_column(file.experiment().space->slot_named(name));
  });
}

std::string Results::summary() const {
  return with_public_errors([&] { return summary_text(summarize(ResultFile(path_))); });
}

}  // namespace seekbench
