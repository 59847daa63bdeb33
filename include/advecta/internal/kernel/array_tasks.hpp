// Work on plain arrays, as functions of an index. None depends on the order of the indices, so all
// devices and any number of threads give the same result.
#pragma once

#include <limits>
#include <variant>

#include "advecta/internal/kernel/sums.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// (A x)ᵢ = (groundᵢ + lossᵢ) xᵢ + Σ weight · (xᵢ − xⱼ), over the edges from node i to nodes j.
///
/// The edges lie in the sliced ELLPACK format: the nodes of a slice have equally many, and their
/// k-th ones lie side by side.
struct GraphMatrix {
  static constexpr int slice = 32;

  struct alignas(8) Edge {
    int to = 0;
    float weight = 0;
  };

  const Index* slice_starts = nullptr;  ///< with one more after the last
  const Edge* edges = nullptr;
  const float* ground = nullptr;
  const double* loss = nullptr;  ///< null if there is none

  struct Row {
    double product;  ///< (A x)ᵢ
    double diagonal;
  };

  /// It sums differences, so that a good conductor beside a poor one costs no digits.
  ADVECTA_INLINE Row times(const double* x, Index node) const {
    const double own = x[node];
    const double to_zero = ground[node] + (loss != nullptr ? loss[node] : 0);
    Row row{to_zero * own, to_zero};
    const Index* starts = slice_starts + static_cast<std::size_t>(node) / slice;
    const auto lane = static_cast<Index>(static_cast<std::size_t>(node) % slice);
    for (Index n = starts[0] + lane, end = starts[1]; n < end; n += slice) {
      const Edge edge = edges[n];
      row.product += edge.weight * (own - x[edge.to]);
      row.diagonal += edge.weight;
    }
    return row;
  }
};

/// A Gauss–Seidel update of nodes that share no edge. A node that touches nothing keeps its value.
struct Relax {
  GraphMatrix matrix;
  const double* right;
  double* x;
  Index first;

  ADVECTA_INLINE void operator()(Index n) const {
    const Index node = first + n;
    const GraphMatrix::Row row = matrix.times(x, node);
    if (row.diagonal > 0) x[node] += (right[node] - row.product) / row.diagonal;
  }
};

struct Multiply {
  GraphMatrix matrix;
  const double* x;
  double* out;

  ADVECTA_INLINE void operator()(Index n) const { out[n] = matrix.times(x, n).product; }
};

/// Lists of nodes, one after the other.
struct Groups {
  const int* starts = nullptr;  ///< with one more after the last
  const int* members = nullptr;
};

/// Gives a coarse node the residuals of its members, and a correction of zero.
struct Restrict {
  GraphMatrix matrix;
  const double* right;
  const double* x;
  Groups groups;
  double* coarse_right;
  double* coarse_x;

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = 0;
    ADVECTA_KEEP_LOOP
    for (int m = groups.starts[n]; m < groups.starts[n + 1]; ++m)
      sum += right[groups.members[m]] - matrix.times(x, groups.members[m]).product;
    coarse_right[n] = sum;
    coarse_x[n] = 0;
  }
};

/// Adds the value of a node's group. Some nodes have none, and the number −1.
struct Prolong {
  const int* group_of;
  const double* of_groups;
  double* x;

  ADVECTA_INLINE void operator()(Index n) const {
    if (group_of[n] >= 0) x[n] += of_groups[group_of[n]];
  }
};

struct DenseProduct {
  const double* rows;
  const double* x;
  Index width;
  double* out;

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = 0;
    for (Index k = 0; k < width; ++k) sum += rows[n * width + k] * x[k];
    out[n] = sum;
  }
};

/// One of a solver's arrays of cells, which are as precise as its run.
struct CellValuesAt {
  float* single = nullptr;
  double* twice = nullptr;

  CellValuesAt() = default;
  explicit CellValuesAt(float* values) : single(values) {}
  explicit CellValuesAt(double* values) : twice(values) {}
};

/// From the cells to the nodes.
struct Collect {
  const int* places;
  CellValuesAt from;
  double* to;
  double factor = 1;

  ADVECTA_INLINE void operator()(Index n) const {
    to[n] = factor * (from.single != nullptr ? from.single[places[n]] : from.twice[places[n]]);
  }
};

/// The other way. No cell gets less than `least`.
struct Scatter {
  const int* places;
  const double* from;
  CellValuesAt to;
  double least = -std::numeric_limits<double>::infinity();

  ADVECTA_INLINE void operator()(Index n) const {
    const double value = from[n] < least ? least : from[n];
    if (to.single != nullptr) {
      to.single[places[n]] = static_cast<float>(value);
    } else {
      to.twice[places[n]] = value;
    }
  }
};

inline constexpr int most_vectors = 8;

/// out = Σ factor · vector, over the terms before the first null one. One of them may be `out`.
struct Combine {
  struct Term {
    double factor = 0;
    const double* vector = nullptr;
  };

  double* out;
  std::array<Term, most_vectors> terms{};

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = 0;
    for (int k = 0; k < most_vectors && terms[k].vector != nullptr; ++k)
      sum += terms[k].factor * terms[k].vector[n];
    out[n] = sum;
  }
};

using ArrayTask =
    std::variant<Relax, Multiply, Restrict, Prolong, Collect, Scatter, DenseProduct, Combine>;

/// The terms of a vector's sums and extremes. A NaN shows in the sums.
struct Extent {
  struct Sum {
    double total = 0;
    double squares = 0;
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    ADVECTA_INLINE friend Sum operator+(const Sum& a, const Sum& b) {
      return {a.total + b.total, a.squares + b.squares, b.least < a.least ? b.least : a.least,
              b.most > a.most ? b.most : a.most};
    }

    double largest() const { return most > -least ? most : -least; }
  };

  const double* vector;

  ADVECTA_INLINE Sum operator()(Index n) const {
    const double x = vector[n];
    return {x, x * x, x, x};
  }
};

/// The terms of the inner products of one vector with the others that are not null.
struct InnerProducts {
  using Sum = Sums<most_vectors>;

  const double* vector;
  std::array<const double*, most_vectors> others{};

  ADVECTA_INLINE Sum operator()(Index n) const {
    Sum terms{};
    for (int k = 0; k < most_vectors; ++k)
      terms[k] = others[k] != nullptr ? vector[n] * others[k][n] : 0;
    return terms;
  }
};

}  // namespace advecta::internal
