#include "framework/controllers/registers.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "framework/expression/rewriter.hpp"

namespace seekbench {
namespace {

class Registers {
 public:
  Registers(const Field& sample_time, const Problem& problem, Law& law)
      : sample_time_(sample_time), problem_(problem), law_(law) {}

  // A state or a stand-in, as it was so many samples ago.
  Expr before(Expr source, std::size_t samples) {
    Exprs& chain = chains_.try_emplace(source.id, Exprs{source}).first->second;
    while (chain.size() <= samples) {
      if (law_.states.names.size() == kMostStates) refuse_as_too_long(sample_time_);
      const Expr state = law_.add_state("", first_value(source));
      law_.states.next[state.node().a] = chain.back();
      chain.push_back(state);
    }
    return chain[samples];
  }

  [[noreturn]] static void refuse_as_too_long(const Field& sample_time) {
    sample_time.refuse(fmt::format(
        "is too short for the law's delays: each sample of each delayed value takes one of its {} "
        "states",
        kMostStates));
  }

 private:
  // An input that is worked out from its own past starts from the problem's.
  [[nodiscard]] Expr first_value(Expr source) const {
    const LawLeaf leaf(law_, source);
    if (leaf.kind == LawLeaf::kState) return law_.states.initial[leaf.place];
    const bool is_recursive =
        leaf.kind == LawLeaf::kInput && depends_on(law_.delays.at_rest(law_.input), {source});
    return is_recursive ? problem_.initial[leaf.place] : source;
  }

  const Field& sample_time_;
  const Problem& problem_;
  Law& law_;
  std::map<NodeId, Exprs> chains_;
};

constexpr double kRoundingOfSamples = 1e-9;

// A value is held from one sample to the next, so a part of a sample reaches the one before.
std::size_t whole_samples(double samples) {
  return static_cast<std::size_t>(std::ceil((1 - kRoundingOfSamples) * samples));
}

double samples_in(Expr delay, Expr h, const Field& sample_time, NumberReader& reader) {
  const std::optional<double> samples = reader.fixed(delay / h, sample_time);
  if (!samples) {
    sample_time.refuse(
        "and the time in the law's 'delayed' set how many past samples are kept, so neither may be "
        "drawn or on a grid. Write a controller for each value, or give the range in a law file");
  }
  if (*samples > kMostStates) Registers::refuse_as_too_long(sample_time);
  if (!(*samples >= 0)) return 1;  // the delay's own rule refuses it
  if (std::abs(std::remainder(*samples, 1)) > kRoundingOfSamples * *samples) {
    reader.warn(fmt::format(
        "{}: 'delayed' goes back {:.6g} samples, so it reads the states and readings of {} ago",
        sample_time.path(), *samples, counted(whole_samples(*samples), "sample")));
  }
  return *samples;
}

}  // namespace

void replace_delays_by_registers(const Field& field, const Problem& problem, Controller& controller,
                                 NumberReader& reader) {
  Law& law = controller.law;
  if (!controller.sample_time || law.delays.times().empty()) return;
  const Field sample_time = field.at("sample_time");
  std::map<NodeId, double> samples;
  for (const Expr time : law.delays.times())
    samples[time.id] = samples_in(time, *controller.sample_time, sample_time, reader);
  Registers registers(sample_time, problem, law);
  // Just after a step, the registers already hold its reading and its input.
  const auto rewriter = [&](bool has_read, bool has_acted) {
    return Rewriter([&, has_read, has_acted](Expr leaf) {
      double age = 0;
      for (; const Delays::Entry* entry = law.delays.find(leaf); leaf = entry->source)
        age += samples.at(entry->time.id);
      const LawLeaf::Kind kind = LawLeaf(law, leaf).kind;
      const bool is_in =
          (has_read && kind == LawLeaf::kReading) || (has_acted && kind == LawLeaf::kInput);
      return age == 0 ? leaf : registers.before(leaf, whole_samples(age) + (is_in ? 1 : 0));
    });
  };
  Equations typed = law.states;  // the registers are added meanwhile
  typed.rewrite_flow(rewriter(false, false));
  typed.rewrite_events(rewriter(true, true));
  law.input = rewriter(controller.read == Controller::Read::kEnd, false)(law.input);
  std::ranges::copy(typed.derivative, law.states.derivative.begin());
  for (const auto& [place, next] : typed.next) law.states.next[place] = next;
  law.states.events = typed.events;
  law.delays = {};
}

}  // namespace seekbench
