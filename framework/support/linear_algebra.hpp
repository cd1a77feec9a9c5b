#pragma once

#include <cstddef>
#include <span>
#include <vector>

// Eigen's decompositions behind plain types, so that they are compiled once.
namespace seekbench {

using Matrix = std::vector<std::vector<double>>;  // by rows

struct Eigensystem {
  std::vector<double> values;  // rising
  Matrix vectors;              // a row for each value
};

// A matrix that is not finite gets NaN values and the coordinate axes.
Eigensystem symmetric_eigensystem(const Matrix& matrix);

// An orthogonal matrix, row by row, uniform (Haar) when made from n * n standard normal values.
std::vector<double> random_rotation(std::span<const double> normals, std::size_t n);

}  // namespace seekbench
