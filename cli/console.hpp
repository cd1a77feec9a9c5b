#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>

namespace seekbench::cli {

// To standard output. Throws if it cannot be written.
void print_result(std::string_view text);

// A line on standard error.
void note(std::string_view prefix, std::string_view text) noexcept;
inline void warn(std::string_view text) { note("warning: ", text); }

class Interrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Shows how far work has come, on standard error: a bar on a terminal, and a line now and then in a
// log. While one exists, Ctrl-C and SIGTERM make advance() throw Interrupted, so that files are
// tidied up. Thread-safe.
class Progress {
 public:
  // With a total of 0 only the time so far is shown.
  Progress(std::string label, double total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(double work);
  [[nodiscard]] std::function<void(double)> callback() {
    return [this](double work) { advance(work); };
  }
  [[nodiscard]] double seconds() const;

 private:
  void draw(double now);

  std::string label_;
  double total_;
  bool terminal_;
  std::chrono::steady_clock::time_point start_;
  std::atomic<double> done_ = 0;
  std::mutex drawing_;
  struct Mark {
    double time = 0;
    double done = 0;
  };
  std::array<Mark, 2> marks_{};  // of two earlier draws
  double next_draw_;
  bool bar_shown_ = false;
};

}  // namespace seekbench::cli
