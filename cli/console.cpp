#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "framework/support/text.hpp"

namespace seekbench::cli {
namespace {

std::atomic<bool> stop_requested = false;

void request_stop(int /*signal*/) { stop_requested = true; }

void handle_stop_signals(void (*handler)(int)) {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, handler);
}

}  // namespace

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void note(std::string_view prefix, std::string_view text) noexcept {
  std::fprintf(stderr, "%.*s%.*s\n", static_cast<int>(prefix.size()), prefix.data(),
               static_cast<int>(text.size()), text.data());
}

Progress::Progress(std::string label, double total)
    : label_(std::move(label)),
      total_(total),
      terminal_(isatty(STDERR_FILENO) != 0),
      start_(std::chrono::steady_clock::now()),
      next_draw_(terminal_ ? 0.2 : 2) {
  handle_stop_signals(request_stop);
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then fails the write, like a full disk
}

Progress::~Progress() {
  handle_stop_signals(SIG_DFL);
  if (bar_shown_) std::fputs("\r\033[K", stderr);
}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::advance(double work) {
  if (stop_requested) throw Interrupted("Interrupted.");
  done_ += work;
  const std::unique_lock lock(drawing_, std::try_to_lock);
  if (!lock.owns_lock()) return;
  const double now = seconds();
  if (now < next_draw_) return;
  next_draw_ = now + (terminal_ ? 0.2 : std::clamp(now / 2, 5.0, 120.0));
  draw(now);
}

void Progress::draw(double now) {
  constexpr std::size_t kBarWidth = 30;
  if (total_ == 0 && !terminal_) return note(label_, ": " + duration_text(now) + " so far");
  bar_shown_ = terminal_;
  if (total_ == 0) return fmt::print(stderr, "\r{}: {} so far\033[K", label_, duration_text(now));
  const double share = std::clamp(done_ / total_, 0.0, 0.99);  // the total is a forecast
  // Where the work has slowed, a few runs are taking longer than forecast, by an unknown amount.
  if (now - marks_[1].time >= 2) marks_ = {marks_[1], Mark{now, done_}};
  const double recent_speed = (done_ - marks_[0].done) / (now - marks_[0].time);
  const bool slowed = recent_speed <= done_ / now / 4;
  const std::string left = slowed ? ", time left unknown: slower than forecast"
                                  : ", about " + duration_text(now * (1 - share) / share) + " left";
  if (!terminal_)
    return note(label_, fmt::format(": {:.0f}% in {}{}", 100 * share, duration_text(now), left));
  const std::string filled(static_cast<std::size_t>(share * kBarWidth), '#');
  std::fputs(
      fmt::format("\r{} [{:.<{}}] {:.0f}%{}\033[K", label_, filled, kBarWidth, 100 * share, left)
          .c_str(),
      stderr);
}

}  // namespace seekbench::cli
