#pragma once

#include <functional>
#include <unordered_map>
#include <utility>

#include "framework/expression/graph.hpp"

namespace seekbench {

// Gives an image for the elapsed time, and for each state.
using LeafMap = std::function<Expr(Expr leaf)>;

// Rebuilds formulas on the images of their leaves. It remembers every part, so the work grows with
// the size of all the formulas together. A leaf's image may itself be rewritten by it.
class Rewriter {
 public:
  explicit Rewriter(LeafMap image) : image_(std::move(image)) {}

  // Replaces a part whole.
  void replace(Expr part, Expr image) { images_[part.id] = image; }

  Expr operator()(Expr formula);
  Exprs operator()(Exprs formulas) {
    for (Expr& formula : formulas) formula = (*this)(formula);
    return formulas;
  }

 private:
  LeafMap image_;
  std::unordered_map<NodeId, Expr> images_;
};

}  // namespace seekbench
