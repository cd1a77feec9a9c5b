#include "framework/engines/simd/program.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

namespace seekbench {
namespace {

struct Operation {
  Form form;
  Expr result;
  Exprs operands;
};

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

// Merges operations whose intermediate result has no other user, which saves a trip to memory.
class Fuser {
 public:
  explicit Fuser(const Exprs& roots) : computed_(computed_nodes(roots)) {
    for (const Expr root : roots) ++users_[root.id];
    for (const NodeId id : computed_) {
      const Node node = (*roots[0].graph)[id];
      ++users_[node.a];
      if (node.b != node.a) ++users_[node.b];
    }
  }

  // What the roots need beyond earlier calls, operands first.
  void schedule(const Exprs& roots) {
    std::vector<std::pair<Expr, bool>> stack;
    for (auto root = roots.rbegin(); root != roots.rend(); ++root) stack.emplace_back(*root, false);
    while (!stack.empty()) {
      const auto [f, operands_ready] = stack.back();
      stack.pop_back();
      if (operands_ready) {
        operations.push_back(fuse(f));
      } else if (!seen_.insert(f.id).second) {
        continue;
      } else if (computed_.contains(f.id)) {
        stack.emplace_back(f, true);
        for (const Expr operand : fuse(f).operands) stack.emplace_back(operand, false);
      } else if (f.varies() != Varies::kWithState) {
        (f.varies() == Varies::kWithTime ? signals : constants).push_back(f);
      }
    }
  }

  std::vector<Operation> operations;
  Exprs signals;
  Exprs constants;

 private:
  [[nodiscard]] bool absorbs(Expr f, Op op) const {
    return f.node().op == op && computed_.contains(f.id) && users_.at(f.id) == 1;
  }

  [[nodiscard]] bool is_computed(Expr f, Op op) const {
    return f.node().op == op && computed_.contains(f.id);
  }

  // Cheap enough to do again inside each sum that needs it.
  [[nodiscard]] bool is_squared_gap(Expr f) const {
    return is_computed(f, Op::kMul) && f.a() == f.b() && is_computed(f.a(), Op::kSub);
  }

  [[nodiscard]] Exprs factors(Expr f) const {
    if (is_computed(f, Op::kMul)) return {f.a(), f.b()};
    return {f, f.graph->constant(1)};
  }

  [[nodiscard]] std::optional<Operation> fuse_sum(Expr f, Expr product, Expr rest) const {
    if (is_squared_gap(product)) {
      return {{Form::kSquaredGapAdd, f, {product.a().a(), product.a().b(), rest}}};
    }
    if (product == rest || !absorbs(product, Op::kMul)) return std::nullopt;
    return {{Form::kMulAdd, f, {product.a(), product.b(), rest}}};
  }

  [[nodiscard]] std::optional<Operation> fuse_dither(Expr f, Expr cosine, Expr size) const {
    if (cosine == size || !absorbs(cosine, Op::kCosTurns) || !absorbs(cosine.a(), Op::kAdd)) {
      return std::nullopt;
    }
    Operation dither{Form::kDither, f, {}};
    for (const Expr product : {cosine.a().a(), cosine.a().b(), size}) {
      std::ranges::copy(factors(product), std::back_inserter(dither.operands));
    }
    return dither;
  }

  [[nodiscard]] Operation fuse(Expr f) const {
    const Expr a = f.a();
    const Expr b = f.b();
    std::optional<Operation> fused;
    if (f.node().op == Op::kAdd) {
      fused = fuse_sum(f, b, a);
      if (!fused) fused = fuse_sum(f, a, b);
    } else if (f.node().op == Op::kSub) {
      if (absorbs(a, Op::kMul)) return {Form::kMulSub, f, {a.a(), a.b(), b}};
      if (absorbs(b, Op::kMul)) return {Form::kNegMulAdd, f, {b.a(), b.b(), a}};
    } else if (f.node().op == Op::kMul) {
      if (is_squared_gap(f)) return {Form::kSquaredGap, f, {a.a(), a.b()}};
      fused = fuse_dither(f, b, a);
      if (!fused) fused = fuse_dither(f, a, b);
    }
    return fused.value_or(Operation{Form::kPlain, f, {a, b}});
  }

  std::set<NodeId> computed_;
  std::map<NodeId, int> users_;
  std::set<NodeId> seen_;
};

// Gives each result a row, reusing rows that are no longer read so that the work stays in cache.
void assign_rows(const std::vector<Operation>& operations, const Exprs& roots,
                 std::map<NodeId, RowOffset>& row_of, Program& program) {
  std::map<NodeId, std::size_t> last_read;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    for (const Expr operand : operations[i].operands) last_read[operand.id] = i;
  }
  for (const Expr root : roots) last_read.erase(root.id);
  const std::size_t first_temporary = program.rows * kLanes;
  std::vector<RowOffset> free_rows;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const Operation& operation = operations[i];
    Instruction instruction{operation.form, operation.result.node().op};
    RowOffset* in = instruction.in.data();
    for (const Expr operand : operation.operands) {
      const RowOffset row = *in++ = row_of.at(operand.id);
      const auto read = last_read.find(operand.id);
      if (read == last_read.end() || read->second != i || row < first_temporary) continue;
      free_rows.push_back(row);
      last_read.erase(read);
    }
    if (free_rows.empty()) free_rows.push_back(static_cast<RowOffset>(program.rows++ * kLanes));
    instruction.out = row_of[operation.result.id] = free_rows.back();
    free_rows.pop_back();
    program.code.push_back(instruction);
  }
}

}  // namespace

Program compile_program(const ProgramSource& source, Exprs& signals) {
  auto [derivatives, speeds, integrands, probes, reads_past, branches] = source;
  // The states' rows are overwritten in turn, so a derivative that is one of them needs a copy.
  for (Expr& slope : derivatives) {
    if (slope.node().op == Op::kState) slope = call(Op::kOrElse, slope, slope);
  }
  const Exprs roots = concatenated({derivatives, speeds, integrands, probes});
  Program program;
  Fuser fuser(roots);
  fuser.schedule(derivatives);
  program.derivative_code = fuser.operations.size();
  program.derivative_signals = fuser.signals.size();
  fuser.schedule(concatenated({integrands, probes}));
  program.measure_code = fuser.operations.size();
  fuser.schedule(speeds);
  signals = fuser.signals;
  program.states = derivatives.size();
  program.past_states = reads_past ? program.states : 0;
  program.branches = branches;
  program.signals = signals.size();
  program.constants = Tape(fuser.constants);

  std::map<NodeId, RowOffset> row_of;
  for (const Exprs& group :
       {roots[0].graph->states(program.states + program.past_states + branches), signals,
        fuser.constants}) {
    for (const Expr f : group) row_of[f.id] = static_cast<RowOffset>(program.rows++ * kLanes);
  }
  assign_rows(fuser.operations, roots, row_of, program);
  for (const Expr f : derivatives) program.derivatives.push_back(row_of.at(f.id));
  for (const Expr f : speeds) program.speeds.push_back(row_of.at(f.id));
  for (const Expr f : integrands) program.integrands.push_back(row_of.at(f.id));
  for (const Expr f : probes) program.probes.push_back(row_of.at(f.id));
  return program;
}

}  // namespace seekbench
