#include "analysis/figures/figure.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "analysis/tables/escape.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kLongestLabel = 36;

// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array<const char*, 7> kColours{"#0072B2", "#E69F00", "#009E73", "#D55E00",
                                              "#CC79A7", "#56B4E9", "#000000"};
constexpr std::array<const char*, 6> kDashes{"solid",     "(7,3)", "(2,2)",
                                             "(8,2,2,2)", "(4,4)", "(8,2,2,2,2,2)"};
constexpr std::array<int, 5> kMarks{7, 5, 9, 13, 11};

// gnuplot leaves ">" as it is, and XML forbids "]]>" in text. These figures have no CDATA.
void mend_svg(const std::filesystem::path& path) {
  std::string text = read_whole_file(path);
  if (text.find("]]>") == std::string::npos) return;
  for (std::size_t at = 0; (at = text.find("]]>", at)) != std::string::npos;)
    text.replace(at + 2, 1, "&gt;");
  write_whole_file(path, text, true);
}

}  // namespace

std::size_t Figure::add(const std::string& title, std::vector<double> column) {
  header.push_back(title);
  columns.push_back(std::move(column));
  return columns.size();
}

void Figure::add_key(const Names& titles) {
  std::size_t longest = 0;
  for (const std::string& title : titles)
    longest = std::max(longest, display_width(excerpt(title, kLongestLabel)));
  const std::size_t across = std::clamp<std::size_t>(58 / (longest + 7), 1, 3);
  const std::size_t lines = (titles.size() + across - 1) / across;
  height += 0.15 * static_cast<double>(lines);
  commands += fmt::format(
      "set tmargin at screen {:.3f}\nset key at screen 0.55, 0.99 center top vertical maxrows {} "
      "Left reverse samplen 2.5 noenhanced width {}*spare\n",
      1 - (0.1 + 0.15 * static_cast<double>(lines)) / height, lines, longest);
}

void Figure::log_axis(char axis, const std::vector<std::size_t>& numbers) {
  Extent range;
  for (const std::size_t number : numbers) {
    for (const double value : columns[number - 1]) {
      if (value > 0 && std::isfinite(value)) range.include(value);
    }
  }
  if (range.low > range.high) range = {1, 1};
  const double room_for_marks = std::pow(range.high / range.low, 0.02);
  const double widen = std::max({1.15, room_for_marks, std::sqrt(12 * range.low / range.high)});
  const double decades = std::log10(range.high / range.low);
  commands += fmt::format(
      "set logscale {0}\nset format {0} '10^{{%T}}'\nset {0}range [{1:.3e}:{2:.3e}]\nset {0}tics "
      "1e{3}\n",
      axis, range.low / widen, range.high * widen, 1 + static_cast<int>(decades / 7));
  if (decades > 2.5 || range.low < 1e-4 || range.high > 1e4) return;
  // Too few powers of ten to read a value by.
  Names tics;
  for (int power = -5; power <= 4; ++power) {
    for (const int digit : {1, 2, 5}) tics.push_back(fmt::format("{}e{}", digit, power));
  }
  commands += fmt::format("set format {0} '%g'\nset {0}tics ({1})\n", axis, join(tics));
}

std::string Figure::csv() const {
  Names titles;
  std::size_t rows = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    titles.push_back(csv_text(printable(header[i])));
    rows = std::max(rows, columns[i].size());
  }
  std::string text = join(titles, ",") + "\n";
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<double> values;
    values.reserve(columns.size());
    for (const std::vector<double>& column : columns)
      values.push_back(row < column.size() ? column[row] : kNaN);
    text += csv_numbers(values).substr(1) + "\n";
  }
  return text;
}

std::string Figure::script() const {
  return fmt::format(
      R"(# Run "gnuplot {0}.gp" in this folder for the PDF; add -e "format='svg'" first for the SVG.
if (!exists("format")) format = 'pdf'
set encoding utf8
if (format eq 'pdf') {{ set terminal pdfcairo size 3.5in, {1:.2f}in font 'Liberation Sans,8' fontscale 0.75 linewidth 0.85 }}
if (format eq 'svg') {{ set terminal svg size 504, {2:.0f} dynamic font 'Liberation Sans,15' fontscale 1 linewidth 1.2 background 'white' }}
marks = format eq 'pdf' ? 0.6 : 1
spare = format eq 'pdf' ? 0 : -0.3  # the SVG terminal overrates the width of text
set output '{0}.'.format
data = '{0}.csv'
set datafile separator comma
set border 3
set tics nomirror out scale 0.6, 0.3
set grid xtics ytics linetype 1 linewidth 0.4 linecolor '#E0E0E0'
unset key

{3})",
      name, height, 144 * height, commands);
}

std::string line_style(std::size_t i, bool with_marks) {
  const std::string colour = kColours[i % kColours.size()];
  if (with_marks)
    return fmt::format("linewidth 1.5 linecolor '{}' pointtype {} pointsize 0.6*marks", colour,
                       kMarks[i % kMarks.size()]);
  return fmt::format("linewidth 2 linecolor '{}' dashtype {}", colour, kDashes[i % kDashes.size()]);
}

std::string shade_of(std::size_t i, double lighter) {
  std::string shade = "#";
  for (std::size_t at = 1; at < 7; at += 2) {
    const int level =
        std::stoi(std::string(kColours[i % kColours.size()]).substr(at, 2), nullptr, 16);
    shade += fmt::format("{:02X}", level + static_cast<int>(lighter * (255 - level)));
  }
  return shade;
}

std::string band_style(std::size_t i) {
  return fmt::format("linecolor '{}' fillstyle transparent solid 0.2 noborder",
                     kColours[i % kColours.size()]);
}

std::string figure_label(const std::string& name) {
  return gnuplot_string(excerpt(name, kLongestLabel));
}

std::string tic_label(const std::string& name) {
  std::string label;
  for (const char c : figure_label(name)) label.append(c == '%' ? 2 : 1, c);
  return label;
}

bool run_gnuplot(const std::filesystem::path& folder, const std::string& name,
                 const std::string& format) {
  const ScratchFolder scratch;
  const std::string log = scratch.path() / "log";
  Names words{"gnuplot", "--default-settings", "-e", "format='" + format + "'", name + ".gp"};
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, "gnuplot", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return false;
  int status = 0;
  if (waitpid(child, &status, 0) == child && status == 0) {
    if (format == "svg") mend_svg(folder / (name + ".svg"));
    return true;
  }
  const std::string said = read_whole_file(log);
  // POSIX lets a spawn say so too that the program is missing, and under qemu it does.
  if (said.empty() && WIFEXITED(status) && WEXITSTATUS(status) == 127) return false;
  throw std::runtime_error(
      fmt::format("gnuplot failed on {}.gp: {}", name,
                  printable(said.substr(said.size() - std::min<std::size_t>(said.size(), 200)))));
}

}  // namespace seekbench
