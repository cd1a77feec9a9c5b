#include "framework/expression/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace seekbench {

std::string shape_text(const Shape& shape) {
  if (shape.empty()) return "a scalar";
  return shape.size() == 1 ? fmt::format("a vector of {}", shape[0])
                           : fmt::format("a {} by {} matrix", shape[0], shape[1]);
}

std::size_t item_count(const Shape& shape) {
  std::size_t count = 1;
  for (const std::size_t length : shape) count *= std::min(length, kMostItems + 1);
  if (count <= kMostItems) return count;
  throw BadOperand(fmt::format("{} is past the limit of {} items", shape_text(shape), kMostItems));
}

Value::Value(Shape shape, Exprs items)
    : shape_(std::move(shape)), items_(std::make_shared<const Exprs>(std::move(items))) {
  assert(size() > 0 && size() == item_count(shape_));
}

void afford(Graph& graph, std::size_t operations) {
  if (graph.count_expansion(operations) <= kMostExpansion) return;
  throw BadOperand(fmt::format(
      "written out, the experiment's vectors and matrices pass the limit of {} operations",
      kMostExpansion));
}

Value each_item(const std::string& operation, const ValueList& operands,
                const std::function<Expr(const Exprs&)>& build) {
  Shape shape;
  for (const Value& operand : operands) {
    if (shape.empty()) shape = operand.shape();
    if (operand.is_scalar() || operand.shape() == shape) continue;
    throw BadOperand(fmt::format("'{}' works item by item, and cannot join {} and {}", operation,
                                 shape_text(shape), shape_text(operand.shape())));
  }
  const std::size_t count = item_count(shape);
  if (!shape.empty())
    afford(operands[0].graph(), count * std::max<std::size_t>(operands.size() - 1, 1));
  Exprs results;
  Exprs arguments(operands.size());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < operands.size(); ++k)
      arguments[k] = operands[k].items()[operands[k].is_scalar() ? 0 : i];
    results.push_back(build(arguments));
  }
  return {shape, std::move(results)};
}

Value stacked(const ValueList& parts) {
  Shape shape = parts[0].shape();
  for (const Value& part : parts) {
    if (part.is_matrix())
      throw BadOperand("a list holds scalars or rows, not " + shape_text(part.shape()));
    if (part.shape() == shape) continue;
    throw BadOperand(fmt::format("a list's parts must have one shape, not {} and {}",
                                 shape_text(shape), shape_text(part.shape())));
  }
  shape.insert(shape.begin(), parts.size());
  afford(parts[0].graph(), item_count(shape));
  Exprs items;
  for (const Value& part : parts)
    items.insert(items.end(), part.items().begin(), part.items().end());
  return {shape, std::move(items)};
}

Value part_of(const Value& whole, std::size_t place) {
  if (whole.is_vector()) return whole.items()[place];
  const std::size_t width = whole.shape()[1];
  const std::span row = std::span(whole.items()).subspan(place * width, width);
  return Value::vector({row.begin(), row.end()});
}

}  // namespace seekbench
