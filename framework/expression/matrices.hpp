#pragma once

// Linear algebra, written out into scalar formulas. A misfit of shapes throws BadOperand.

#include <cstddef>

#include "framework/expression/value.hpp"

namespace seekbench {

// A vector is a row on the left and a column on the right.
Value matrix_product(const Value& a, const Value& b);
Value dot_product(const Value& a, const Value& b);
Value outer_product(const Value& a, const Value& b);

// A vector counts as a column, and so becomes a matrix of one row.
Value transposed(const Value& a);
// A vector's diagonal matrix, or a square matrix's diagonal.
Value diagonal(const Value& a);
Value filled(const Shape& shape, Expr item);

// The v with A @ v = b, where b is a vector or a matrix.
Value solved(const Value& a, const Value& b);

}  // namespace seekbench
