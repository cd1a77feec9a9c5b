#pragma once

// Vectors and matrices exist only while formulas are read: each is a table of scalar formulas.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "framework/expression/graph.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

inline constexpr std::size_t kMostItems = 65'536;         // of one value
inline constexpr std::size_t kMostExpansion = 2'000'000;  // operations, in one experiment

// An operation that cannot be done. The caller adds where it stands.
class BadOperand : public InputError {
 public:
  using InputError::InputError;
};

// No length for a scalar, one for a vector, and a matrix's rows and columns.
using Shape = std::vector<std::size_t>;

// "a scalar", "a vector of 3", "a 2 by 3 matrix".
std::string shape_text(const Shape& shape);
// Throws BadOperand past kMostItems.
std::size_t item_count(const Shape& shape);

// Cheap to copy.
class Value {
 public:
  Value(Expr scalar) : Value({}, {scalar}) {}  // implicit: most values are scalars
  Value(Shape shape, Exprs items);
  static Value vector(const Exprs& items) { return {{items.size()}, items}; }

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Exprs& items() const { return *items_; }  // row after row
  [[nodiscard]] std::size_t size() const { return items_->size(); }
  [[nodiscard]] Graph& graph() const { return *items_->front().graph; }

  [[nodiscard]] bool is_scalar() const { return shape_.empty(); }
  [[nodiscard]] bool is_vector() const { return shape_.size() == 1; }
  [[nodiscard]] bool is_matrix() const { return shape_.size() == 2; }
  [[nodiscard]] bool is_square() const { return is_matrix() && shape_[0] == shape_[1]; }

 private:
  Shape shape_;
  std::shared_ptr<const Exprs> items_;
};

using ValueList = std::vector<Value>;

// Counts operations that are about to be built. Throws BadOperand past kMostExpansion.
void afford(Graph& graph, std::size_t operations);

// Applies a scalar operation item by item. A scalar goes with any shape.
Value each_item(const std::string& operation, const ValueList& operands,
                const std::function<Expr(const Exprs&)>& build);

// Scalars make a vector, and vectors the rows of a matrix.
Value stacked(const ValueList& parts);

// A vector's item, or a matrix's row. Counts from 0.
Value part_of(const Value& whole, std::size_t place);

}  // namespace seekbench
