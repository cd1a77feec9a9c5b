#include "framework/expression/matrices.hpp"

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

namespace seekbench {
namespace {

[[noreturn]] void refuse_shapes(const std::string& rule, const Value& a, const Value& b) {
  throw BadOperand(
      fmt::format("{}, not {} and {}", rule, shape_text(a.shape()), shape_text(b.shape())));
}

Expr inner(const Exprs& a, const Exprs& b) {
  Expr sum = a[0] * b[0];
  for (std::size_t i = 1; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

std::vector<Exprs> columns_of(const Value& a) {
  std::vector<Exprs> columns(a.is_matrix() ? a.shape()[1] : 1);
  for (std::size_t i = 0; i < a.size(); ++i) columns[i % columns.size()].push_back(a.items()[i]);
  return columns;
}

// Of [A b], by columns; gives those of the solution. Pivoting would add switches, and modified
// Gram-Schmidt is stable without it (Bjorck, BIT 7, 1967), once the rows have equal lengths.
std::vector<Exprs> solve_by_gram_schmidt(std::vector<Exprs> columns, std::size_t n) {
  for (std::size_t i = 0; i < n; ++i) {
    Exprs row;
    for (std::size_t j = 0; j < n; ++j) row.push_back(columns[j][i]);
    const Expr weight = 1 / norm(row);
    for (Exprs& column : columns) column[i] = column[i] * weight;
  }
  std::vector<Exprs> shares(columns.size());  // R, whose diagonal of ones is left out
  for (std::size_t k = 0; k < n; ++k) {
    const Expr weight = 1 / sum_of_squares(columns[k]);
    for (std::size_t j = k + 1; j < columns.size(); ++j) {
      const Expr share = shares[j].emplace_back(inner(columns[k], columns[j]) * weight);
      for (std::size_t i = 0; i < n; ++i) columns[j][i] = columns[j][i] - share * columns[k][i];
    }
  }
  std::vector<Exprs> solution(shares.begin() + static_cast<std::ptrdiff_t>(n), shares.end());
  for (Exprs& v : solution) {
    for (std::size_t k = n; k-- > 0;) {
      for (std::size_t i = 0; i < k; ++i) v[i] = v[i] - shares[k][i] * v[k];
    }
  }
  return solution;
}

Exprs solve_by_cramer(const Exprs& a, const Exprs& b) {
  if (b.size() == 1) return {b[0] / a[0]};
  const Expr determinant = a[0] * a[3] - a[1] * a[2];
  return {(a[3] * b[0] - a[1] * b[1]) / determinant, (a[0] * b[1] - a[2] * b[0]) / determinant};
}

}  // namespace

Value matrix_product(const Value& a, const Value& b) {
  if (a.is_scalar() || b.is_scalar())
    refuse_shapes("a scalar multiplies with '*'; '@' needs vectors or matrices", a, b);
  if (a.shape().back() != b.shape().front())
    refuse_shapes("'@' needs as many columns on its left as rows on its right", a, b);
  Shape shape(a.shape().begin(), a.shape().end() - 1);
  if (b.is_matrix()) shape.push_back(b.shape()[1]);
  afford(a.graph(), 2 * item_count(shape) * b.shape().front());
  const std::vector<Exprs> columns = columns_of(b);
  Exprs items;
  for (std::size_t i = 0; i < (a.is_matrix() ? a.shape()[0] : 1); ++i) {
    const Value row = a.is_matrix() ? part_of(a, i) : a;
    for (const Exprs& column : columns) items.push_back(inner(row.items(), column));
  }
  // So that transpose(v) @ v goes with any shape, as it does on paper.
  if (items.size() == 1 && b.size() > 1) shape.clear();
  return {shape, std::move(items)};
}

Value dot_product(const Value& a, const Value& b) {
  if (a.is_matrix() || b.is_matrix() || a.size() != b.size())
    refuse_shapes("dot needs two vectors of one length", a, b);
  afford(a.graph(), 2 * a.size());
  return inner(a.items(), b.items());
}

Value outer_product(const Value& a, const Value& b) {
  if (a.is_matrix() || b.is_matrix()) refuse_shapes("outer needs two vectors", a, b);
  return matrix_product({{a.size(), 1}, a.items()}, {{1, b.size()}, b.items()});
}

Value transposed(const Value& a) {
  if (a.is_scalar()) return a;
  afford(a.graph(), a.size());
  const std::vector<Exprs> columns = columns_of(a);
  Exprs items;
  for (const Exprs& column : columns) items.insert(items.end(), column.begin(), column.end());
  return {{columns.size(), columns[0].size()}, std::move(items)};
}

Value filled(const Shape& shape, Expr item) {
  afford(*item.graph, item_count(shape));
  return {shape, Exprs(item_count(shape), item)};
}

Value diagonal(const Value& a) {
  if (a.is_scalar() || (a.is_matrix() && !a.is_square()))
    throw BadOperand("diag needs a vector or a square matrix, not " + shape_text(a.shape()));
  const std::size_t n = a.shape()[0];
  const Shape shape = a.is_vector() ? Shape{n, n} : Shape{n};
  Exprs items = filled(shape, a.graph().constant(0)).items();
  for (std::size_t i = 0; i < n; ++i)
    items[a.is_vector() ? i * (n + 1) : i] = a.items()[a.is_vector() ? i : i * (n + 1)];
  return {shape, std::move(items)};
}

Value solved(const Value& a, const Value& b) {
  if (!a.is_square() || b.is_scalar() || b.shape()[0] != a.shape()[0])
    refuse_shapes("solve needs a square matrix, and a right side with as many rows", a, b);
  const std::size_t n = a.shape()[0];
  afford(a.graph(), 2 * n * a.size() + 5 * n * b.size());
  std::vector<Exprs> columns = columns_of(b);
  if (n <= 2) {
    for (Exprs& column : columns) column = solve_by_cramer(a.items(), column);
  } else {
    std::vector<Exprs> augmented = columns_of(a);
    augmented.insert(augmented.end(), columns.begin(), columns.end());
    columns = solve_by_gram_schmidt(std::move(augmented), n);
  }
  Exprs items;
  for (std::size_t i = 0; i < b.size(); ++i)
    items.push_back(columns[i % columns.size()][i / columns.size()]);
  return {b.shape(), std::move(items)};
}

}  // namespace seekbench
