#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "framework/support/text.hpp"

namespace seekbench {

// A figure as data and gnuplot commands. The commands read the data from the file `data`.
struct Figure {
  std::string name;  // of its files
  std::string caption;
  Names header = {};
  std::vector<std::vector<double>> columns = {};  // short ones are filled up with NaN
  std::string commands = {};
  double height = 2.4;  // inches; the width is an IEEE column's 3.5

  // Returns the column's number, as gnuplot counts.
  std::size_t add(const std::string& title, std::vector<double> column);
  // A legend above the plot, for which the figure is made taller.
  void add_key(const Names& titles);
  // A logarithmic axis over the finite positive values among these columns.
  void log_axis(char axis, const std::vector<std::size_t>& numbers);
  void plot(const Names& clauses) { commands += "plot " + join(clauses, ", \\\n     ") + "\n"; }

  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string script() const;
};

// For the i-th controller, in every figure. Each has its own dashes too, for print in grey.
std::string line_style(std::size_t i, bool with_marks);
std::string band_style(std::size_t i);
// Its colour, a share of the way to white.
std::string shade_of(std::size_t i, double lighter);

// A name cut to fit a figure, as a gnuplot string.
std::string figure_label(const std::string& name);
// The same for a tic, whose text gnuplot reads as a format.
std::string tic_label(const std::string& name);

inline constexpr const char* kGnuplotMissing =
    "the figures were not drawn: install gnuplot (apt-get install gnuplot-nox) and run this again. "
    "Their data and scripts are written";

// Runs NAME.gp in the folder for "pdf" or "svg". Returns false if gnuplot is not installed, and
// throws if it fails.
bool run_gnuplot(const std::filesystem::path& folder, const std::string& name,
                 const std::string& format);

}  // namespace seekbench
