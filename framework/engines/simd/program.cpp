#include "framework/engines/simd/program.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "framework/engines/simd/kernel.hpp"

namespace seekbench {
namespace {

// For a value that only scales or shifts one signal, that signal.
std::optional<Expr> scaled_signal(Expr f) {
  const Op op = f.node().op;
  if (op != Op::kAdd && op != Op::kSub && op != Op::kMul) return std::nullopt;
  if (f.b().varies() < Varies::kWithTime) return f.a();
  if (f.a().varies() < Varies::kWithTime) return f.b();
  return std::nullopt;
}

// The nodes that the kernel computes: all that depends on the state or a dither, and multiples of a
// shared signal, since one product is cheaper than one more polynomial.
std::set<NodeId> computed_nodes(const Exprs& roots) {
  std::set<NodeId> computed;
  std::map<NodeId, Expr> edge;
  const auto reach = [&](Expr f) {
    if (f.varies() == Varies::kWithTime && !computed.contains(f.id)) edge.emplace(f.id, f);
  };

  for (const Expr f : reachable(roots)) {
    if (arity(f.node().op) == 0 || f.varies() < Varies::kWithTime) continue;
    const bool dithers =
        f.node().op == Op::kCosTurns || computed.contains(f.a().id) || computed.contains(f.b().id);
    if (f.varies() != Varies::kWithState && !dithers) continue;
    computed.insert(f.id);
    reach(f.a());
    reach(f.b());
  }
  std::ranges::for_each(roots, reach);
  std::map<NodeId, int> sharers;
  for (const auto& [id, f] : edge) {
    ++sharers[id];
    if (const auto base = scaled_signal(f)) ++sharers[base->id];
  }
  for (const auto& [id, f] : edge) {
    const auto base = scaled_signal(f);
    if (base && sharers[base->id] > 1) computed.insert(id);
  }
  return computed;
}

// Lists the code depth first, which keeps few values alive at a time.
class Lister {
 public:
  Lister(const Exprs& roots, Program& program)
      : computed_(computed_nodes(roots)), program_(program) {}

  std::vector<std::size_t> list(const Exprs& roots) {
    std::vector<std::size_t> places;
    for (const Expr root : roots) {
      for (Exprs stack{root}; !stack.empty();) {
        const Expr f = stack.back();
        const bool is_computed = computed_.contains(f.id);
        if (is_computed && !place_.contains(f.a().id)) {
          stack.push_back(f.a());
        } else if (is_computed && !place_.contains(divisor_inverted(f).id)) {
          stack.push_back(divisor_inverted(f));
        } else {
          stack.pop_back();
          if (place_.emplace(f.id, program_.code.size()).second)
            program_.code.push_back(is_computed ? operation(f) : leaf(f));
        }
      }
      places.push_back(place_.at(root.id));
    }
    return places;
  }

  Exprs signals;
  Exprs constants;

 private:
  // A division costs as much as thirty products.
  static Expr divisor_inverted(Expr f) { return scales_down(f) ? 1 / f.b() : f.b(); }
  static bool scales_down(Expr f) {
    return f.node().op == Op::kDiv && f.b().varies() < Varies::kWithTime;
  }

  [[nodiscard]] Node operation(Expr f) const {
    Node node = f.node();
    node.a = place_.at(node.a);
    node.b = place_.at(divisor_inverted(f).id);
    if (scales_down(f)) {
      node.op = Op::kMul;
      node.value = kWasQuotient;
    }
    return node;
  }

  Node leaf(Expr f) {
    if (f.varies() == Varies::kNever || f.varies() == Varies::kWithState) return f.node();
    const bool is_signal = f.varies() == Varies::kWithTime;
    Exprs& kind = is_signal ? signals : constants;
    kind.push_back(f);
    return {is_signal ? Op::kTime : Op::kParameter, f.varies(), kind.size() - 1};
  }

  std::set<NodeId> computed_;
  std::unordered_map<NodeId, std::size_t> place_;
  Program& program_;
};

}  // namespace

double operations_per_stage(const Program& program) {
  auto operations = static_cast<double>(10 + 5 * program.signals + 8 * program.states);
  for (const Node& node : program.code) {
    if (arity(node.op) == 0) continue;
    const bool is_simple = node.op <= Op::kMul || node.op == Op::kMin || node.op == Op::kMax ||
                           (node.op >= Op::kIfPositive && node.op <= Op::kFloor);
    operations += is_simple ? 0.7 : node.op == Op::kCosTurns ? 12 : 40;
  }
  return operations;
}

Program compile_program(const ProgramSource& source, Exprs& signals) {
  const auto& [derivatives, speeds, integrands, probes, reads_past, branches] = source;
  Program program;
  Lister lister(concatenated({derivatives, speeds, integrands, probes}), program);
  program.derivatives = lister.list(derivatives);
  program.integrands = lister.list(integrands);
  program.probes = lister.list(probes);
  program.speeds = lister.list(speeds);
  signals = lister.signals;
  program.states = derivatives.size();
  program.past_states = reads_past ? program.states : 0;
  program.branches = branches;
  program.signals = signals.size();
  program.constants = Tape(lister.constants);
  program.kernels = std::make_shared<KernelCache>();
  return program;
}

}  // namespace seekbench
